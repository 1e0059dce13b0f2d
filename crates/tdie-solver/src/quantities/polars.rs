//! The responses on a horizontal and a vertical circle.

use std::f64::consts::TAU;

use num_complex::Complex64;

use super::sum::{Quantities, Row};
use super::uncertain::Uncertain;
use crate::model::PolarPoint;
use crate::problem::Orbit;
use crate::solution::Kind;

/// The response at one point of the [polars](crate::Polars).
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct PolarResponse {
    /// The circle that the point lies on.
    pub orbit: Orbit,
    /// Its angle from the axis, above −180° and up to 180°.
    pub degrees: f64,
    /// The level at each frequency.
    pub levels: Vec<Uncertain>,
    /// The phase at each frequency in radians, without the time of flight from the circles' centre.
    /// It lies within half a turn of zero.
    pub phases: Vec<f64>,
}

impl Quantities<'_> {
    /// The response at each point of the problem's [polars](crate::Problem::polars), if it has any.
    ///
    /// The horizontal ones come first, by increasing angle. Those behind a plane are left out.
    pub fn polars(&self) -> Option<Vec<PolarResponse>> {
        let response = self.response();
        let polars = response.setting.instruments.polars.as_ref()?;
        let flight = polars.given.distance / response.sources.domain.fluid.sound_speed;

        let listed = polars.given.listed_angles();
        let is_listed = |(_, point): &(usize, &PolarPoint)| listed.contains(&point.degrees);

        let at_point = |(index, point): (usize, &PolarPoint)| {
            let level = |row: &Row| {
                row.amplitude(Kind::Polar, index).level(response.setting.reference_pressure)
            };
            let phase = |row: &Row| {
                (row.value(Kind::Polar, index) * Complex64::cis(TAU * row.frequency * flight)).arg()
            };
            PolarResponse {
                orbit: point.orbit,
                degrees: point.degrees,
                levels: self.rows.iter().map(level).collect(),
                phases: self.rows.iter().map(phase).collect(),
            }
        };
        Some(polars.points.iter().enumerate().filter(is_listed).map(at_point).collect())
    }
}
