//! The walls as triangles, and a density between their nodes.

use quadrature::{Cell, Shape};
use rayon::prelude::*;
use surface::vector::{add, distance, dot};
use surface::{Grid, Order, Patch, Point};

use super::evaluator::Evaluator;

/// The most that the normal turns across one triangle, in radians. This is a free choice between
/// smooth pictures and small files: a circle gets about 48 sides.
const MAX_TURN: f64 = 0.13;

/// The most pieces into which a side of a patch is cut. This is a free choice: it is twice the
/// highest order, and more would show nothing new.
const MAX_CUTS: usize = 16;

/// The fewest points that a thread is given at a time. This is a free choice: fewer would take less
/// time than waking the thread does.
const LEAST_TASK: usize = 512;

/// Normals are taken no nearer than this to the coordinate −1, where a graded patch has none. This
/// is a free choice: any small distance serves.
const OFF_THE_SIDE: f64 = -0.999;

/// Two corners in a patch are one if their coordinates differ by less than this. It lies far above
/// rounding, and far below the 2/[`MAX_CUTS`] between different corners.
const SAME_CORNER: f64 = 1e-9;

/// The walls in triangles small enough to show their curvature and the field on them.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct WallMesh {
    /// The corners. Patches do not share them, since values jump a little between patches.
    pub points: Vec<Point>,
    /// Indices of corners, anticlockwise as seen from the fluid.
    pub triangles: Vec<[usize; 3]>,
    /// For each point, where it lies in the grid.
    places: Vec<Place>,
}

/// Another name for [`WallMesh`].
pub type Skin = WallMesh;

/// A point in the coordinates of a patch.
#[derive(Debug, Clone, Copy)]
struct Place {
    patch: usize,
    at: quadrature::Point,
}

impl WallMesh {
    /// The patches of a `grid` about `origin`, each with the `cuts` along its sides that its index
    /// gets.
    fn new(grid: &Grid, origin: Point, cuts: impl Fn(usize) -> usize) -> Self {
        let mut mesh = Self { points: Vec::new(), triangles: Vec::new(), places: Vec::new() };
        for (index, patch) in grid.patches().iter().enumerate() {
            mesh.add_patch(index, patch, cuts(index), origin);
        }
        mesh
    }

    /// The patches of a `grid` about `origin`, in as few triangles as show their shape.
    pub(crate) fn of_shape(grid: &Grid, origin: Point) -> Self {
        Self::new(grid, origin, |patch| {
            cuts_for_curvature(&grid.patches()[patch]).clamp(1, MAX_CUTS)
        })
    }

    /// The index of the patch that a point lies on.
    pub(crate) fn patch_of(&self, point: usize) -> usize {
        self.places[point].patch
    }

    /// Adds the `patch` with this `index`, with so many `cuts` along each side. The solver's
    /// coordinates are about `origin`.
    fn add_patch(&mut self, index: usize, patch: &Patch, cuts: usize, origin: Point) {
        let whole = Cell::whole(patch.shape());
        let cells: Vec<Cell> = match patch.shape() {
            Shape::Square => whole.grid([cuts; 2]).collect(),
            Shape::Triangle => whole.similar_triangles(cuts).collect(),
        };

        // The coordinates of a patch may run clockwise as seen from the fluid.
        let centre = patch.shape().centre();
        let is_mirrored = dot(patch.frame(centre).area_vector(), normal_at(patch, centre)) < 0.0;
        let first = self.places.len();

        for cell in cells {
            let mut corners = Vec::new();
            for &corner in cell.shape().corners() {
                corners.push(self.index_of(Place { patch: index, at: cell.map(corner).at }, first));
            }

            // A cell is a fan of one or two triangles about its first corner.
            let apex = corners[0];
            for &[a, b] in corners[1..].array_windows() {
                self.triangles.push(if is_mirrored { [apex, b, a] } else { [apex, a, b] });
            }
        }

        let places = &self.places[first..];
        self.points.extend(places.iter().map(|place| add(patch.point(place.at), origin)));
    }

    /// The index of a `place`, which is added if it is new. Those of its patch start at `first`.
    fn index_of(&mut self, place: Place, first: usize) -> usize {
        let is_same =
            |other: &Place| (0..2).all(|k| (other.at[k] - place.at[k]).abs() < SAME_CORNER);
        if let Some(known) = self.places[first..].iter().position(is_same) {
            return first + known;
        }

        self.places.push(place);
        self.places.len() - 1
    }
}

/// The unit normal into the fluid.
fn normal_at(patch: &Patch, at: quadrature::Point) -> Point {
    patch.node(quadrature::Sample { at: at.map(|x| x.max(OFF_THE_SIDE)), weight: 1.0 }).normal
}

/// The pieces into which each side of a patch must be cut to show its curvature.
fn cuts_for_curvature(patch: &Patch) -> usize {
    let at_centre = normal_at(patch, patch.shape().centre());
    let at_corners = patch.shape().corners().iter().map(|&at| normal_at(patch, at));

    // The normal turns about twice as far across the patch as from its centre to a corner.
    let turn = 2.0 * at_corners.map(|normal| distance(normal, at_centre)).fold(0.0, f64::max);
    (turn / MAX_TURN).ceil() as usize
}

impl Evaluator {
    /// The walls, with about as many triangles as show every node's value, but no more than
    /// `most_triangles` unless the patches themselves are more.
    pub fn wall_mesh(&self, most_triangles: usize) -> WallMesh {
        let grid = &self.discrete.grid;
        let origin = self.discrete.model.geometry.origin;

        // With n cuts, a quadrilateral has 2n² triangles.
        let most_cuts = (most_triangles / (2 * grid.patches().len())).isqrt().clamp(1, MAX_CUTS);

        let cuts =
            |patch| cuts_for_curvature(&grid.patches()[patch]).max(grid.order_of(patch).get());
        WallMesh::new(grid, origin, |patch| cuts(patch).min(most_cuts))
    }

    /// Another name for [`Evaluator::wall_mesh`].
    pub fn skin(&self, most_triangles: usize) -> Skin {
        self.wall_mesh(most_triangles)
    }

    /// Interpolates a density from the nodes to the points of a `mesh` of this evaluator.
    pub(super) fn on_mesh(&self, mesh: &WallMesh, at_nodes: &[f64]) -> Vec<f64> {
        let grid = &self.discrete.grid;
        let places = mesh.places.par_iter().with_min_len(LEAST_TASK);

        places
            .map(|&Place { patch, at }| {
                let mut basis = [0.0; Order::MAX * Order::MAX];
                grid.element(patch).basis(at, &mut basis);

                let values = &at_nodes[grid.nodes_of(patch)];
                values.iter().zip(&basis).map(|(value, weight)| value * weight).sum()
            })
            .collect()
    }

    /// The pressure at the points of a `mesh`. It is the `density`, except on a soft wall, whose
    /// pressure is prescribed, and which `on_soft_wall` gives.
    pub(super) fn wall_pressure<T: Copy + Send + Sync>(
        &self,
        mesh: &WallMesh,
        density: &[T],
        on_soft_wall: impl Fn(Point) -> T + Sync,
    ) -> Vec<T> {
        let is_soft = |point: usize| self.discrete.is_soft(mesh.places[point].patch);
        let points = (0..density.len()).into_par_iter().with_min_len(LEAST_TASK);
        points.map(|k| if is_soft(k) { on_soft_wall(mesh.points[k]) } else { density[k] }).collect()
    }
}
