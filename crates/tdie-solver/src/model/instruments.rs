//! The receivers that the solver adds for polars, power and impedances.
//!
//! They are recorded and held to the tolerance as probes are, but have no signals in the solution.

use std::f64::consts::TAU;

use quadrature::GaussRule;
use surface::vector::{distance, unit};
use surface::{Ball, Point};

use super::domain::DomainId;
use super::interfaces::Boundaries;
use super::probes::{check_direction, in_fluid};
use super::source_reach::DrivenWalls;
use crate::faults::{Combination, Fault, Refusal, Subject, finite};
use crate::formulation::Admittance;
use crate::problem::{Geometry, Orbit, Polars, Problem, Source};

/// The degrees of spherical harmonics that a far field has beyond kR, which is the wavenumber times
/// the radius of all that radiates.
///
/// Derived: the harmonic n goes as the Bessel function jₙ(kR). Up to kR = 6, those from kR + 7 on
/// hold under 1e-6 of the power.
const EXTRA_DEGREES: usize = 6;

/// The highest degree whose power the far field gives. It takes 325 directions.
///
/// Free choice: it serves up to kR = 6, by when the walls give the power as exactly.
const DEGREE: usize = 12;

/// All such receivers of a problem.
#[derive(Debug, Default)]
pub(crate) struct Instruments {
    pub polars: Option<PolarPoints>,
    /// There is none in a room.
    pub sphere: Option<Sphere>,
    /// Where the pressure works on each source, or on each source of the problem's sweep.
    pub ports: Vec<Port>,
    /// For each plane, whether it is a mirror.
    pub is_mirror: Vec<bool>,
}

/// The points of the polars.
#[derive(Debug)]
pub(crate) struct PolarPoints {
    pub given: Polars,
    /// The points that lie in the fluid. Those behind a plane are left out.
    pub points: Vec<PolarPoint>,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct PolarPoint {
    pub orbit: Orbit,
    pub degrees: f64,
    pub position: Point,
    /// The part of the circle about the point that lies in the fluid: 1, or ½ at a plane.
    pub share: f64,
}

/// Directions of the far field: the axis, and then a rule that integrates over all.
#[derive(Debug)]
pub(crate) struct Sphere {
    pub directions: Vec<Point>,
    /// The solid angle of each direction, which is zero for the axis.
    pub weights: Vec<f64>,
    /// Up to this frequency, the rule gives all the power that the sources emit. It is zero if a
    /// wall absorbs some.
    pub highest: f64,
}

/// The place at which a source does work on the fluid.
#[derive(Debug, Clone)]
pub(crate) enum Port {
    /// The wall that this source moves.
    Wall(Source),
    Monopole {
        position: Point,
        home: DomainId,
    },
}

impl Instruments {
    pub fn new(
        problem: &Problem,
        geometry: &Geometry,
        boundaries: &Boundaries,
    ) -> Result<Self, Refusal> {
        let mut instruments = Self { is_mirror: geometry.is_mirror.clone(), ..Self::default() };

        if let Some(polars) = problem.wanted.polars {
            let points = PolarPoints::new(polars, problem, geometry);
            instruments.polars = Some(points.map_err(|fault| Subject::Polars.refuse(fault))?);
        }

        if let Some(axis) = problem.wanted.radiation {
            let refuse = |fault: Fault| Subject::Radiation.refuse(fault);
            let sources =
                problem.wanted.sweep.as_ref().map_or(&problem.sources[..], |own| &own.sources);
            let port = |(index, source)| {
                Port::of(source, geometry).ok_or(Combination::Powerless(index).into())
            };
            instruments.ports =
                sources.iter().enumerate().map(port).collect::<Result<_, _>>().map_err(refuse)?;

            finite("axis", &axis).map_err(refuse)?;
            let axis = unit(axis).ok_or(Fault::NoDirection).map_err(refuse)?;
            if problem.enclosure().is_none() {
                check_direction(axis, problem, geometry).map_err(refuse)?;
                let reach = reach(&instruments.ports, geometry);
                instruments.sphere = Some(Sphere::new(axis, reach, problem, boundaries));
            }
        }
        Ok(instruments)
    }

    /// The places of the polars' points.
    pub fn polar_points(&self) -> impl Iterator<Item = Point> {
        self.polars.iter().flat_map(|polars| &polars.points).map(|point| point.position)
    }

    /// The directions of the sphere.
    pub fn directions(&self) -> &[Point] {
        self.sphere.as_ref().map_or(&[], |sphere| &sphere.directions)
    }

    /// The number of receivers.
    pub fn count(&self) -> usize {
        self.polar_points().count() + self.directions().len() + self.ports.len()
    }
}

impl PolarPoints {
    fn new(given: Polars, problem: &Problem, geometry: &Geometry) -> Result<Self, Fault> {
        given.check()?;
        if let Some(plane) = geometry.plane_before(given.point(Orbit::Horizontal, 0.0)) {
            return Err(Fault::BehindPlane(plane));
        }

        let mut points = Vec::new();
        for orbit in Orbit::BOTH {
            let is_hidden = |degrees| geometry.plane_before(given.point(orbit, degrees)).is_some();

            for degrees in given.angles().into_iter().filter(|&degrees| !is_hidden(degrees)) {
                let position = in_fluid(given.point(orbit, degrees), problem, geometry)?;
                let is_at_plane = is_hidden(degrees - 1.0) || is_hidden(degrees + 1.0);
                let share = if is_at_plane { 0.5 } else { 1.0 };
                points.push(PolarPoint { orbit, degrees, position, share });
            }
        }
        Ok(Self { given, points })
    }
}

impl Sphere {
    /// The sphere for sources and walls that lie within `reach` of one point.
    fn new(axis: Point, reach: f64, problem: &Problem, boundaries: &Boundaries) -> Self {
        // This rule is exact for the square of a sum of harmonics up to the degree.
        let meridians = 2 * DEGREE + 1;
        let mut directions = vec![axis];
        let mut weights = vec![0.0];
        for latitude in GaussRule::new(DEGREE + 1).nodes() {
            let radius = (1.0 - latitude.at * latitude.at).sqrt();
            for meridian in 0..meridians {
                let (sin, cos) = (TAU * meridian as f64 / meridians as f64).sin_cos();
                directions.push([radius * cos, radius * sin, latitude.at]);
                weights.push(latitude.weight * TAU / meridians as f64);
            }
        }

        let highest = (DEGREE - EXTRA_DEGREES) as f64 * problem.sound_speed / (TAU * reach);
        Self { directions, weights, highest: if absorbs(boundaries) { 0.0 } else { highest } }
    }
}

impl Port {
    fn of(source: &Source, geometry: &Geometry) -> Option<Self> {
        match source.driven_walls(geometry) {
            DrivenWalls::Moving { .. } => Some(Self::Wall(source.clone())),
            _ => {
                let position = source.position_in_fluid()?;
                Some(Self::Monopole { position, home: DomainId::at(position, geometry) })
            }
        }
    }
}

/// The radius of a ball around the walls, the monopoles among the `ports`, and their images.
fn reach(ports: &[Port], geometry: &Geometry) -> f64 {
    let Ball { centre, mut radius } = geometry.ball();

    for port in ports {
        if let Port::Monopole { position, .. } = port {
            let images = geometry.global_images.iter().map(|image| image.point(*position));
            radius = images.map(|image| distance(image, centre)).fold(radius, f64::max);
        }
    }
    radius
}

/// Whether any wall takes energy from the sound.
fn absorbs(boundaries: &Boundaries) -> bool {
    boundaries.interfaces.iter().any(|interface| {
        let admittance = interface.law.admittance();
        let resists =
            interface.law.transfer_impedance().is_some_and(|[resistance, _]| resistance > 0.0);
        admittance.leaks() || admittance == Admittance::Dispersive || resists
    })
}
