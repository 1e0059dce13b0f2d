use std::fmt;
use std::sync::Arc;

use crate::Fault;
use crate::error::{finite, positive};

/// Past this many widths a Gaussian is below 1e-18 of its peak, and is taken as zero. The solver
/// skips the steps before a wave arrives.
const GAUSSIAN_REACH: f64 = 9.2;

/// A function of time, T(t).
#[derive(Clone)]
pub struct Signal {
    amplitude: f64,
    shape: Shape,
}

#[derive(Clone)]
enum Shape {
    Gaussian { delay: f64, width: f64 },
    Function(Arc<dyn Fn(f64) -> f64 + Send + Sync>),
}

impl Signal {
    /// exp(−(t − `delay`)² / (2 `width`²)).
    pub fn gaussian(delay: f64, width: f64) -> Self {
        Self { amplitude: 1.0, shape: Shape::Gaussian { delay, width } }
    }

    /// Any smooth function of time.
    pub fn function(value: impl Fn(f64) -> f64 + Send + Sync + 'static) -> Self {
        Self { amplitude: 1.0, shape: Shape::Function(Arc::new(value)) }
    }

    /// Multiplies the signal by `factor`.
    pub fn amplitude(self, factor: f64) -> Self {
        Self { amplitude: self.amplitude * factor, ..self }
    }

    /// The value at `time`.
    pub fn value(&self, time: f64) -> f64 {
        self.amplitude
            * match &self.shape {
                Shape::Gaussian { delay, width } => bell((time - delay) / width),
                Shape::Function(value) => value(time),
            }
    }

    pub(crate) fn check(&self) -> Result<(), Fault> {
        finite("amplitude", &[self.amplitude])?;
        if let Shape::Gaussian { delay, width } = self.shape {
            finite("delay", &[delay])?;
            positive("width", width)?;
        }
        Ok(())
    }
}

fn bell(widths: f64) -> f64 {
    if widths.abs() > GAUSSIAN_REACH { 0.0 } else { (-0.5 * widths * widths).exp() }
}

impl fmt::Debug for Signal {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Signal").field("amplitude", &self.amplitude).finish_non_exhaustive()
    }
}
