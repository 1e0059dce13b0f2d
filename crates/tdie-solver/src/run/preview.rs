//! A problem's walls as they will be solved, or as they were given if it is refused.
//!
//! This serves `tdie-io`, and is no part of the public interface.

use std::collections::BTreeMap;

use surface::Point;
use surface::mesh::Flattened;
use surface::mesh::triangle::sides;

use crate::discrete::DiscreteProblem;
use crate::faults::{Fault, Refusal, Subject};
use crate::fields::WallMesh;
use crate::model::{DrivenWalls, Model};
use crate::policy::Pair;
use crate::problem::{Definition, Problem, SourceKind};

/// What there is to see of a problem, in its own coordinates.
#[derive(Debug, Default)]
pub struct Preview {
    /// The walls that the fluid touches, or all obstacles if the problem is refused.
    pub walls: Vec<PreviewWall>,
    /// Whether the triangles all face the fluid. They may not if the problem is refused.
    pub is_oriented: bool,
    /// Straight lines along the sides of the patches, or of the facets.
    pub lines: Vec<[Point; 2]>,
    /// The sources that have a place or a direction, each after its index.
    pub sources: Vec<(usize, PreviewSource)>,
    /// A point and the normal of each plane.
    pub planes: Vec<[Point; 2]>,
    /// Where the problem is at fault, if it is refused for something that has a place.
    pub fault: Option<Point>,
}

/// The triangles that have one wall.
#[derive(Debug)]
pub struct PreviewWall {
    /// The index of the obstacle.
    pub obstacle: usize,
    /// The name of the part, if it has a wall of its own.
    pub part: Option<String>,
    /// Whether a source moves these triangles.
    pub moves: bool,
    /// The corners of each triangle.
    pub triangles: Vec<[Point; 3]>,
}

/// A source that is not a wall.
#[derive(Debug, Clone, Copy)]
pub enum PreviewSource {
    /// A monopole at this point.
    At(Point),
    /// A plane wave in this direction.
    Towards(Point),
}

impl Problem {
    /// The walls of the first run, with the sources and the planes.
    #[doc(hidden)]
    pub fn preview(&self) -> Preview {
        let first = Model::new(self).and_then(|model| Pair::first(&model));
        let discrete = first.as_ref().map(|pair| pair.runs().next().map(|run| &run.discrete));

        let mut preview = match discrete {
            Ok(Some(discrete)) => as_solved(discrete),
            _ => as_given(self),
        };
        preview.fault = first.err().and_then(|refusal| place_of(&refusal, self));
        preview.planes = self.planes.iter().map(|plane| [plane.point, plane.normal]).collect();

        for (index, source) in self.sources.iter().enumerate() {
            let shown = match source.definition {
                Definition::Signal(SourceKind::Plane { direction, .. }, _) => {
                    Some(PreviewSource::Towards(direction))
                }
                _ => source.monopole().map(PreviewSource::At),
            };
            preview.sources.extend(shown.map(|shown| (index, shown)));
        }
        preview
    }
}

fn as_solved(discrete: &DiscreteProblem) -> Preview {
    let geometry = &discrete.model.geometry;
    let mut moves = vec![false; discrete.grid.patches().len()];
    for source in &discrete.model.sources.list {
        if let moving @ DrivenWalls::Moving { .. } = source.driven_walls(geometry) {
            for (own, is_driven) in moves.iter_mut().zip(discrete.patches_driven(moving)) {
                *own |= is_driven;
            }
        }
    }

    let mesh = WallMesh::of_shape(&discrete.grid, geometry.origin);
    let mut walls = BTreeMap::new();
    for corners in &mesh.triangles {
        let patch = mesh.patch_of(corners[0]);
        let interface = discrete.interface(patch);
        let key = (interface.obstacle, interface.part.clone(), moves[patch]);
        walls.entry(key).or_insert_with(Vec::new).push(corners.map(|corner| mesh.points[corner]));
    }

    // Patches share no points, so a side that only one triangle has is a side of a patch.
    let mut all_sides: Vec<[usize; 2]> =
        mesh.triangles.iter().flat_map(|&own| sides(own)).collect();
    all_sides.sort_unstable();
    let outer =
        all_sides.iter().filter(|&&[from, to]| all_sides.binary_search(&[to, from]).is_err());
    let lines = outer.map(|side| side.map(|end| mesh.points[end])).collect();

    let wall =
        |((obstacle, part, moves), triangles)| PreviewWall { obstacle, part, moves, triangles };
    Preview {
        walls: walls.into_iter().map(wall).collect(),
        is_oriented: true,
        lines,
        ..Preview::default()
    }
}

fn as_given(problem: &Problem) -> Preview {
    let mut preview = Preview::default();

    for (index, obstacle) in problem.obstacles.iter().enumerate() {
        let Ok(placement) = obstacle.placement([0.0; 3]) else { continue };
        let flattened = Flattened::new(obstacle.surface.clone(), placement, f64::INFINITY);
        let corners =
            flattened.triangles.iter().map(|own| own.corners.map(|k| flattened.vertices[k]));
        let triangles: Vec<[Point; 3]> = corners.collect();

        if obstacle.surface.is_faceted() {
            preview.lines.extend(triangles.iter().flat_map(|&corners| sides(corners)));
        }
        preview.walls.push(PreviewWall { obstacle: index, part: None, moves: false, triangles });
    }
    preview
}

fn place_of(refusal: &Refusal, problem: &Problem) -> Option<Point> {
    match (&refusal.fault, refusal.subject) {
        (Fault::Surface(error), _) => error.place(),
        (Fault::TooThin { near, .. }, _) => Some(*near),
        (_, Subject::Probe(index)) => problem.probes.get(index).copied(),
        (_, Subject::Source(index)) => problem.sources.get(index)?.monopole(),
        _ => None,
    }
}
