//! Arithmetic on vectors that hold one value for each unknown.

/// The running maxima or sums that are kept side by side.
///
/// A free choice: eight fill the widest vector register, and several narrower ones.
const LANES: usize = 8;

/// The largest magnitude among `values`: infinite if any is not a number.
pub fn largest(values: &[f64]) -> f64 {
    // Independent maxima, with a comparison that ignores NaN, let the loop vectorise.
    let mut maxima = [0.0; LANES];
    let mut has_nan = false;
    let mut include = |values: &[f64]| {
        for (maximum, value) in maxima.iter_mut().zip(values) {
            *maximum = if value.abs() > *maximum { value.abs() } else { *maximum };
            has_nan |= value.is_nan();
        }
    };

    let (chunks, rest) = values.as_chunks::<LANES>();
    for chunk in chunks {
        include(chunk);
    }
    include(rest);

    if has_nan { f64::INFINITY } else { maxima.into_iter().fold(0.0, f64::max) }
}

/// The inner product of two vectors of one length.
pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    let (a_chunks, a_rest) = a.as_chunks::<LANES>();
    let (b_chunks, b_rest) = b.as_chunks::<LANES>();

    let mut sums = [0.0; LANES];
    for (a, b) in a_chunks.iter().zip(b_chunks) {
        for lane in 0..LANES {
            sums[lane] += a[lane] * b[lane];
        }
    }

    let of_rest: f64 = a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum();
    of_rest + sums.iter().sum::<f64>()
}

/// The Euclidean length.
pub(crate) fn norm(values: &[f64]) -> f64 {
    dot(values, values).sqrt()
}

/// Adds `factor` times `values` to `sums`.
pub(crate) fn add_scaled(sums: &mut [f64], factor: f64, values: &[f64]) {
    for (sum, value) in sums.iter_mut().zip(values) {
        *sum += factor * value;
    }
}

/// Each of `values` times its own entry of `scales`.
pub(crate) fn scaled(values: &[f64], scales: &[f64]) -> Vec<f64> {
    values.iter().zip(scales).map(|(value, scale)| value * scale).collect()
}

/// Each of `values` over `divisor`.
pub(crate) fn divided(values: &[f64], divisor: f64) -> Vec<f64> {
    values.iter().map(|value| value / divisor).collect()
}

/// A fixed pseudo-random vector, which has a component along every eigenvector in practice.
///
/// Its phase k^(3/2) sweeps through all frequencies, again and again.
pub(crate) fn noise(size: usize) -> Vec<f64> {
    (1..=size).map(|k| (k as f64).powf(1.5).sin()).collect()
}
