//! Whether a signal begins smoothly.

use std::ops::Range;

use marching::largest;

use crate::{Abrupt, Signal};

const SAMPLES: i32 = 1 << 13;

impl Signal {
    /// How the signal begins, if not smoothly. It is active over `span`.
    pub(crate) fn opening(&self, span: &Range<f64>) -> Option<Abrupt> {
        let interval = (span.end - span.start) / f64::from(SAMPLES);
        let size =
            |time: f64| Some(self.value(time).abs()).filter(|size| size.is_finite()).unwrap_or(0.0);
        let sizes: Vec<f64> =
            (0..=SAMPLES).map(|k| size(span.start + f64::from(k) * interval)).collect();
        // Below this level, a jump is as good as none. Samples of 16 bits begin at 3e-5.
        let level = 1e-4 * largest(&sizes);
        let first = sizes.iter().position(|&size| size > level)? as f64;
        let (mut quiet, mut loud) =
            (span.start + (first - 1.0) * interval, span.start + first * interval);
        for _ in 0..30 {
            let middle = 0.5 * (quiet + loud);
            *(if size(middle) > level { &mut loud } else { &mut quiet }) = middle;
        }
        if size(loud) > 2.0 * level {
            return Some(Abrupt::Jump);
        }
        // Followed back along its tangent, only a straight rise reaches silence in time.
        let slope = (size(loud + 1e-3 * interval) - size(loud)) / (1e-3 * interval);
        (slope > 0.0 && size(loud - 1.2 * level / slope) == 0.0).then_some(Abrupt::Kink)
    }
}
