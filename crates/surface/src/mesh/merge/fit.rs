//! Whether a facet fits: the error that it causes in the field, in place of the fine mesh.
//!
//! A displacement η of a wall changes a field that varies over a length ℓ by about 2η/ℓ. That holds
//! for the mean of η over a facet. The rest, its roughness, has no low moments. It counts by its
//! slope, at second order, and in full only if the facet is many ℓ wide:
//!
//! ```text
//! error = (2/ℓ) (|mean η| + share · roughness + ¼ · distance from creases)
//! share = min(1, slope + error of sampling + (width / 2πℓ)²)
//! ```

use std::f64::consts::TAU;

use quadrature::Shape;

use super::candidate::Candidate;
use super::clearance::Confines;
use super::curve::{CREST_FACTOR, between};
use super::fine_mesh::FineMesh;
use super::least_squares::{FINAL_POINTS, Sampling};
use super::merging::{Merging, Surroundings};
use super::polygon::Polygon;
use crate::Point;
use crate::vector::{cross, dot, norm, sub, unit};

/// The relative change of the field for a displacement of one ℓ, to first order. Derived: the path
/// of a reflected wave changes by twice the displacement.
const SENSITIVITY: f64 = 2.0;

/// How much of the roughness may hide in the mean of the final samples. Derived: the mean of n²
/// independent samples errs by their root mean square over n.
const SAMPLING_ERROR: f64 = 1.0 / FINAL_POINTS as f64;

/// How much a side's distance from its crease counts, against a displacement of the whole facet. A
/// free choice, below 1 since it moves only a strip: more would keep more vertices on creases.
const CREASE_SHARE: f64 = 0.25;

/// The most that a wall may move, over the distance to another wall or to a probe. A free choice:
/// more would merge further in narrow places, and at ½ two walls could touch.
const MOST_OF_CLEARANCE: f64 = 0.2;

/// The least Jacobian of a facet over that of its flat polygon. It is less where two sides become
/// one smooth curve. A free choice: less would admit larger facets that are harder to integrate.
const LEAST_JACOBIAN: f64 = 0.35;

/// The part of the allowed clearance that the quick test grants, since it looks at few points. A
/// free choice: less sends more triangles to the full fit.
const QUICK_SHARE_OF_CLEARANCE: f64 = 0.25;

/// The largest deviation that the quick test grants, over a triangle's width. A free choice that
/// keeps the facet far from folding: less sends more triangles to the full fit.
const QUICK_SLOPE: f64 = 0.02;

/// A facet, and the verdict on it.
pub struct Fit {
    pub shape: Shape,
    /// The nodes, in the order of a [`MergedFacet`](super::merged::MergedFacet).
    pub nodes: Vec<Point>,
    /// The largest distance that was found between the facet and the fine mesh.
    pub deviation: f64,
    /// The relative error that the facet causes in the field.
    pub error: f64,
    /// The facet's area over ℓ², which is about its part in the field.
    pub weight: f64,
    /// Whether the facet keeps clear of other walls and of probes, and its corners are proper.
    pub is_sound: bool,
}

/// Fits facets to a fine mesh, within the limits of a merging.
pub struct Fitter<'a> {
    pub fine: &'a FineMesh,
    pub merging: &'a Merging<'a>,
}

impl Fitter<'_> {
    /// Whether a facet over `polygon` is good enough.
    pub fn accepts(&self, polygon: &Polygon) -> bool {
        let fit = self.fit(polygon, Sampling::Trial);
        fit.is_some_and(|fit| fit.is_sound && fit.error <= self.merging.error)
    }

    /// The facet over `polygon`, if there is a [candidate](Candidate::over) at all.
    pub fn fit(&self, polygon: &Polygon, sampling: Sampling) -> Option<Fit> {
        let candidate = Candidate::over(polygon, self.fine, self.merging, sampling)?;
        let Confines { surroundings, opening } =
            self.confines(polygon, candidate.hits.iter().map(|hit| hit.triangle));
        let area = polygon.area();

        let is_exact = candidate.deviation <= self.merging.negligible(polygon.diameter());
        let of_face = if is_exact { 0.0 } else { displacement(&candidate, area, surroundings) };
        let of_creases = CREASE_SHARE * candidate.crease_residual;
        let clearance = surroundings.clearance.min(opening * polygon.ball().radius);
        let keeps_clear = is_exact || candidate.deviation <= MOST_OF_CLEARANCE * clearance;

        Some(Fit {
            shape: polygon.shape(),
            nodes: candidate.nodes,
            deviation: candidate.deviation.max(candidate.crease_residual),
            error: SENSITIVITY * (of_face + of_creases) / surroundings.scale,
            weight: area / surroundings.scale.powi(2),
            is_sound: keeps_clear && candidate.least_jacobian > LEAST_JACOBIAN,
        })
    }

    /// The flat facet for a `polygon` that is still the fine mesh's own triangle `original`.
    pub fn exact(&self, polygon: &Polygon, original: usize) -> Fit {
        let surroundings = self.confines(polygon, [original]).surroundings;
        Fit {
            shape: Shape::Triangle,
            nodes: polygon.flat_lattice(),
            deviation: 0.0,
            error: 0.0,
            weight: polygon.area() / surroundings.scale.powi(2),
            is_sound: true,
        }
    }

    /// Whether a triangle is so near to the fine mesh, even when flat, that its facet surely fits.
    /// This quick test spares such a triangle the full fit.
    pub fn is_nearly_flat(&self, triangle: &Polygon) -> bool {
        let Some((deviation, Confines { surroundings, opening })) = self.flat_deviation(triangle)
        else {
            return false;
        };
        let size = triangle.diameter();

        let by_error = self.merging.error / SENSITIVITY * surroundings.scale;
        let clearance = surroundings.clearance.min(opening * 0.5 * size);
        let by_clearance = QUICK_SHARE_OF_CLEARANCE * MOST_OF_CLEARANCE * clearance;
        // The width of a triangle is twice its area over its length.
        let by_slope = QUICK_SLOPE * (2.0 * triangle.area()) / size;
        deviation <= by_error.min(by_clearance).min(by_slope).max(self.merging.negligible(size))
    }

    /// The largest distance from a flat triangle to the fine mesh, and the triangle's confines.
    /// The distance is taken at the covered vertices, along creases and at the middles of sides.
    fn flat_deviation(&self, triangle: &Polygon) -> Option<(f64, Confines)> {
        let normal = triangle.normal()?;
        let origin = triangle.corners[0].position;
        let mut deviation: f64 = 0.0;
        for &wedge in triangle.covered {
            let height = dot(sub(self.fine.wedges[wedge].position, origin), normal);
            deviation = deviation.max(height.abs());
        }

        let mut under_middles = [0; 3];
        for (k, under_middle) in under_middles.iter_mut().enumerate() {
            let [from, to] = triangle.side(k);
            let tangent = unit(sub(to.position, from.position))?;
            for &vertex in triangle.creases[k].unwrap_or_default() {
                deviation = deviation.max(norm(cross(sub(vertex, from.position), tangent)));
            }

            let middle = between(from.position, to.position, 0.0);
            let hit = self.fine.project(from.triangle, middle, normal)?;
            deviation = deviation.max(hit.height.abs());
            *under_middle = hit.triangle;
        }
        Some((deviation, self.confines(triangle, under_middles)))
    }

    /// The tightest confines of a polygon: the surroundings that the merging gives, and what the
    /// mesh asks at the covered vertices and at some fine `triangles` under the polygon.
    fn confines(&self, polygon: &Polygon, triangles: impl IntoIterator<Item = usize>) -> Confines {
        let surroundings = (self.merging.surroundings)(&polygon.ball());
        let given = Confines { surroundings, opening: f64::INFINITY };

        let at_vertices = polygon.covered.iter().map(|&wedge| self.fine.wedges[wedge].triangle);
        let triangles = triangles.into_iter().chain(at_vertices);
        triangles.map(|triangle| self.fine.confines[triangle]).fold(given, Confines::tightest)
    }
}

/// The even displacement of a facet with this `area` that would change the field as much as its
/// true one: |mean η| + share · roughness.
fn displacement(candidate: &Candidate, area: f64, surroundings: Surroundings) -> f64 {
    let roughness = candidate.rms_height.max(candidate.deviation / CREST_FACTOR);

    // A probe or a wall nearby sees detail as fine as its distance, just as a short wave does.
    let wavelength = TAU * surroundings.scale.min(surroundings.clearance);
    let squared_width = 2.0 * area;
    let resolved = (squared_width / wavelength.powi(2)).min(1.0);

    let share = (candidate.rms_slope + SAMPLING_ERROR + resolved).min(1.0);
    candidate.mean_height.abs() + share * roughness
}
