//! The curves of ANSI/CTA-2034, which sum up a loudspeaker's polars.
//!
//! Each is a mean of squared pressures. A point behind a plane counts as silent.

use std::ops::RangeInclusive;

use super::sum::{Quantities, Row};
use super::uncertain::{Uncertain, root_mean_square};
use crate::model::PolarPoint;
use crate::problem::Orbit::{self, Horizontal, Vertical};
use crate::problem::{STANDARD_STEP, multiples};
use crate::solution::Kind;

/// The weight in the sound power of a point 0°, 10°, … 90° from the axis or from its opposite.
///
/// They are those of the standard's appendix C.
const POWER_WEIGHTS: [f64; 10] = [
    0.000_604_486,
    0.004_730_189,
    0.008_955_027,
    0.012_387_354,
    0.014_989_611,
    0.016_868_154,
    0.018_165_962,
    0.019_006_744,
    0.019_477_787,
    0.019_629_373,
];

/// The standard's weights of the listening window, the early reflections and the sound power in its
/// estimate of the response in a room.
const ROOM_WEIGHTS: [f64; 3] = [0.12, 0.44, 0.44];

/// The points of one circle within a range of degrees.
type Arc = (Orbit, RangeInclusive<f64>);

const ON_AXIS: &[Arc] = &[(Horizontal, 0.0..=0.0)];

const LISTENING_WINDOW: &[Arc] =
    &[(Horizontal, -30.0..=30.0), (Vertical, -10.0..=-10.0), (Vertical, 10.0..=10.0)];

/// The points whose sound the floor, the ceiling, and the front, side and rear walls reflect first.
const BOUNCES: [&[Arc]; 5] = [
    &[(Vertical, -40.0..=-20.0)],
    &[(Vertical, 40.0..=60.0)],
    &[(Horizontal, -30.0..=30.0)],
    &[(Horizontal, -80.0..=-40.0), (Horizontal, 40.0..=80.0)],
    &[(Horizontal, -170.0..=-90.0), (Horizontal, 90.0..=180.0)],
];

/// The curves at one frequency, in decibels.
#[derive(Debug, Clone, Copy)]
#[non_exhaustive]
pub struct Spinorama {
    /// The level on the axis.
    pub on_axis: Uncertain,
    /// The mean within 30° across and 10° up and down.
    pub listening_window: Uncertain,
    /// The mean of five means: towards the floor, the ceiling, and the front, side and rear walls.
    /// The last has all of the rear half of the horizontal circle.
    pub early_reflections: Uncertain,
    /// The mean of all 70 points, with the standard's weights.
    pub sound_power: Uncertain,
    /// The listening window less the early reflections.
    pub early_reflections_index: Uncertain,
    /// The listening window less the sound power.
    pub sound_power_index: Uncertain,
    /// The standard's estimate of the response in a room.
    pub in_room: Uncertain,
}

impl Quantities<'_> {
    /// The curves at each frequency, if the problem has [polars](crate::Problem::polars).
    pub fn spinorama(&self) -> Option<Vec<Spinorama>> {
        let setting = &self.response().setting;
        let points = &setting.instruments.polars.as_ref()?.points;

        let curves = |row| Circles { points, row }.spinorama(setting.reference_pressure);
        Some(self.rows.iter().map(curves).collect())
    }
}

/// The polars at one frequency.
struct Circles<'a> {
    points: &'a [PolarPoint],
    row: &'a Row,
}

impl Circles<'_> {
    fn spinorama(&self, reference: f64) -> Spinorama {
        let window = self.mean(LISTENING_WINDOW);
        let reflections = root_mean_square(BOUNCES.map(|arcs| (1.0, self.mean(arcs))));
        let power = self.sound_power();
        let in_room = root_mean_square(ROOM_WEIGHTS.into_iter().zip([window, reflections, power]));

        let [listening_window, early_reflections, sound_power] =
            [window, reflections, power].map(|mean| mean.level(reference));
        Spinorama {
            on_axis: self.mean(ON_AXIS).level(reference),
            listening_window,
            early_reflections,
            sound_power,
            early_reflections_index: listening_window.less(early_reflections),
            sound_power_index: listening_window.less(sound_power),
            in_room: in_room.level(reference),
        }
    }

    fn mean(&self, arcs: &[Arc]) -> Uncertain {
        let mut terms = Vec::new();
        for (orbit, range) in arcs {
            let angles = multiples(STANDARD_STEP).into_iter().filter(|own| range.contains(own));
            terms.extend(angles.map(|degrees| (1.0, self.amplitude(*orbit, degrees).0)));
        }
        root_mean_square(terms)
    }

    fn sound_power(&self) -> Uncertain {
        let mut terms = Vec::new();

        for degrees in multiples(STANDARD_STEP) {
            let from_pole = degrees.abs().min(180.0 - degrees.abs());
            let weight = POWER_WEIGHTS[(from_pole / STANDARD_STEP) as usize];

            // The two circles share their points on the axis.
            let orbits = if from_pole == 0.0 { &[Horizontal][..] } else { &Orbit::BOTH };
            for &orbit in orbits {
                let (amplitude, share) = self.amplitude(orbit, degrees);
                terms.push((weight, amplitude.times(share.sqrt())));
            }
        }
        root_mean_square(terms)
    }

    /// The amplitude at a point, and the [share](PolarPoint::share) of the circle that has it
    /// there.
    fn amplitude(&self, orbit: Orbit, degrees: f64) -> (Uncertain, f64) {
        match self.points.iter().position(|own| own.orbit == orbit && own.degrees == degrees) {
            Some(index) => (self.row.amplitude(Kind::Polar, index), self.points[index].share),
            None => (Uncertain::new(0.0, Some(0.0)), 0.0),
        }
    }
}
