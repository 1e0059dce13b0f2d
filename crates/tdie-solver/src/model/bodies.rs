//! The bodies of a problem, assembled as finely as its waves need, and what was mended in them.

use std::sync::Arc;

use surface::Point;
use surface::mesh::Mend;

use super::sources::Sources;
use crate::faults::Refusal;
use crate::problem::{Assembling, Geometry, Problem};
use crate::recipe::Recipe;

/// One flaw of an obstacle that was mended, or one gap beside it that was closed.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct MendSummary {
    /// The index of the obstacle.
    pub obstacle: usize,
    /// The mend, in the coordinates and the unit of the obstacle's own surface.
    pub mend: Mend,
    /// Its place in the problem's coordinates.
    pub place: Point,
}

impl Problem {
    /// What was mended in the obstacles. There is nothing if they are refused.
    pub fn mends(&self) -> Vec<MendSummary> {
        let Ok(geometry) = geometry_for(self) else { return Vec::new() };

        let summary = |&(obstacle, mend): &(usize, Mend)| {
            let placement = self.obstacles[obstacle].placement(geometry.origin).ok()?;
            let own = mend.mapped(|point| placement.preimage(point), placement.scale().recip());
            Some(MendSummary { obstacle, mend: own, place: geometry.global(mend.place) })
        };
        geometry.mends.iter().filter_map(summary).collect()
    }
}

/// The bodies for the problem's frequencies, or else for those of its signals.
pub(super) fn geometry_for(problem: &Problem) -> Result<Arc<Geometry>, Refusal> {
    let geometry = problem.geometry()?;
    let is_settled = problem.assembling.is_some() || geometry.assembling.wavenumber > 0.0;
    if is_settled || geometry.assembling_in_use().is_none() {
        return Ok(geometry);
    }

    // Which part of a signal counts depends on the size of the bodies, so they had to come first.
    let recipe = Recipe::of(problem.settings.scheme);
    let wavenumber = Sources::new(problem, &geometry, recipe, &problem.sources)?.wavenumber();

    let mut settled = problem.clone();
    settled.assembling = Some(Assembling::new(problem.tolerance(), wavenumber));
    settled.geometry()
}
