//! Least squares, plain and with unknowns that may not be negative.

use faer::linalg::solvers::SolveLstsq;
use faer::{Col, Mat};

/// A column whose cosine with the residual is below this hardly improves a fit.
const LEAST_COSINE: f64 = 1e-3;

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// The weights on `columns` whose sum is nearest to `target`. There are no more columns than rows.
pub(super) fn least_squares(columns: &[&[f64]], target: &[f64]) -> Vec<f64> {
    let matrix = Mat::from_fn(target.len(), columns.len(), |row, column| columns[column][row]);
    matrix.qr().solve_lstsq(Col::from_fn(target.len(), |row| target[row])).iter().copied().collect()
}

/// The same with no negative weight, by Lawson and Hanson's active set. It lists the positive ones with their indices,
/// and starts from such a list.
pub(super) fn non_negative(
    columns: &[Vec<f64>],
    target: &[f64],
    mut active: Vec<(usize, f64)>,
) -> Vec<(usize, f64)> {
    let norms: Vec<f64> = columns.iter().map(|column| dot(column, column).sqrt()).collect();
    let residual_of = |weights: &[(usize, f64)]| {
        let mut residual = target.to_vec();
        for &(index, weight) in weights {
            residual
                .iter_mut()
                .zip(&columns[index])
                .for_each(|(left, value)| *left -= weight * value);
        }
        residual
    };
    let mut residual = residual_of(&active);
    for _ in 0..4 * target.len() {
        let size = dot(&residual, &residual).sqrt();
        let cosines =
            (0..columns.len()).map(|k| (k, dot(&columns[k], &residual) / (norms[k] * size)));
        let best =
            cosines.filter(|&(_, cosine)| cosine > LEAST_COSINE).max_by(|a, b| a.1.total_cmp(&b.1));
        let Some((entering, _)) = best.filter(|_| active.len() < target.len()) else { break };
        let Some(next) = feasible([&active[..], &[(entering, 0.0)]].concat(), columns, target)
        else {
            break;
        };
        residual = residual_of(&next);
        // Only rounding can keep a new column from lowering the residual.
        if dot(&residual, &residual).sqrt() >= size {
            break;
        }
        active = next;
    }
    active
}

/// Moves the weights towards their free solution, and drops each that reaches zero on the way.
fn feasible(
    mut active: Vec<(usize, f64)>,
    columns: &[Vec<f64>],
    target: &[f64],
) -> Option<Vec<(usize, f64)>> {
    while !active.is_empty() {
        let free = least_squares(
            &active.iter().map(|&(k, _)| &columns[k][..]).collect::<Vec<_>>(),
            target,
        );
        free.iter().all(|weight| weight.is_finite()).then_some(())?;
        let blocked = (0..active.len())
            .filter(|&k| free[k] <= 0.0)
            .map(|k| (k, active[k].1 / (active[k].1 - free[k])));
        let first = blocked.min_by(|a, b| a.1.total_cmp(&b.1));
        let fraction = first.map_or(1.0, |(_, fraction)| fraction.max(0.0));
        active
            .iter_mut()
            .zip(free)
            .for_each(|((_, weight), free)| *weight += fraction * (free - *weight));
        let Some((leaving, _)) = first else { break };
        active.remove(leaving);
    }
    Some(active)
}
