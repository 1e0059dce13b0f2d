//! Near weights as dense runs without column indices, applied to several steps at once.

use fearless_simd::prelude::*;

use super::format::Storage;
use super::numbers::{NumberSlice, Numbers};
use super::packing::{Packer, Run};
use super::recent::RecentHistory;
use crate::far::OCTET;
use crate::near::block::BlockSlice;

/// With fewer sums than this, each run starts sums of its own. It is derived: a multiply-add takes
/// four cycles, so about four independent sums are needed to hide its latency.
const ENOUGH_SUMS: usize = 4;

/// For each use of a row, a vector of partial sums for each step from the one being summed.
pub(crate) type Totals<S, const USES: usize, const STEPS: usize> =
    [[<S as Simd>::f64s; STEPS]; USES];

/// Where a row's runs and numbers start, or end.
#[derive(Debug, Clone, Copy, Default)]
struct RowBound {
    runs: usize,
    numbers: usize,
}

/// Rows of runs. Each row gives one sum.
#[derive(Debug)]
pub(crate) struct Runs {
    /// Where each row starts, and then where the last one ends.
    bounds: Vec<RowBound>,
    runs: Vec<Run>,
    /// The weights of each run in turn, and a vector of zeros.
    numbers: Numbers,
}

impl Runs {
    /// Packs the slices of blocks that make up each of the `rows`.
    pub fn new<'a, Row: Iterator<Item = BlockSlice<'a>>>(
        storage: Storage,
        rows: impl Iterator<Item = Row> + Clone,
    ) -> Self {
        // A row may gain one weight when it is finished.
        let size_of = |row: Row| 1 + row.map(|slice| slice.weights.len()).sum::<usize>();
        let mut packer = Packer::new(storage, rows.clone().map(size_of).sum::<usize>() + OCTET);

        let mut bounds = vec![RowBound::default()];
        for row in rows {
            // The processor predicts the ends of the loops over a run if equal sizes follow each other.
            let mut slices: Vec<_> = row.collect();
            slices.sort_by_key(|slice| (slice.nodes.len(), slice.lags.len()));

            for slice in slices {
                packer.add(slice);
            }
            packer.finish_row();
            bounds.push(RowBound { runs: packer.runs.len(), numbers: packer.numbers.len() });
        }

        let Packer { mut runs, mut numbers, .. } = packer;
        numbers.extend(&[0.0; OCTET]);
        bounds.shrink_to_fit();
        runs.shrink_to_fit();
        numbers.shrink_to_fit();
        Self { bounds, runs, numbers }
    }

    /// The number of weights in a row.
    pub fn weights(&self, row: usize) -> usize {
        self.bounds[row + 1].numbers - self.bounds[row].numbers
    }

    /// The number of weights in all rows.
    pub fn all_weights(&self) -> usize {
        self.bounds[self.bounds.len() - 1].numbers
    }

    pub fn oldest_lag(&self) -> Option<usize> {
        self.runs.iter().map(|run| run.oldest_lag as usize).max()
    }

    /// Adds a row of one target's own weights to its `totals`.
    #[inline(always)]
    pub fn add_row<S: Simd, const STEPS: usize>(
        &self,
        simd: S,
        row: usize,
        recent: &RecentHistory,
        totals: &mut Totals<S, 1, STEPS>,
    ) {
        let product = self.product(row, recent, [0]);
        match &self.numbers {
            Numbers::Short(all) => product.add(simd, &all[..], totals),
            Numbers::Medium(parts) => product.add(simd, parts.as_slices(), totals),
            Numbers::Long(all) => product.add(simd, &all[..], totals),
            Numbers::Extended(parts) => product.add(simd, parts.as_slices(), totals),
            Numbers::Double(_) => unreachable!("only shared weights are stored as doubles"),
        }
    }

    /// Adds a row of shared weights to the `totals` of its uses, whose nodes count from their
    /// `origins`. It stands apart from [`Runs::add_row`] so that each kernel is compiled only for
    /// the formats that it meets.
    #[inline(always)]
    pub fn add_shared_row<S: Simd, const USES: usize, const STEPS: usize>(
        &self,
        simd: S,
        row: usize,
        recent: &RecentHistory,
        origins: [usize; USES],
        totals: &mut Totals<S, USES, STEPS>,
    ) {
        let product = self.product(row, recent, origins);
        match &self.numbers {
            Numbers::Long(all) => product.add(simd, &all[..], totals),
            Numbers::Double(all) => product.add(simd, &all[..], totals),
            _ => unreachable!("shared weights have a format of `Storage::shared`"),
        }
    }

    #[inline(always)]
    fn product<'a, const USES: usize>(
        &'a self,
        row: usize,
        recent: &'a RecentHistory,
        origins: [usize; USES],
    ) -> RowProduct<'a, USES> {
        let start = self.bounds[row];
        let end = self.bounds[row + 1];
        let runs = &self.runs[start.runs..end.runs];
        RowProduct { runs, first_number: start.numbers, recent, origins }
    }
}

/// The product of one row with the recent history, at some uses of that row.
struct RowProduct<'a, const USES: usize> {
    runs: &'a [Run],
    first_number: usize,
    recent: &'a RecentHistory,
    origins: [usize; USES],
}

impl<const USES: usize> RowProduct<'_, USES> {
    /// Adds the product to the `totals`. The row's weights are among `numbers`.
    #[inline(always)]
    fn add<S: Simd, const STEPS: usize>(
        self,
        simd: S,
        numbers: impl NumberSlice,
        totals: &mut Totals<S, USES, STEPS>,
    ) {
        let mut sums = *totals;
        let mut first_number = self.first_number;

        for run in self.runs {
            let len = run.len as usize;
            let weights = numbers.part(first_number..first_number + len + S::f64s::LEN - 1);
            first_number += len;

            if USES * STEPS >= ENOUGH_SUMS {
                self.add_run(simd, run, weights, &mut sums);
                continue;
            }

            let mut own = [[S::f64s::splat(simd, 0.0); STEPS]; USES];
            self.add_run(simd, run, weights, &mut own);
            for (sum, &own) in sums.as_flattened_mut().iter_mut().zip(own.as_flattened()) {
                *sum += own;
            }
        }
        *totals = sums;
    }

    /// Adds one `run` with these `weights` to the `sums`, a vector of nodes at a time.
    ///
    /// The density that one lag reads for a step is what the next lag reads for the step before. So
    /// a window of the history slides through the registers, as far as they [hold](held_steps) it.
    #[inline(always)]
    fn add_run<S: Simd, const STEPS: usize>(
        &self,
        simd: S,
        run: &Run,
        weights: impl NumberSlice,
        sums: &mut Totals<S, USES, STEPS>,
    ) {
        const ONES_THEN_ZEROS: [[f64; OCTET]; 2] = [[1.0; OCTET], [0.0; OCTET]];
        let lanes = S::f64s::LEN;
        let load =
            |values: &[f64], first: usize| S::f64s::from_slice(simd, &values[first..first + lanes]);

        let len = run.len as usize;
        let nodes = run.nodes as usize;
        let held = const { held_steps::<S>(USES, STEPS) };

        // For each use and step, the density that meets the weights. All are as long as those, so
        // one check of bounds serves them all.
        let mut densities = [[&[][..]; STEPS]; USES];
        for (of_steps, origin) in densities.iter_mut().zip(self.origins) {
            let first_node = origin + run.first_node as usize;
            let rows = self.recent.rows_from(first_node, nodes, run.oldest_lag as isize);
            for (step, density) in of_steps.iter_mut().enumerate() {
                *density = &rows[step * nodes..][..len + lanes - 1];
            }
        }

        // The run that restores a row's sum has one weight only.
        let width = nodes.min(len);
        let mut first = 0;
        while first < width {
            // The last vector reaches past the patch's nodes, and those lanes count for nothing.
            let mask = load(ONES_THEN_ZEROS.as_flattened(), OCTET - (width - first).min(lanes));
            let units = mask * f64::from(run.unit);

            let mut windows = [[units; STEPS]; USES];
            for (window, density) in windows.iter_mut().zip(densities) {
                for step in 1..held {
                    window[step] = load(density[step - 1], first);
                }
            }

            let mut at = first;
            while at < len {
                let weight = weights.load(simd, at) * units;
                for user in 0..USES {
                    for step in 0..STEPS {
                        windows[user][step] = if step + 1 < held {
                            windows[user][step + 1]
                        } else {
                            load(densities[user][step], at)
                        };
                        sums[user][step] = weight.mul_add(windows[user][step], sums[user][step]);
                    }
                }
                at += nodes;
            }
            first += lanes;
        }
    }
}

/// The steps of the history that stay in registers, for each of so many `uses` that sum so many
/// `steps`. The others are loaded again for each lag, which costs far less than a sum in memory.
const fn held_steps<S: Simd>(uses: usize, steps: usize) -> usize {
    // AVX-512 has 32 registers and AVX2 has 16. The weight, its unit and the moves take four.
    let registers = if S::f64s::LEN == OCTET { 32 } else { 16 };
    let spare = (registers - 4 - uses * steps) / uses;
    if spare < steps { spare } else { steps }
}
