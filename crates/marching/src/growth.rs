//! Detecting exponential growth from the sizes of the data and of the solution.

// These thresholds are margins between kinds of behaviour, not fits. `tests/stepping.rs` checks
// them on systems whose growth is known.

/// A rise of the state in one step by this many times the largest data so far is an instability.
const MAX_JUMP: f64 = 300.0;
/// While max |data| / max |state| is below this, the system counts as unforced.
const UNFORCED_RATIO: f64 = 0.05;
/// Growth by more than this factor over the second half of an unforced period is exponential:
/// linear growth gives 2, and quadratic growth 4.
const EXPONENTIAL_FACTOR: f64 = 5.0;
/// Exponential growth is fatal once it passes this fraction of the largest forced response.
const FATAL_FRACTION: f64 = 1e-3;

/// What a [`GrowthWatch`] has seen.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Growth {
    /// The state decays, stays bounded, or grows no faster than the square of the time.
    None,
    /// Something grows exponentially, but is still below a thousandth of the response.
    Latent {
        /// The ratio of its size to that of the response.
        share: f64,
    },
    /// The growth has spoiled the solution, or the state is not finite.
    Fatal,
}

/// Tells exponential growth from the response to data, and from the bounded or polynomial drift
/// of a system with an undamped mode.
#[derive(Debug, Clone, PartialEq)]
pub struct GrowthWatch {
    window: usize,
    filled: usize,
    window_state: f64,
    window_data: f64,
    last_state: f64,
    peak_data: f64,
    /// The largest data before this window.
    earlier_data: f64,
    peak_forced: f64,
    /// The largest state in each window since the system became unforced.
    unforced_peaks: Vec<f64>,
    verdict: Growth,
}

impl GrowthWatch {
    /// `memory` is the longest lag of the system, in steps. Maxima are taken over windows of that
    /// length, so that a delayed response is not mistaken for growth.
    pub fn new(memory: usize) -> Self {
        Self {
            window: memory.max(8),
            filled: 0,
            window_state: 0.0,
            window_data: 0.0,
            last_state: 0.0,
            peak_data: 0.0,
            earlier_data: 0.0,
            peak_forced: 0.0,
            unforced_peaks: Vec::new(),
            verdict: Growth::None,
        }
    }

    /// Records the [`largest`](crate::largest) data and state of one step, and returns the verdict
    /// so far.
    pub fn observe(&mut self, data: f64, state: f64) -> Growth {
        self.peak_data = self.peak_data.max(data);
        if !state.is_finite() || state - self.last_state > MAX_JUMP * self.peak_data {
            self.verdict = Growth::Fatal;
        }
        self.last_state = state;
        self.window_state = self.window_state.max(state);
        self.window_data = self.window_data.max(data);
        self.filled += 1;
        if self.filled == self.window && self.verdict != Growth::Fatal {
            self.close_window();
        }
        self.verdict
    }

    fn close_window(&mut self) {
        let (state, data) = (self.window_state, self.window_data);
        (self.filled, self.window_state, self.window_data) = (0, 0.0, 0.0);
        self.verdict = Growth::None;
        // However strongly a system amplifies, rising data explains a rising state.
        let is_rising = data > 1.5 * std::mem::replace(&mut self.earlier_data, self.peak_data);
        if is_rising || data >= UNFORCED_RATIO * state {
            self.peak_forced = self.peak_forced.max(state);
            self.unforced_peaks.clear();
            return;
        }
        self.unforced_peaks.push(state);
        let count = self.unforced_peaks.len();
        if count >= 3 && state > EXPONENTIAL_FACTOR * self.unforced_peaks[(count - 1) / 2] {
            let ratio = state / self.peak_forced.max(self.peak_data);
            self.verdict = if ratio > FATAL_FRACTION {
                Growth::Fatal
            } else {
                Growth::Latent { share: ratio }
            };
        }
    }
}
