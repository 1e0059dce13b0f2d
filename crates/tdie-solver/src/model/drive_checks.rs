//! Whether a source's strength and motion suit it, and whether a table of its motion fits its wall.

use surface::mesh::Flattened;
use surface::mesh::triangle::doubled_area_vector;
use surface::vector::{add, distance, norm, scale, unit};
use surface::{Location, Node, Point};

use crate::faults::{Fault, Misdrive, finite};
use crate::problem::{Cloud, Definition, Geometry, Problem, Region, Source, SourceKind, find_part};

/// A point of a table may lie this far from its part, over the root of the part's area.
///
/// Free choice: it is 5% of a ball's radius. That admits the middle surface of a shell and the
/// chords of a coarse mesh, and refuses a slip of the unit or of the origin.
const SLACK: f64 = 0.014;

/// The spacing of a table about one of its points is the distance to its neighbour of this rank.
///
/// Free choice: on an even mesh that is in the second ring.
const SPACING_RANK: usize = 8;

/// A place is covered if a point of the table lies within so many of that point's spacings.
///
/// Free choice: it admits rows that are ten times as close as the columns.
const COVERED: f64 = 1.5;

/// The sag of the triangles that stand for a curved part, over the radius of its body.
///
/// Free choice: it is far below the [`SLACK`], and takes a few thousand triangles.
const SAG: f64 = 2e-3;

/// A motion below this part of its own size at every place is only the rounding of the normals.
const NEGLIGIBLE_MOTION: f64 = 1e-12;

pub(super) fn check_drive(
    source: &Source,
    problem: &Problem,
    geometry: &Geometry,
) -> Result<(), Fault> {
    finite("gain and the delay", &[source.drive.gain, source.drive.delay])?;
    if source.level.is_some() {
        let is_wave = matches!(
            source.definition,
            Definition::Signal(SourceKind::Plane { .. } | SourceKind::Point(_), _)
        );
        if !is_wave {
            return Err(Misdrive::Level.into());
        }
        finite("level", &[source.with_gain_for_level(1.0).drive.gain])?;
    }

    match source.moving_region() {
        _ if source.motion.is_plain() => Ok(()),
        Some(region) => check_motion(source, region, problem, geometry),
        None => Err(Misdrive::NoWall.into()),
    }
}

fn check_motion(
    Source { motion, .. }: &Source,
    region: &Region,
    problem: &Problem,
    geometry: &Geometry,
) -> Result<(), Fault> {
    if let Some(direction) = motion.direction {
        finite("direction", &direction)?;
        unit(direction).ok_or(Fault::NoDirection)?;
        if motion.pattern.as_ref().is_some_and(|pattern| pattern.has_vectors()) {
            return Err(Misdrive::TwoDirections.into());
        }
    }

    let part = Part::new(region, problem, geometry)?;
    if let Some(table) = motion.pattern.as_ref().and_then(|pattern| pattern.points()) {
        part.check_holds(table)?;
        part.check_is_covered(table, geometry)?;
    }

    let is_undefined =
        |&&node: &&Node| !motion.at(node).is_finite() && !part.is_hidden(node, geometry);
    if let Some(node) = part.nodes.iter().find(is_undefined) {
        return Err(Misdrive::Undefined(node.position).into());
    }

    // A pattern may have any size, but the part of a direction along the normals is at most 1.
    let least = if motion.pattern.is_some() { 0.0 } else { NEGLIGIBLE_MOTION };
    let is_still = |&node: &Node| motion.at(node).abs() <= least;
    if part.nodes.iter().all(is_still) { Err(Misdrive::Motionless.into()) } else { Ok(()) }
}

/// The wall that a source moves, as it is given: before any plane or solid hides some of it.
struct Part {
    /// Places all over the part, in the problem's coordinates. Their weights are not set.
    nodes: Vec<Node>,
    /// How far from the nearest of those a point of the part may be taken to lie.
    slack: f64,
}

impl Part {
    fn new(region: &Region, problem: &Problem, geometry: &Geometry) -> Result<Self, Fault> {
        let obstacle = &problem.obstacles[region.obstacle];
        let surface = &obstacle.surface;
        let part = region.part.as_ref().map(|name| find_part(&**surface, name)).transpose()?;

        let sag = SAG * geometry.radius(geometry.members.body_of(region.obstacle));
        let flattened = Flattened::new(surface.clone(), obstacle.placement([0.0; 3])?, sag);
        let is_own = |chart| part.is_none_or(|part| surface.is_in_part(chart, part));
        let own = flattened.triangles.iter().filter(|triangle| is_own(triangle.chart));
        let mut waiting: Vec<[Point; 3]> =
            own.map(|triangle| triangle.corners.map(|corner| flattened.vertices[corner])).collect();

        let area: f64 = waiting.iter().map(|&own| 0.5 * norm(doubled_area_vector(own))).sum();
        let longest_side = SLACK * area.sqrt();

        let mut nodes = Vec::new();
        while let Some(triangle) = waiting.pop() {
            let [a, b, c] = from_longest_side(triangle);
            let Some(normal) = unit(doubled_area_vector(triangle)) else { continue };

            if distance(a, b) > longest_side {
                let middle = scale(add(a, b), 0.5);
                waiting.extend([[a, middle, c], [middle, b, c]]);
            } else {
                nodes.push(Node {
                    position: scale(add(add(a, b), c), 1.0 / 3.0),
                    normal,
                    weight: 0.0,
                });
            }
        }
        Ok(Self { nodes, slack: longest_side + flattened.sag })
    }

    /// Refuses the first point of a `table` that is off the part.
    fn check_holds(&self, table: &Cloud) -> Result<(), Misdrive> {
        let places: Vec<Point> = self.nodes.iter().map(|node| node.position).collect();
        let places = Cloud::new(&places);

        let off = table.iter().filter_map(|(index, point)| {
            let distance = places.around(point).next()?.distance;
            (distance > self.slack).then_some((index, point, distance))
        });
        match off.min_by_key(|&(index, ..)| index) {
            Some((index, point, distance)) => Err(Misdrive::OffPart { index, point, distance }),
            None => Ok(()),
        }
    }

    /// Refuses a `table` that has no points near some wetted place of the part.
    fn check_is_covered(&self, table: &Cloud, geometry: &Geometry) -> Result<(), Misdrive> {
        let is_covered = |place: Point| {
            table.around(place).next().is_some_and(|nearest| {
                let beside = table.around(nearest.point).take(SPACING_RANK + 1).last();
                let spacing = beside.map_or(0.0, |own| own.distance);
                nearest.distance <= COVERED * spacing + self.slack
            })
        };

        let is_bare =
            |&&node: &&Node| !is_covered(node.position) && !self.is_hidden(node, geometry);
        match self.nodes.iter().find(is_bare) {
            Some(node) => Err(Misdrive::Uncovered(node.position)),
            None => Ok(()),
        }
    }

    /// Whether a `node` lies behind a plane or within a solid, where no fluid hears it.
    fn is_hidden(&self, node: Node, geometry: &Geometry) -> bool {
        let is_in_solid = |side: f64| {
            let beside = add(node.position, scale(node.normal, side * self.slack));
            matches!(geometry.locate(beside), Location::Inside(_))
        };
        geometry.planes_before(node.position).next().is_some()
            || (is_in_solid(1.0) && is_in_solid(-1.0))
    }
}

/// A triangle with the same turn, whose longest side runs from its first corner to its second.
fn from_longest_side([a, b, c]: [Point; 3]) -> [Point; 3] {
    let length = |[from, to, _]: &[Point; 3]| distance(*from, *to);
    let turns = [[a, b, c], [b, c, a], [c, a, b]];

    turns.into_iter().max_by(|one, other| length(one).total_cmp(&length(other))).unwrap_or(turns[0])
}
