//! The narrowest low-pass filter of a given length whose gain lies within given bounds.
//!
//! The bounds differ by orders of magnitude from one frequency to the next, which no window allows
//! for. So the filter is a weighted minimax fit, found by Lawson's algorithm: least squares, in
//! which each round raises the weights where the last one erred most.

use dspline::LowPass;
use faer::linalg::solvers::SolveLstsq;
use faer::{Col, Mat};

use crate::potential::frequency;

/// The most rounds of Lawson's algorithm. A free choice: with fewer, a filter comes out wider.
const ROUNDS: usize = 16;

/// The least factor on a frequency's weight in one round. A free choice: a weight that had fallen
/// to zero could never rise again.
const LEAST_FACTOR: f64 = 0.01;

/// The gains that a filter may have at one frequency.
#[derive(Debug, Clone, Copy)]
pub(super) struct Gains {
    pub least: f64,
    pub most: f64,
}

impl Gains {
    fn middle(self) -> f64 {
        0.5 * (self.least + self.most)
    }

    fn half_width(self) -> f64 {
        0.5 * (self.most - self.least)
    }
}

/// What a filter must do at one [`frequency`].
#[derive(Debug, Clone, Copy)]
pub(super) struct Demand {
    /// The gains that it may have if the frequency lies below its stop band.
    pub below: Gains,
    /// Those within its stop band, or `None` if the frequency must pass.
    pub stopped: Option<Gains>,
}

/// The filter whose stop band starts lowest, among those that meet the `demands`.
pub(super) fn narrowest_filter(half_length: usize, demands: &[Demand]) -> LowPass {
    // Each weight of a side adds its column to the gain of 1 that the middle weight alone has.
    let term = |index: usize, tap: usize| 2.0 * (((tap + 1) as f64 * frequency(index)).cos() - 1.0);
    let terms = Mat::from_fn(demands.len(), half_length, term);

    let mut too_low = demands.iter().rposition(|demand| demand.stopped.is_none()).unwrap_or(0);
    let mut high_enough = demands.len();
    let mut side = Col::zeros(half_length);

    while too_low + 1 < high_enough {
        let stop = too_low.midpoint(high_enough);
        let gains = |(index, demand): (usize, &Demand)| {
            demand.stopped.filter(|_| index >= stop).unwrap_or(demand.below)
        };
        let bounds: Vec<Gains> = demands.iter().enumerate().map(gains).collect();

        if let Some(found) = side_within(&terms, &bounds) {
            side = found;
            high_enough = stop;
        } else {
            too_low = stop;
        }
    }
    LowPass::with_sides(&side.iter().copied().collect::<Vec<_>>())
}

/// The weights of one side of a filter whose gains lie within the `bounds`, if any are found.
fn side_within(terms: &Mat<f64>, bounds: &[Gains]) -> Option<Col<f64>> {
    let wanted = Col::from_fn(bounds.len(), |index| bounds[index].middle() - 1.0);
    let mut weights = vec![1.0_f64; bounds.len()];

    for _ in 0..ROUNDS {
        let scale = |index: usize| weights[index].sqrt() / bounds[index].half_width();
        let scales = Col::from_fn(bounds.len(), scale).into_diagonal();
        let side = (&scales * terms).qr().solve_lstsq(&scales * &wanted);

        let misfits = terms * &side - &wanted;
        let error = |(misfit, gains): (&f64, &Gains)| misfit.abs() / gains.half_width();
        let errors: Vec<f64> = misfits.iter().zip(bounds).map(error).collect();
        if errors.iter().all(|&error| error <= 1.0) {
            return Some(side);
        }

        // No filter has a smaller mean square error than this one, so none has a worst error below
        // its root.
        let squares = weights.iter().zip(&errors).map(|(weight, error)| weight * error * error);
        if squares.sum::<f64>() > weights.iter().sum() {
            return None;
        }

        for (weight, error) in weights.iter_mut().zip(errors) {
            *weight *= error.max(LEAST_FACTOR);
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    const PASSED: f64 = 0.8;
    const RIPPLE: f64 = 1e-4;
    const LEAK: f64 = 1e-2;

    fn demands() -> Vec<Demand> {
        let demand = |own: f64| Demand {
            below: Gains {
                least: if own <= PASSED { 1.0 - RIPPLE } else { -LEAK },
                most: 1.0 + RIPPLE,
            },
            stopped: (own > PASSED).then_some(Gains { least: -LEAK, most: LEAK }),
        };
        (0..=256).map(frequency).map(demand).collect()
    }

    /// Kaiser's estimate for an optimal filter of 2L + 1 taps is a fall that spans
    /// 2π (−10 log₁₀(ripple · leak) − 13) / (14.6 · 2L).
    #[test]
    fn a_filter_falls_about_as_steeply_as_the_optimal_one() {
        for half_length in [12, 20, 36] {
            let filter = narrowest_filter(half_length, &demands());
            let decibels = -10.0 * (RIPPLE * LEAK).log10() - 13.0;
            let fall = std::f64::consts::PI * decibels / (14.6 * half_length as f64);

            for own in (0..=256).map(frequency) {
                let gain = filter.gain(own);
                assert!(own > PASSED || (gain - 1.0).abs() <= RIPPLE, "{half_length}: {own}");
                assert!(own < PASSED + 1.1 * fall || gain.abs() <= LEAK, "{half_length}: {own}");
            }
        }
    }

    #[test]
    fn a_filter_that_is_too_short_to_stop_anything_passes_everything() {
        assert_eq!(narrowest_filter(1, &demands()).weights(), [0.0, 1.0, 0.0]);
    }
}
