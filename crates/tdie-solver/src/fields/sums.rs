//! Weighted sums over the steps of a field, taken as the steps come in.

use std::collections::BTreeMap;

use rayon::prelude::*;

/// Some sums at each of many points. Points with one shift in time share their weights.
pub(super) struct WeightedSums {
    /// For each point, the index of its shift.
    shifts: Vec<usize>,
    /// For each shift and sum, the weight of each step.
    weights: Vec<Vec<Vec<f64>>>,
    /// For each sum, its value at each point.
    pub sums: Vec<Vec<f64>>,
    step: usize,
}

impl WeightedSums {
    /// `weights` gives those of a sum, by its index, for a shift.
    pub fn new(
        count: usize,
        time_shifts: &[f64],
        weights: impl Fn(usize, f64) -> Vec<f64> + Sync,
    ) -> Self {
        let (mut known, mut all) = (BTreeMap::new(), Vec::new());
        let index = |&shift: &f64| {
            *known.entry(shift.to_bits()).or_insert_with(|| {
                all.push((0..count).into_par_iter().map(|sum| weights(sum, shift)).collect());
                all.len() - 1
            })
        };
        let shifts = time_shifts.iter().map(index).collect();
        Self { shifts, weights: all, sums: vec![vec![0.0; time_shifts.len()]; count], step: 0 }
    }

    /// Takes the values of the next step, from step 0 on.
    pub fn push(&mut self, values: &[f64]) {
        self.sums
            .par_iter_mut()
            .enumerate()
            .with_min_len(1 + 20_000 / (values.len() + 1))
            .for_each(|(index, sums)| {
                let weight =
                    |all: &Vec<Vec<f64>>| all[index].get(self.step).copied().unwrap_or(0.0);
                let weights: Vec<f64> = self.weights.iter().map(weight).collect();
                if weights.iter().any(|&weight| weight != 0.0) {
                    for ((sum, value), &shift) in sums.iter_mut().zip(values).zip(&self.shifts) {
                        *sum += weights[shift] * value;
                    }
                }
            });
        self.step += 1;
    }
}
