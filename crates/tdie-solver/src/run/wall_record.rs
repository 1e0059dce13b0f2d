//! A few signals that hear all of the walls, however far from any receiver.

use crate::discrete::DiscreteProblem;
use crate::solution::{Census, Record};

/// The signals. Free choice: a mode is unlikely to cancel in all of four, and each costs a fit
/// more.
const SIGNALS: usize = 4;

/// Integrals of the density over the walls, in which each patch has a sign of its own.
pub(super) struct WallRecord {
    pub record: Record,
    /// For each patch, its sign in each signal.
    signs: Vec<[f64; SIGNALS]>,
}

impl WallRecord {
    pub fn new(discrete: &DiscreteProblem) -> Self {
        let record = Record {
            step: discrete.resolution.step,
            start: 0.0,
            time_shifts: vec![0.0; SIGNALS],
            census: Census([SIGNALS, 0, 0, 0, 0]),
            signals: vec![Vec::new(); SIGNALS],
            steps: 0,
        };
        let signs_of =
            |patch| std::array::from_fn(|signal| Record::scrambled_sign(SIGNALS * patch + signal));

        Self { record, signs: (0..discrete.resolution.patches).map(signs_of).collect() }
    }

    /// Appends the signals of one more step, which has this `density`.
    pub fn push(&mut self, discrete: &DiscreteProblem, density: &[f64]) {
        let grid = &discrete.grid;
        let mut sums = [0.0; SIGNALS];

        for (patch, signs) in self.signs.iter().enumerate() {
            let terms = grid.nodes_of(patch).map(|node| grid.nodes()[node].weight * density[node]);
            let integral: f64 = terms.sum();
            for (sum, sign) in sums.iter_mut().zip(signs) {
                *sum += sign * integral;
            }
        }
        self.record.push(&sums);
    }
}
