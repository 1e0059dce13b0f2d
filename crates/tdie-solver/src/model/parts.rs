//! Whether the fluid touches a part of a surface.

use std::collections::HashSet;

use crate::problem::{Cut, Geometry, Obstacle, Problem, WallRegion};

/// The parts of the bodies that the fluid touches.
pub(super) struct WettedParts(HashSet<[usize; 2]>);

impl WettedParts {
    /// Only the parts of bodies that have several walls are listed.
    pub fn new(problem: &Problem, geometry: &Geometry) -> Self {
        let mut wetted = HashSet::new();
        for (index, body) in geometry.bodies.iter().enumerate() {
            let making = geometry.members.making(index);
            if making.is_assembled() || !problem.obstacles[making.members[0].shape].parts.is_empty()
            {
                let parts =
                    (0..body.charts().len()).flat_map(|chart| body.surface().parts_of(chart));
                wetted.extend(parts.map(|part| [index, part]));
            }
        }
        Self(wetted)
    }

    pub fn contains(&self, WallRegion { body, part }: WallRegion) -> bool {
        part.is_none_or(|part| self.0.contains(&[body, part]))
    }
}

/// Whether the fluid touches any of a `region`.
pub(super) fn is_wetted(region: WallRegion, geometry: &Geometry) -> bool {
    let body = &geometry.bodies[region.body];
    let holds = |chart| region.part.is_none_or(|part| body.surface().is_in_part(chart, part));
    (0..body.charts().len()).any(holds)
}

/// What planes do to a `part` of the obstacle with this `index`, or else to all of it, if they drop
/// most of that.
pub(super) fn cut_away(
    obstacle: &Obstacle,
    index: usize,
    part: Option<usize>,
    geometry: &Geometry,
) -> Option<Cut> {
    let holds = |chart| part.is_none_or(|part| obstacle.surface.is_in_part(chart, part));
    let cut = geometry.outlines[index].as_ref()?.cut(&holds);

    (cut.dropped_area() > 0.5 * cut.area).then_some(cut)
}
