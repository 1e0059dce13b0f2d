//! The final facets: pairs of triangles as quadrilaterals where they fit, which take fewer nodes.

use std::f64::consts::FRAC_PI_2;

use rayon::prelude::*;

use super::fit::Fit;
use super::least_squares::Sampling;
use super::merged::{Merged, MergedFacet};
use super::triangulation::{Hinge, Triangulation};

/// The most by which the angles of a quadrilateral differ from a right angle, in radians: about
/// 41°. It admits a pair of equilateral triangles. A free choice: more would pair more triangles,
/// into quadrilaterals that are harder to integrate.
const MOST_SKEW: f64 = 0.71;

/// The outline of one final facet: a coarse triangle, or a pair of them.
struct Outline {
    /// The wedges at its corners, anticlockwise.
    corners: Vec<usize>,
    /// The places of its triangles.
    places: Vec<usize>,
}

/// Two triangles that may become a quadrilateral.
struct Pair {
    outline: Outline,
    /// The most by which its angles differ from a right angle.
    skew: f64,
}

impl Triangulation<'_> {
    /// Fits the final facets. There are none if one of them folds over.
    pub fn into_merged(self) -> Option<Merged> {
        let outlines = self.outlines();
        let fits: Vec<Fit> =
            outlines.par_iter().map(|outline| self.final_fit(outline)).collect::<Option<_>>()?;

        // The error is the root mean square over the facets, by their part in the field.
        let total_weight: f64 = fits.iter().map(|fit| fit.weight).sum();
        let weighted_squares: f64 = fits.iter().map(|fit| fit.weight * fit.error * fit.error).sum();
        let error = (weighted_squares / total_weight).sqrt();
        let deviation = fits.iter().map(|fit| fit.deviation).fold(0.0, f64::max);
        let deviation = deviation + self.fitter.fine.sag;

        let mut facets = Vec::with_capacity(fits.len());
        for (outline, fit) in outlines.iter().zip(fits) {
            let under_corner = self.wedges[outline.corners[0]].triangle;
            let original = self.fitter.fine.triangles[under_corner].chart;
            facets.push(MergedFacet::new(original, fit.shape, fit.nodes));
        }
        Some(Merged { facets, deviation, error })
    }

    /// Outlines that cover each triangle once. The pairs that fit are taken greedily, from the
    /// least skewed, and the other triangles stay single.
    fn outlines(&self) -> Vec<Outline> {
        let fits = |pair: &Pair| {
            let covered = self.covered(&pair.outline);
            self.fitter.accepts(&self.polygon(&pair.outline.corners, &covered))
        };
        let mut pairs: Vec<Pair> = self.pairs().into_par_iter().filter(fits).collect();
        pairs.sort_by(|a, b| a.skew.total_cmp(&b.skew));

        let mut outlines = Vec::new();
        let mut is_single: Vec<bool> = self.triangles.iter().map(Option::is_some).collect();
        for Pair { outline, .. } in pairs {
            if outline.places.iter().all(|&place| is_single[place]) {
                for &place in &outline.places {
                    is_single[place] = false;
                }
                outlines.push(outline);
            }
        }

        for place in (0..is_single.len()).filter(|&place| is_single[place]) {
            let corners = self.triangle(place).corners.to_vec();
            outlines.push(Outline { corners, places: vec![place] });
        }
        outlines
    }

    /// Every pair of triangles that makes a well-shaped quadrilateral.
    fn pairs(&self) -> Vec<Pair> {
        let mut pairs = Vec::new();
        for a in 0..self.positions.len() {
            let later_neighbours = self.neighbours(a).filter(|&b| a < b);
            pairs.extend(later_neighbours.filter_map(|b| self.pair_at(a, b)));
        }
        pairs
    }

    /// The two triangles at the side from `a` to `b`, if they make a well-shaped quadrilateral.
    fn pair_at(&self, a: usize, b: usize) -> Option<Pair> {
        let Hinge { places, left, right } = self.hinge(a, b)?;
        let [left_at_a, left_at_b, at_c] = self.angles(left);
        let [right_at_b, right_at_a, at_d] = self.angles(right);
        let angles = [left_at_a + right_at_a, at_d, left_at_b + right_at_b, at_c];

        let skew = angles.into_iter().map(|angle| (angle - FRAC_PI_2).abs()).fold(0.0, f64::max);
        if skew >= MOST_SKEW || self.is_crease(a, b) {
            return None;
        }

        let corners = vec![left[0], right[2], left[1], left[2]];
        Some(Pair { outline: Outline { corners, places: places.to_vec() }, skew })
    }

    /// The wedges of the fine mesh that an outline covers.
    fn covered(&self, outline: &Outline) -> Vec<usize> {
        outline.places.iter().flat_map(|&place| &self.triangle(place).covered).copied().collect()
    }

    fn final_fit(&self, outline: &Outline) -> Option<Fit> {
        let covered = self.covered(outline);
        let polygon = self.polygon(&outline.corners, &covered);
        if let [place] = outline.places[..]
            && let Some(original) = self.triangle(place).original
        {
            return Some(self.fitter.exact(&polygon, original));
        }

        // The finer samples may meet a steep triangle that the trial missed. The trial then stands.
        let fit = |sampling| self.fitter.fit(&polygon, sampling);
        fit(Sampling::Final).or_else(|| fit(Sampling::Trial))
    }
}
