//! The materials of a run, and the errors that their two approximations cause in the sound.
//!
//! A material's data are fitted by a model, which all runs share. Each run then has its own
//! recurrence for that model.

use std::f64::consts::TAU;
use std::sync::Arc;

use num_complex::Complex64;

use crate::materials::{MaterialFit, Recurrence, sensitivity};
use crate::model::{Model, Sources};

/// The intervals in which a band is searched for its largest error.
///
/// Free choice: over two decades they are 2% wide, as the sharpest resonance of a model is.
const INTERVALS: usize = 230;

/// The radians for which a room is taken to ring, if nothing better is known.
///
/// Free choice: it is a few periods, as in a small room with absorbers. A response by frequency
/// measures the true time.
const ROOM_RADIANS: f64 = 20.0;

/// The fit and the recurrence of each material.
#[derive(Debug, Clone)]
pub(crate) struct Linings {
    each: Arc<[(MaterialFit, Recurrence)]>,
    step: f64,
    is_enclosed: bool,
}

/// Bounds on relative errors of the sound.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct LiningErrors {
    /// The error from the departure of the models from their data. No finer run lowers it.
    pub of_fits: f64,
    /// The error from the departure of the recurrences from their models.
    pub of_recurrences: f64,
    /// The same bound on the change from those recurrences to the ones of another run.
    pub of_change: f64,
}

impl LiningErrors {
    /// Takes in `others` that count by this `weight`.
    pub fn include(&mut self, others: Self, weight: f64) {
        self.of_fits = self.of_fits.max(weight * others.of_fits);
        self.of_recurrences = self.of_recurrences.max(weight * others.of_recurrences);
        self.of_change = self.of_change.max(weight * others.of_change);
    }
}

impl Linings {
    pub(super) fn new(model: &Model, recurrences: Vec<Recurrence>, step: f64) -> Self {
        let each = model.materials.iter().cloned().zip(recurrences).collect();
        Self { each, step, is_enclosed: model.room.is_some() }
    }

    pub fn is_empty(&self) -> bool {
        self.each.is_empty()
    }

    /// The errors at a `frequency` that rings for so many `radians`, if that is known. The `other`
    /// linings are the same materials in another run.
    ///
    /// Each material's bound holds as if it lined all walls, so the largest covers them all.
    pub fn errors_at(&self, frequency: f64, radians: Option<f64>, other: &Self) -> LiningErrors {
        let radians = radians.unwrap_or(if self.is_enclosed { ROOM_RADIANS } else { 0.0 });
        let mut errors = LiningErrors::default();

        for (index, (fit, _)) in self.each.iter().enumerate() {
            let admittance = fit.model.at(frequency);
            let in_use = self.admittance(index, frequency);
            let of_own = LiningErrors {
                of_fits: fit.departure(frequency),
                of_recurrences: (in_use - admittance).norm(),
                of_change: (in_use - other.admittance(index, frequency)).norm(),
            };
            errors.include(of_own, sensitivity(admittance, radians));
        }
        errors
    }

    /// The admittance that the recurrence of the material with this `index` has at a `frequency`.
    fn admittance(&self, index: usize, frequency: f64) -> Complex64 {
        let (_, recurrence) = &self.each[index];
        recurrence.at(TAU * frequency * self.step)
    }

    /// The largest errors at any of the `frequencies`.
    pub fn errors_among(&self, frequencies: &[f64]) -> LiningErrors {
        let mut errors = LiningErrors::default();
        for &frequency in frequencies {
            errors.include(self.errors_at(frequency, None, self), 1.0);
        }
        errors
    }

    /// The errors in the signals of the `sources`. Each frequency counts by its level in them.
    pub fn errors_in_time(&self, sources: &Sources, other: &Self) -> LiningErrors {
        let mut errors = LiningErrors::default();
        let Some((first, _)) = self.each.first().filter(|_| !sources.is_automatic) else {
            return errors;
        };

        let [low, high] = first.band;
        let frequency = |k: usize| low * (high / low).powf(k as f64 / INTERVALS as f64);
        let frequencies: Vec<f64> = (0..=INTERVALS).map(frequency).collect();

        for spectrum in &sources.spectra {
            for (&frequency, level) in frequencies.iter().zip(spectrum.levels(&frequencies, 0.0)) {
                errors.include(self.errors_at(frequency, None, other), level);
            }
        }
        errors
    }
}
