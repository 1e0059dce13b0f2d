//! A mesh's facets as triangles that know their neighbours.

use quadrature::Shape;

use super::merging::Merging;
use crate::mesh::Mesh;
use crate::vector::{cross, dot, sub, unit};
use crate::{Ball, Body, Parameter, Point};

#[derive(Debug, Clone, Copy)]
pub(super) struct Triangle {
    pub vertices: [usize; 3],
    /// Across side k, which runs from corner k to the next.
    pub neighbours: [usize; 3],
    pub normal: Point,
    /// The facet of the mesh that it lies in.
    pub chart: usize,
}

/// A triangle's vertices, and the facet that it lies in.
type Unlinked = ([usize; 3], usize);

/// The vertices and the triangles. A warped quadrilateral gives four, which enclose the same volume. There are
/// none if the roughness that this adds is itself too much.
pub(super) fn triangulate(
    body: &Body,
    mesh: &Mesh,
    merging: &Merging,
) -> Option<(Vec<Point>, Vec<Unlinked>)> {
    let (mut vertices, mut triangles) = (Vec::new(), Vec::new());
    let mut indices = vec![None; body.seams().defects.len()];
    for (chart, facet) in mesh.facets.iter().enumerate() {
        let point = |[u, v]: quadrature::Point| body.point(Parameter { chart, u, v });
        let mut add = |at: quadrature::Point| {
            vertices.push(point(at));
            vertices.len() - 1
        };
        let corners = facet.shape.corners().iter().zip(body.seams().vertices[chart]);
        let corners: Vec<usize> =
            corners.map(|(&at, vertex)| *indices[vertex].get_or_insert_with(|| add(at))).collect();
        let &[a, b, c, d] = &corners[..] else {
            triangles.push(([corners[0], corners[1], corners[2]], chart));
            continue;
        };
        let ball = Ball::around_points(Shape::Square.corners().iter().map(|&at| point(at)));
        let normal = unit(body.frame(Parameter { chart, u: 0.0, v: 0.0 }).area_vector())?;
        let warp = dot(sub(point([1.0; 2]), point([0.0; 2])), normal).abs();
        if warp <= merging.rounding() * ball.radius {
            triangles.extend([([a, b, c], chart), ([a, c, d], chart)]);
            continue;
        }
        // The triangles are a quarter of the warp from the facet, and that counts by its slope.
        (0.25 * warp * warp / ball.radius <= merging.error * (merging.surroundings)(&ball).scale)
            .then_some(())?;
        let centre = add(Shape::Square.centre());
        triangles
            .extend([[a, b], [b, c], [c, d], [d, a]].map(|[from, to]| ([from, to, centre], chart)));
    }
    Some((vertices, triangles))
}

/// None unless each triangle has an area, and each side has one triangle on either hand.
pub(super) fn link(vertices: &[Point], triangles: &[Unlinked]) -> Option<Vec<Triangle>> {
    let of_triangle = |(index, (corners, _)): (usize, &Unlinked)| {
        [0, 1, 2].map(|k| ([corners[k], corners[(k + 1) % 3]], index))
    };
    let mut sides: Vec<_> = triangles.iter().enumerate().flat_map(of_triangle).collect();
    sides.sort_unstable();
    sides.windows(2).all(|pair| pair[0].0 != pair[1].0).then_some(())?;
    let linked = |&(corners, chart): &Unlinked| {
        let across = |k: usize| {
            let found =
                sides.binary_search_by_key(&[corners[(k + 1) % 3], corners[k]], |side| side.0);
            found.ok().map(|index| sides[index].1)
        };
        let normal = unit(area_vector(corners.map(|vertex| vertices[vertex])))?;
        Some(Triangle {
            vertices: corners,
            neighbours: [across(0)?, across(1)?, across(2)?],
            normal,
            chart,
        })
    };
    triangles.iter().map(linked).collect()
}

/// Twice a triangle's area, times its normal.
pub(super) fn area_vector([a, b, c]: [Point; 3]) -> Point {
    cross(sub(b, a), sub(c, a))
}
