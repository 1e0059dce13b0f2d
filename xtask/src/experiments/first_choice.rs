//! What the solver chooses for the first run of a problem, without making that run.

use std::ops::ControlFlow;

use anyhow::{Result, bail};
use tdie::{Discretisation, Forecast, Observer, Problem, Purpose, Resolution};

pub struct FirstChoice {
    pub discretisation: Discretisation,
    pub resolution: Resolution,
}

impl FirstChoice {
    pub fn of(problem: &Problem) -> Result<Self> {
        let mut catcher = Catcher(None);
        let result = problem.solve_observed(&mut catcher);

        match (catcher.0, result) {
            (Some(choice), _) => Ok(choice),
            (None, Err(error)) => Err(error.into()),
            (None, Ok(_)) => bail!("the solver made no run"),
        }
    }
}

/// Keeps the first choice, and stops the solver before any work.
struct Catcher(Option<FirstChoice>);

impl Observer for Catcher {
    fn begin(
        &mut self,
        _: usize,
        _: Purpose,
        forecast: &Forecast,
        discretisation: &Discretisation,
    ) -> ControlFlow<()> {
        let resolution = forecast.resolution.clone();
        self.0 = Some(FirstChoice { discretisation: discretisation.clone(), resolution });
        ControlFlow::Break(())
    }
}
