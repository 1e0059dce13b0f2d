//! Transfer functions, as callers see them.

use num_complex::Complex64;

use super::by_kind::Kind;
use super::no_transfer::NoTransfer;
use super::phase::Phases;
use super::signals::Solution;
use super::table::Table;
use super::trusted::{BandLimit, TrustedBand};

/// The spectra of a solution's signals over that of its source.
///
/// The time factor is exp(+2πift), so a delay has a falling phase.
#[derive(Debug, Clone)]
pub struct Transfer {
    frequencies: Vec<f64>,
    /// For each probe and then each direction, the value at each frequency.
    values: Vec<Vec<Complex64>>,
    /// The number of probes.
    probes: usize,
    phases: Phases,
    errors: Option<Vec<f64>>,
    scales: Vec<[f64; 2]>,
    limit: BandLimit,
}

impl Solution {
    /// The transfer functions to the probes and the far field.
    ///
    /// They are at the problem's [frequencies](crate::Problem::frequencies). Without any, they
    /// cover the longest band that the signal excites, that the grid resolves to four digits or to
    /// the tolerance, and on which the end of the record has no effect.
    pub fn transfer(&self) -> Result<Transfer, NoTransfer> {
        if self.probes() + self.directions() == 0 {
            return Err(NoTransfer::NoReceiver);
        }

        let band = self.bands.first().ok_or(NoTransfer::Silent)?;
        if !band.response.frequencies.is_empty() {
            let table = Table::at(&self.bands, band.response.frequencies.clone())?;
            let rows = table.rows().filter(|&row| band.response.lists(table.frequencies[row]));
            return Ok(Transfer::new(self, &table, rows, BandLimit::of_asked(self, &table)));
        }

        let TrustedBand { table, rows, limit } = TrustedBand::of(self, band)?;
        Ok(Transfer::new(self, &table, rows, limit))
    }

    /// The transfer functions at any `frequencies`, which are put in increasing order. Only their
    /// [errors](Transfer::errors) tell whether the run resolves them.
    pub fn transfer_at(&self, frequencies: &[f64]) -> Result<Transfer, NoTransfer> {
        if frequencies.is_empty() || self.bands.is_empty() {
            return Err(NoTransfer::Silent);
        }

        let mut frequencies = frequencies.to_vec();
        frequencies.sort_by(f64::total_cmp);

        let table = Table::at(&self.bands, frequencies)?;
        let limit = BandLimit::of_asked(self, &table);
        Ok(Transfer::new(self, &table, table.rows(), limit))
    }
}

impl Transfer {
    /// Some `rows` of a `table` of the `solution`, by receiver.
    fn new(
        solution: &Solution,
        table: &Table,
        rows: impl Iterator<Item = usize> + Clone,
        limit: BandLimit,
    ) -> Self {
        let column =
            |receiver: usize| rows.clone().map(|row| table.lines[row].values[receiver]).collect();
        let scales = |row: usize| [Kind::Probe, Kind::FarField].map(|kind| table.scales[row][kind]);
        let probes = solution.probes();

        Self {
            frequencies: rows.clone().map(|row| table.frequencies[row]).collect(),
            values: (0..probes + solution.directions()).map(column).collect(),
            probes,
            phases: Phases::new(&solution.bands),
            scales: rows.clone().map(scales).collect(),
            errors: rows.map(|row| table.error(row)).collect(),
            limit,
        }
    }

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
        &self.values[..self.probes][probe]
    }

    /// The far field in a direction over the source's signal, at each frequency.
    ///
    /// # Panics
    /// If there is no such direction.
    pub fn far_field(&self, direction: usize) -> &[Complex64] {
        &self.values[self.probes..][direction]
    }

    /// The unwrapped phase of a [probe](Transfer::probe) in radians, at each frequency.
    ///
    /// It is followed up from low frequencies through the response itself, so it does not depend on
    /// which other frequencies are listed. The first call finds the phases of all receivers.
    ///
    /// # Panics
    /// If there is no such probe.
    pub fn probe_phase(&self, probe: usize) -> &[f64] {
        &self.phases.get(&self.frequencies, &self.values)[..self.probes][probe]
    }

    /// The phase of the [far field](Transfer::far_field) in radians at each frequency, unwrapped
    /// like [that of a probe](Transfer::probe_phase).
    ///
    /// # Panics
    /// If there is no such direction.
    pub fn far_field_phase(&self, direction: usize) -> &[f64] {
        &self.phases.get(&self.frequencies, &self.values)[self.probes..][direction]
    }

    /// At each frequency, the estimate of the error from all causes, over its
    /// [scale](Transfer::error_scales). There is none without a tolerance.
    pub fn errors(&self) -> Option<&[f64]> {
        self.errors.as_deref()
    }

    /// At each frequency, the largest magnitude within a third of an octave: of the probes, and of
    /// the far field.
    pub fn error_scales(&self) -> &[[f64; 2]] {
        &self.scales
    }

    /// The lowest and the highest frequency.
    pub fn band(&self) -> [f64; 2] {
        [self.frequencies[0], self.frequencies[self.frequencies.len() - 1]]
    }
}
