//! Bodies with edges, small features and cavities, whose scattered field is known.

use std::f64::consts::{PI, TAU};

use tdie::surface::{Cuboid, Cylinder, Ellipsoid};
use tdie::{Obstacle, Point, Problem, Signal, Solution, Source, Wall};

use crate::revolution::{Revolution, Stroke};
use crate::shapes::Cavity;
use crate::{faceted, relative_error};

/// A plane pulse on a body of revolution, with the answer of a solver for such bodies in `tests/data/bodies`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Tabulated {
    /// Of radius ½ and height 1.
    RigidCylinder,
    /// The same.
    SoftCylinder,
    /// The rigid one as a [prism](faceted::cylinder) of 256 sides, which differs from it by under 1e-6.
    FacetedCylinder,
    /// Soft, with probes by its tip and its rim.
    Cone,
    /// A probe beside a knob of radius 0.03, on the soft unit sphere.
    Knob,
    /// Rigid, through four periods of its ringing.
    Mug,
    /// Rigid, and a fiftieth as thick as it is wide.
    ThinDisc,
    /// Rigid balls of radii 1 and 0.02, with a probe beside the small one.
    SmallBesideLarge,
}

impl Tabulated {
    fn obstacles(self) -> Vec<Obstacle> {
        let cylinder = |radius, height| {
            Obstacle::new(Cylinder::new(radius, height).expect("positive lengths"))
        };
        let ball = |radius| {
            Obstacle::new(Ellipsoid::sphere(radius).expect("a positive radius")).wall(Wall::Hard)
        };
        vec![match self {
            Self::RigidCylinder => cylinder(0.5, 1.0).wall(Wall::Hard),
            Self::SoftCylinder => cylinder(0.5, 1.0),
            Self::FacetedCylinder => Obstacle::new(faceted::cylinder(256)).wall(Wall::Hard),
            Self::Cone => Obstacle::new(Revolution::of(&[[0.0, 0.0], [0.5, 0.0], [0.0, 1.5]])),
            Self::Knob => {
                let (base, top) = ([0.03, 0.9991_f64.sqrt()], [0.03, 1.08]);
                let strokes = [
                    Stroke::Arc(PI, 0.03_f64.asin()),
                    Stroke::Line(base, top),
                    Stroke::Line(top, [0.0, 1.08]),
                ];
                Obstacle::new(Revolution(strokes.into()))
            }
            Self::Mug => Obstacle::new(Revolution::of(Cavity::Mug.profile())).wall(Wall::Hard),
            Self::ThinDisc => cylinder(1.0, 0.04).wall(Wall::Hard),
            Self::SmallBesideLarge => return vec![ball(1.0), ball(0.02).center([0.0, 0.0, 1.5])],
        }]
    }

    fn probes(self) -> &'static [Point] {
        match self {
            Self::RigidCylinder | Self::SoftCylinder | Self::FacetedCylinder => {
                &[[0.6, 0.0, 0.6], [0.3, 0.2, -0.9]]
            }
            Self::Cone => &[[0.04, 0.0, 1.54], [0.55, 0.0, -0.03]],
            Self::Knob => &[[0.035, 0.0, 1.085]],
            Self::Mug => &[[0.3, 0.0, -0.5], [1.3, 0.1, 1.3]],
            Self::ThinDisc => &[[0.5, 0.1, 0.15], [1.1, 0.0, -0.1]],
            Self::SmallBesideLarge => &[[0.03, 0.0, 1.52], [1.3, 0.1, 0.8]],
        }
    }

    /// The times, and then the scattered field at each probe.
    fn columns(self) -> Vec<Vec<f64>> {
        let table = match self {
            Self::RigidCylinder | Self::FacetedCylinder => {
                include_str!("../data/bodies/rigid_cylinder.csv")
            }
            Self::SoftCylinder => include_str!("../data/bodies/soft_cylinder.csv"),
            Self::Cone => include_str!("../data/bodies/cone.csv"),
            Self::Knob => include_str!("../data/bodies/knob.csv"),
            Self::Mug => include_str!("../data/bodies/mug.csv"),
            Self::ThinDisc => include_str!("../data/bodies/thin_disc.csv"),
            Self::SmallBesideLarge => include_str!("../data/bodies/small_beside_large.csv"),
        };
        let cell = |line: &str, column| {
            line.split(',').nth(column).and_then(|cell| cell.parse().ok()).expect("a number")
        };
        (0..=self.probes().len())
            .map(|column| table.lines().skip(2).map(|line| cell(line, column)).collect())
            .collect()
    }

    /// The problem, without its settings.
    pub fn problem(self) -> Problem {
        let width =
            if matches!(self, Self::Knob | Self::Mug | Self::SmallBesideLarge) { 1.0 } else { 0.5 };
        let times = self.columns().swap_remove(0);
        let problem = self
            .obstacles()
            .into_iter()
            .fold(Problem::until(times[times.len() - 1]), Problem::obstacle);
        problem
            .source(Source::plane([0.0, 0.0, -1.0], Signal::gaussian(7.0 * width, width)))
            .probes(self.probes().iter().copied())
            .sample_step(times[1])
    }

    /// The relative error of a solution of that problem.
    pub fn error(self, solution: &Solution) -> f64 {
        relative_error(solution, &self.columns()[1..])
    }
}

/// The far field of the unit cube in a very long wave, which its static constants give.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum StaticCube {
    /// A soft cube has the capacitance 0.66067815, where the unit sphere has 1.
    Capacitance,
    /// A rigid one has the polarisability −1.638415712936517 (Helsing and Perfekt, 2013).
    Polarisability,
}

impl StaticCube {
    /// The static answer holds to k², which is 1e-8.
    const WAVENUMBER: f64 = 1e-4;

    /// The problem, without its settings.
    pub fn problem(self) -> Problem {
        let wall = if self == Self::Capacitance { Wall::Soft } else { Wall::Hard };
        Problem::until_silent()
            .obstacle(Obstacle::new(Cuboid::new([1.0; 3]).expect("positive sides")).wall(wall))
            .source(Source::plane([1.0, 2.0, 2.0], Signal::automatic()))
            .frequencies([Self::WAVENUMBER / TAU])
            .far_field([[-1.0, -2.0, -2.0]])
    }

    /// The relative error of the echo's size in a solution of that problem.
    pub fn error(self, solution: &Solution) -> f64 {
        let exact = match self {
            Self::Capacitance => 0.660_678_15,
            Self::Polarisability => {
                Self::WAVENUMBER.powi(2) * (1.0 + 1.638_415_712_936_517) / (4.0 * PI)
            }
        };
        solution
            .transfer()
            .map_or(f64::INFINITY, |transfer| (transfer.far_field(0)[0].norm() / exact - 1.0).abs())
    }
}
