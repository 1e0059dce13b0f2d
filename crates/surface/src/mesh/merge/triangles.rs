//! A mesh's facets as triangles that know their neighbours.

use quadrature::Shape;

use super::merging::Merging;
use crate::mesh::Mesh;
use crate::mesh::flatten::{FlatTriangle, Flattened, flatten};
use crate::mesh::triangle::{doubled_area_vector, sides};
use crate::vector::{dot, sub, unit};
use crate::{Ball, Body, Parameter, Point};

/// How far the four triangles about a warped quadrilateral's centre are from it, over its warp.
/// Derived: over the side u = 1, the plane z = w v stands for z = w u v, and the gap w v (1 − u) is
/// largest at u = v = ½.
const GAP_PER_WARP: f64 = 0.25;

/// A triangle of the fine mesh.
#[derive(Debug, Clone, Copy)]
pub struct Triangle {
    pub vertices: [usize; 3],
    /// The triangle across each side, or none at a rim or a junction. Side k runs from corner k to
    /// the next.
    pub neighbours: [Option<usize>; 3],
    pub normal: Point,
    /// The facet of the mesh that it lies in.
    pub chart: usize,
}

impl Triangle {
    pub fn corners(&self, positions: &[Point]) -> [Point; 3] {
        self.vertices.map(|vertex| positions[vertex])
    }
}

/// The positions of the vertices, and the triangles that cover a mesh.
///
/// There are none unless each triangle has an area, nor if a flat mesh has a quadrilateral that is
/// too warped for triangles to stand for it.
/// A curved mesh is followed to within this `sag`.
pub fn triangulate(
    body: &Body,
    mesh: &Mesh,
    merging: &Merging,
    sag: f64,
) -> Option<(Vec<Point>, Vec<Triangle>)> {
    if mesh.is_curved() {
        let Flattened { vertices, triangles, .. } = flatten(body, sag);
        let linked = link(&vertices, &triangles)?;
        return Some((vertices, linked));
    }

    let mut cutter = Cutter {
        body,
        merging,
        vertex_of_corner: vec![None; body.seams().defects.len()],
        positions: Vec::new(),
        triangles: Vec::new(),
    };
    for (chart, facet) in mesh.facets.iter().enumerate() {
        match facet.shape {
            Shape::Triangle => cutter.add_triangle(chart),
            Shape::Square => cutter.add_quadrilateral(chart)?,
        }
    }

    let triangles = link(&cutter.positions, &cutter.triangles)?;
    Some((cutter.positions, triangles))
}

/// Cuts a body's facets into triangles, and numbers their vertices as they come.
struct Cutter<'a> {
    body: &'a Body,
    merging: &'a Merging<'a>,
    /// The vertex for each corner as the body's seams number it, once a facet has reached it.
    vertex_of_corner: Vec<Option<usize>>,
    positions: Vec<Point>,
    triangles: Vec<FlatTriangle>,
}

impl Cutter<'_> {
    fn point(&self, chart: usize, [u, v]: quadrature::Point) -> Point {
        self.body.point(Parameter { chart, u, v })
    }

    fn add_vertex(&mut self, chart: usize, at: quadrature::Point) -> usize {
        self.positions.push(self.point(chart, at));
        self.positions.len() - 1
    }

    /// The vertex at corner `k` of a facet, which is added if it is new.
    fn corner(&mut self, chart: usize, shape: Shape, k: usize) -> usize {
        let corner = self.body.seams().vertices[chart][k];
        if let Some(vertex) = self.vertex_of_corner[corner] {
            return vertex;
        }

        let vertex = self.add_vertex(chart, shape.corners()[k]);
        self.vertex_of_corner[corner] = Some(vertex);
        vertex
    }

    fn add_triangle(&mut self, chart: usize) {
        let corners = [0, 1, 2].map(|k| self.corner(chart, Shape::Triangle, k));
        self.triangles.push(FlatTriangle { corners, chart });
    }

    /// Adds a plane quadrilateral as two triangles, and a warped one as four about its centre,
    /// which enclose the same volume. Fails if the roughness that this adds is itself too much.
    fn add_quadrilateral(&mut self, chart: usize) -> Option<()> {
        let [a, b, c, d] = [0, 1, 2, 3].map(|k| self.corner(chart, Shape::Square, k));
        let corners = Shape::Square.corners().iter().map(|&at| self.point(chart, at));
        let ball = Ball::around_points(corners);
        let warp = self.warp(chart)?;
        let unlinked = |corners| FlatTriangle { corners, chart };

        if warp <= self.merging.negligible(ball.radius) {
            self.triangles.extend([[a, b, c], [a, c, d]].map(unlinked));
            return Some(());
        }

        // The gap has no mean, so it counts only times its slope, which is about warp / radius.
        let displacement = GAP_PER_WARP * warp * warp / ball.radius;
        let allowed = self.merging.error * (self.merging.surroundings)(&ball).scale;
        let is_tolerable = displacement <= allowed;
        if !is_tolerable {
            return None;
        }

        let centre = self.add_vertex(chart, Shape::Square.centre());
        let fan = [[a, b, centre], [b, c, centre], [c, d, centre], [d, a, centre]];
        self.triangles.extend(fan.map(unlinked));
        Some(())
    }

    /// The distance of a quadrilateral's corners from the tangent plane at its centre.
    fn warp(&self, chart: usize) -> Option<f64> {
        let normal = unit(self.body.frame(Parameter { chart, u: 0.0, v: 0.0 }).area_vector())?;
        let to_corner = sub(self.point(chart, [1.0, 1.0]), self.point(chart, [0.0, 0.0]));
        Some(dot(to_corner, normal).abs())
    }
}

/// Finds the neighbours and the normal of each triangle. The neighbour across a side is the one
/// triangle that runs along it the other way, if no third has that side.
fn link(positions: &[Point], unlinked: &[FlatTriangle]) -> Option<Vec<Triangle>> {
    let mut owner_of_side: Vec<([usize; 2], usize)> = Vec::with_capacity(3 * unlinked.len());
    for (index, triangle) in unlinked.iter().enumerate() {
        owner_of_side.extend(sides(triangle.corners).map(|side| (side, index)));
    }
    owner_of_side.sort_unstable();

    let only_owner = |side: [usize; 2]| {
        let first = owner_of_side.partition_point(|&(other, _)| other < side);
        let mut owners = owner_of_side[first..].iter().take_while(|&&(other, _)| other == side);
        let &(_, owner) = owners.next()?;
        owners.next().is_none().then_some(owner)
    };
    let across = |[from, to]: [usize; 2]| only_owner([from, to]).and(only_owner([to, from]));
    let mut triangles = Vec::with_capacity(unlinked.len());
    for &FlatTriangle { corners: vertices, chart } in unlinked {
        let neighbours = sides(vertices).map(across);
        let normal = unit(doubled_area_vector(vertices.map(|vertex| positions[vertex])))?;
        triangles.push(Triangle { vertices, neighbours, normal, chart });
    }
    Some(triangles)
}
