use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use crate::error::{finite, positive};
use crate::{Abrupt, Fault};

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

    /// The derivative, by tenth-order differences at half the solver's `step`.
    pub(crate) fn rate(&self, time: f64, step: f64) -> f64 {
        if let Shape::Gaussian { delay, width } = self.shape {
            return self.value(time) * (delay - time) / (width * width);
        }

        let span = |k: f64| self.value(time + 0.5 * k * step) - self.value(time - 0.5 * k * step);
        const WEIGHTS: [f64; 5] = [2100.0, -600.0, 150.0, -25.0, 2.0];
        WEIGHTS.iter().zip(1..).map(|(weight, k)| weight * span(f64::from(k))).sum::<f64>()
            / (1260.0 * step)
    }

    /// The times outside which the signal is zero, if they are known.
    pub(crate) fn support(&self) -> Option<Range<f64>> {
        match self.shape {
            Shape::Gaussian { delay, width } => {
                Some(delay - GAUSSIAN_REACH * width..delay + GAUSSIAN_REACH * width)
            }
            Shape::Function(_) => None,
        }
    }

    /// The signal with nothing before t = 0.
    pub(crate) fn switched_on(self) -> Self {
        Self::function(move |time| if time < 0.0 { 0.0 } else { self.value(time) })
    }

    /// How the signal begins, if not smoothly. It is active over `span`.
    pub(crate) fn opening(&self, span: &Range<f64>) -> Option<Abrupt> {
        const SAMPLES: i32 = 1 << 15;
        let interval = (span.end - span.start) / f64::from(SAMPLES);
        let size =
            |time: f64| Some(self.value(time).abs()).filter(|size| size.is_finite()).unwrap_or(0.0);
        let sizes: Vec<f64> =
            (0..=SAMPLES).map(|k| size(span.start + f64::from(k) * interval)).collect();
        let level = 1e-9 * marching::largest(&sizes);
        let first = sizes.iter().position(|&size| size > level)? as f64;
        let (mut quiet, mut loud) =
            (span.start + (first - 1.0) * interval, span.start + first * interval);
        for _ in 0..30 {
            let middle = 0.5 * (quiet + loud);
            *(if size(middle) > level { &mut loud } else { &mut quiet }) = middle;
        }
        // A smooth signal crosses so low a level slowly.
        let [near, far] = [0.1, 0.2].map(|share| size(loud + share * interval));
        if size(loud) > 1e3 * level {
            return Some(Abrupt::Jump);
        }
        (near > 30.0 * level && far > 1.5 * near).then_some(Abrupt::Kink)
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
