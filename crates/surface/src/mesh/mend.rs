//! One change to the shape of a surface, with its size and its place.

use std::fmt;

use crate::Point;

/// A flaw that is mended by changing the shape a little.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Flaw {
    /// Facets that should share a side were apart. The size is the width of the crack.
    Crack,
    /// A small hole was capped. The size is its diameter.
    Pinhole,
    /// A larger hole was capped, on request. The size is its diameter.
    Opening,
    /// A loose speck or flap was dropped. The size is its diameter.
    Crumb,
    /// A vertex had slipped through the facets around it. The size is how far it was moved.
    Fold,
    /// Two walls that almost touched were brought together. The size is the width of the gap.
    Gap,
    /// A curved body that touched another only at a point or along a line was shrunk, to stay a
    /// body of its own. The size is how far its wall moved.
    Graze,
}

impl fmt::Display for Flaw {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Crack => "crack",
            Self::Pinhole => "pinhole",
            Self::Opening => "opening",
            Self::Crumb => "crumb",
            Self::Fold => "fold",
            Self::Gap => "gap",
            Self::Graze => "grazing contact",
        })
    }
}

/// A flaw that was mended.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Mend {
    /// What was wrong.
    pub flaw: Flaw,
    /// Where it was.
    pub place: Point,
    /// How large it was, as each [`Flaw`] tells.
    pub size: f64,
    /// How far the wall may now be from where it was meant to be.
    pub depth: f64,
    /// The area of wall for which that holds.
    pub area: f64,
}

impl Mend {
    /// A mend with these fields.
    pub fn new(flaw: Flaw, place: Point, size: f64, depth: f64, area: f64) -> Self {
        Self { flaw, place, size, depth, area }
    }

    /// A crack that was closed by moving one vertex by this `width`.
    pub fn crack(place: Point, width: f64) -> Self {
        Self::new(Flaw::Crack, place, width, width, width * width)
    }

    /// The mend after a `map` of its place that multiplies all lengths by `scale`.
    pub fn mapped(self, map: impl Fn(Point) -> Point, scale: f64) -> Self {
        let area = scale * scale * self.area;
        Self::new(self.flaw, map(self.place), scale * self.size, scale * self.depth, area)
    }
}
