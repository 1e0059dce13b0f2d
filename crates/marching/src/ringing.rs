//! The free response of a system as a sum of decaying exponentials, by the matrix pencil method.

use faer::Mat;
use num_complex::Complex64;

/// The largest sides of the Hankel matrix. Longer records are thinned to fit.
const MAX_ROWS: usize = 160;
const MAX_COLUMNS: usize = 480;
/// The most samples that amplitudes are fitted to.
const MAX_WINDOW: usize = 8192;
/// The least decay in a step, which keeps the sum of the whole tail finite.
const LEAST_DECAY: f64 = 1e-9;

/// The poles that some signals share, and the means to find any signal's amplitudes at them.
///
/// Over the last [`window`](Ringing::window) samples of a signal and beyond them, its sample k is the
/// real part of Σ Aⱼ zⱼᵏ.
///
/// ```
/// let signal: Vec<f64> = (0..200).map(|k| 0.99_f64.powi(k) * (0.3 * f64::from(k)).cos()).collect();
/// let ringing = marching::Ringing::fit(&[&signal], 1e-8).unwrap();
/// let [pole] = ringing.poles() else { panic!() };
/// assert!((pole.norm() - 0.99).abs() < 1e-10 && (pole.arg() - 0.3).abs() < 1e-10);
/// ```
#[derive(Debug, Clone, PartialEq)]
pub struct Ringing {
    poles: Vec<Complex64>,
    window: usize,
    weights: Vec<Vec<Complex64>>,
}

/// `count` indices that are spread evenly below `length`.
fn spread(count: usize, length: usize) -> Vec<usize> {
    let count = count.min(length);
    (0..count).map(|k| k * length / count).collect()
}

impl Ringing {
    /// Fits `signals` of one length, and leaves out what is below `precision` of them. It is none if they
    /// are silent, too short or not finite.
    pub fn fit(signals: &[&[f64]], precision: f64) -> Option<Self> {
        Self::fit_beside(signals, precision, &[])
    }

    /// The same for signals that also have the `known` poles. Those come last, and replace any that the signals are too
    /// short to tell from them.
    pub fn fit_beside(signals: &[&[f64]], precision: f64, known: &[Complex64]) -> Option<Self> {
        let length = signals.iter().map(|signal| signal.len()).min().filter(|&len| len >= 8)?;
        let mut poles = poles(signals, length, precision)?;
        poles.retain(|pole| known.iter().all(|other| (pole - other).norm() * length as f64 > 0.1));
        poles.extend(known);
        Self::with_poles(poles, length.div_ceil(2))
    }

    /// The one with these `poles`, whose [window](Ringing::window) is at most so many `samples`.
    pub fn with_poles(poles: Vec<Complex64>, samples: usize) -> Option<Self> {
        let window = samples.clamp(1, MAX_WINDOW);
        let weights = (!poles.is_empty()).then(|| amplitude_weights(&poles, window))??;
        Some(Self { poles, window, weights })
    }

    /// The zⱼ, inside the unit circle. Of two that are conjugate, it has the one above the real axis.
    pub fn poles(&self) -> &[Complex64] {
        &self.poles
    }

    /// The number of samples, at the end of a signal, that decide its amplitudes.
    pub fn window(&self) -> usize {
        self.window
    }

    /// For each pole, the weight of each of those samples in its amplitude.
    pub fn weights(&self) -> &[Vec<Complex64>] {
        &self.weights
    }

    /// The Aⱼ of a signal.
    ///
    /// # Panics
    /// If the signal is shorter than the window.
    pub fn amplitudes(&self, signal: &[f64]) -> Vec<Complex64> {
        let samples = &signal[signal.len() - self.window..];
        self.weights.iter().map(|row| row.iter().zip(samples).map(|(w, u)| w * u).sum()).collect()
    }
}

/// The eigenvalues of the shift by one step, on the dominant subspace of the signals' Hankel matrix.
fn poles(signals: &[&[f64]], length: usize, precision: f64) -> Option<Vec<Complex64>> {
    let rows = spread(MAX_ROWS, length / 2);
    let starts = spread(MAX_COLUMNS.div_ceil(signals.len()), length - length / 2);
    let hankel = |shift: usize| {
        Mat::from_fn(rows.len(), signals.len() * starts.len(), |row, column| {
            signals[column / starts.len()][rows[row] + starts[column % starts.len()] + shift]
        })
    };
    let (earlier, later) = (hankel(0), hankel(1));
    let svd =
        (earlier.is_all_finite() && later.is_all_finite()).then(|| earlier.thin_svd().ok())??;
    let sizes = svd.S().column_vector();
    let rank = (0..sizes.nrows() * 3 / 4).take_while(|&k| sizes[k] > precision * sizes[0]).count();
    let shift = svd.U().subcols(0, rank).transpose() * &later * svd.V().subcols(0, rank);
    let balanced =
        Mat::from_fn(rank, rank, |i, j| shift[(i, j)] / (sizes[i].sqrt() * sizes[j].sqrt()));
    // A pole that noise has pushed outside the circle is reflected.
    let decaying = |pole: Complex64| {
        let size = pole.norm();
        Complex64::from_polar(size.min(1.0 / size).min(1.0 - LEAST_DECAY), pole.arg().abs())
    };
    let eigenvalues = (rank > 0).then(|| balanced.eigenvalues().ok())??;
    Some(eigenvalues.into_iter().filter(|pole| pole.im >= 0.0).map(decaying).collect())
}

/// The pseudo-inverse of the matrix of the poles' powers.
fn amplitude_weights(poles: &[Complex64], window: usize) -> Option<Vec<Vec<Complex64>>> {
    let basis = Mat::from_fn(window, 2 * poles.len(), |k, column| {
        let power = poles[column / 2].powu(k as u32);
        if column % 2 == 0 { power.re } else { -power.im }
    });
    let svd = basis.thin_svd().ok()?;
    let sizes = svd.S().column_vector();
    let rank = (0..sizes.nrows()).take_while(|&k| sizes[k] > 1e-10 * sizes[0]).count();
    let scaled = Mat::from_fn(basis.ncols(), rank, |i, k| svd.V()[(i, k)] / sizes[k]);
    let inverse = scaled * svd.U().subcols(0, rank).transpose();
    let row = |pole: usize| {
        (0..window)
            .map(|k| Complex64::new(inverse[(2 * pole, k)], inverse[(2 * pole + 1, k)]))
            .collect()
    };
    Some((0..poles.len()).map(row).collect())
}

#[test]
fn two_close_tones_and_a_drift_are_continued_from_a_long_record() {
    let exact = |k: usize, mix: f64| {
        let t = k as f64;
        (-1e-4 * t).exp() * (0.05 * t).sin()
            + mix * (-3e-4 * t).exp() * (0.052 * t + 1.0).cos()
            + 0.3 * (-2e-3 * t).exp()
    };
    let signals = [0.5, -2.0].map(|mix| (0..3000).map(|k| exact(k, mix)).collect::<Vec<_>>());
    let ringing = Ringing::fit(&[&signals[0], &signals[1]], 1e-9).unwrap();
    assert_eq!(ringing.poles().len(), 3);
    let terms = ringing.amplitudes(&signals[1]).into_iter().zip(ringing.poles());
    let ahead = (20_000 - 3000 + ringing.window()) as u32;
    let predicted: f64 = terms.map(|(amplitude, pole)| (amplitude * pole.powu(ahead)).re).sum();
    assert!((predicted - exact(20_000, -2.0)).abs() < 1e-8);
    assert_eq!(Ringing::fit(&[&[0.0; 50]], 1e-9), None);
}
