//! Sizes and errors for each kind of receiver.

use std::ops::{Index, IndexMut, Range};

/// A kind of receiver. A record holds them in this order.
///
/// The kinds differ in their units or by far in their sizes. So they cannot share a scale, and
/// their errors are measured apart.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    /// A probe, or a check point.
    Probe,
    /// A direction of the problem's far field.
    FarField,
    /// A point of the polars.
    Polar,
    /// A direction of the sphere that the power passes through.
    Sphere,
    /// The pressure on a source.
    Port,
}

impl Kind {
    pub const ALL: [Self; 5] = [Self::Probe, Self::FarField, Self::Polar, Self::Sphere, Self::Port];
}

/// The number of receivers of each kind.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Census(pub [usize; Kind::ALL.len()]);

impl Census {
    /// The indices of the receivers of a `kind`.
    pub fn of(self, kind: Kind) -> Range<usize> {
        let start = self.0[..kind as usize].iter().sum();
        start..start + self.0[kind as usize]
    }

    pub fn kind_of(self, receiver: usize) -> Kind {
        let holds = |&kind: &Kind| self.of(kind).contains(&receiver);
        Kind::ALL.into_iter().find(holds).expect("each receiver has a kind")
    }

    /// The number of receivers whose signals a solution has. They are the first.
    pub fn sampled(self) -> usize {
        self.of(Kind::FarField).end
    }
}

/// One number for each kind of receiver.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct ByKind([f64; Kind::ALL.len()]);

impl ByKind {
    pub fn from_fn(number: impl FnMut(Kind) -> f64) -> Self {
        Self(Kind::ALL.map(number))
    }

    /// Applies `function` to the number of each kind.
    pub fn map(self, function: impl Fn(f64) -> f64) -> Self {
        Self(self.0.map(function))
    }

    /// Applies `function` to the two numbers of each kind.
    pub fn combine(self, other: Self, function: impl Fn(f64, f64) -> f64) -> Self {
        Self::from_fn(|kind| function(self[kind], other[kind]))
    }

    /// The larger number of each kind.
    pub fn max(self, other: Self) -> Self {
        self.combine(other, f64::max)
    }

    /// The largest relative error, if these are absolute errors with these `scales`.
    pub fn relative_to(self, scales: Self) -> f64 {
        // A kind that has no receivers has neither an error nor a scale.
        let errors =
            self.combine(scales, |error, scale| if error == 0.0 { 0.0 } else { error / scale });
        errors.0.into_iter().fold(0.0, f64::max)
    }
}

impl Index<Kind> for ByKind {
    type Output = f64;

    fn index(&self, kind: Kind) -> &f64 {
        &self.0[kind as usize]
    }
}

impl IndexMut<Kind> for ByKind {
    fn index_mut(&mut self, kind: Kind) -> &mut f64 {
        &mut self.0[kind as usize]
    }
}
