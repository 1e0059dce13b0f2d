//! Ordinary scenes that are drawn from a seed, solved with default settings, and checked by oracles
//! that need no reference solver.
//!
//! [`scene`] draws the setting, from [`shape`]s and [`wall`]s. An [`oracle`] then adds the sources.
//! Each [`family`] has its own weights for these. A [`union`] is only measured, and not solved.

mod dice;
mod family;
mod log;
mod oracle;
mod scene;
mod shape;
mod union;
mod wall;

use std::fmt;

use anyhow::Result;
use serde::{Deserialize, Serialize};
use tdie::Error;

use crate::lab::Experiment;
use dice::Dice;
pub use family::Family;
pub use log::Log;
pub use oracle::Comparison;
use oracle::Tally;
use scene::Scene;
pub use union::{Measured, RandomUnion};

/// One scene of a family.
#[derive(Debug, Clone, Copy)]
pub struct RandomScene {
    pub family: Family,
    pub seed: u64,
}

/// What came of a scene.
#[derive(Debug, Serialize, Deserialize)]
pub struct Trial {
    /// The oracle, the setting, the walls and the shapes.
    pub description: String,
    pub ending: Ending,
    /// The processor time of all its solves.
    pub seconds: f64,
    /// The processor time that was forecast for them.
    pub forecast_seconds: f64,
}

#[derive(Debug, Serialize, Deserialize)]
pub enum Ending {
    Solved(Comparison),
    Grew,
    /// The solver refused the scene, or said that its tolerance was out of reach.
    Refused(String),
}

impl Experiment for RandomScene {
    type Outcome = Trial;

    fn perform(&self) -> Result<Trial> {
        Ok(self.trial(Log::Silent))
    }
}

impl RandomScene {
    /// Draws the scene, solves it and checks it.
    pub fn trial(self, log: Log) -> Trial {
        let mut dice = Dice::new(self.seed);
        let oracle = self.family.oracle(&mut dice);
        let scene = Scene::draw(self.family.menu(oracle), &mut dice);

        let mut tally = Tally { log, seconds: 0.0, forecast_seconds: 0.0 };
        let ending = match oracle.compare(&scene, &mut dice, &mut tally) {
            Ok(comparison) => Ending::Solved(comparison),
            Err(Error::Unstable { .. }) => Ending::Grew,
            Err(error) => Ending::Refused(error.to_string()),
        };

        Trial {
            description: format!("{oracle:?}, {scene}"),
            ending,
            seconds: tally.seconds,
            forecast_seconds: tally.forecast_seconds,
        }
    }
}

impl Trial {
    /// What the oracle found, if the scene was solved.
    pub fn comparison(&self) -> Option<Comparison> {
        match self.ending {
            Ending::Solved(comparison) => Some(comparison),
            Ending::Grew | Ending::Refused(_) => None,
        }
    }
}

impl fmt::Display for Trial {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { description, seconds, forecast_seconds, .. } = self;
        write!(formatter, "{seconds:.2} s (forecast {forecast_seconds:.2}), {description}: ")?;

        match &self.ending {
            Ending::Solved(Comparison { error, estimate, tolerance, .. }) => write!(
                formatter,
                "error {error:.1e}, estimate {estimate:.1e}, tolerance {tolerance:.0e}"
            ),
            Ending::Grew => formatter.write_str("GREW"),
            Ending::Refused(why) => write!(formatter, "REFUSED: {why}"),
        }
    }
}
