//! The transfer functions of one solution, or of several that sound together.

use std::fmt;

use num_complex::Complex64;

use super::uncertain::Uncertain;
use crate::solution::{ByKind, Kind, NoTransfer, Response, Solution, SpectralLine};

/// Levels, power, impedances and polars, each with its error.
///
/// They are for SI units, and for a signal whose root mean square is 1.
///
/// ```
/// use tdie_solver::surface::Ellipsoid;
/// use tdie_solver::{Obstacle, Problem, Quantities, Region, Signal, Source, Wall};
///
/// let solution = Problem::until_silent()
///     .sound_speed(343.0)
///     .density(1.2)
///     .obstacle(Obstacle::new(Ellipsoid::sphere(0.1)?).wall(Wall::Hard))
///     .source(Source::velocity(Region::obstacle(0), Signal::automatic()).gain(0.01))
///     .frequencies([546.0])
///     .radiation([0.0, 0.0, 1.0])
///     .solve()?;
///
/// // A ball that breathes at ka = 1 has half the resistance of a plane wave.
/// let radiation = Quantities::of([&solution])?.radiation().unwrap();
/// assert!((radiation[0].impedance.resistance.value - 0.5).abs() < 0.01);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Quantities<'a> {
    pub(super) solutions: Vec<&'a Solution>,
    pub(super) rows: Vec<Row>,
}

/// The sum at one frequency.
pub(super) struct Row {
    pub frequency: f64,
    /// The line of each solution that reaches the frequency.
    pub lines: Vec<SpectralLine>,
}

impl<'a> Quantities<'a> {
    /// The quantities of one solution, or of the sum of those of a [sweep](crate::Sweep).
    ///
    /// A source counts as silent above its own [highest frequency](crate::Sweep::up_to).
    ///
    /// # Panics
    /// If the solutions differ in their receivers, as those of one sweep do not.
    pub fn of(solutions: impl IntoIterator<Item = &'a Solution>) -> Result<Self, NoTransfer> {
        let solutions: Vec<&Solution> = solutions.into_iter().collect();
        if solutions.is_empty() || solutions.iter().any(|own| own.bands.is_empty()) {
            return Err(NoTransfer::Silent);
        }

        let mut quantities = Self { solutions, rows: Vec::new() };
        let widest = quantities.response();
        quantities.rows = if widest.frequencies.is_empty() {
            quantities.rows_at(&quantities.trusted_frequencies()?)?
        } else {
            let mut rows = quantities.rows_at(&widest.frequencies)?;
            rows.retain(|row| widest.lists(row.frequency));
            rows
        };
        Ok(quantities)
    }

    /// The frequencies, in increasing order: the problem's own, or else those that all solutions
    /// have [by themselves](Solution::transfer).
    pub fn frequencies(&self) -> Vec<f64> {
        self.rows.iter().map(|row| row.frequency).collect()
    }

    /// The total field at a probe over the signal, at each frequency.
    ///
    /// # Panics
    /// If there is no such probe.
    pub fn probe(&self, probe: usize) -> Vec<Complex64> {
        self.rows.iter().map(|row| row.value(Kind::Probe, probe)).collect()
    }

    /// The far field in a direction over the signal, at each frequency.
    ///
    /// # Panics
    /// If there is no such direction.
    pub fn far_field(&self, direction: usize) -> Vec<Complex64> {
        self.rows.iter().map(|row| row.value(Kind::FarField, direction)).collect()
    }

    /// At each frequency, a bound on the error of any probe's value, and one on that of any
    /// direction's. There are none without a tolerance.
    pub fn errors(&self) -> Option<Vec<[f64; 2]>> {
        let both = |errors: ByKind| [errors[Kind::Probe], errors[Kind::FarField]];
        self.rows.iter().map(|row| row.errors().map(both)).collect()
    }

    /// The response of the solution that has the most frequencies.
    pub(super) fn response(&self) -> &'a Response {
        let responses = self.solutions.iter().map(|solution| &**solution.bands[0].response);
        responses.max_by_key(|response| response.frequencies.len()).expect("there is a solution")
    }

    /// The sum at some increasing `frequencies`.
    pub(super) fn rows_at(&self, frequencies: &[f64]) -> Result<Vec<Row>, NoTransfer> {
        let mut rows: Vec<Row> =
            frequencies.iter().map(|&frequency| Row { frequency, lines: Vec::new() }).collect();
        let highest = self.response().frequencies.last();

        for solution in &self.solutions {
            let own_highest = solution.bands[0].response.frequencies.last();
            let reaches =
                |frequency: &f64| own_highest == highest || Some(frequency) <= own_highest;
            let reached = &frequencies[..frequencies.partition_point(reaches)];

            for (row, line) in rows.iter_mut().zip(solution.spectral_lines(reached)?) {
                row.lines.push(line);
            }
        }
        Ok(rows)
    }

    /// The first solution's own frequencies, as far as all the others can be trusted there too.
    fn trusted_frequencies(&self) -> Result<Vec<f64>, NoTransfer> {
        let mut frequencies = self.solutions[0].transfer()?.frequencies().to_vec();

        for solution in &self.solutions[1..] {
            let [low, high] = solution.transfer()?.band();
            frequencies.retain(|frequency| (low..=high).contains(frequency));
        }
        if frequencies.is_empty() { Err(NoTransfer::Unresolved) } else { Ok(frequencies) }
    }
}

impl Row {
    /// The transfer function to the receiver with this `index` among those of its `kind`.
    pub fn value(&self, kind: Kind, index: usize) -> Complex64 {
        self.lines.iter().map(|line| line.of(kind)[index]).sum()
    }

    /// The size of a [value](Row::value), with its error.
    pub fn amplitude(&self, kind: Kind, index: usize) -> Uncertain {
        Uncertain::new(self.value(kind, index).norm(), self.errors().map(|errors| errors[kind]))
    }

    fn errors(&self) -> Option<ByKind> {
        let add = |sum: ByKind, line: &SpectralLine| Some(sum.combine(line.errors?, |a, b| a + b));
        self.lines.iter().try_fold(ByKind::default(), add)
    }
}

impl fmt::Debug for Quantities<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Quantities").field("rows", &self.rows.len()).finish_non_exhaustive()
    }
}
