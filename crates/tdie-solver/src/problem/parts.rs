//! Which boundary condition holds on which part of a body.

use surface::Body;

use super::obstacle::Obstacle;
use super::wall::BoundaryCondition;
use crate::faults::{Fault, not_negative};

/// The index of a body's part, which must hold a facet. If no name is equal, letter case is
/// ignored, and then also quotes and the width of spaces.
pub(crate) fn find_part(body: &Body, name: &str) -> Result<usize, Fault> {
    let surface = body.surface();
    let names = surface.parts();
    let spellings: [fn(&str) -> String; 3] = [str::to_owned, str::to_lowercase, loosely];
    let found = spellings.iter().find_map(|spell| {
        let wanted = spell(name);
        names.iter().position(|part| spell(part) == wanted)
    });
    let has_facets = |part| (0..body.charts().len()).any(|chart| surface.is_in_part(chart, part));
    if let Some(part) = found.filter(|&part| has_facets(part)) {
        return Ok(part);
    }
    // Each test may search the whole mesh, and a message shows only the first few names.
    let usable = names.into_iter().enumerate().filter(|&(part, _)| part > 100 || has_facets(part));
    let (name, known) = (name.to_owned(), usable.map(|(_, name)| name).collect());
    Err(match found {
        Some(_) => Fault::EmptyPart { name, known },
        None => Fault::NoSuchPart { name, known },
    })
}

fn loosely(name: &str) -> String {
    name.to_lowercase().replace('"', " ").split_whitespace().collect::<Vec<_>>().join(" ")
}

/// The boundary conditions of one obstacle.
#[derive(Debug)]
pub(crate) struct BodyConditions {
    /// That of the whole body, then those of its `parts`.
    pub conditions: Vec<BoundaryCondition>,
    pub parts: Vec<usize>,
}

impl BodyConditions {
    pub fn new(obstacle: &Obstacle, body: &Body) -> Result<Self, Fault> {
        let whole = &obstacle.condition;
        not_negative("admittance", whole.admittance().unwrap_or(0.0))?;
        let (mut conditions, mut parts) = (vec![whole.clone()], Vec::new());
        for (name, condition) in &obstacle.parts {
            if whole.is_soft() || condition.is_soft() {
                return Err(Fault::SoftPart);
            }
            not_negative("admittance", condition.admittance().unwrap_or(0.0))?;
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
