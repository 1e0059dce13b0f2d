//! Restarted GMRES, for current-step matrices on which Jacobi's method is slow or diverges.

use crate::System;

/// Directions kept between restarts.
const RESTART: usize = 60;
const MAX_RESTARTS: usize = 20;

pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// Improves `state` until the residual of A⁰ `state` = `right` is below `tolerance` of `right`.
/// Returns whether it got there.
pub(crate) fn gmres(
    system: &impl System,
    right: &[f64],
    tolerance: f64,
    state: &mut [f64],
) -> bool {
    // A decayed solution is so small that its squares would vanish.
    let size = crate::largest(right);
    if size == 0.0 {
        state.fill(0.0);
        return true;
    }
    let right: Vec<f64> = right.iter().map(|value| value / size).collect();
    state.iter_mut().for_each(|value| *value /= size);
    let goal = tolerance * dot(&right, &right).sqrt();
    let converged = (0..MAX_RESTARTS).any(|_| cycle(system, &right, goal, state));
    state.iter_mut().for_each(|value| *value *= size);
    converged
}

fn cycle(system: &impl System, right: &[f64], goal: f64, state: &mut [f64]) -> bool {
    let mut next = vec![0.0; state.len()];
    system.present(state, &mut next);
    next.iter_mut().zip(right).for_each(|(value, right)| *value = right - *value);
    let mut length = dot(&next, &next).sqrt();
    // The least-squares problem, kept triangular by plane rotations. Its residual is the last of `sides`.
    let (mut columns, mut rotations, mut sides) =
        (Vec::<Vec<f64>>::new(), Vec::<[f64; 2]>::new(), vec![length]);
    let mut basis: Vec<Vec<f64>> = Vec::new();
    while sides[basis.len()].abs() > goal && basis.len() < RESTART {
        let last = basis.len();
        basis.push(next.iter().map(|value| value / length).collect());
        system.present(&basis[last], &mut next);
        let project = |direction: &Vec<f64>| {
            let share = dot(direction, &next);
            next.iter_mut().zip(direction).for_each(|(value, along)| *value -= share * along);
            share
        };
        let mut column: Vec<f64> = basis.iter().map(project).collect();
        length = dot(&next, &next).sqrt();
        for (k, [cos, sin]) in rotations.iter().enumerate() {
            (column[k], column[k + 1]) =
                (cos * column[k] + sin * column[k + 1], cos * column[k + 1] - sin * column[k]);
        }
        let pivot = column[last].hypot(length);
        let [cos, sin] = [column[last] / pivot, length / pivot];
        column[last] = pivot;
        sides.push(-sin * sides[last]);
        sides[last] *= cos;
        rotations.push([cos, sin]);
        columns.push(column);
    }
    for (k, column) in columns.iter().enumerate().rev() {
        let amount = sides[k] / column[k];
        sides[..k].iter_mut().zip(column).for_each(|(side, entry)| *side -= amount * entry);
        state.iter_mut().zip(&basis[k]).for_each(|(value, along)| *value += amount * along);
    }
    sides[basis.len()].abs() <= goal
}
