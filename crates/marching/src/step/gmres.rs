//! Restarted GMRES, for current-step matrices on which Jacobi's method is slow or diverges.

use crate::System;
use crate::norms::{dot, largest};

/// The dimension of the Krylov space at which GMRES restarts. It bounds the memory of the basis,
/// and is not fitted.
pub(super) const RESTART: usize = 60;
/// Restarts after which GMRES is taken to have stalled.
const MAX_RESTARTS: usize = 20;

/// Improves `state` until the residual of A⁰ `state` = `right` is below `tolerance` of `right`.
/// Returns whether it got there.
pub(crate) fn gmres(
    system: &impl System,
    right: &[f64],
    tolerance: f64,
    state: &mut [f64],
) -> bool {
    at_unit_size(right, state, |right, state| {
        let threshold = tolerance * dot(right, right).sqrt();
        (0..MAX_RESTARTS).any(|_| {
            cycle(system, right, None, Stop { threshold, iterations: RESTART }, state).has_converged
        })
    })
}

/// Improves `state` by so many `iterations`, with the unknowns scaled by `scales`.
pub(super) fn iterate(
    system: &impl System,
    right: &[f64],
    scales: &[f64],
    iterations: usize,
    state: &mut [f64],
) {
    at_unit_size(right, state, |right, state| {
        let threshold = f64::EPSILON * dot(right, right).sqrt();
        cycle(system, right, Some(scales), Stop { threshold, iterations }, state).has_converged
    });
}

/// The polynomial in A⁰ that GMRES found for one right-hand side. It is linear in the data, unlike GMRES itself.
#[derive(Debug, Default)]
pub(super) struct Polynomial {
    /// The columns of Arnoldi's Hessenberg matrix.
    recurrence: Vec<Vec<f64>>,
    /// The weight of each vector of the recurrence.
    weights: Vec<f64>,
}

impl Polynomial {
    /// That of so many `iterations` on `right`, with the unknowns scaled by `scales`.
    pub fn new(system: &impl System, right: &[f64], scales: &[f64], iterations: usize) -> Self {
        let (length, mut state) = (dot(right, right).sqrt(), vec![0.0; right.len()]);
        let stop = Stop { threshold: 1e3 * f64::EPSILON * length, iterations };
        let mut polynomial = cycle(system, right, Some(scales), stop, &mut state).polynomial;
        polynomial.weights.iter_mut().for_each(|weight| *weight /= length);
        polynomial
    }

    /// Improves `state` by the polynomial times its residual.
    pub fn apply(&self, system: &impl System, right: &[f64], scales: &[f64], state: &mut [f64]) {
        let mut basis = vec![residual(system, right, state)];
        for (k, (column, weight)) in self.recurrence.iter().zip(&self.weights).enumerate() {
            let scaled: Vec<f64> =
                basis[k].iter().zip(scales).map(|(value, scale)| value * scale).collect();
            state.iter_mut().zip(&scaled).for_each(|(value, along)| *value += weight * along);
            if k + 1 == self.weights.len() {
                break;
            }
            let mut next = vec![0.0; state.len()];
            system.present(&scaled, &mut next);
            for (direction, projection) in basis.iter().zip(column) {
                next.iter_mut()
                    .zip(direction)
                    .for_each(|(value, along)| *value -= projection * along);
            }
            basis.push(next.into_iter().map(|value| value / column[k + 1]).collect());
        }
    }
}

fn residual(system: &impl System, right: &[f64], state: &[f64]) -> Vec<f64> {
    let mut residual = vec![0.0; state.len()];
    system.present(state, &mut residual);
    residual.iter_mut().zip(right).for_each(|(value, right)| *value = right - *value);
    residual
}

/// The squares of a solution that has decayed would underflow.
fn at_unit_size(
    right: &[f64],
    state: &mut [f64],
    solve: impl FnOnce(&[f64], &mut [f64]) -> bool,
) -> bool {
    let size = largest(right);
    if size == 0.0 {
        state.fill(0.0);
        return true;
    }
    let right: Vec<f64> = right.iter().map(|value| value / size).collect();
    state.iter_mut().for_each(|value| *value /= size);
    let converged = solve(&right, state);
    state.iter_mut().for_each(|value| *value *= size);
    converged
}

/// When a cycle ends: at this residual, or after so many iterations.
struct Stop {
    threshold: f64,
    iterations: usize,
}

struct Cycle {
    /// Whether the residual fell to the threshold.
    has_converged: bool,
    polynomial: Polynomial,
}

/// One cycle of Arnoldi steps, preconditioned from the right by any `scales`.
fn cycle(
    system: &impl System,
    right: &[f64],
    scales: Option<&[f64]>,
    Stop { threshold, iterations }: Stop,
    state: &mut [f64],
) -> Cycle {
    let scaled = |direction: &[f64]| match scales {
        Some(scales) => direction.iter().zip(scales).map(|(value, scale)| value * scale).collect(),
        None => direction.to_vec(),
    };
    let (mut next, mut polynomial) = (residual(system, right, state), Polynomial::default());
    let mut length = dot(&next, &next).sqrt();
    // The least-squares problem, kept triangular by Givens rotations. The last entry of its
    // right-hand side, `rotated_right`, is the residual.
    let (mut columns, mut rotations, mut rotated_right) =
        (Vec::<Vec<f64>>::new(), Vec::<[f64; 2]>::new(), vec![length]);
    let mut basis: Vec<Vec<f64>> = Vec::new();
    while rotated_right[basis.len()].abs() > threshold && basis.len() < iterations {
        let last = basis.len();
        basis.push(next.iter().map(|value| value / length).collect());
        system.present(&scaled(&basis[last]), &mut next);
        let project = |direction: &Vec<f64>| {
            let projection = dot(direction, &next);
            next.iter_mut().zip(direction).for_each(|(value, along)| *value -= projection * along);
            projection
        };
        let mut column: Vec<f64> = basis.iter().map(project).collect();
        length = dot(&next, &next).sqrt();
        polynomial.recurrence.push([&column[..], &[length]].concat());
        for (k, [cos, sin]) in rotations.iter().enumerate() {
            (column[k], column[k + 1]) =
                (cos * column[k] + sin * column[k + 1], cos * column[k + 1] - sin * column[k]);
        }
        let pivot = column[last].hypot(length);
        let [cos, sin] = [column[last] / pivot, length / pivot];
        column[last] = pivot;
        rotated_right.push(-sin * rotated_right[last]);
        rotated_right[last] *= cos;
        rotations.push([cos, sin]);
        columns.push(column);
    }
    for (k, column) in columns.iter().enumerate().rev() {
        let amount = rotated_right[k] / column[k];
        polynomial.weights.insert(0, amount);
        rotated_right[..k].iter_mut().zip(column).for_each(|(side, entry)| *side -= amount * entry);
        state.iter_mut().zip(scaled(&basis[k])).for_each(|(value, along)| *value += amount * along);
    }
    Cycle { has_converged: rotated_right[basis.len()].abs() <= threshold, polynomial }
}
