//! Transfer functions: at the frequencies asked for, or over the band where they can be trusted.

use std::f64::consts::TAU;
use std::fmt;
use std::ops::Range;

use marching::largest;
use num_complex::Complex64;
use rayon::prelude::*;

use super::band::{Band, CheckedLine};
use super::input::Input;
use super::no_transfer::NoTransfer;
use super::norms::{neighbourhood_peaks, relative};
use super::record::ByKind;
use super::response::Response;
use super::signals::Solution;
use crate::fourier::padded_length;

/// Below this fraction of its peak, the source's spectrum is too weak to divide by.
const WEAKEST: f64 = 1e-5;
/// Above this fraction, it is strong: a band that ends there was cut short.
const STRONG: f64 = 1e-2;
/// The ends of the record may change a transfer function by this, 0.004 dB, or by a third of the tolerance.
const TRUNCATION: f64 = 5e-4;
/// The highest frequency that is tried, in cycles for each step.
const HIGHEST: f64 = 0.27;
const MAX_ROWS: f64 = 8192.0;

/// The spectra of a solution's signals over that of its source.
///
/// The time factor is exp(+2πift), so a delay has a falling phase.
#[derive(Debug, Clone)]
pub struct Transfer {
    frequencies: Vec<f64>,
    probes: Vec<Vec<Complex64>>,
    far: Vec<Vec<Complex64>>,
    errors: Option<Vec<f64>>,
    scales: Vec<ByKind>,
    limit: BandLimit,
}

/// What ends the band of a [`Transfer`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum BandLimit {
    /// It has the frequencies that were asked for.
    Asked,
    /// The grid resolves no more.
    Grid,
    /// The signal is too weak beyond it.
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
            Self::LateEcho => formatter.write_str("echoes between the bodies go on after the end, and may change it: end the run later"),
        }
    }
}

/// The transfer functions by frequency, with the scale of their errors.
pub(super) struct Table {
    pub frequencies: Vec<f64>,
    pub lines: Vec<CheckedLine>,
    pub scales: Vec<ByKind>,
}

impl Table {
    fn new(frequencies: Vec<f64>, lines: Vec<CheckedLine>) -> Self {
        let sizes: Vec<ByKind> = lines.iter().map(|line| line.sizes).collect();
        Self { scales: neighbourhood_peaks(&frequencies, &sizes), frequencies, lines }
    }

    /// At the problem's frequencies.
    pub fn as_asked(bands: &[Band]) -> Result<Self, NoTransfer> {
        Self::at(bands, bands.first().ok_or(NoTransfer::Silent)?.response.frequencies.clone())
    }

    /// At increasing `frequencies`, each from the last of `bands` that holds it.
    fn at(bands: &[Band], frequencies: Vec<f64>) -> Result<Self, NoTransfer> {
        let mut lines = Vec::new();
        for (index, band) in bands.iter().enumerate().rev() {
            let held = frequencies.partition_point(|&f| index == 0 || f <= band.highest());
            lines.extend(band.lines(&frequencies[lines.len().min(held)..held])?);
        }
        Ok(Self::new(frequencies, lines))
    }

    fn tail_error(&self, row: usize) -> f64 {
        relative(self.lines[row].tail, self.scales[row])
    }

    /// The relative error from the grid and the tail, if there is an estimate.
    pub fn error(&self, row: usize) -> Option<f64> {
        let CheckedLine { tail, grid, modelled_error, .. } = self.lines[row];
        grid.map(|grid| {
            modelled_error + relative([0, 1].map(|kind| grid[kind] + tail[kind]), self.scales[row])
        })
    }
}

impl Solution {
    /// The transfer functions to the probes and the far field.
    ///
    /// They are at the problem's [frequencies](crate::Problem::frequencies). Without any, they cover the
    /// longest band that the signal excites, that the grid resolves to four digits or to the tolerance,
    /// and on which the end of the record has no effect.
    pub fn transfer(&self) -> Result<Transfer, NoTransfer> {
        if self.probes() + self.directions() == 0 {
            return Err(NoTransfer::NoReceiver);
        }
        let band = self.bands.first().ok_or(NoTransfer::Silent)?;
        if band.response.frequencies.is_empty() {
            return self.over_the_whole_band(band);
        }
        self.transfer_at(&band.response.frequencies)
    }

    /// The same at any `frequencies`, which are put in increasing order. Only their [errors](Transfer::errors) tell
    /// whether the run resolves them.
    pub fn transfer_at(&self, frequencies: &[f64]) -> Result<Transfer, NoTransfer> {
        let mut frequencies = frequencies.to_vec();
        frequencies.sort_by(f64::total_cmp);
        if frequencies.is_empty() || self.bands.is_empty() {
            return Err(NoTransfer::Silent);
        }
        let table = Table::at(&self.bands, frequencies)?;
        let rows = 0..table.lines.len();
        let is_cut = rows.clone().any(|row| table.tail_error(row) > 3.0 * self.truncation());
        Ok(self.rows_of(&table, rows, if is_cut { BandLimit::Record } else { BandLimit::Asked }))
    }

    fn truncation(&self) -> f64 {
        self.tolerance.map_or(TRUNCATION, |tolerance| TRUNCATION.max(tolerance / 3.0))
    }

    fn over_the_whole_band(&self, band: &Band) -> Result<Transfer, NoTransfer> {
        let (response, resolved) = (&band.response, self.resolution.highest_frequency);
        let (input, step) = (response.input()?, response.record.step);
        let highest = if band.check.is_some() { HIGHEST / step } else { resolved.min(0.5 / step) };
        let length = padded_length(response.decay_length().min(1 << 30)) as f64 * step;
        let spacing = (1.0 / length).max(highest / MAX_ROWS);
        let frequencies: Vec<f64> = (usize::from(response.drift.is_some())
            ..=(highest / spacing) as usize)
            .map(|k| k as f64 * spacing)
            .collect();
        let levels = levels(response, &input, &frequencies, spacing);
        // The models of materials hold only where the signal is strong.
        let is_fitted = |row: usize| {
            self.materials()
                .iter()
                .all(|fit| (fit.band[0]..=fit.band[1]).contains(&frequencies[row]))
        };
        let weak: Vec<bool> = (0..levels.len())
            .map(|row| {
                matches!(input, Input::Signal(_)) && levels[row] <= WEAKEST || !is_fitted(row)
            })
            .collect();
        let is_weak = |row: usize| weak[row];
        let mut lines = band.lines(&frequencies)?;
        (0..lines.len()).filter(|&row| is_weak(row)).for_each(|row| lines[row].sizes = [0.0; 2]);
        let table = Table::new(frequencies, lines);

        // Where the function all but vanishes, its error is held to its size elsewhere.
        let strong = || (0..levels.len()).filter(|&row| levels[row] > STRONG);
        let typical =
            [0, 1].map(|kind| strong().map(|row| table.lines[row].sizes[kind]).fold(0.0, f64::max));
        let limit_at = |row: usize| {
            let scale = [0, 1].map(|kind| table.scales[row][kind].max(0.05 * typical[kind]));
            let is_accurate =
                table.error(row).zip(self.tolerance).is_some_and(|(e, most)| e <= most);
            if is_weak(row) {
                Some(BandLimit::Signal)
            } else if relative(table.lines[row].tail, scale) > self.truncation() {
                Some(BandLimit::Record)
            } else {
                (table.frequencies[row] > resolved && !is_accurate).then_some(BandLimit::Grid)
            }
        };
        let limits: Vec<Option<BandLimit>> = (0..levels.len()).map(limit_at).collect();
        let Some(rows) = longest_gap(&limits).filter(|rows| rows.len() >= 3) else {
            return Err(match (limits.contains(&Some(BandLimit::Record)), input) {
                (true, Input::Signal(heard)) => {
                    heard.late_arrival.map_or(NoTransfer::Truncated, NoTransfer::LateEcho)
                }
                (true, _) => NoTransfer::Truncated,
                (false, _) => NoTransfer::Unresolved,
            });
        };
        let is_in_reach = |row: &usize| *row <= rows.end || table.frequencies[*row] <= resolved;
        let limit = if response.schedule.pulse().is_none() && flutters(response, self.truncation())
        {
            BandLimit::LateEcho
        } else if strong().filter(is_in_reach).any(|row| limits[row] == Some(BandLimit::Record)) {
            BandLimit::Record
        } else {
            match limits.get(rows.end) {
                Some(Some(BandLimit::Signal | BandLimit::Record)) => BandLimit::Signal,
                _ => BandLimit::Grid,
            }
        };
        Ok(self.rows_of(&table, rows, limit))
    }

    fn rows_of(&self, table: &Table, rows: Range<usize>, limit: BandLimit) -> Transfer {
        let lines = &table.lines[rows.clone()];
        let column = |receiver: usize| lines.iter().map(|line| line.values[receiver]).collect();
        Transfer {
            frequencies: table.frequencies[rows.clone()].to_vec(),
            probes: (0..self.probes()).map(column).collect(),
            far: (self.probes()..self.probes() + self.directions()).map(column).collect(),
            scales: table.scales[rows.clone()].to_vec(),
            errors: rows.map(|row| table.error(row)).collect(),
            limit,
        }
    }
}

/// The amplitude of the sources' signal at each of `frequencies`, over its largest.
fn levels(response: &Response, input: &Input, frequencies: &[f64], spacing: f64) -> Vec<f64> {
    if let (Input::Pulse(_), Some(spectrum)) = (input, response.sources.spectra.first()) {
        let angular: Vec<f64> = frequencies.iter().map(|frequency| TAU * frequency).collect();
        return spectrum.levels(&angular, 0.5 * TAU * spacing);
    }
    let sizes: Vec<f64> = frequencies.par_iter().map(|&f| input.at(f).0.norm()).collect();
    let peak = largest(&sizes);
    sizes.iter().map(|size| size / peak).collect()
}

impl Transfer {
    /// Why the band ends where it does.
    pub fn limit(&self) -> BandLimit {
        self.limit
    }

    /// The frequencies, in cycles for each unit of time.
    pub fn frequencies(&self) -> &[f64] {
        &self.frequencies
    }

    /// The total field at a probe over the source's signal, at each frequency. It is not a number
    /// for a probe at a point source.
    ///
    /// # Panics
    /// If there is no such probe.
    pub fn probe(&self, probe: usize) -> &[Complex64] {
        &self.probes[probe]
    }

    /// The far field in a direction over the source's signal, at each frequency.
    ///
    /// # Panics
    /// If there is no such direction.
    pub fn far_field(&self, direction: usize) -> &[Complex64] {
        &self.far[direction]
    }

    /// At each frequency, the estimate of the error from the grid and from the end of the record, over
    /// its [scale](Transfer::error_scales). There is none without a tolerance.
    pub fn errors(&self) -> Option<&[f64]> {
        self.errors.as_deref()
    }

    /// At each frequency, the largest magnitude within a third of an octave: of the probes, and of the far field.
    pub fn error_scales(&self) -> &[[f64; 2]] {
        &self.scales
    }

    /// The lowest and the highest frequency.
    pub fn band(&self) -> [f64; 2] {
        [self.frequencies[0], self.frequencies[self.frequencies.len() - 1]]
    }
}

/// Whether a further echo between two distant bodies could matter, judged by the last that was heard.
fn flutters(response: &Response, allowed: f64) -> bool {
    let (record, mut flutter) = (&response.record, response.paths.flutter.clone());
    let peaks = record.peaks();
    flutter.sort_by(|a, b| b.decay.total_cmp(&a.decay));
    flutter.iter().take(16).any(|flutter| {
        let since = record.steps.saturating_sub((flutter.period / record.step) as usize);
        let latest = record.largest_by_kind(record.signals.iter().map(|s| largest(&s[since..])));
        flutter.decay * relative(latest, peaks) > allowed
    })
}

/// The longest run of frequencies without a limit.
fn longest_gap(limits: &[Option<BandLimit>]) -> Option<Range<usize>> {
    let mut start = 0;
    let runs = limits.chunk_by(|a, b| a == b).filter_map(|run| {
        start += run.len();
        run[0].is_none().then_some(start - run.len()..start)
    });
    runs.max_by_key(Range::len)
}
