//! The final facets: pairs of triangles as quadrilaterals where they fit, which take fewer nodes.

use std::f64::consts::FRAC_PI_2;

use rayon::prelude::*;

use super::fit::Fit;
use super::least_squares::Sampling;
use super::merged::{Merged, MergedFacet};
use super::triangulation::Triangulation;

/// The most by which the angles of a quadrilateral differ from a right angle.
const MOST_SKEW: f64 = 0.71;

/// Three or four corners, and the triangles that they bound.
struct Cell {
    corners: Vec<usize>,
    triangles: Vec<usize>,
}

impl Triangulation<'_> {
    /// Each pair of triangles that makes a good quadrilateral, with its skew.
    fn pairs(&self) -> Vec<(f64, Cell)> {
        let pair = |(a, b): (usize, usize)| {
            let ((first, left), (second, right)) = (self.left_of(a, b)?, self.left_of(b, a)?);
            let [[at_a, at_b, at_c], [other_b, other_a, at_d]] =
                [left, right].map(|corners| self.angles(corners));
            let angles = [at_a + other_a, at_d, at_b + other_b, at_c];
            let skew =
                angles.map(|angle| (angle - FRAC_PI_2).abs()).into_iter().fold(0.0, f64::max);
            let cell = Cell {
                corners: vec![left[0], right[2], left[1], left[2]],
                triangles: vec![first, second],
            };
            (skew < MOST_SKEW && !self.is_crease(a, b)).then_some((skew, cell))
        };
        let sides = (0..self.positions.len())
            .flat_map(|a| self.neighbours(a).filter(move |&b| a < b).map(move |b| (a, b)));
        sides.filter_map(pair).collect()
    }

    fn covered(&self, cell: &Cell) -> Vec<usize> {
        cell.triangles
            .iter()
            .flat_map(|&triangle| &self.triangle(triangle).covered)
            .copied()
            .collect()
    }

    fn cells(&self) -> Vec<Cell> {
        let fits = |(_, cell): &(f64, Cell)| {
            self.fitter.accepts(&self.polygon(&cell.corners, &self.covered(cell)))
        };
        let mut pairs: Vec<_> = self.pairs().into_par_iter().filter(fits).collect();
        pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (mut cells, mut is_free) =
            (Vec::new(), self.triangles.iter().map(Option::is_some).collect::<Vec<_>>());
        for (_, cell) in pairs {
            if cell.triangles.iter().all(|&triangle| is_free[triangle]) {
                cell.triangles.iter().for_each(|&triangle| is_free[triangle] = false);
                cells.push(cell);
            }
        }
        let single = |index: usize| Cell {
            corners: self.triangle(index).corners.to_vec(),
            triangles: vec![index],
        };
        cells.extend((0..is_free.len()).filter(|&index| is_free[index]).map(single));
        cells
    }

    /// None if a patch folds over.
    pub fn into_merged(self) -> Option<Merged> {
        let fitted = |cell: Cell| {
            let covered = self.covered(&cell);
            let polygon = self.polygon(&cell.corners, &covered);
            let fit = match cell.triangles[..] {
                [single] if self.triangle(single).is_original => {
                    self.fitter.as_given(&polygon, single)
                }
                _ => self
                    .fitter
                    .fit(&polygon, Sampling::Final)
                    .or_else(|| self.fitter.fit(&polygon, Sampling::Trial))?,
            };
            Some((self.fitter.facets.triangles[polygon.corners[0].triangle].chart, fit))
        };
        let fits: Vec<(usize, Fit)> =
            self.cells().into_par_iter().map(fitted).collect::<Option<_>>()?;
        let sum = |term: fn(&Fit) -> f64| fits.iter().map(|(_, fit)| term(fit)).sum::<f64>();
        Some(Merged {
            deviation: fits.iter().map(|(_, fit)| fit.deviation).fold(0.0, f64::max),
            error: (sum(|fit| fit.weight * fit.error * fit.error) / sum(|fit| fit.weight)).sqrt(),
            facets: fits
                .into_iter()
                .map(|(original, fit)| MergedFacet::new(original, fit.shape, fit.nodes))
                .collect(),
        })
    }
}
