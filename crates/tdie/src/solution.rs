use std::fmt;

use crate::Warning;

/// The size of the density at one step.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// The step's time.
    pub time: f64,
    /// The largest magnitude of the density (μ).
    pub density_max: f64,
    /// The mean magnitude of the density over the walls.
    pub density_mean: f64,
    /// The largest magnitude of the right-hand side (g).
    pub data_max: f64,
}

/// The signals of one run.
#[derive(Clone, PartialEq)]
pub struct Solution {
    pub(crate) times: Vec<f64>,
    pub(crate) scattered: Vec<Vec<f64>>,
    pub(crate) total: Vec<Vec<f64>>,
    pub(crate) far: Vec<Vec<f64>>,
    pub(crate) diagnostics: Vec<Diagnostic>,
    pub(crate) warnings: Vec<Warning>,
}

impl Solution {
    /// The times of the samples of every signal.
    pub fn times(&self) -> &[f64] {
        &self.times
    }

    /// The number of probes.
    pub fn probes(&self) -> usize {
        self.scattered.len()
    }

    /// The scattered field at a probe.
    ///
    /// # Panics
    /// If there is no such probe.
    pub fn scattered(&self, probe: usize) -> &[f64] {
        &self.scattered[probe]
    }

    /// The incident plus the scattered field at a probe.
    ///
    /// # Panics
    /// If there is no such probe.
    pub fn total(&self, probe: usize) -> &[f64] {
        &self.total[probe]
    }

    /// The number of far-field directions.
    pub fn directions(&self) -> usize {
        self.far.len()
    }

    /// The far field in a direction.
    ///
    /// # Panics
    /// If there is no such direction.
    pub fn far_field(&self, direction: usize) -> &[f64] {
        &self.far[direction]
    }

    /// One entry for each step solved.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// Reasons to doubt the signals.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }
}

// An unwrapped error would otherwise print every sample.
impl fmt::Debug for Solution {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Solution")
            .field("samples", &self.times.len())
            .field("probes", &self.probes())
            .field("warnings", &self.warnings)
            .finish_non_exhaustive()
    }
}
