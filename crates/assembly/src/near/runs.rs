//! Near weights as dense runs without column indices, applied to several steps at once.

use std::ops::Range;

use fearless_simd::prelude::*;
use marching::largest;

use super::numbers::{NumberSlice, Numbers, Storage};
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

    /// Adds a run of `values`, and returns what 16 bits have taken from their sum.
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
        let Storage::Short { allowed } = storage else {
            let unit = unit_of(values);
            let inverse = 1.0 / f64::from(unit);
            values.iter_mut().for_each(|value| *value *= inverse);
            self.numbers.extend(values);
            self.runs.push(Run { unit, ..run });
            return 0.0;
        };
        for _ in 0..2 {
            let unit = unit_of(values);
            round_in_turn(values, unit.into(), wholes);
            self.numbers.extend(wholes);
            self.runs.push(Run { unit, ..run });
            // The errors add up as random numbers do. If they are too large, a second run holds them.
            if f64::from(unit) * (f64::from(run.len) / 6.0).sqrt() <= allowed {
                break;
            }
        }
        values.iter().sum()
    }

    /// The weights of a row.
    pub fn weights(&self, row: usize) -> usize {
        self.ends[row + 1].numbers - self.ends[row].numbers
    }

    pub fn oldest_lag(&self) -> Option<usize> {
        self.runs.iter().map(|run| run.oldest_lag as usize).max()
    }

    /// Adds a row to the `totals` of the steps from the one that `recent` was filled for. Its nodes count from `origin`.
    #[inline(always)]
    pub fn add_row<S: Simd, const B: usize>(
        &self,
        simd: S,
        row: usize,
        origin: usize,
        recent: &RecentHistory,
        totals: &mut [S::f64s; B],
    ) {
        let (start, end) = (self.ends[row], self.ends[row + 1]);
        let (runs, first) = (&self.runs[start.runs..end.runs], start.numbers);
        match &self.numbers {
            Numbers::Short(all) => add_runs(simd, runs, &all[first..], origin, recent, totals),
            Numbers::Long(all) => add_runs(simd, runs, &all[first..], origin, recent, totals),
            Numbers::Extended(high, low) => {
                add_runs(simd, runs, (&high[first..], &low[first..]), origin, recent, totals)
            }
            Numbers::Double(all) => add_runs(simd, runs, &all[first..], origin, recent, totals),
        }
    }
}

/// Writes `values` as whole multiples of `unit`, and leaves their errors in them.
fn round_in_turn(values: &mut [f64], unit: f64, wholes: &mut Vec<f64>) {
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
}

#[inline(always)]
fn add_runs<S: Simd, const B: usize>(
    simd: S,
    runs: &[Run],
    numbers: impl NumberSlice,
    origin: usize,
    recent: &RecentHistory,
    totals: &mut [S::f64s; B],
) {
    const ONES_THEN_ZEROS: [[f64; OCTET]; 2] = [[1.0; OCTET], [0.0; OCTET]];
    let (lanes, mut first) = (S::f64s::LEN, 0);
    let load =
        |values: &[f64], first: usize| S::f64s::from_slice(simd, &values[first..first + lanes]);
    for run in runs {
        let (nodes, len, unit) = (run.nodes as usize, run.len as usize, f64::from(run.unit));
        let values = recent.from(origin + run.first_node as usize, nodes, run.oldest_lag as usize);
        let padded = len.next_multiple_of(lanes);
        let mut steps = [&values[..0]; B];
        for (ahead, step) in steps.iter_mut().enumerate() {
            *step = &values[ahead * nodes..][..padded];
        }
        let (own, last) = (numbers.part(first..first + padded), padded - lanes);
        let mut at = 0;
        while at < last {
            let weight = own.load(simd, at, unit);
            for (total, step) in totals.iter_mut().zip(steps) {
                *total = weight.mul_add(load(step, at), *total);
            }
            at += lanes;
        }
        // The last vector reaches into the next run, whose weights are masked off.
        let weight =
            own.load(simd, last, unit) * load(ONES_THEN_ZEROS.as_flattened(), OCTET + last - len);
        for (total, step) in totals.iter_mut().zip(steps) {
            *total = weight.mul_add(load(step, last), *total);
        }
        first += len;
    }
}
