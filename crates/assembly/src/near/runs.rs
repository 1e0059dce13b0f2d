//! Near weights as dense runs without column indices, applied to several steps at once.

use std::ops::Range;

use fearless_simd::prelude::*;
use marching::largest;

use super::numbers::{NumberSlice, Numbers, Storage, with_slice};
use super::recent::RecentHistory;
use crate::far::OCTET;
use crate::simd::Real;

/// The weights of one patch over some lags, oldest lag first.
#[derive(Debug, Clone, Copy)]
struct Run {
    first_node: u32,
    nodes: u32,
    oldest_lag: u32,
    len: u32,
    /// The factor on its weights, if they have a fixed point.
    unit: f32,
}

/// The weights that a run is made from.
pub(crate) struct RunWeights<'a> {
    pub nodes: Range<usize>,
    pub first_lag: usize,
    /// One row of nodes for each lag.
    pub rows: &'a [f64],
}

/// One use of a row.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Reading {
    /// The node that those of its runs count from.
    pub origin: usize,
    /// The step that is summed, after the one that the recent history was filled for.
    pub ahead: usize,
}

/// Where a row's runs and numbers end.
#[derive(Debug, Clone, Copy, Default)]
struct End {
    runs: usize,
    numbers: usize,
}

/// Rows of runs, each of which is summed by itself.
#[derive(Debug)]
pub(crate) struct Runs {
    /// It starts with zeros.
    ends: Vec<End>,
    runs: Vec<Run>,
    /// They are padded by a vector.
    numbers: Numbers,
}

impl Runs {
    pub fn new<'a, Row: Iterator<Item = RunWeights<'a>>>(
        storage: Storage,
        rows: impl Iterator<Item = Row> + Clone,
    ) -> Self {
        let size: usize =
            rows.clone().map(|row| 1 + row.map(|run| run.rows.len()).sum::<usize>()).sum();
        let mut stored = Self {
            ends: vec![End::default()],
            runs: Vec::new(),
            numbers: Numbers::with_capacity(storage, size + OCTET),
        };
        let (mut values, mut wholes) = (Vec::new(), Vec::new());
        for row in rows {
            let (before, mut residual) = (stored.ends[stored.ends.len() - 1], 0.0);
            for RunWeights { nodes, first_lag, rows } in row {
                values.clear();
                rows.rchunks_exact(nodes.len()).for_each(|row| values.extend_from_slice(row));
                let run = Run {
                    first_node: nodes.start as u32,
                    nodes: nodes.len() as u32,
                    oldest_lag: (first_lag + rows.len() / nodes.len() - 1) as u32,
                    len: rows.len() as u32,
                    unit: 1.0,
                };
                residual += stored.add(storage, run, &mut values, &mut wholes);
            }
            // A run of one weight restores the row's sum, on which a constant pressure in a room depends.
            let heaviest =
                stored.runs[before.runs..].iter().max_by(|a, b| a.unit.total_cmp(&b.unit));
            if let Some(&run) = heaviest.filter(|_| residual != 0.0) {
                stored.runs.push(Run { len: 1, unit: residual as f32, ..run });
                stored.numbers.extend(&[1.0]);
            }
            let added: usize = stored.runs[before.runs..].iter().map(|run| run.len as usize).sum();
            stored.ends.push(End { runs: stored.runs.len(), numbers: before.numbers + added });
        }
        stored.numbers.extend(&[0.0; OCTET]);
        stored.ends.shrink_to_fit();
        stored.runs.shrink_to_fit();
        stored.numbers.shrink_to_fit();
        stored
    }

    /// Adds a run of `values`, and returns what a short format has taken from their sum.
    fn add(
        &mut self,
        storage: Storage,
        run: Run,
        values: &mut [f64],
        wholes: &mut Vec<f64>,
    ) -> f64 {
        let unit_of = |values: &[f64]| {
            storage
                .full_scale()
                .map_or(1.0, |full| ((largest(values) / full) as f32).max(f32::MIN_POSITIVE))
        };
        let (Storage::Short { allowed } | Storage::Medium { allowed }) = storage else {
            let unit = unit_of(values);
            let inverse = 1.0 / f64::from(unit);
            values.iter_mut().for_each(|value| *value *= inverse);
            self.numbers.extend(values);
            self.runs.push(Run { unit, ..run });
            return 0.0;
        };
        let mut residual = 0.0;
        for _ in 0..2 {
            let unit = unit_of(values);
            residual = round_in_turn(values, unit.into(), wholes);
            self.numbers.extend(wholes);
            self.runs.push(Run { unit, ..run });
            // The errors add up as random numbers do. If they are too large, a second run holds them.
            if f64::from(unit) * (f64::from(run.len) / 6.0).sqrt() <= allowed {
                break;
            }
        }
        residual
    }

    /// The weights of a row.
    pub fn weights(&self, row: usize) -> usize {
        self.ends[row + 1].numbers - self.ends[row].numbers
    }

    pub fn oldest_lag(&self) -> Option<usize> {
        self.runs.iter().map(|run| run.oldest_lag as usize).max()
    }

    /// Adds a row to the `totals` of some `readings`.
    #[inline(always)]
    pub fn add_row<S: Simd, const K: usize>(
        &self,
        simd: S,
        row: usize,
        recent: &RecentHistory,
        readings: [Reading; K],
        totals: &mut [S::f64s; K],
    ) {
        let (start, end) = (self.ends[row], self.ends[row + 1]);
        let runs = &self.runs[start.runs..end.runs];
        with_slice!(&self.numbers, numbers => add_runs(simd, runs, numbers, start.numbers, recent, readings, totals));
    }
}

/// Writes `values` as whole multiples of `unit`, leaves their errors in them, and returns the sum of those.
fn round_in_turn(values: &mut [f64], unit: f64, wholes: &mut Vec<f64>) -> f64 {
    let (inverse, mut sum, mut rounded) = (1.0 / unit, 0.0, 0.0);
    wholes.resize(values.len(), 0.0);
    for (value, whole) in values.iter_mut().zip(wholes) {
        // Rounding the running sum passes each error on to the next weight, so a smooth density hardly sees them.
        sum += *value * inverse;
        let before =
            std::mem::replace(&mut rounded, (sum + f64::ROUNDING_SHIFT) - f64::ROUNDING_SHIFT);
        *whole = rounded - before;
        *value -= unit * *whole;
    }
    unit * (sum - rounded)
}

#[inline(always)]
fn add_runs<S: Simd, const K: usize>(
    simd: S,
    runs: &[Run],
    numbers: impl NumberSlice,
    mut first: usize,
    recent: &RecentHistory,
    readings: [Reading; K],
    totals: &mut [S::f64s; K],
) {
    const ONES_THEN_ZEROS: [[f64; OCTET]; 2] = [[1.0; OCTET], [0.0; OCTET]];
    let lanes = S::f64s::LEN;
    let load =
        |values: &[f64], first: usize| S::f64s::from_slice(simd, &values[first..first + lanes]);
    // A few sums take turns with these, which hides the latency of a multiply-add.
    let (mut sums, mut others) = (*totals, [S::f64s::splat(simd, 0.0); K]);
    for run in runs {
        let (nodes, len, unit) = (run.nodes as usize, run.len as usize, f64::from(run.unit));
        let padded = len.next_multiple_of(lanes);
        let mut steps = [&[][..]; K];
        for (step, Reading { origin, ahead }) in steps.iter_mut().zip(readings) {
            let lag = run.oldest_lag as isize - ahead as isize;
            *step = &recent.from(origin + run.first_node as usize, nodes, lag)[..padded];
        }
        let (own, last) = (numbers.part(first..first + padded), padded - lanes);
        let mut at = 0;
        while at < last {
            let weight = own.load(simd, at, unit);
            for (sum, step) in sums.iter_mut().zip(steps) {
                *sum = weight.mul_add(load(step, at), *sum);
            }
            if K < 4 {
                (sums, others) = (others, sums);
            }
            at += lanes;
        }
        // The last vector reaches into the next run, whose weights are masked off.
        let weight =
            own.load(simd, last, unit) * load(ONES_THEN_ZEROS.as_flattened(), OCTET + last - len);
        for (sum, step) in sums.iter_mut().zip(steps) {
            *sum = weight.mul_add(load(step, last), *sum);
        }
        first += len;
    }
    for k in 0..K {
        totals[k] = if K < 4 { sums[k] + others[k] } else { sums[k] };
    }
}
