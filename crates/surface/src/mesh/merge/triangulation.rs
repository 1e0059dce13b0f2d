//! The coarse triangles over a fine mesh.
//!
//! There is one way to change them, [`Triangulation::replace`], and it admits only those that fit.

use std::collections::{HashMap, HashSet};

use super::fine_mesh::{FineMesh, Wedge};
use super::fit::Fitter;
use super::merging::Merging;
use super::polygon::Polygon;
use crate::Point;
use crate::mesh::triangle::{distance_to_triangle, doubled_area_vector, edge_key, sides};
use crate::vector::{add_scaled, angle_between, distance, dot, sub, unit};

/// The least cosine between the normal of a coarse triangle and those of the mesh at its corners:
/// about 53°. A free choice: less would let one facet bend further, and more would spare more fits.
const LEAST_FACING: f64 = 0.6;

/// The indices of a triangle's three wedges, anticlockwise.
pub type Corners = [usize; 3];

#[derive(Debug, Clone)]
pub struct CoarseTriangle {
    pub corners: Corners,
    /// The wedges of the fine mesh that are no longer corners, and lie nearest to this triangle.
    pub covered: Vec<usize>,
    /// Its index in the fine mesh, if it is still one of that mesh's triangles.
    pub original: Option<usize>,
}

/// The two triangles that share the side from a to b.
///
/// ```text
///      c
///     / \      left  = [a, b, c]
///    a---b
///     \ /      right = [b, a, d]
///      d
/// ```
///
/// If the side is a crease, the two have different wedges at a and b.
pub struct Hinge {
    /// The places of the left and the right triangle.
    pub places: [usize; 2],
    pub left: Corners,
    pub right: Corners,
}

pub struct Triangulation<'a> {
    pub fitter: Fitter<'a>,
    /// The wedges of the fine mesh, and then one for each new vertex.
    pub wedges: Vec<Wedge>,
    /// The position of each vertex, whether or not it is still in use.
    pub positions: Vec<Point>,
    /// The triangle in each place. One that has been replaced leaves its place empty.
    pub triangles: Vec<Option<CoarseTriangle>>,
    empty_places: Vec<usize>,
    /// For each vertex, the places of the triangles that have it.
    pub around: Vec<Vec<usize>>,
    /// For the [key](edge_key) of each side that is a crease, the fine mesh's vertices within it,
    /// from the lesser end.
    pub creases: HashMap<[usize; 2], Vec<Point>>,
    is_on_border: Vec<bool>,
}

impl<'a> Triangulation<'a> {
    /// The triangulation that is the fine mesh itself.
    pub fn new(fine: &'a FineMesh, merging: &'a Merging<'a>) -> Self {
        let mut triangulation = Self {
            fitter: Fitter { fine, merging },
            wedges: fine.wedges.clone(),
            positions: fine.positions.clone(),
            triangles: Vec::new(),
            empty_places: Vec::new(),
            around: vec![Vec::new(); fine.positions.len()],
            creases: HashMap::new(),
            is_on_border: vec![false; fine.positions.len()],
        };

        for (index, triangle) in fine.triangles.iter().enumerate() {
            triangulation.insert(CoarseTriangle {
                corners: fine.corners[index],
                covered: Vec::new(),
                original: Some(index),
            });
            for (k, [from, to]) in sides(triangle.vertices).into_iter().enumerate() {
                if fine.is_crease[index][k] {
                    triangulation.creases.insert(edge_key(from, to), Vec::new());
                }
                if triangle.neighbours[k].is_none() {
                    triangulation.is_on_border[from] = true;
                    triangulation.is_on_border[to] = true;
                }
            }
        }
        triangulation
    }

    /// The triangle in a place that is not empty.
    pub fn triangle(&self, place: usize) -> &CoarseTriangle {
        self.triangles[place].as_ref().expect("only triangles in use are listed around a vertex")
    }

    pub fn vertices(&self, corners: Corners) -> [usize; 3] {
        corners.map(|wedge| self.wedges[wedge].vertex)
    }

    pub fn points(&self, corners: Corners) -> [Point; 3] {
        corners.map(|wedge| self.wedges[wedge].position)
    }

    /// Twice a triangle's area, times its unit normal.
    pub fn doubled_area_vector(&self, corners: Corners) -> Point {
        doubled_area_vector(self.points(corners))
    }

    /// The distance between two vertices.
    pub fn length(&self, a: usize, b: usize) -> f64 {
        distance(self.positions[a], self.positions[b])
    }

    /// The angle at each corner.
    pub fn angles(&self, corners: Corners) -> [f64; 3] {
        let angle =
            |at: Point, next: Point, last: Point| angle_between(sub(next, at), sub(last, at));
        let [a, b, c] = self.points(corners);
        [angle(a, b, c), angle(b, c, a), angle(c, a, b)]
    }

    /// The corners of the triangle in a place, from that at `vertex` on.
    pub fn corners_from(&self, place: usize, vertex: usize) -> Corners {
        let mut corners = self.triangle(place).corners;
        let first = self.vertices(corners).iter().position(|&corner| corner == vertex);
        corners.rotate_left(first.unwrap_or(0));
        corners
    }

    /// The vertices that share a side with `vertex`.
    pub fn neighbours(&self, vertex: usize) -> impl Iterator<Item = usize> + use<> {
        let corners = move |&place: &usize| self.vertices(self.corners_from(place, vertex));
        let mut neighbours: Vec<usize> =
            self.around[vertex].iter().map(|own| corners(own)[1]).collect();

        // On a border, a neighbour may follow the vertex in no triangle, or in several.
        if self.is_on_border(vertex) {
            neighbours.extend(self.around[vertex].iter().map(|own| corners(own)[2]));
            let mut seen = HashSet::new();
            neighbours.retain(|&neighbour| seen.insert(neighbour));
        }
        neighbours.into_iter()
    }

    /// Whether the mesh ends or branches at a vertex. It does at none that was added.
    pub fn is_on_border(&self, vertex: usize) -> bool {
        self.is_on_border.get(vertex) == Some(&true)
    }

    pub fn has_side(&self, a: usize, b: usize) -> bool {
        self.left_of(a, b).is_some() || (self.is_on_border(a) && self.left_of(b, a).is_some())
    }

    pub fn is_crease(&self, a: usize, b: usize) -> bool {
        self.creases.contains_key(&edge_key(a, b))
    }

    /// The two triangles at the side from `a` to `b`, if there is such a side.
    pub fn hinge(&self, a: usize, b: usize) -> Option<Hinge> {
        let (left_place, left) = self.left_of(a, b)?;
        let (right_place, right) = self.left_of(b, a)?;
        Some(Hinge { places: [left_place, right_place], left, right })
    }

    /// The place of the triangle in which a side runs from `a` to `b`, and its corners from `a` on.
    pub fn left_of(&self, a: usize, b: usize) -> Option<(usize, Corners)> {
        // The end with fewer triangles is searched, since the hub of a fan has very many.
        let [searched, other_end] =
            if self.around[a].len() <= self.around[b].len() { [a, b] } else { [b, a] };

        for &place in &self.around[searched] {
            if self.vertices(self.triangle(place).corners).contains(&other_end) {
                let corners = self.corners_from(place, a);
                if self.wedges[corners[1]].vertex == b {
                    return Some((place, corners));
                }
            }
        }
        None
    }

    /// The polygon with these wedges for corners.
    pub fn polygon<'b>(&'b self, corners: &[usize], covered: &'b [usize]) -> Polygon<'b> {
        let corners: Vec<Wedge> = corners.iter().map(|&wedge| self.wedges[wedge]).collect();
        let crease = |k: usize| {
            let next = (k + 1) % corners.len();
            self.creases.get(&edge_key(corners[k].vertex, corners[next].vertex)).map(Vec::as_slice)
        };

        let creases = (0..corners.len()).map(crease).collect();
        Polygon { corners, creases, covered }
    }

    /// Adds a vertex where the line through `point` along `direction` meets the fine mesh, close to
    /// the wedge `near`. Returns the vertex's wedge, which no triangle has yet.
    pub fn add_vertex(&mut self, near: usize, point: Point, direction: Point) -> Option<usize> {
        let normal = unit(direction)?;
        let hit = self.fitter.fine.project(self.wedges[near].triangle, point, normal)?;
        let position = add_scaled(point, hit.height, normal);

        let vertex = self.positions.len();
        self.positions.push(position);
        self.around.push(Vec::new());
        self.wedges.push(Wedge { vertex, position, normal, triangle: hit.triangle });
        Some(self.wedges.len() - 1)
    }

    /// Replaces the triangles in the `old` places by `new` ones if those fit the fine mesh, and
    /// says whether it did. The `lost` wedges are corners of the old triangles but not of the new.
    pub fn replace(&mut self, old: &[usize], new: &[Corners], lost: &[usize]) -> bool {
        let normals = new.iter().map(|&corners| self.facing_normal(corners));
        let Some(normals) = normals.collect::<Option<Vec<Point>>>() else {
            return false;
        };

        let uncovering = |&corners| CoarseTriangle { corners, covered: Vec::new(), original: None };
        let mut triangles: Vec<CoarseTriangle> = new.iter().map(uncovering).collect();
        for wedge in self.wedges_to_cover(old, lost) {
            triangles[self.nearest(wedge, new, &normals)].covered.push(wedge);
        }
        if !triangles.iter().all(|triangle| self.fits(triangle)) {
            return false;
        }

        for &place in old {
            self.remove(place);
        }
        for triangle in triangles {
            self.insert(triangle);
        }
        true
    }

    /// A triangle's unit normal, if it is near to the normals of the mesh at all three corners.
    fn facing_normal(&self, corners: Corners) -> Option<Point> {
        let normal = unit(self.doubled_area_vector(corners))?;
        let is_facing = |&wedge: &usize| dot(self.wedges[wedge].normal, normal) > LEAST_FACING;
        corners.iter().all(is_facing).then_some(normal)
    }

    /// The fine mesh's wedges that the triangles in the `old` places cover, or that are `lost`.
    fn wedges_to_cover<'b>(
        &'b self,
        old: &'b [usize],
        lost: &'b [usize],
    ) -> impl Iterator<Item = usize> {
        let covered = old.iter().flat_map(|&place| &self.triangle(place).covered);
        let lost_of_fine = lost.iter().filter(|&&wedge| wedge < self.fitter.fine.wedges.len());
        covered.chain(lost_of_fine).copied()
    }

    /// Which of some `triangles`, with these `normals`, is nearest to a wedge.
    fn nearest(&self, wedge: usize, triangles: &[Corners], normals: &[Point]) -> usize {
        let wedge = &self.wedges[wedge];

        // Beside a crease, a triangle on the other face may be as near. One that is turned away
        // therefore counts as farther, by the length of a side.
        let remoteness = |k: usize| {
            let points = self.points(triangles[k]);
            let is_turned = dot(wedge.normal, normals[k]) < LEAST_FACING;
            let penalty = if is_turned { distance(points[0], points[1]) } else { 0.0 };
            distance_to_triangle(points, wedge.position) + penalty
        };

        let ranked = (0..triangles.len()).map(|k| (remoteness(k), k));
        ranked.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(0, |(_, k)| k)
    }

    fn fits(&self, triangle: &CoarseTriangle) -> bool {
        let polygon = self.polygon(&triangle.corners, &triangle.covered);
        self.fitter.is_nearly_flat(&polygon) || self.fitter.accepts(&polygon)
    }

    fn insert(&mut self, triangle: CoarseTriangle) {
        let place = self.empty_places.pop().unwrap_or_else(|| {
            self.triangles.push(None);
            self.triangles.len() - 1
        });

        for vertex in self.vertices(triangle.corners) {
            self.around[vertex].push(place);
        }
        self.triangles[place] = Some(triangle);
    }

    fn remove(&mut self, place: usize) {
        for vertex in self.vertices(self.triangle(place).corners) {
            self.around[vertex].retain(|&other| other != place);
        }
        self.triangles[place] = None;
        self.empty_places.push(place);
    }
}
