//! Detecting growth at high frequencies, also under a response that is far larger.

use crate::difference::high_difference;
use crate::{Growth, GrowthWatch, History, largest};

// As in `growth.rs`, these are margins between kinds of behaviour, not fits.

/// The orders of the two differences. Their ratio tells the frequency.
const ORDERS: [usize; 2] = [6, 8];
/// Steps over which a maximum is taken. A wave that the differences keep has a period in it.
const WINDOW: usize = 8;
/// A state that is this many times rougher than its data is no response to them.
const MAX_ROUGHENING: f64 = 300.0;
/// Differences below this fraction of the state are rounding, or the residual of an iteration.
const NOISE: f64 = 1e-10;
/// The least sin²(ω/2) that is assumed, for ω = 0.6. Slower waves are left to a [`GrowthWatch`].
const LEAST_SINE_SQUARED: f64 = 0.087;

/// Watches a high difference of the state. A resolved signal all but vanishes in it, so growth shows
/// there while the system still rings, or is still driven.
#[derive(Debug, Clone, PartialEq)]
pub struct SawtoothWatch {
    weights: [Vec<f64>; 2],
    roughness: f64,
    unforced: GrowthWatch,
    filled: usize,
    /// The largest of each difference in this window.
    window: [f64; 2],
    peak_state: f64,
    peak_difference: f64,
    peak_data: f64,
    /// The largest data before this window.
    earlier_data: f64,
    /// Windows in a row that each set a new peak of the difference, without rising data.
    rises: usize,
    /// The amplitude of what has grown.
    grown: Option<f64>,
}

impl SawtoothWatch {
    /// The order of the difference that is watched.
    pub const ORDER: usize = ORDERS[1];

    /// `memory` is as for a [`GrowthWatch`]. `roughness` is the size of the data's difference of that
    /// [order](SawtoothWatch::ORDER), scaled to be 1 for the mode (−1)ᵏ, over the size of the data.
    pub fn new(memory: usize, roughness: f64) -> Self {
        Self {
            weights: ORDERS.map(high_difference),
            roughness,
            unforced: GrowthWatch::new(memory),
            filled: 0,
            window: [0.0; 2],
            peak_state: 0.0,
            peak_difference: 0.0,
            rises: 0,
            grown: None,
            peak_data: 0.0,
            earlier_data: 0.0,
        }
    }

    /// Records the step that `history` ends with, and the [`largest`] of its data. If something has
    /// grown, returns its amplitude over the largest state so far.
    pub fn observe(&mut self, data: f64, history: &History) -> Option<f64> {
        let differences = self.weights.each_ref().map(|weights| largest_sum(weights, history));
        self.peak_state = self.peak_state.max(history.back(1).map_or(0.0, largest));
        self.window = [0, 1].map(|k| self.window[k].max(differences[k]));
        self.filled += 1;
        self.peak_data = self.peak_data.max(data);
        let grows_unforced =
            self.unforced.observe(data, differences[1].max(NOISE * self.peak_state))
                != Growth::None;
        if self.filled == WINDOW {
            self.close_window(grows_unforced);
        }
        self.grown.map(|amplitude| amplitude / self.peak_state)
    }

    fn close_window(&mut self, grows_unforced: bool) {
        let [lower, higher] = std::mem::take(&mut self.window);
        self.filled = 0;
        // The foot of a pulse is rough for its own small size.
        let is_data_rising =
            self.peak_data > 1.5 * std::mem::replace(&mut self.earlier_data, self.peak_data);
        self.rises =
            if higher > self.peak_difference && !is_data_rising { self.rises + 1 } else { 0 };
        self.peak_difference = self.peak_difference.max(higher);
        let is_too_rough = higher > (MAX_ROUGHENING * self.roughness + NOISE) * self.peak_state;
        if grows_unforced || is_too_rough && self.rises >= 3 {
            let gain = (higher / lower).clamp(LEAST_SINE_SQUARED, 1.0).powi(Self::ORDER as i32 / 2);
            self.grown = Some((higher / gain).max(self.grown.unwrap_or(0.0)));
        }
    }
}

/// The largest magnitude of the latest steps, summed with `weights`.
fn largest_sum(weights: &[f64], history: &History) -> f64 {
    let mut sums = vec![0.0; history.size()];
    for (weight, state) in weights.iter().zip((1..).map_while(|lag| history.back(lag))) {
        sums.iter_mut().zip(state).for_each(|(sum, value)| *sum += weight * value);
    }
    largest(&sums)
}
