//! The sources of a run, checked, with their start and their spectra.

use std::f64::consts::TAU;
use std::ops::Range;

use surface::Point;
use surface::vector::distance;

use super::automatic::with_automatic_signal;
use super::domain::{Domain, DomainId};
use super::drive_checks::check_drive;
use super::duration::least_end;
use super::lost_walls::lost_motion;
use super::mirrors::{mirrored_sources, with_share};
use super::source_checks::check_source;
use super::spectrum::Spectrum;
use super::survey::{Onset, Survey, UNHEARD};
use crate::faults::{Combination, Fault, Refusal, Subject, Warning};
use crate::problem::{Definition, Drive, Geometry, Problem, Signal, Source, SourceKind};
use crate::recipe::Recipe;

/// The most samples from which the spectrum of a marched pulse is taken.
///
/// Free choice: a Gaussian needs a few dozen.
const PULSE_SAMPLES: usize = 1 << 12;

/// The longest silence, in steps, that is verified by sampling. A longer one is stepped through.
///
/// Free choice: so many values of a formula take a few seconds.
const MOST_SILENT_STEPS: usize = 100_000_000;

/// The steps after a silence whose loudness the silence is measured against.
///
/// Free choice: a signal that the grid resolves rises to its size well within them.
const LOUD_STEPS: usize = 1000;

/// A probe is at a point source if it is within this fraction of the obstacles' diameter.
///
/// Free choice: it allows for the rounding of coordinates that were computed.
const COINCIDENT: f64 = 1e-12;

/// Sources that add, and what is known of their signals.
#[derive(Debug, Clone)]
pub(crate) struct Sources {
    pub list: Vec<Source>,
    /// For each source, the domain that its wave starts in.
    pub homes: Vec<DomainId>,
    /// The problem's own fluid, in which the incident field is the one without obstacles.
    pub domain: Domain,
    /// When the first source reaches a wall, which may be before t = 0.
    pub start: f64,
    /// When the output ends. If that is left open, this is the earliest that it can.
    pub end: f64,
    /// The least and the greatest delay from a signal to a wall.
    pub delays: Range<f64>,
    /// When the last signal has left the walls, as far as the run can hear it.
    pub last_active: f64,
    /// For each source, when its signal becomes audible. That is infinite if it never does.
    pub onsets: Vec<f64>,
    /// The spectra of the signals, each with its energy relative to the strongest source's.
    pub spectra: Vec<Spectrum>,
    /// What the grid must carry: the spectra of the user's signals, and the highest frequency.
    pub carried: Vec<Spectrum>,
    /// Whether the solver picked the signal.
    pub is_automatic: bool,
    /// The signal that all sources share, if they do.
    pub shared: Option<SharedSignal>,
    pub warnings: Vec<Warning>,
}

/// The one signal of all sources, against which a transfer function is taken.
#[derive(Debug, Clone)]
pub(crate) struct SharedSignal {
    pub signal: Signal,
    /// Outside these times the signal is negligible, or too late to be heard.
    pub span: Range<f64>,
    /// Later values of the signal cannot affect the output.
    pub last: f64,
}

/// What the receivers will hear of the sources.
#[derive(Default)]
struct Hearing {
    onsets: Vec<f64>,
    spectra: Vec<Spectrum>,
    warnings: Vec<Warning>,
}

impl Sources {
    pub fn new(
        problem: &Problem,
        geometry: &Geometry,
        recipe: &Recipe,
        given: &[Source],
    ) -> Result<Self, Refusal> {
        for (index, source) in given.iter().enumerate() {
            check_source(source, problem, geometry)
                .and_then(|()| check_drive(source, problem, geometry))
                .map_err(|fault| Subject::Source(index).refuse(fault))?;
        }

        let reference = problem.reference_pressure();
        let given: Vec<_> = given.iter().map(|own| own.with_gain_for_level(reference)).collect();

        let home =
            |own: &Source| own.monopole().map_or(DomainId::MAIN, |at| DomainId::at(at, geometry));
        let homes: Vec<DomainId> = given.iter().map(home).collect();

        let automatic = with_automatic_signal(&given, problem, geometry, recipe)?;
        let is_automatic = automatic.is_some();
        let sources = automatic.as_deref().unwrap_or(&given);
        let end = match problem.end {
            Some(end) => end,
            None => least_end(sources, problem, geometry)?,
        };

        let survey = |source| Survey::new(source, end, problem, geometry, recipe.start);
        let surveys: Vec<Survey> = sources.iter().map(survey).collect();
        let shared = shared_signal(sources, &surveys);
        if shared.is_none() {
            check_may_differ(problem)?;
        }

        let hearing = Hearing::of(&surveys, end, problem, geometry);
        let mut carried = if is_automatic { Vec::new() } else { hearing.spectra.clone() };
        carried.extend(problem.frequencies.last().map(|highest| Spectrum::tone(TAU * highest)));

        let mut warnings = lost_motion(problem, geometry, sources);
        warnings.extend(probe_at_source(problem, geometry, sources, &homes)?);
        warnings.extend(mirrored_sources(geometry, sources));
        warnings.extend(hearing.warnings);

        let arrivals = surveys.iter().map(|survey| survey.span().start + survey.delays.start);
        let departures = surveys.iter().map(|survey| survey.span().end + survey.delays.end);
        let least_delay = surveys.iter().map(|survey| survey.delays.start).reduce(f64::min);
        let greatest_delay = surveys.iter().map(|survey| survey.delays.end).reduce(f64::max);

        Ok(Self {
            list: surveys.iter().map(|survey| with_share(&survey.source, geometry)).collect(),
            homes,
            domain: Domain::main(problem, geometry),
            start: arrivals.fold(f64::INFINITY, f64::min),
            end,
            delays: least_delay.unwrap_or(0.0)..greatest_delay.unwrap_or(0.0),
            last_active: departures.fold(f64::NEG_INFINITY, f64::max),
            onsets: hearing.onsets,
            spectra: hearing.spectra,
            carried,
            is_automatic,
            shared,
            warnings,
        })
    }

    /// The root mean square of the wavenumbers that the grid must carry.
    pub fn wavenumber(&self) -> f64 {
        let frequencies = self.carried.iter().map(Spectrum::rms_frequency);
        frequencies.fold(0.0, f64::max) / self.domain.fluid.sound_speed
    }

    /// The drive that a pulse is marched without, since it is applied to the response instead.
    ///
    /// That is the drive of a lone source. Its density then serves any gain and any delay.
    pub fn deferred_drive(&self) -> Drive {
        match &self.list[..] {
            [only] => only.drive,
            _ => Drive::PLAIN,
        }
    }

    /// The sources with `pulse` in place of their signal, for a run to march. It has the delay of
    /// any [deferred drive](Self::deferred_drive) taken off already.
    pub fn pulsed(&self, pulse: &Signal) -> Self {
        let spectrum = |span| Spectrum::of(&|time| pulse.value(time), span, PULSE_SAMPLES);
        let marched = |source: &Source| {
            let gain = if self.list.len() == 1 { 1.0 } else { source.drive.gain };
            source.with_signal(pulse.clone()).gain(gain)
        };

        Self {
            list: self.list.iter().map(marched).collect(),
            spectra: pulse.support().map(spectrum).into_iter().collect(),
            warnings: Vec::new(),
            ..self.clone()
        }
    }

    /// Whether no wall is reached by `time`.
    ///
    /// A search for a signal's start can miss a brief pulse, so this samples at every `step`.
    pub fn are_silent_until(&self, time: f64, step: f64) -> bool {
        let first = -self.delays.end;
        let last = time - self.delays.start;
        let silent_steps = ((last - first) / step) as usize;

        let is_silent = |signal: &Signal| {
            if signal.support().is_some() {
                return true;
            }
            if silent_steps >= MOST_SILENT_STEPS {
                return false;
            }

            let size = |index: usize| signal.value(first + index as f64 * step).abs();
            let loudest = |steps: Range<usize>| steps.map(size).fold(0.0, f64::max);
            loudest(0..silent_steps) <= UNHEARD * loudest(silent_steps..silent_steps + LOUD_STEPS)
        };

        self.list.iter().all(|source| source.signal().is_some_and(is_silent))
    }

    /// Whether a signal begins with a jump or a kink.
    pub fn are_abrupt(&self) -> bool {
        self.warnings.iter().any(|warning| matches!(warning, Warning::AbruptStart { .. }))
    }
}

impl Hearing {
    fn of(surveys: &[Survey], end: f64, problem: &Problem, geometry: &Geometry) -> Self {
        let scale_of = |survey: &Survey| survey.source.wall_pressure_scale(problem, geometry);
        let scales: Vec<f64> = surveys.iter().map(scale_of).collect();
        let pressures = surveys.iter().zip(&scales).map(|(survey, scale)| scale * survey.peak());
        let strongest = pressures.fold(f64::MIN_POSITIVE, f64::max);

        let mut hearing = Self::default();
        for (source, (survey, scale)) in surveys.iter().zip(scales).enumerate() {
            let onset = survey.onset(end);
            hearing.onsets.push(onset.time());

            // The far field looks ahead, so it may hear a wave that arrives after the end.
            let arrival = onset.time() + survey.delays.start;
            let is_heard = matches!(onset, Onset::InTime(_));
            if !is_heard || (arrival > end && problem.far_field.is_empty()) {
                let arrival = arrival.is_finite().then_some(arrival);
                hearing.warnings.push(Warning::NotArriving { source, arrival });
            }

            if is_heard {
                let content = survey.content(scale / strongest);
                hearing.spectra.extend(content.spectra);
                if let Some(abrupt) = content.abrupt {
                    hearing.warnings.push(Warning::AbruptStart { source, abrupt });
                }
            }
        }

        hearing
    }
}

fn shared_signal(sources: &[Source], surveys: &[Survey]) -> Option<SharedSignal> {
    let first = sources.first()?.signal()?;
    let shares_it = |source: &Source| source.signal().is_some_and(|own| own.is_same_as(first));
    if !sources.iter().all(shares_it) {
        return None;
    }

    let start = surveys.iter().map(|survey| survey.span().start).fold(f64::INFINITY, f64::min);
    let end = surveys.iter().map(|survey| survey.span().end).fold(f64::NEG_INFINITY, f64::max);
    let last = surveys.iter().map(|survey| survey.last).fold(f64::NEG_INFINITY, f64::max);

    // The survey's own copy is switched on, if it has to be.
    let signal = surveys[0].source.signal()?.clone();
    Some(SharedSignal { signal, span: start..end, last })
}

/// Refuses what a problem cannot have if its sources differ in their signals.
fn check_may_differ(problem: &Problem) -> Result<(), Refusal> {
    if !problem.frequencies.is_empty() {
        Err(Subject::Frequencies.refuse(Fault::NoSharedSignal))
    } else if problem.settings.convolves == Some(true) {
        Err(Subject::Convolve.refuse(Fault::NoSharedSignal))
    } else {
        Ok(())
    }
}

/// The warning about the first probe that lies at a point source, where the field is infinite.
///
/// Only in the main domain can that field be kept apart from the scattered one.
fn probe_at_source(
    problem: &Problem,
    geometry: &Geometry,
    sources: &[Source],
    homes: &[DomainId],
) -> Result<Option<Warning>, Refusal> {
    let reach = COINCIDENT * geometry.diameter();
    let mut warning = None;

    for (source, definition) in sources.iter().enumerate() {
        let Definition::Signal(SourceKind::Point(position), _) = definition.definition else {
            continue;
        };
        let is_at_source = |&probe: &Point| distance(probe, position) <= reach;
        let Some(probe) = problem.probes.iter().position(is_at_source) else { continue };

        if homes[source] != DomainId::MAIN {
            return Err(Subject::Source(source).refuse(Combination::ProbeAtInnerSource(probe)));
        }
        warning = warning.or(Some(Warning::ProbeAtSource { probe, source }));
    }
    Ok(warning)
}
