//! The polynomial patch over three or four vertices, and the error that it causes in place of the facets.
//!
//! A displacement η of a wall changes a field that varies over a length ℓ by about 2η/ℓ. That holds for the mean
//! of η over a patch. The rest has no low moments, so it counts by its slope, at second order, and in full only
//! if the patch is many ℓ wide.

use quadrature::Shape;

use super::clearance::Clearance;
use super::curve::{CREST_FACTOR, Curve, between};
use super::facets::{Facets, Wedge};
use super::least_squares::{Basis, DEGREE, Sampling};
use super::merging::Merging;
use super::polygon::Polygon;
use crate::Point;
use crate::mesh::facet::Facet;
use crate::vector::{add, add_scaled, cross, distance, dot, norm, scale, sub, unit};

/// The mean of the 256 final samples errs by their root mean square over 16.
const SAMPLING_ERROR: f64 = 1.0 / 16.0;
/// A patch of this many ℓ is a wavelength wide.
const WIDE: f64 = std::f64::consts::TAU;
/// The most that a wall may move, over the distance to another wall or to a probe.
const MOST_OF_CLEARANCE: f64 = 0.2;
/// The least Jacobian of a patch over that of its flat polygon. It is less where two sides become one smooth curve.
const LEAST_JACOBIAN: f64 = 0.35;

pub(super) struct Fit {
    pub shape: Shape,
    /// As those of a [`MergedFacet`](super::merged::MergedFacet).
    pub nodes: Vec<Point>,
    pub deviation: f64,
    pub error: f64,
    /// Its area over ℓ², which is about its part in the field.
    pub weight: f64,
    /// Whether it keeps its distance from other walls and from probes, and its corners are proper.
    pub is_sound: bool,
}

pub(super) struct Fitter<'a> {
    pub facets: &'a Facets,
    pub merging: &'a Merging<'a>,
}

/// The distance from `point` to a facet, or to its continuation, by the Gauss–Newton method.
fn distance_to(facet: &Facet, point: Point) -> f64 {
    let (mut at, mut height) = (facet.shape.centre(), f64::INFINITY);
    for _ in 0..3 {
        let frame = facet.frame(at);
        let (offset, normal) = (sub(point, frame.position), frame.area_vector());
        let steps = [cross(offset, frame.along_v), cross(frame.along_u, offset)];
        at = [0, 1].map(|k| (at[k] + dot(steps[k], normal) / dot(normal, normal)).clamp(-1.3, 1.3));
        height = dot(offset, normal).abs() / norm(normal);
    }
    height
}

impl Fitter<'_> {
    /// The curve of a side. It is the same for the patches on both hands.
    fn curve(&self, [from, to]: [Wedge; 2], crease: Option<&[Point]>) -> Option<Curve> {
        if from.vertex > to.vertex {
            return self.curve([to, from], crease).map(Curve::reversed);
        }
        let samples = Basis::side().samples.iter().map(|sample| sample.at[0]);
        let curve = match crease {
            Some([]) => Curve::default(),
            Some(vertices) => Curve::along_crease(from.position, vertices, to.position)?,
            None if self.facets.has_side(from.vertex, to.vertex) => Curve::default(),
            None => {
                let (direction, mut start) = (unit(add(from.normal, to.normal))?, from.triangle);
                let offset = |u: f64| {
                    let hit = self.facets.project(
                        start,
                        between(from.position, to.position, u),
                        direction,
                    )?;
                    start = hit.triangle;
                    Some(scale(direction, hit.height))
                };
                Curve {
                    residual: 0.0,
                    ..Curve::through(&samples.map(offset).collect::<Option<Vec<_>>>()?)
                }
            }
        };
        let negligible = self.merging.rounding() * distance(from.position, to.position);
        let is_straight = curve.coefficients.iter().all(|&term| norm(term) < negligible);
        Some(if is_straight {
            Curve { residual: curve.residual, ..Curve::default() }
        } else {
            curve
        })
    }

    /// The scale of the field about a polygon, and the distance that it must keep.
    fn limits(&self, polygon: &Polygon, triangles: impl Iterator<Item = usize>) -> Clearance {
        let surroundings = (self.merging.surroundings)(&polygon.ball());
        let covered = polygon.covered.iter().map(|&wedge| self.facets.wedges[wedge].triangle);
        let own = triangles.chain(covered).map(|triangle| self.facets.clearances[triangle]);
        own.fold(
            Clearance { scale: surroundings.scale, wall: surroundings.clearance },
            Clearance::min,
        )
    }

    /// Whether a triangle is so near to the mesh, even when flat, that its patch surely fits. This is the quick test.
    pub fn is_nearly_flat(&self, polygon: &Polygon) -> bool {
        self.flat_deviation(polygon).is_some_and(|(deviation, limits)| {
            let (size, area) = (2.0 * polygon.ball().radius, norm(polygon.area_vector()));
            let allowed = (0.5 * self.merging.error * limits.scale)
                .min(0.25 * MOST_OF_CLEARANCE * limits.wall);
            deviation <= allowed.min(0.02 * area / size).max(self.merging.rounding() * size)
        })
    }

    fn flat_deviation(&self, polygon: &Polygon) -> Option<(f64, Clearance)> {
        let (normal, origin) = (unit(polygon.area_vector())?, polygon.corners[0].position);
        let covered = polygon.covered.iter().map(|&wedge| self.facets.wedges[wedge].position);
        let mut deviation =
            covered.map(|point| dot(sub(point, origin), normal).abs()).fold(0.0, f64::max);
        let mut triangles = [0; 3];
        for (k, triangle) in triangles.iter_mut().enumerate() {
            let [from, to] = polygon.side(k);
            let along = unit(sub(to.position, from.position))?;
            let apart = polygon.creases[k]
                .unwrap_or_default()
                .iter()
                .map(|&at| norm(cross(sub(at, from.position), along)));
            let hit = self.facets.project(
                from.triangle,
                between(from.position, to.position, 0.0),
                normal,
            )?;
            (deviation, *triangle) =
                (apart.fold(deviation.max(hit.height.abs()), f64::max), hit.triangle);
        }
        Some((deviation, self.limits(polygon, triangles.into_iter())))
    }

    /// None if the mesh is not a graph over the polygon, or the patch folds over.
    pub fn fit(&self, polygon: &Polygon, sampling: Sampling) -> Option<Fit> {
        let (shape, direction) = (polygon.shape(), unit(polygon.area_vector())?);
        let curve = |k: usize| self.curve(polygon.side(k), polygon.creases[k]);
        let curves: Vec<Curve> = (0..polygon.corners.len()).map(curve).collect::<Option<_>>()?;
        let (basis, mut start) = (Basis::face(shape, sampling), polygon.corners[0].triangle);
        let project = |sample: &quadrature::Sample| {
            let hit = self.facets.project(start, polygon.blend(&curves, sample.at), direction)?;
            start = hit.triangle;
            Some((hit.triangle, hit.height))
        };
        let (triangles, mut heights): (Vec<usize>, Vec<f64>) =
            basis.samples.iter().map(project).collect::<Option<_>>()?;
        let size = 2.0 * polygon.ball().radius;
        let is_flat = curves.iter().all(|curve| curve.coefficients == [[0.0; 3]; DEGREE - 1])
            && heights.iter().all(|height| height.abs() < self.merging.rounding() * size);
        let bulge = if is_flat { Vec::new() } else { basis.fit(&mut heights) };
        let nodes = polygon.lattice(if is_flat { 1 } else { DEGREE }, |at| {
            add_scaled(polygon.blend(&curves, at), basis.value(&bulge, at), direction)
        });
        let facet = Facet::from_lattice(shape, &nodes);

        let flat = Facet::from_lattice(shape, &polygon.flat_lattice());
        let jacobian = |facet: &Facet, at| dot(facet.frame(at).area_vector(), direction);
        let at_corners =
            shape.corners().iter().map(|&at| jacobian(&facet, at) / jacobian(&flat, at).abs());
        let (mut least_jacobian, mut slope) = (at_corners.fold(f64::INFINITY, f64::min), 0.0);
        for (sample, &triangle) in basis.samples.iter().zip(&triangles) {
            let normal = facet.frame(sample.at).area_vector();
            least_jacobian =
                least_jacobian.min(dot(normal, direction) / jacobian(&flat, sample.at).abs());
            slope += sample.weight
                * distance(unit(normal)?, self.facets.triangles[triangle].normal).powi(2);
        }
        (least_jacobian > 0.0).then_some(())?;

        let covered = polygon
            .covered
            .iter()
            .map(|&wedge| distance_to(&facet, self.facets.wedges[wedge].position));
        let deviation =
            covered.chain(heights.iter().map(|height| height.abs())).fold(0.0, f64::max);
        let mean = basis
            .samples
            .iter()
            .zip(&heights)
            .map(|(sample, height)| sample.weight * height)
            .sum::<f64>();
        let roughness = basis.inner(&heights, &heights).sqrt().max(deviation / CREST_FACTOR);
        let at_creases = curves.iter().map(|curve| curve.residual).fold(0.0, f64::max);
        let limits = self.limits(polygon, triangles.into_iter());
        let area = 0.5 * norm(polygon.area_vector());
        let reach = (2.0 * area / (WIDE * limits.scale.min(limits.wall)).powi(2)).min(1.0);
        let share = (slope.sqrt() + SAMPLING_ERROR + reach).min(1.0);
        let is_rounding = deviation <= self.merging.rounding() * size;
        let displacement = if is_rounding { 0.0 } else { mean.abs() + share * roughness };
        Some(Fit {
            shape,
            nodes,
            deviation: deviation.max(at_creases),
            error: 2.0 * (displacement + 0.25 * at_creases) / limits.scale,
            weight: area / limits.scale.powi(2),
            is_sound: least_jacobian > LEAST_JACOBIAN
                && (is_rounding || deviation <= MOST_OF_CLEARANCE * limits.wall),
        })
    }

    /// The mesh's own `triangle`, which `polygon` is.
    pub fn as_given(&self, polygon: &Polygon, triangle: usize) -> Fit {
        let scale = self.limits(polygon, [triangle].into_iter()).scale;
        Fit {
            shape: Shape::Triangle,
            nodes: polygon.flat_lattice(),
            deviation: 0.0,
            error: 0.0,
            weight: 0.5 * norm(polygon.area_vector()) / (scale * scale),
            is_sound: true,
        }
    }

    /// Whether a patch over `polygon` is good enough.
    pub fn accepts(&self, polygon: &Polygon) -> bool {
        self.fit(polygon, Sampling::Trial)
            .is_some_and(|fit| fit.is_sound && fit.error <= self.merging.error)
    }
}
