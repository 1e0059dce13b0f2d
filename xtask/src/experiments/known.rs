//! Runs on bodies with edges, facets, small features or cavities, against their known answers.

use std::time::Instant;

use anyhow::Result;
use serde::{Deserialize, Serialize};
use tdie::{Error, Obstacle, Problem, Solution, Source, Wall};
use tdie_tests::bodies::{StaticCube, Tabulated};
use tdie_tests::sphere::{Listener, Pulse, scattered};
use tdie_tests::{faceted, largest_difference};

use super::automatic::Refinement;
use crate::lab::Experiment;

const PULSE: Pulse = Pulse { delay: 7.0, width: 0.7 };
const BACKWARDS: [f64; 3] = [0.0, 0.0, 1.0];

#[derive(Debug, Clone, Copy)]
pub enum Known {
    Tabulated(Tabulated),
    Cube(StaticCube),
    /// The echo in the far field of a rigid [sphere of flat facets](faceted::sphere), against the Mie series.
    Scan {
        cuts: usize,
    },
}

impl Known {
    pub fn name(self) -> String {
        match self {
            Self::Tabulated(body) => format!("{body:?}"),
            Self::Cube(constant) => format!("{constant:?}"),
            Self::Scan { cuts } => format!("{} facets", 12 * cuts * cuts),
        }
    }

    fn problem(self) -> Problem {
        match self {
            Self::Tabulated(body) => body.problem(),
            Self::Cube(constant) => constant.problem(),
            Self::Scan { cuts } => Problem::until(11.0)
                .obstacle(Obstacle::new(faceted::sphere(cuts, 0.0)).wall(Wall::Hard))
                .source(Source::plane([0.0, 0.0, -1.0], PULSE.signal()))
                .far_field([BACKWARDS])
                .sample_step(0.1),
        }
    }

    fn error(self, solution: &Solution) -> f64 {
        match self {
            Self::Tabulated(body) => body.error(solution),
            Self::Cube(constant) => constant.error(solution),
            Self::Scan { .. } => {
                let exact = PULSE.through(solution.times(), |k| {
                    scattered(Wall::Hard, k, Listener::Towards(BACKWARDS))
                });
                largest_difference(solution.far_field(0), &exact) / marching::largest(&exact)
            }
        }
    }
}

#[derive(Debug, Clone, Copy)]
pub struct KnownRun {
    pub body: Known,
    pub refinement: Refinement,
}

#[derive(Serialize, Deserialize)]
pub struct Measured {
    pub nodes: usize,
    pub spacing: f64,
    pub step: f64,
    /// On the clock, for all runs.
    pub seconds: f64,
    pub error: f64,
    pub estimate: Option<f64>,
    /// Whether the solver said that it met any tolerance.
    pub is_met: bool,
}

impl Experiment for KnownRun {
    type Outcome = Measured;

    fn perform(&self) -> Result<Measured> {
        let (problem, started) =
            (self.body.problem().settings(self.refinement.settings()), Instant::now());
        let (solution, is_met) = match problem.solve() {
            Err(Error::Inaccurate { best, .. }) => (*best, false),
            result => (result?, true),
        };
        let resolution = solution.resolution();
        Ok(Measured {
            nodes: resolution.nodes,
            spacing: resolution.spacing,
            step: resolution.step,
            seconds: started.elapsed().as_secs_f64(),
            error: self.body.error(&solution),
            estimate: solution.error_estimate(),
            is_met,
        })
    }
}
