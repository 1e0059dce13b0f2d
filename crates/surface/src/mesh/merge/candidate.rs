//! The polynomial facet over a polygon, and how far it departs from the fine mesh.
//!
//! The facet is the blend of its sides, plus a bulge along the polygon's normal. The bulge vanishes
//! on the sides, and is fitted by least squares to the heights of the fine mesh over the blend.

use super::curve::Curve;
use super::fine_mesh::{FineMesh, Hit};
use super::least_squares::{Basis, DEGREE, Sampling};
use super::merging::Merging;
use super::polygon::{Polygon, lattice};
use crate::Point;
use crate::mesh::facet::Facet;
use crate::vector::{add_scaled, cross, distance, dot, norm, sub, unit};

/// The Gauss–Newton steps towards the point of a facet that is nearest to a vertex. A free choice:
/// the distance is of second order in the error of that point, so more would change it little.
const NEWTON_STEPS: usize = 3;

/// The largest coordinate to which a facet is continued beyond [−1, 1], since a vertex that it
/// covers may lie just past a side. A free choice: farther out, the polynomial is no guide.
const CONTINUATION: f64 = 1.3;

/// A facet that may stand for part of the fine mesh, with the measures that it is judged by.
pub struct Candidate {
    /// The nodes, in the order of a [`MergedFacet`](super::merged::MergedFacet).
    pub nodes: Vec<Point>,
    /// Where each sample meets the fine mesh.
    pub hits: Vec<Hit>,
    /// The mean height of the fine mesh over the facet.
    pub mean_height: f64,
    /// The root mean square of that height.
    pub rms_height: f64,
    /// The root mean square of the difference between the normals of the two.
    pub rms_slope: f64,
    /// The largest distance that was found between the two, at the samples and covered vertices.
    pub deviation: f64,
    /// The largest [residual](Curve::residual) of the sides.
    pub crease_residual: f64,
    /// The least Jacobian of the facet over that of the flat polygon. It is positive.
    pub least_jacobian: f64,
}

impl Candidate {
    /// The facet over a polygon. There is none if the fine mesh is no graph over the polygon, or
    /// the facet folds over.
    pub fn over(
        polygon: &Polygon,
        fine: &FineMesh,
        merging: &Merging,
        sampling: Sampling,
    ) -> Option<Self> {
        let shape = polygon.shape();
        let direction = polygon.normal()?;
        let basis = Basis::face(shape, sampling);
        let side = |k: usize| Curve::of_side(fine, merging, polygon.side(k), polygon.creases[k]);
        let sides: Vec<Curve> = (0..polygon.corners.len()).map(side).collect::<Option<_>>()?;

        let on_blend = basis.samples.iter().map(|sample| polygon.blend(&sides, sample.at));
        let hits = fine.project_all(&polygon.corners, on_blend, direction)?;
        let mut heights: Vec<f64> = hits.iter().map(|hit| hit.height).collect();

        // A plane gets a facet of degree 1. Otherwise the heights become those over the bulge.
        let negligible = merging.negligible(polygon.diameter());
        let is_flat = sides.iter().all(Curve::is_straight)
            && heights.iter().all(|height| height.abs() < negligible);
        let degree = if is_flat { 1 } else { DEGREE };
        let bulge = if is_flat { Vec::new() } else { basis.fit(&mut heights) };
        let nodes = lattice(shape, degree, |at| {
            add_scaled(polygon.blend(&sides, at), basis.value(&bulge, at), direction)
        });

        let facet = Facet::from_lattice(shape, &nodes);
        let area_vectors: Vec<Point> =
            basis.samples.iter().map(|sample| facet.frame(sample.at).area_vector()).collect();
        let least_jacobian = least_jacobian(&facet, polygon, direction, basis, &area_vectors);
        if least_jacobian <= 0.0 {
            return None;
        }

        Some(Self {
            mean_height: basis.mean(&heights),
            rms_height: basis.root_mean_square(&heights),
            rms_slope: rms_slope(fine, basis, &area_vectors, &hits)?,
            deviation: deviation(&facet, polygon, fine, &heights),
            crease_residual: sides.iter().map(|side| side.residual).fold(0.0, f64::max),
            least_jacobian,
            nodes,
            hits,
        })
    }
}

/// The least ratio between the Jacobians of a facet and of its flat polygon, both seen along
/// `direction`. It is taken at the corners, and at the samples, where the facet has `area_vectors`.
fn least_jacobian(
    facet: &Facet,
    polygon: &Polygon,
    direction: Point,
    basis: &Basis,
    area_vectors: &[Point],
) -> f64 {
    let flat = Facet::from_lattice(facet.shape, &polygon.flat_lattice());
    let ratio = |at: quadrature::Point, area_vector: Point| {
        dot(area_vector, direction) / dot(flat.frame(at).area_vector(), direction).abs()
    };

    let corners = facet.shape.corners().iter();
    let at_corners = corners.map(|&at| ratio(at, facet.frame(at).area_vector()));
    let samples = basis.samples.iter().zip(area_vectors);
    let at_samples = samples.map(|(sample, &area_vector)| ratio(sample.at, area_vector));
    at_corners.chain(at_samples).fold(f64::INFINITY, f64::min)
}

/// The root mean square of the difference between a facet's unit normals and those of the triangles
/// that its samples hit. There is none if the facet lacks a normal somewhere.
fn rms_slope(fine: &FineMesh, basis: &Basis, area_vectors: &[Point], hits: &[Hit]) -> Option<f64> {
    let mut mean_square = 0.0;
    for ((sample, &area_vector), hit) in basis.samples.iter().zip(area_vectors).zip(hits) {
        let slope = distance(unit(area_vector)?, fine.triangles[hit.triangle].normal);
        mean_square += sample.weight * slope.powi(2);
    }
    Some(mean_square.sqrt())
}

/// The largest of the `heights`, and of the distances from a facet to the vertices that it covers.
fn deviation(facet: &Facet, polygon: &Polygon, fine: &FineMesh, heights: &[f64]) -> f64 {
    let covered = polygon.covered.iter().map(|&wedge| fine.wedges[wedge].position);
    let at_vertices = covered.map(|position| distance_to_facet(facet, position));
    let at_samples = heights.iter().map(|height| height.abs());
    at_vertices.chain(at_samples).fold(0.0, f64::max)
}

/// The distance from `point` to a facet, or to its continuation, by the Gauss–Newton method.
fn distance_to_facet(facet: &Facet, point: Point) -> f64 {
    let mut at = facet.shape.centre();
    let mut height = f64::INFINITY;
    for _ in 0..NEWTON_STEPS {
        let frame = facet.frame(at);
        let normal = frame.area_vector();
        let offset = sub(point, frame.position);
        height = dot(offset, normal).abs() / norm(normal);

        // Cramer's rule gives the parts of the offset along the two tangents.
        let step = [cross(offset, frame.along_v), cross(frame.along_u, offset)]
            .map(|minor| dot(minor, normal) / dot(normal, normal));
        at = [0, 1].map(|k| (at[k] + step[k]).clamp(-CONTINUATION, CONTINUATION));
    }
    height
}
