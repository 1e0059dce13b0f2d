//! Bounds on the errors that the difference of two runs shows only in part, or not at all.

use std::f64::consts::TAU;

use crate::discrete::{DiscreteProblem, FastAccuracy, LiningErrors, Linings};
use crate::model::Sources;

/// The part of the tolerance that the grid leaves to the fits of the materials, if they need it.
///
/// Free choice: no finer grid lowers a fit's error, so a larger one only draws a warning.
const FIT_ALLOWANCE: f64 = 0.3;

/// What causes such errors in one run.
#[derive(Debug, Clone)]
pub(crate) struct BlindSpots {
    geometric_error: f64,
    fast_sum: Option<FastAccuracy>,
    linings: Linings,
    step: f64,
    /// The time that sound takes across the obstacles.
    crossing: f64,
    /// The relative error of the output for each relative error of the density.
    pub echo_weakness: f64,
}

/// Relative errors, at one frequency or in the signals.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct UnseenErrors {
    /// The error that both runs may share: of a changed shape, and of the fast sum's filters.
    shared: f64,
    /// A bound on what a weak echo or a resonance adds to the error of the fast sum.
    of_sum: f64,
    of_linings: LiningErrors,
}

impl BlindSpots {
    pub fn new(discrete: &DiscreteProblem) -> Self {
        Self {
            geometric_error: discrete.resolution.geometric_error,
            fast_sum: discrete.discretisation.fast_sum,
            linings: discrete.linings.clone(),
            step: discrete.resolution.step,
            crossing: discrete.model.crossing_time(),
            echo_weakness: 1.0,
        }
    }

    /// Whether any of the errors grows with the time for which a frequency rings.
    pub fn depend_on_ringing(&self) -> bool {
        self.fast_sum.is_some() || !self.linings.is_empty()
    }

    /// The errors at a `frequency` that rings for this `duration`, if that is known. The `other` run is
    /// the one that checks this.
    pub(super) fn at(&self, frequency: f64, duration: Option<f64>, other: &Self) -> UnseenErrors {
        let angular = TAU * frequency;
        let of_sum = self.fast_sum.map_or(0.0, |fast| fast.error_at(angular * self.step));
        let of_linings =
            self.linings.errors_at(frequency, duration.map(|time| angular * time), &other.linings);

        self.combined(of_sum, of_linings, duration.unwrap_or(0.0))
    }

    /// The errors in the signals of the `sources`, which ring for at most this `duration`.
    pub(super) fn in_time(&self, sources: &Sources, duration: f64, other: &Self) -> UnseenErrors {
        let of_sum = self.fast_sum.map_or(0.0, |fast| fast.error);
        self.combined(of_sum, self.linings.errors_in_time(sources, &other.linings), duration)
    }

    fn combined(&self, of_sum: f64, of_linings: LiningErrors, duration: f64) -> UnseenErrors {
        // The fast sum errs by a part of the field on the walls, anew in each crossing.
        let magnification = self.echo_weakness.max(1.0) * (1.0 + duration / self.crossing);

        UnseenErrors {
            shared: self.geometric_error + of_sum,
            of_sum: (magnification - 1.0) * of_sum,
            of_linings,
        }
    }
}

impl UnseenErrors {
    /// The `grid_error` that a relative `difference` of two runs gives, with all of these errors but
    /// that of the fits.
    pub fn added_to(&self, grid_error: f64, difference: f64) -> f64 {
        // Two runs have unrelated skeletons, so their difference holds all of the sum's error.
        let with_sum = (grid_error + self.of_sum).min(difference).max(grid_error);

        // The recurrences need not improve from run to run. But the difference shows what their change
        // does to the sound, and their error does as much in proportion.
        let LiningErrors { of_recurrences, of_change, .. } = self.of_linings;
        let in_proportion = difference * of_recurrences / of_change.max(f64::MIN_POSITIVE);

        (with_sum + of_recurrences).min(in_proportion).max(with_sum) + self.shared
    }

    /// The error from the fits of the materials.
    pub fn of_fits(&self) -> f64 {
        self.of_linings.of_fits
    }

    /// The part of the fits' error that a finer grid should make up for.
    pub fn allowance_for_fits(&self, tolerance: Option<f64>) -> f64 {
        self.of_fits().min(FIT_ALLOWANCE * tolerance.unwrap_or(0.0))
    }
}
