//! The scattered field at the receivers, at every step of a run.

use marching::largest;

/// One number for the points, and one for the far field. Their errors are measured apart.
pub(crate) type ByKind = [f64; 2];

#[derive(Debug, Clone)]
pub(crate) struct Record {
    pub step: f64,
    /// The time of step 0.
    pub start: f64,
    /// Each receiver's signal at time t is its record at t plus this shift.
    pub time_shifts: Vec<f64>,
    /// The number of receivers that are points. Directions follow them.
    pub points: usize,
    pub signals: Vec<Vec<f64>>,
    /// The length of each signal.
    pub steps: usize,
}

impl Record {
    pub fn push(&mut self, values: &[f64]) {
        self.signals.iter_mut().zip(values).for_each(|(signal, &value)| signal.push(value));
        self.steps += 1;
    }

    /// The index of a receiver's kind in a [`ByKind`].
    pub fn kind(&self, receiver: usize) -> usize {
        usize::from(receiver >= self.points)
    }

    /// The largest of each kind among `sizes`, one for each receiver. Undefined ones do not count.
    pub fn largest_by_kind(&self, sizes: impl IntoIterator<Item = f64>) -> ByKind {
        sizes.into_iter().enumerate().fold([0.0; 2], |mut largest, (receiver, size)| {
            largest[self.kind(receiver)] = size.max(largest[self.kind(receiver)]);
            largest
        })
    }

    pub fn peaks(&self) -> ByKind {
        self.largest_by_kind(self.signals.iter().map(|signal| largest(signal)))
    }
}
