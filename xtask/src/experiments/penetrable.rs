//! A plane wave on a sheet, another fluid or a recess, against an exact or a published answer.

use std::f64::consts::{PI, TAU};

use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};
use surface::{Ellipsoid, Point};
use tdie::{Complex64, Obstacle, Problem, Settings, Signal, Source, Wall};
use tdie_tests::layered::Layered;
use tdie_tests::shapes::ball;
use tdie_tests::sphere::{Listener, scattered};
use tdie_tests::surroundings::pit;

use super::paper;
use super::refinement::Refinement;
use crate::lab::Experiment;

const DOWN: Point = [0.0, 0.0, -1.0];
const UP: Point = [0.0, 0.0, 1.0];

/// The wavenumber. A free choice: coarse grids resolve it, and fine ones stay far above rounding.
const WAVENUMBER: f64 = 2.0;

/// A body whose echo is known.
#[derive(Debug, Clone, Copy)]
pub enum Target {
    /// The unit sphere as a closed sheet with this wall.
    ClosedSheet(Wall),
    Layered(Layered),
    /// A rigid pit in a hard floor. It is half a wavelength deep, so a wave from above returns as
    /// from the floor alone.
    Pit,
}

impl Target {
    fn problem(self) -> Problem {
        let open = Problem::until_silent();
        match self {
            Self::ClosedSheet(wall) => open.obstacle(ball(1.0).wall(wall).sheet()),
            Self::Layered(layered) => layered.obstacles().into_iter().fold(open, Problem::obstacle),
            Self::Pit => {
                open.obstacle(pit(PI / WAVENUMBER).wall(Wall::Hard)).plane([0.0; 3], UP, Wall::Hard)
            }
        }
    }

    /// The total field at a `point`, and the size that its error is measured against.
    fn exact(self, point: Point) -> (Complex64, f64) {
        let incident = Complex64::cis(-WAVENUMBER * point[2]);
        let echo = match self {
            Self::ClosedSheet(wall) => scattered(wall, WAVENUMBER, Listener::At(point)),
            Self::Layered(layered) => layered.scattered(WAVENUMBER, Listener::At(point)),
            Self::Pit => incident.conj(),
        };

        // The series have the opposite time factor to the solver's.
        ((incident + echo).conj(), echo.norm())
    }
}

/// One run on a given grid.
#[derive(Debug, Clone, Copy)]
pub struct Echo {
    pub target: Target,
    pub refinement: Refinement,
}

/// What an [`Echo`] run gives.
#[derive(Serialize, Deserialize)]
pub struct EchoError {
    pub step: f64,
    /// The error at a probe, over the size of the echo there.
    pub error: f64,
}

impl Experiment for Echo {
    type Outcome = EchoError;

    fn perform(&self) -> Result<EchoError> {
        let problem = self.target.problem().source(Source::plane(DOWN, Signal::automatic()));
        let problem = problem.probes([paper::PROBE]).frequencies([WAVENUMBER / TAU]);
        let solution = problem.settings(self.refinement.settings()).solve()?;

        let (exact, size) = self.target.exact(paper::PROBE);
        let error = (solution.transfer()?.probe(0)[0] - exact).norm() / size;
        Ok(EchoError { step: solution.resolution().step, error })
    }
}

/// The weakly scattering prolate spheroid of Jech and others (2015), lit at broadside.
#[derive(Debug, Clone, Copy)]
pub struct WeakSpheroid {
    /// The frequency, in hertz.
    pub frequency: f64,
}

impl Experiment for WeakSpheroid {
    /// The target strength, in decibels.
    type Outcome = f64;

    fn perform(&self) -> Result<f64> {
        let body = Obstacle::new(Ellipsoid::new([0.07, 0.01, 0.01])?).fluid(1480.3, 1028.9);
        let solution = Problem::until_silent()
            .sound_speed(1477.3)
            .density(1026.8)
            .obstacle(body)
            .source(Source::plane(DOWN, Signal::automatic()))
            .far_field([UP])
            .frequencies([self.frequency])
            .settings(Settings::default().tolerance(1e-2))
            .solve()?;

        let echo = *solution.transfer()?.far_field(0).first().context("no frequency")?;
        Ok(20.0 * echo.norm().log10())
    }
}
