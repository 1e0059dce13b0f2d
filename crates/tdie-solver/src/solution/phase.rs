//! The unwrapped phase of the transfer functions, followed through the response itself.
//!
//! The frequencies that a caller lists may be whole turns apart. So the phase is followed along a
//! grid that depends only on the records, and each listed frequency is reached from that grid. The
//! turning from the first arrival's delay is known, and only what remains has to be resolved.

use std::f64::consts::{FRAC_PI_4, PI, TAU};
use std::fmt;
use std::ops::RangeInclusive;
use std::sync::OnceLock;

use marching::largest;
use num_complex::Complex64;
use rayon::prelude::*;

use super::band::Band;
use super::input::Input;
use super::response::Response;
use super::tail::ContinuedRecord;

/// The most turns by which two arrivals may part within one step in frequency. This is a free
/// choice: at half a turn the sense of the turning is lost, and less costs more steps.
const MOST_PARTING: f64 = 0.25;

/// A step is halved if the phase changes by more radians than this, beside the delay. This is a
/// free choice: less costs more steps, and more may pass a null on its wrong side.
const MOST_CHANGE: f64 = FRAC_PI_4;

/// The most times that a step is halved. This free choice ends the search at an exact null, where
/// the phase jumps by half a turn in either sense.
const MOST_HALVINGS: usize = 12;

/// The most even steps in one band. This is a free choice, which bounds the time if a long signal
/// makes the record much longer than the body's own response.
const MOST_STEPS: f64 = 16384.0;

/// The end of the grid if a run was made for no frequency, in cycles for each time step. This is a
/// free choice, a little above the highest frequency that a transfer function lists by itself.
const HIGHEST_FOLLOWED: f64 = 0.3;

/// A signal or a spectrum begins where it first has this fraction of its peak. This is a free
/// choice: less may find the grid's noise, and more finds a later time or a higher frequency.
const BEGINNING: f64 = 1e-2;

/// An echo below this fraction of the incident wave cannot add a turn. Any fraction below 1 has
/// that property, and this free choice leaves room for the echo to grow within a step.
const WEAK_ECHO: f64 = 0.5;

/// Where a response begins, its phase beside the delay is within half a turn of this. Responses
/// begin at multiples of π/2, so the ends of that range lie midway between two of them.
const MIDDLE_PHASE: f64 = -0.25 * PI;

/// The phases of some transfer functions, which are found when they are first wanted.
#[derive(Clone)]
pub(super) struct Phases {
    bands: Vec<Band>,
    /// For each receiver, the phase at each frequency.
    found: OnceLock<Vec<Vec<f64>>>,
}

impl Phases {
    pub fn new(bands: &[Band]) -> Self {
        Self { bands: bands.to_vec(), found: OnceLock::new() }
    }

    /// The phases of all receivers, whose transfer functions have these `values` at `frequencies`.
    pub fn get(&self, frequencies: &[f64], values: &[Vec<Complex64>]) -> &[Vec<f64>] {
        if let Some(found) = self.found.get() {
            return found;
        }

        // Parallel work inside the lock could deadlock a caller that is parallel itself.
        let grid = Grid::new(&self.bands);
        let receivers = values.par_iter().enumerate();
        let found = receivers
            .map(|(receiver, values)| Curve::new(&grid, receiver).phases(frequencies, values))
            .collect();
        self.found.get_or_init(|| found)
    }
}

// The bands would otherwise print every sample.
impl fmt::Debug for Phases {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Phases").finish_non_exhaustive()
    }
}

/// The transfer functions of the scattered field in one band.
struct Echoes<'a> {
    response: &'a Response,
    record: ContinuedRecord<'a>,
    input: Input,
    /// The end of the band.
    highest: f64,
}

impl<'a> Echoes<'a> {
    fn new(band: &'a Band) -> Self {
        let response: &Response = &band.response;
        Self {
            response,
            record: ContinuedRecord::new(&response.record, &response.tail().continuation),
            input: response.input().expect("a run with transfer functions has an input"),
            highest: band.highest().min(HIGHEST_FOLLOWED / response.record.step),
        }
    }

    /// Increasing frequencies above `lowest`, which resolve the record and its sharp resonances.
    fn frequencies(&self, lowest: f64) -> Vec<f64> {
        let record = &self.response.record;
        let duration = record.steps as f64 * record.step;
        let steps = (self.highest * duration / MOST_PARTING).ceil().clamp(1.0, MOST_STEPS);
        let spacing = self.highest / steps;
        let mut frequencies: Vec<f64> = (1..=steps as usize).map(|k| k as f64 * spacing).collect();

        // A resonance that outlasts the record can make a whole turn within one step.
        for pole in self.response.tail().continuation.poles() {
            let exponent = pole.ln() / (TAU * record.step);
            let middle = exponent.im.abs();
            let half_width = exponent.re.abs();
            if half_width < spacing && (spacing..self.highest).contains(&middle) {
                frequencies.extend([middle - half_width, middle + half_width]);
            }
        }

        frequencies.retain(|&frequency| frequency > lowest);
        frequencies.sort_by(f64::total_cmp);
        frequencies
    }

    fn line(&self, frequency: f64) -> GridLine {
        let inverse = self.input.at(frequency).inverse;
        let echoes = self.record.spectra(frequency).into_iter().map(|own| own * inverse).collect();
        GridLine { frequency, input_size: inverse.norm().recip(), echoes }
    }

    fn at(&self, receiver: usize, frequency: f64) -> Complex64 {
        self.record.spectrum(receiver, frequency) * self.input.at(frequency).inverse
    }

    /// About the delay of the first scattered sound at a `receiver`.
    fn delay(&self, receiver: usize) -> f64 {
        let record = &self.response.record;
        let first = beginning(&record.signals[receiver]);
        let time = record.start + first as f64 * record.step - record.time_shifts[receiver];
        time - self.input.onset(BEGINNING)
    }
}

/// The index at which `values` begin to be strong.
fn beginning(values: &[f64]) -> usize {
    let threshold = BEGINNING * largest(values);
    values.iter().position(|value| value.abs() >= threshold).unwrap_or(0)
}

/// The scattered field of all receivers at one frequency.
struct GridLine {
    frequency: f64,
    /// The size of the spectrum of what was marched.
    input_size: f64,
    echoes: Vec<Complex64>,
}

/// The frequencies along which every receiver's phase is followed.
struct Grid<'a> {
    /// The run that gave the signals, and then those for ever lower frequencies.
    bands: Vec<Echoes<'a>>,
    lines: Vec<GridLine>,
}

impl<'a> Grid<'a> {
    fn new(bands: &'a [Band]) -> Self {
        let bands: Vec<Echoes> = bands.iter().map(Echoes::new).collect();

        let mut lines: Vec<GridLine> = Vec::new();
        for band in bands.iter().rev() {
            let frequencies = band.frequencies(lines.last().map_or(0.0, |line| line.frequency));
            lines.par_extend(frequencies.into_par_iter().map(|frequency| band.line(frequency)));
        }
        Self { bands, lines }
    }

    fn band_for(&self, frequency: f64) -> &Echoes<'a> {
        self.bands.iter().rfind(|band| frequency <= band.highest).unwrap_or(&self.bands[0])
    }
}

/// One receiver's transfer function at one frequency.
#[derive(Clone, Copy)]
struct Value {
    frequency: f64,
    total: Complex64,
    has_weak_echo: bool,
}

impl Value {
    fn new(frequency: f64, incident: Complex64, echo: Complex64) -> Self {
        let has_weak_echo = echo.norm_sqr() < WEAK_ECHO * WEAK_ECHO * incident.norm_sqr();
        Self { frequency, total: incident + echo, has_weak_echo }
    }
}

/// One receiver's transfer function, as a curve in the complex plane.
struct Curve<'a> {
    grid: &'a Grid<'a>,
    receiver: usize,
    /// The delay of the direct sound, or without any, of the first scattered sound.
    delay: f64,
    /// The time from the first to the last of the direct sounds and their images in planes.
    direct_spread: f64,
    /// The most time between the `delay` and any of those or the first scattered sound.
    spread: f64,
}

impl<'a> Curve<'a> {
    fn new(grid: &'a Grid<'a>, receiver: usize) -> Self {
        let band = &grid.bands[0];
        let echo_delay = band.delay(receiver);
        let direct_delays = band.response.direct_delays(receiver);

        let delay = direct_delays.iter().copied().reduce(f64::min).unwrap_or(echo_delay);
        let direct_spread = band.response.direct_spread(receiver);
        let spread = direct_spread.max((echo_delay - delay).abs());
        Self { grid, receiver, delay, direct_spread, spread }
    }

    /// The unwrapped phases of the `totals`, which are the curve's values at `frequencies`.
    fn phases(&self, frequencies: &[f64], totals: &[Complex64]) -> Vec<f64> {
        let on_grid = |line: &GridLine| self.with_echo(line.frequency, line.echoes[self.receiver]);
        let values: Vec<Value> = self.grid.lines.iter().map(on_grid).collect();
        let below = |frequency: f64| {
            values.partition_point(|own| own.frequency <= frequency).saturating_sub(1)
        };
        let needed = below(frequencies[0])..=below(frequencies[frequencies.len() - 1]);
        let grid_phases = self.followed(&values, needed);

        let phase = |(&frequency, &total): (&f64, &Complex64)| {
            let incident = self.incident(frequency);
            let value = Value::new(frequency, incident, total - incident);

            let line = below(frequency);
            let undelayed = grid_phases[line] + self.change(values[line], value, MOST_HALVINGS);
            nearest_phase(total, undelayed - TAU * frequency * self.delay)
        };
        frequencies.iter().zip(totals).map(phase).collect()
    }

    /// The phases beside the delay of the `values` on the grid. They are followed only as far as
    /// the `needed` lines, since beyond those the curve may be noise, which takes many halvings.
    fn followed(&self, values: &[Value], needed: RangeInclusive<usize>) -> Vec<f64> {
        let first = self.first_strong(values);
        let Value { frequency, total, .. } = values[first];
        let undelayed = total * Complex64::cis(TAU * frequency * self.delay);

        let mut phases = vec![f64::NAN; values.len()];
        phases[first] = nearest_phase(undelayed, MIDDLE_PHASE);

        let change_after = |line: usize| self.change(values[line], values[line + 1], MOST_HALVINGS);
        for line in first..*needed.end() {
            phases[line + 1] = phases[line] + change_after(line);
        }
        for line in (*needed.start()..first).rev() {
            phases[line] = phases[line + 1] - change_after(line);
        }
        phases
    }

    /// The line from which the turns are counted: where the lowest band's record begins to hold the
    /// response. One that vanishes at zero frequency is only noise below that.
    fn first_strong(&self, values: &[Value]) -> usize {
        let highest = self.grid.band_for(0.0).highest;
        let lines = self.grid.lines.iter().take_while(|line| line.frequency <= highest);

        let sizes = lines.zip(values).map(|(line, value)| line.input_size * value.total.norm());
        beginning(&sizes.collect::<Vec<_>>())
    }

    /// The change of the phase beside the delay, over a step that may take so many `halvings`.
    fn change(&self, from: Value, to: Value, halvings: usize) -> f64 {
        let width = to.frequency - from.frequency;
        let change =
            (to.total * from.total.conj() * Complex64::cis(TAU * width * self.delay)).arg();
        if change.is_nan() {
            return 0.0;
        }

        let has_weak_echo = from.has_weak_echo && to.has_weak_echo;
        let spread = if has_weak_echo { self.direct_spread } else { self.spread };
        let is_resolved = change.abs() <= MOST_CHANGE && width.abs() * spread <= MOST_PARTING;
        let is_null = from.total == Complex64::ZERO || to.total == Complex64::ZERO;
        if is_resolved || is_null || halvings == 0 {
            return change;
        }

        let frequency = from.frequency + 0.5 * width;
        let echo = self.grid.band_for(frequency).at(self.receiver, frequency);
        let middle = self.with_echo(frequency, echo);
        self.change(from, middle, halvings - 1) + self.change(middle, to, halvings - 1)
    }

    fn with_echo(&self, frequency: f64, echo: Complex64) -> Value {
        Value::new(frequency, self.incident(frequency), echo)
    }

    /// The incident field over the signal. The far field has none.
    fn incident(&self, frequency: f64) -> Complex64 {
        let response = self.grid.bands[0].response;
        let point = response.points.get(self.receiver);
        point.map_or(Complex64::ZERO, |&point| response.incident(point, frequency))
    }
}

/// The phase of `value` that is within half a turn of an `estimate`.
fn nearest_phase(value: Complex64, estimate: f64) -> f64 {
    let phase = value.arg();
    phase + TAU * ((estimate - phase) / TAU).round()
}
