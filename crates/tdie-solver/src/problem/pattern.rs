//! The amplitude of a wall's motion from place to place.

use std::fmt;
use std::sync::Arc;

use surface::Point;
use surface::vector::is_finite;

use super::scattered::{Cloud, Scattered};
use crate::faults::{Fault, Misdrive};

/// The fewest points of a table. Derived: fewer span no area.
const LEAST_POINTS: usize = 3;

/// A mode shape, or a structure's computed velocities. Its points are in the problem's coordinates.
#[derive(Clone)]
pub struct Pattern(Kind);

#[derive(Clone)]
enum Kind {
    Function(Arc<dyn Fn(Point) -> f64 + Send + Sync>),
    Values(Arc<Scattered<1>>),
    Vectors(Arc<Scattered<3>>),
}

/// What a pattern has at one point.
pub(crate) enum Amplitude {
    /// A factor on the motion.
    Factor(f64),
    /// The motion itself.
    Vector(Point),
}

impl Pattern {
    /// Any smooth function of position.
    pub fn function(amplitude: impl Fn(Point) -> f64 + Send + Sync + 'static) -> Self {
        Self(Kind::Function(Arc::new(amplitude)))
    }

    /// The `values` at some `points` of the wall, which are interpolated between them.
    pub fn values(points: &[Point], values: &[f64]) -> Result<Self, Fault> {
        let table = checked(points, values.iter().map(|&value| [value]).collect())?;
        Ok(Self(Kind::Values(table)))
    }

    /// The `vectors` along which some `points` of the wall move. Only their normal parts are heard.
    pub fn vectors(points: &[Point], vectors: &[Point]) -> Result<Self, Fault> {
        Ok(Self(Kind::Vectors(checked(points, vectors.to_vec())?)))
    }

    /// The pattern at a point of a wall that has this `normal`.
    pub(crate) fn at(&self, position: Point, normal: Point) -> Amplitude {
        match &self.0 {
            Kind::Function(amplitude) => Amplitude::Factor(amplitude(position)),
            Kind::Values(table) => Amplitude::Factor(table.at(position, normal)[0]),
            Kind::Vectors(table) => Amplitude::Vector(table.at(position, normal)),
        }
    }

    /// The points of the pattern, if it is a table.
    pub(crate) fn points(&self) -> Option<&Cloud> {
        match &self.0 {
            Kind::Function(_) => None,
            Kind::Values(table) => Some(&table.cloud),
            Kind::Vectors(table) => Some(&table.cloud),
        }
    }

    pub(crate) fn has_vectors(&self) -> bool {
        matches!(self.0, Kind::Vectors(_))
    }
}

fn checked<const N: usize>(
    points: &[Point],
    values: Vec<[f64; N]>,
) -> Result<Arc<Scattered<N>>, Fault> {
    if points.len() != values.len() || points.len() < LEAST_POINTS {
        return Err(Misdrive::Count.into());
    }

    // The search for neighbours squares the coordinates.
    let has_finite_squares = |point: &Point| is_finite(point.map(|x| 16.0 * x * x));
    let are_finite = values.as_flattened().iter().all(|value| value.is_finite());
    if !points.iter().all(has_finite_squares) || !are_finite {
        return Err(Fault::NotFinite("points and values of a pattern"));
    }
    Ok(Arc::new(Scattered::new(points, values)))
}

impl fmt::Debug for Pattern {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Pattern").finish_non_exhaustive()
    }
}
