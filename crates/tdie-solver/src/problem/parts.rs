//! Which boundary condition holds on which part of a body.

use surface::Body;

use super::obstacle::Obstacle;
use super::wall::BoundaryCondition;
use crate::faults::{Fault, not_negative};

/// The index of a body's part, found by its name in any letter case if no name is equal.
pub(crate) fn find_part(body: &Body, name: &str) -> Result<usize, Fault> {
    let known = body.surface().parts();
    let alike = || known.iter().position(|part| part.to_lowercase() == name.to_lowercase());
    let found = known.iter().position(|part| part == name).or_else(alike);
    found.ok_or_else(|| Fault::NoSuchPart { name: name.to_owned(), known })
}

/// The boundary conditions of one obstacle.
#[derive(Debug)]
pub(crate) struct BodyConditions {
    /// That of the whole body, then those of its `parts`.
    pub conditions: Vec<BoundaryCondition>,
    parts: Vec<usize>,
}

impl BodyConditions {
    pub fn new(obstacle: &Obstacle, body: &Body) -> Result<Self, Fault> {
        let whole = &obstacle.condition;
        not_negative("admittance", whole.admittance().unwrap_or(0.0))?;
        let (mut conditions, mut parts) = (vec![whole.clone()], Vec::new());
        for (name, condition) in &obstacle.parts {
            let admittance = whole.admittance().and(condition.admittance());
            not_negative("admittance", admittance.ok_or(Fault::SoftPart)?)?;
            parts.push(find_part(body, name)?);
            conditions.push(condition.clone());
        }
        Ok(Self { conditions, parts })
    }

    /// The index of a chart's condition. Of two parts that hold the chart, the later counts.
    pub fn index_of(&self, body: &Body, chart: usize) -> usize {
        let holds = |&part: &usize| body.surface().is_in_part(chart, part);
        self.parts.iter().rposition(holds).map_or(0, |part| part + 1)
    }
}
