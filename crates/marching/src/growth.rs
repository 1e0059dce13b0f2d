/// A jump in one step of this many times the largest data is no response to that data.
const RUNAWAY: f64 = 300.0;
/// Data below this share of the state no longer explains a rise.
const QUIET: f64 = 0.05;
/// Over the second half of a quiet spell, linear growth doubles and quadratic growth quadruples.
const EXPONENTIAL: f64 = 5.0;
/// Growth is fatal once it passes this share of the largest driven state.
const FATAL_SHARE: f64 = 1e-3;

/// The largest magnitude among `values`: infinite if any is not a number.
pub fn largest(values: &[f64]) -> f64 {
    let size = |value: &f64| if value.is_nan() { f64::INFINITY } else { value.abs() };
    values.iter().map(size).fold(0.0, f64::max)
}

/// What a [`GrowthWatch`] has seen.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Growth {
    /// The state decays, stays bounded, or grows no faster than the square of the time.
    None,
    /// Something grows exponentially, but is still below a thousandth of the response.
    Latent {
        /// Its size over that of the response.
        share: f64,
    },
    /// The solution is lost.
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
    peak_driven: f64,
    /// The largest state in each window since the data last mattered.
    quiet: Vec<f64>,
    verdict: Growth,
}

impl GrowthWatch {
    /// `memory` is the number of steps for which the system can delay an echo.
    pub fn new(memory: usize) -> Self {
        Self {
            window: memory.max(8),
            filled: 0,
            window_state: 0.0,
            window_data: 0.0,
            last_state: 0.0,
            peak_data: 0.0,
            earlier_data: 0.0,
            peak_driven: 0.0,
            quiet: Vec::new(),
            verdict: Growth::None,
        }
    }

    /// Records the [`largest`] data and state of one step, and returns the verdict so far.
    pub fn observe(&mut self, data: f64, state: f64) -> Growth {
        self.peak_data = self.peak_data.max(data);
        if !state.is_finite() || state - self.last_state > RUNAWAY * self.peak_data {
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
        if is_rising || data >= QUIET * state {
            self.peak_driven = self.peak_driven.max(state);
            self.quiet.clear();
            return;
        }
        self.quiet.push(state);
        let count = self.quiet.len();
        if count >= 3 && state > EXPONENTIAL * self.quiet[(count - 1) / 2] {
            let share = state / self.peak_driven.max(self.peak_data);
            self.verdict =
                if share > FATAL_SHARE { Growth::Fatal } else { Growth::Latent { share } };
        }
    }
}
