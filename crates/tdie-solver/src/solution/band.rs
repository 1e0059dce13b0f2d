//! A run that gives a solution's transfer functions up to some frequency, with the run that checked it.

use std::f64::consts::TAU;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use num_complex::Complex64;

use super::no_transfer::NoTransfer;
use super::record::ByKind;
use super::response::Response;

/// It is only read, so a closure in its sources need not cost a solution its unwind safety.
pub(crate) type SharedResponse = Arc<AssertUnwindSafe<Response>>;

#[derive(Debug, Clone)]
pub(crate) struct Band {
    pub response: SharedResponse,
    /// Its number among the runs that the observer saw.
    pub run: usize,
    pub check: Option<Check>,
}

/// What estimates the error of a run's grid.
#[derive(Debug, Clone)]
pub(crate) struct Check {
    /// A run on another grid.
    pub other: SharedResponse,
    /// The error over their difference.
    pub factor: f64,
    /// The relative error from merged facets, which both runs share.
    pub geometric_error: f64,
}

/// The transfer functions at one frequency, with their absolute errors.
#[derive(Debug, Clone)]
pub(crate) struct CheckedLine {
    pub values: Vec<Complex64>,
    pub sizes: ByKind,
    pub tail: ByKind,
    pub grid: Option<ByKind>,
    /// Those of merged facets and of the fast sum, which are relative.
    pub modelled_error: f64,
}

impl Band {
    pub fn new(response: Response) -> Self {
        Self { response: Arc::new(AssertUnwindSafe(response)), run: 0, check: None }
    }

    /// The highest frequency that it was made for.
    pub fn highest(&self) -> f64 {
        self.response.schedule.pulse().and_then(|pulse| pulse.highest).unwrap_or(f64::INFINITY)
    }

    pub fn lines(&self, frequencies: &[f64]) -> Result<Vec<CheckedLine>, NoTransfer> {
        let other = |check: &Check| check.other.transfer_lines(frequencies);
        let (others, record) = (self.check.as_ref().map(other).transpose()?, &self.response.record);
        let lines = self.response.transfer_lines(frequencies)?.into_iter().enumerate();
        let checked = lines.map(|(index, line)| {
            let grid =
                others.as_ref().zip(self.check.as_ref()).map(|(others, Check { factor, .. })| {
                    let pairs = line.values.iter().zip(&others[index].values);
                    record.largest_by_kind(pairs.map(|(a, b)| factor * (a - b).norm()))
                });
            CheckedLine {
                sizes: self.response.sizes(&line),
                tail: line.tail,
                grid,
                modelled_error: self.check.as_ref().map_or(0.0, |check| check.geometric_error)
                    + self
                        .response
                        .fast_sum
                        .map_or(0.0, |fast| fast.error_at(TAU * frequencies[index] * record.step)),
                values: line.values,
            }
        });
        Ok(checked.collect())
    }
}
