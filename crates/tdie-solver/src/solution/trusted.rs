//! The band over which a solution's transfer functions can be trusted, and what ends it.

use std::fmt;
use std::ops::Range;

use marching::largest;
use rayon::prelude::*;

use super::band::Band;
use super::by_kind::ByKind;
use super::input::Input;
use super::no_transfer::NoTransfer;
use super::response::Response;
use super::signals::Solution;
use super::table::Table;
use crate::fourier::padded_length;

/// Below this fraction of its peak, the source's spectrum is too weak to divide by. This is a free
/// choice: a lower bound widens the band, but magnifies the record's errors at its ends.
const WEAKEST: f64 = 1e-5;

/// Above this fraction of its peak, the source's spectrum is strong, so a band that ends there was
/// cut short. This is a free choice, which decides the reason that is given for the band's end.
const STRONG: f64 = 1e-2;

/// The relative change that the ends of a record may always make. This is a free choice: it is
/// 0.004 dB, which no plot shows, and a stricter one narrows the band.
const TRUNCATION: f64 = 5e-4;

/// The tolerance over the change that the ends of a record may make, if that allows more. This is a
/// free choice, which leaves most of the tolerance to the grid. A frequency that was asked for
/// counts as cut off only from this many times the allowed change on.
const TRUNCATION_MARGIN: f64 = 3.0;

/// Where a transfer function all but vanishes, its tail is held to this fraction of its size in the
/// strong band. This is a free choice: with less, a null would break the band in two.
const LEAST_SCALE: f64 = 0.05;

/// The highest frequency that is tried if another run checks it, in cycles for each step. This is a
/// free choice: more rows cost time, and few runs are accurate with under four steps to a period.
const HIGHEST_CHECKED: f64 = 0.27;

/// The most frequencies that are tried. This is a free choice: more resolve sharper peaks, and each
/// costs a pass over the record.
const MOST_ROWS: f64 = 8192.0;

/// A longer decay length counts as this, so that its padding cannot overflow. [`MOST_ROWS`] sets
/// the spacing long before.
const LONGEST_DECAY: usize = 1 << 30;

/// The fewest frequencies that make a band. This is a free choice: fewer show no curve.
const LEAST_ROWS: usize = 3;

/// The most pairs of distant bodies whose echoes are judged, from the loudest. This free choice
/// bounds the time in a scene of thousands of bodies.
const MOST_FLUTTERS: usize = 16;

/// What ends the band of a [`Transfer`](crate::Transfer).
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum BandLimit {
    /// The band has the frequencies that were asked for.
    Asked,
    /// The grid resolves no more.
    Grid,
    /// The signal is too weak beyond the band.
    Signal,
    /// The record does not begin and end in silence.
    Record,
    /// An echo arrives after the end.
    LateEcho,
}

impl fmt::Display for BandLimit {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Asked => formatter.write_str("as asked"),
            Self::Grid => formatter.write_str("the grid is accurate no further"),
            Self::Signal => formatter.write_str("the signal is too weak outside them"),
            Self::Record => NoTransfer::Truncated.fmt(formatter),
            Self::LateEcho => formatter.write_str(
                "echoes between the bodies go on after the end, and may change it: end the run \
                 later",
            ),
        }
    }
}

impl BandLimit {
    /// The limit of a `table` whose frequencies the caller chose.
    pub(super) fn of_asked(solution: &Solution, table: &Table) -> Self {
        let allowed = TRUNCATION_MARGIN * allowed_truncation(solution);
        let is_cut_off = table.rows().any(|row| table.tail_error(row) > allowed);
        if is_cut_off { Self::Record } else { Self::Asked }
    }
}

/// The longest run of evenly spaced frequencies that pass every test.
pub(super) struct TrustedBand {
    /// All the frequencies that were tried.
    pub table: Table,
    /// The rows that can be trusted.
    pub rows: Range<usize>,
    pub limit: BandLimit,
}

impl TrustedBand {
    /// The trusted frequencies of a `solution` that asked for none, and so has only one `band`.
    pub fn of(solution: &Solution, band: &Band) -> Result<Self, NoTransfer> {
        let candidates = Candidates::new(solution, band)?;
        let failures = candidates.failures();

        let Some(rows) = longest_gap(&failures).filter(|rows| rows.len() >= LEAST_ROWS) else {
            return Err(candidates.refusal(&failures));
        };
        let limit = candidates.limit(&failures, rows.end);
        Ok(Self { table: candidates.table, rows, limit })
    }
}

/// Evenly spaced frequencies, up to the highest that a run might resolve.
struct Candidates<'a> {
    solution: &'a Solution,
    response: &'a Response,
    input: Input,
    table: Table,
    /// At each frequency, the amplitude of the sources' signal over its largest.
    levels: Vec<f64>,
    /// At each frequency, whether the signal is too weak for a transfer function.
    is_weak: Vec<bool>,
}

impl<'a> Candidates<'a> {
    fn new(solution: &'a Solution, band: &'a Band) -> Result<Self, NoTransfer> {
        let response: &Response = &band.response;
        let input = response.input()?;
        let step = response.record.step;

        let highest = match band.check {
            Some(_) => HIGHEST_CHECKED / step,
            None => solution.resolution.highest_frequency.min(0.5 / step),
        };
        let duration = padded_length(response.decay_length().min(LONGEST_DECAY)) as f64 * step;
        let spacing = (1.0 / duration).max(highest / MOST_ROWS);

        // A drift has no spectrum at zero.
        let first = if response.drift.is_some() { 1 } else { 0 };
        let last = (highest / spacing) as usize;
        let frequencies: Vec<f64> = (first..=last).map(|k| k as f64 * spacing).collect();
        let levels = signal_levels(response, &input, &frequencies, spacing);

        // A pulse is strong wherever the grid is accurate, but the models of materials hold only
        // where the user's own signal is.
        let mut is_weak = Vec::new();
        for (frequency, &level) in frequencies.iter().zip(&levels) {
            let mut fitted_bands = solution.materials().iter().map(|fit| fit.band);
            let is_fitted = fitted_bands.all(|[low, high]| (low..=high).contains(frequency));
            let is_faint = matches!(input, Input::Signal(_)) && level <= WEAKEST;
            is_weak.push(is_faint || !is_fitted);
        }

        // The values at weak frequencies may be wild, and must not raise their neighbours' scales.
        let mut lines = band.lines(&frequencies)?;
        for (line, &is_weak) in lines.iter_mut().zip(&is_weak) {
            if is_weak {
                line.sizes = ByKind::default();
            }
        }

        let table = Table::new(frequencies, lines);
        Ok(Self { solution, response, input, table, levels, is_weak })
    }

    fn strong_rows(&self) -> impl Iterator<Item = usize> {
        self.table.rows().filter(|&row| self.levels[row] > STRONG)
    }

    /// Whether the grid is expected to keep four digits at a row's frequency.
    fn is_resolved(&self, row: usize) -> bool {
        self.table.frequencies[row] <= self.solution.resolution.highest_frequency
    }

    fn meets_tolerance(&self, row: usize) -> bool {
        let known = self.table.numerical_error(row).zip(self.solution.tolerance);
        known.is_some_and(|(error, tolerance)| error <= tolerance)
    }

    /// For each row, the first test that it fails, if any.
    fn failures(&self) -> Vec<Option<BandLimit>> {
        let strong_sizes = self.strong_rows().map(|row| self.table.lines[row].sizes);
        let typical_size = strong_sizes.fold(ByKind::default(), ByKind::max);
        let least_scale = typical_size.map(|size| LEAST_SCALE * size);

        self.table.rows().map(|row| self.failure(row, least_scale)).collect()
    }

    fn failure(&self, row: usize, least_scale: ByKind) -> Option<BandLimit> {
        let scale = self.table.scales[row].max(least_scale);
        let tail_error = self.table.lines[row].tail_error.relative_to(scale);

        if self.is_weak[row] {
            Some(BandLimit::Signal)
        } else if tail_error > allowed_truncation(self.solution) {
            Some(BandLimit::Record)
        } else if self.is_resolved(row) || self.meets_tolerance(row) {
            None
        } else {
            Some(BandLimit::Grid)
        }
    }

    /// Why these `failures` leave no band.
    fn refusal(&self, failures: &[Option<BandLimit>]) -> NoTransfer {
        if !failures.contains(&Some(BandLimit::Record)) {
            return NoTransfer::Unresolved;
        }

        if let Input::Signal(heard) = &self.input
            && let Some(arrival) = heard.late_arrival
        {
            return NoTransfer::LateEcho(arrival);
        }
        NoTransfer::Truncated
    }

    /// What to blame for a band that stops before the row `end`.
    fn limit(&self, failures: &[Option<BandLimit>], end: usize) -> BandLimit {
        let is_marched = matches!(self.input, Input::Signal(_));
        if is_marched && may_still_flutter(self.response, allowed_truncation(self.solution)) {
            return BandLimit::LateEcho;
        }

        // The record is to blame only where the signal is strong, and the grid could have served.
        let mut wanted = self.strong_rows().filter(|&row| row <= end || self.is_resolved(row));
        if wanted.any(|row| failures[row] == Some(BandLimit::Record)) {
            return BandLimit::Record;
        }

        match failures.get(end) {
            Some(Some(BandLimit::Signal | BandLimit::Record)) => BandLimit::Signal,
            _ => BandLimit::Grid,
        }
    }
}

/// The relative change that the ends of the record may make to a transfer function.
fn allowed_truncation(solution: &Solution) -> f64 {
    TRUNCATION.max(solution.tolerance.unwrap_or(0.0) / TRUNCATION_MARGIN)
}

/// The amplitude of the sources' signal over its largest, at `frequencies` that are `spacing`
/// apart.
fn signal_levels(
    response: &Response,
    input: &Input,
    frequencies: &[f64],
    spacing: f64,
) -> Vec<f64> {
    if let Input::Pulse(_) = input
        && let Some(spectrum) = response.sources.spectra.first()
    {
        return spectrum.levels(frequencies, spacing);
    }

    let sizes: Vec<f64> =
        frequencies.par_iter().map(|&own| input.at(own).inverse.norm().recip()).collect();
    let peak = largest(&sizes);
    sizes.iter().map(|size| size / peak).collect()
}

/// Whether a further echo between two distant bodies could exceed the `allowed` fraction of the
/// peak, judged by the last echo that was heard.
fn may_still_flutter(response: &Response, allowed: f64) -> bool {
    let record = &response.record;
    let peaks = record.peaks();

    let mut flutters = response.paths.flutter.clone();
    flutters.sort_by(|a, b| b.decay.total_cmp(&a.decay));

    flutters.iter().take(MOST_FLUTTERS).any(|flutter| {
        let since = record.steps.saturating_sub((flutter.period / record.step) as usize);
        let last_echoes = record.signals.iter().map(|signal| largest(&signal[since..]));
        flutter.decay * record.largest_by_kind(last_echoes).relative_to(peaks) > allowed
    })
}

/// The longest run of rows without a failure. Of equal runs, it is the last.
fn longest_gap(failures: &[Option<BandLimit>]) -> Option<Range<usize>> {
    let mut gaps = Vec::new();
    let mut start = 0;

    for alike in failures.chunk_by(|a, b| a == b) {
        if alike[0].is_none() {
            gaps.push(start..start + alike.len());
        }
        start += alike.len();
    }
    gaps.into_iter().max_by_key(Range::len)
}
