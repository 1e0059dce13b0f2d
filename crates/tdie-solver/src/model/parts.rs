//! Finding a part of a surface by its name, and whether the fluid touches it.

use std::collections::HashSet;

use crate::faults::Fault;
use crate::problem::{Cut, Geometry, Obstacle, Problem, WallRegion};

/// The most parts that are tested for facets when a refusal lists the names that would do.
///
/// Free choice: each test may search the whole mesh, and a message shows only the first few names.
const MOST_TESTED: usize = 100;

/// The index of an obstacle's part, which must hold a facet before any plane cuts it.
pub(crate) fn find_part(obstacle: &Obstacle, name: &str) -> Result<usize, Fault> {
    let surface = &*obstacle.surface;
    let names = surface.parts();
    let charts = surface.charts().len();
    let has_facets = |part| (0..charts).any(|chart| surface.is_in_part(chart, part));

    let found = position_of(&names, name);
    if let Some(part) = found
        && has_facets(part)
    {
        return Ok(part);
    }

    let is_usable = |part| part > MOST_TESTED || has_facets(part);
    let usable = names.into_iter().enumerate().filter(|&(part, _)| is_usable(part));
    let known = usable.map(|(_, name)| name).collect();
    let name = name.to_owned();

    Err(match found {
        Some(_) => Fault::EmptyPart { name, known },
        None => Fault::NoSuchPart { name, known },
    })
}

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

/// The index of a `name` among the `names` of parts.
///
/// If none is equal, letter case is ignored, and then also quotes and the width of spaces.
pub(super) fn position_of(names: &[String], name: &str) -> Option<usize> {
    let spellings: [fn(&str) -> String; 3] = [str::to_owned, str::to_lowercase, loosely];

    spellings.iter().find_map(|spell| {
        let wanted = spell(name);
        names.iter().position(|part| spell(part) == wanted)
    })
}

/// A name in lower case, without quotes, and with single spaces between its words.
fn loosely(name: &str) -> String {
    name.to_lowercase().replace('"', " ").split_whitespace().collect::<Vec<_>>().join(" ")
}
