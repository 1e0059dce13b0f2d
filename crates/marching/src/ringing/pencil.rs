//! The poles of some signals, by the matrix pencil method.
//!
//! If the signals are sums of a few exponentials, their Hankel matrix H₀ has that low rank. With
//! H₀ = U Σ Vᵀ, and H₁ taken one step later, the poles are the eigenvalues of
//!
//! ```text
//! Σ^(−½) Uᵀ H₁ V Σ^(−½)
//! ```

use faer::Mat;
use num_complex::Complex64;

/// The most rows of the Hankel matrix. Longer records are thinned to fit.
///
/// A free choice: it bounds the number of poles, and the cost grows as its square.
const MAX_ROWS: usize = 160;

/// The most columns of the Hankel matrix, which all signals share.
///
/// A free choice: more average out more noise, at a cost in proportion.
const MAX_COLUMNS: usize = 3 * MAX_ROWS;

/// The largest share of the singular values that is kept.
///
/// A free choice: a fit of full rank would follow any noise, and a lower one finds fewer poles.
const MAX_RANK_SHARE: f64 = 0.75;

/// The poles in the first `length` samples of `signals`, on or above the real axis.
///
/// Singular values below `precision` of the largest count as noise.
pub(super) fn poles(signals: &[&[f64]], length: usize, precision: f64) -> Option<Vec<Complex64>> {
    let earlier = hankel(signals, length, 0);
    let later = hankel(signals, length, 1);
    if !earlier.is_all_finite() || !later.is_all_finite() {
        return None;
    }

    let svd = earlier.thin_svd().ok()?;
    let sigma = svd.S().column_vector();
    let max_rank = (MAX_RANK_SHARE * sigma.nrows() as f64) as usize;
    let rank = (0..max_rank).take_while(|&k| sigma[k] > precision * sigma[0]).count();
    if rank == 0 {
        return None;
    }

    let projected = svd.U().subcols(0, rank).transpose() * &later * svd.V().subcols(0, rank);
    let shift =
        Mat::from_fn(rank, rank, |i, j| projected[(i, j)] / (sigma[i].sqrt() * sigma[j].sqrt()));
    let eigenvalues = shift.eigenvalues().ok()?;
    Some(eigenvalues.into_iter().filter(|pole| pole.im >= 0.0).collect())
}

/// The Hankel matrices of all signals side by side, starting `delay` steps late.
fn hankel(signals: &[&[f64]], length: usize, delay: usize) -> Mat<f64> {
    let row_offsets = spread(MAX_ROWS, length / 2);
    let column_starts = spread(MAX_COLUMNS.div_ceil(signals.len()), length - length / 2);

    Mat::from_fn(row_offsets.len(), signals.len() * column_starts.len(), |row, column| {
        let signal = signals[column / column_starts.len()];
        let start = column_starts[column % column_starts.len()];
        signal[start + row_offsets[row] + delay]
    })
}

/// At most `count` indices that are spread evenly below `length`.
fn spread(count: usize, length: usize) -> Vec<usize> {
    let count = count.min(length);
    (0..count).map(|k| k * length / count).collect()
}
