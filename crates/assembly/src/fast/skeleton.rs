//! The interpolative decomposition of a box's kernel.

use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::llt_pivoting::factor::{cholesky_in_place, cholesky_in_place_scratch};
use faer::linalg::matmul::matmul;
use faer::linalg::matmul::triangular::{self, BlockStructure};
use faer::linalg::triangular_solve::solve_upper_triangular_in_place;
use faer::{Accum, Mat, MatMut, MatRef, Par};
use rayon::prelude::*;
use surface::Point;

use super::proxies::Sketch;
use crate::far::CLUSTER;
use crate::groups::in_nested_order;
use crate::simd::Real;

/// A box with more candidates keeps them all, since the choice takes the cube of their number. Only points that
/// fill a volume come to so many.
const MOST_CANDIDATES: usize = 2500;
/// A sketch that is sized for fewer points than its box has must have this many for each of the skeleton's. A small
/// box has no more, since it keeps two thirds of its candidates.
const LEAST_SIZE: f64 = 1.5;
/// Its first size, over the largest skeleton that is expected.
const FIRST_SIZE: f64 = 1.7;

/// Some of a box's candidates, whose kernels combine to those of the rest.
#[derive(Debug)]
pub(crate) struct Skeleton<T> {
    /// The candidates that are kept, with neighbours together.
    pub kept: Vec<u32>,
    rest: Vec<u32>,
    /// For each of the rest, the weight of each that is kept.
    weights: Vec<T>,
}

impl<T: Real> Skeleton<T> {
    /// The one that keeps all of so many candidates.
    fn whole(count: usize) -> Self {
        Self { kept: (0..count as u32).collect(), rest: Vec::new(), weights: Vec::new() }
    }

    /// Those of some boxes, whose candidates lie at these `positions`. A box keeps them all unless it `is_reduced`.
    /// `sketch` samples the kernels of a box, well enough for a skeleton of a given size.
    ///
    /// The rank of a box depends on its extent more than on its points. So the fullest is chosen first, and its rank
    /// sizes the sketches of the others.
    pub fn all(
        positions: &[Vec<Point>],
        is_reduced: impl Fn(usize) -> bool + Sync,
        sketch: impl Fn(usize, usize) -> Sketch + Sync,
    ) -> Vec<Self> {
        let count = |index: usize| positions[index].len();
        let is_chosen = |index: &usize| is_reduced(*index) && count(*index) <= MOST_CANDIDATES;
        let sized = |index: usize, size: usize| Self::new(sketch(index, size), &positions[index]);
        let fullest = (0..positions.len()).filter(is_chosen).max_by_key(|&index| count(index));
        let pilot = fullest.map(|index| sized(index, count(index)));
        let size =
            pilot.as_ref().map_or(0, |pilot| (FIRST_SIZE * pilot.kept.len() as f64) as usize);
        let choose = |index: usize| {
            if !is_chosen(&index) || Some(index) == fullest {
                return Self::whole(count(index));
            }
            let smaller = (size < count(index)).then(|| sized(index, size));
            smaller
                .filter(|skeleton| LEAST_SIZE * skeleton.kept.len() as f64 <= size as f64)
                .unwrap_or_else(|| sized(index, count(index)))
        };
        let mut all: Vec<Self> =
            (0..positions.len()).into_par_iter().with_max_len(1).map(choose).collect();
        if let Some((index, pilot)) = fullest.zip(pilot) {
            all[index] = pilot;
        }
        all
    }

    /// The fewest columns that leave of each other column a residual with a norm below 1.
    fn new(sketch: Sketch, positions: &[Point]) -> Self {
        let Sketch { columns, sizes } = sketch;
        let (count, mut gram) = (sizes.len(), gram_matrix(columns));
        let (mut order, mut inverse) = (vec![0_usize; count], vec![0; count]);
        let scratch = cholesky_in_place_scratch::<usize, f64>(count, Par::Seq, Default::default());
        let factored = cholesky_in_place(
            gram.as_mut(),
            &mut order,
            &mut inverse,
            Par::Seq,
            MemStack::new(&mut MemBuffer::new(scratch)),
            Default::default(),
        );
        // The diagonal of the factor holds the norms of the residuals, from the largest.
        let rank = factored
            .map_or(0, |(info, _)| (0..info.rank).take_while(|&k| gram[(k, k)] > 1.0).count());
        if rank == 0 {
            return Self::whole(count);
        }
        let mut weights = gram.get(rank.., ..rank).transpose().to_owned();
        solve_upper_triangular_in_place(
            gram.get(..rank, ..rank).transpose(),
            weights.as_mut(),
            Par::Seq,
        );
        let position = |&pivot: &usize| positions[order[pivot]];
        let pivots = in_nested_order((0..rank).collect(), CLUSTER, &position);
        let mut stored = Vec::with_capacity(rank * (count - rank));
        for (column, &other) in weights.col_iter().zip(&order[rank..]) {
            stored
                .extend(pivots.iter().map(|&k| T::new(column[k] * sizes[other] / sizes[order[k]])));
        }
        Self {
            kept: pivots.iter().map(|&pivot| order[pivot] as u32).collect(),
            rest: order[rank..].iter().map(|&other| other as u32).collect(),
            weights: stored,
        }
    }

    pub fn candidates(&self) -> usize {
        self.kept.len() + self.rest.len()
    }

    fn with_matrix(&self, apply: impl FnOnce(MatRef<f64>)) {
        let weights: Vec<f64> = self.weights.iter().map(|&weight| weight.into()).collect();
        apply(MatRef::from_column_major_slice(&weights, self.kept.len(), self.rest.len()));
    }

    /// The strengths of the skeleton, over some `steps`. `strength` gives a candidate's at one of them.
    pub fn gather(&self, steps: usize, strength: impl Fn(usize, usize) -> f64) -> Mat<f64> {
        let of = |points: &[u32]| {
            Mat::from_fn(points.len(), steps, |k, step| strength(points[k] as usize, step))
        };
        let mut kept = of(&self.kept);
        self.with_matrix(|matrix| {
            matmul(kept.as_mut(), Accum::Add, matrix, of(&self.rest), 1.0, Par::Seq)
        });
        kept
    }

    /// The values at all candidates from those at the skeleton. Each point has a `block` of steps.
    pub fn spread(&self, block: usize, kept: &[f64]) -> Vec<f64> {
        let mut rest = vec![0.0; block * self.rest.len()];
        self.with_matrix(|matrix| {
            let values = MatRef::from_column_major_slice(kept, block, self.kept.len());
            let rest = MatMut::from_column_major_slice_mut(&mut rest, block, self.rest.len());
            matmul(rest, Accum::Replace, values, matrix, 1.0, Par::Seq);
        });
        let mut all = vec![0.0; block * self.candidates()];
        let values = kept.chunks_exact(block).chain(rest.chunks_exact(block));
        for (&point, values) in self.kept.iter().chain(&self.rest).zip(values) {
            all[point as usize * block..][..block].copy_from_slice(values);
        }
        all
    }
}

/// The lower triangle of the products of all pairs of `columns`.
fn gram_matrix(columns: Mat<f64>) -> Mat<f64> {
    let mut gram = Mat::zeros(columns.ncols(), columns.ncols());
    triangular::matmul(
        gram.as_mut(),
        BlockStructure::TriangularLower,
        Accum::Replace,
        columns.transpose(),
        BlockStructure::Rectangular,
        columns.as_ref(),
        BlockStructure::Rectangular,
        1.0,
        Par::Seq,
    );
    gram
}

#[test]
fn a_box_of_higher_rank_than_the_fullest_gets_a_larger_sketch() {
    use std::sync::Mutex;

    let (counts, ranks, sizes) = ([60, 50, 50], [5, 40, 5], Mutex::new(Vec::new()));
    let positions = counts.map(|count| (0..count).map(|k| [f64::from(k), 0.0, 0.0]).collect());
    let sketch = |index: usize, size: usize| {
        sizes.lock().unwrap().push((index, size));
        let entry = |row: usize, column: usize| {
            1e3 * (((row + 1) * (column % ranks[index] + 7)) as f64).powf(1.5).sin()
        };
        let count = counts[index] as usize;
        Sketch { columns: Mat::from_fn(4 * size, count, entry), sizes: vec![1.0; count] }
    };
    let skeletons = Skeleton::<f64>::all(&positions, |_| true, sketch);
    assert_eq!(skeletons.iter().map(|own| own.kept.len()).collect::<Vec<_>>(), ranks);
    let sizes = sizes.into_inner().unwrap();
    assert!(sizes.contains(&(1, 50)) && !sizes.contains(&(2, 50)));
}
