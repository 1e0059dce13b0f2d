//! Koornwinder's orthogonal polynomials on the reference triangle.

/// Degrees 0 to 12, the highest that a rule of the table integrates.
const DEGREES: usize = 13;

/// The recurrence of the Jacobi polynomials with weight (1 − v)^(2m + 1), for each m and degree.
static JACOBI: [[[f64; 3]; DEGREES]; DEGREES] = {
    let (mut table, mut k) = ([[[0.0; 3]; DEGREES]; DEGREES], 0);
    while k < DEGREES * DEGREES {
        let (alpha, n) = ((2 * (k / DEGREES) + 1) as f64, (k % DEGREES + 1) as f64);
        let s = 2.0 * n + alpha;
        let scale = 1.0 / (2.0 * n * (n + alpha) * (s - 2.0));
        table[k / DEGREES][k % DEGREES] = [
            (s - 1.0) * s * (s - 2.0) * scale,
            (s - 1.0) * alpha * alpha * scale,
            2.0 * (n + alpha - 1.0) * (n - 1.0) * s * scale,
        ];
        k += 1;
    }
    table
};

/// Koornwinder's orthogonal polynomials up to `degree`, without normalisation.
#[inline]
pub(super) fn evaluate([u, v]: [f64; 2], degree: usize, values: &mut [f64]) {
    let (across, width) = (u + 0.5 * (1.0 + v), 0.5 * (1.0 - v));
    let (mut previous, mut legendre) = (0.0, 1.0);
    let mut next = 0;
    for m in 0..=degree {
        let alpha = (2 * m + 1) as f64;
        let (mut lower, mut jacobi) = (0.0, legendre);
        for &[slope, offset, back] in &JACOBI[m][..=degree - m] {
            values[next] = jacobi;
            next += 1;
            (lower, jacobi) = (jacobi, (slope * v + offset) * jacobi - back * lower);
        }
        let m = m as f64;
        let higher = (alpha * across * legendre - m * width * width * previous) / (m + 1.0);
        (previous, legendre) = (legendre, higher);
    }
}

/// As [`evaluate`], into a new vector.
pub(super) fn values(at: [f64; 2], degree: usize) -> Vec<f64> {
    let mut values = vec![0.0; (degree + 1) * (degree + 2) / 2];
    evaluate(at, degree, &mut values);
    values
}
