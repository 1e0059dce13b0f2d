//! The sources of a run, checked, with their start and their spectra.

use std::ops::Range;

use surface::vector::distance;

use super::spectrum::{Activity, Spectrum};
use crate::faults::{Refusal, Subject, Warning};
use crate::problem::{Definition, Geometry, Problem, Scheme, Signal, Source, SourceKind};

/// A signal that stays below this fraction of its own peak until the run ends has not begun.
const UNHEARD: f64 = 1e-6;

#[derive(Debug, Clone)]
pub(crate) struct CheckedSources {
    pub list: Vec<Source>,
    /// When the first source reaches a wall. It may be negative.
    pub start: f64,
    /// For each source, when its signal becomes audible. It is infinite if it does not.
    pub onsets: Vec<f64>,
    /// The energy of each is relative to that of the strongest source.
    pub spectra: Vec<Spectrum>,
    /// The signal that all sources share, if they do.
    pub shared: Option<SharedSignal>,
    pub warnings: Vec<Warning>,
}

#[derive(Debug, Clone)]
pub(crate) struct SharedSignal {
    pub signal: Signal,
    /// Before this time it is negligible.
    pub start: f64,
}

/// One source, and what its signals do up to the end of the run.
struct Survey {
    source: Source,
    /// None for a signal that is zero throughout.
    activities: Vec<Option<Activity>>,
    /// The delays from the signals to the walls.
    delays: Range<f64>,
    /// Later values of the signals cannot affect the output.
    last: f64,
}

impl Survey {
    fn new(source: &Source, problem: &Problem, geometry: &Geometry) -> Self {
        let delays = source.delays(geometry, problem.sound_speed);
        // The far field looks ahead by up to the time that sound takes from the origin across the obstacles.
        let offset = if problem.far_field.is_empty() {
            0.0
        } else {
            distance(geometry.ball().centre, [0.0; 3])
        };
        let last =
            problem.end + (geometry.diameter() + offset) / problem.sound_speed - delays.start;
        let earliest = (-delays.end).min(0.0) - (problem.end + 20.0 * (delays.end - delays.start));
        let activities = |source: &Source, window: Range<f64>| -> Vec<Option<Activity>> {
            let activity = |signal: &Signal| {
                let window = signal
                    .support()
                    .map_or(window.clone(), |known| known.start..known.end.min(last));
                Activity::of(&|t| signal.value(t), window)
            };
            source.signals(geometry).iter().map(activity).collect()
        };
        let (found, signals) = (activities(source, earliest..last), source.signals(geometry));
        let is_undefined = signals.iter().any(|signal| !signal.value(earliest).is_finite());
        let has_no_beginning = signals.iter().all(|signal| signal.support().is_none())
            && (is_undefined
                || found.iter().flatten().any(|activity| activity.span.start <= earliest));
        if has_no_beginning && problem.settings.scheme != Scheme::Published {
            let source = source.clone().switched_on();
            return Self { activities: activities(&source, 0.0..last), source, delays, last };
        }
        Self { source: source.clone(), activities: found, delays, last }
    }

    fn peak(&self) -> f64 {
        self.activities.iter().flatten().map(|activity| activity.peak).fold(0.0, f64::max)
    }

    /// What the signal does after the run, if that dwarfs all that it does in it.
    fn later_activity(&self, problem: &Problem) -> Option<Activity> {
        let signal = self.source.signal()?;
        let window = match signal.support() {
            Some(known) => known.start.max(self.last)..known.end,
            // A function may grow for good, so only a small one is taken for the foot of a pulse.
            None if self.peak() < UNHEARD => self.last..self.last.max(0.0) + 4.0 * problem.end,
            None => return None,
        };
        Activity::of(&|t| signal.value(t), window)
            .filter(|later| self.peak() < UNHEARD * later.peak)
    }
}

impl CheckedSources {
    pub fn new(
        problem: &Problem,
        geometry: &Geometry,
        sources: &[Source],
    ) -> Result<Self, Refusal> {
        for (index, source) in sources.iter().enumerate() {
            source
                .check(problem, geometry)
                .map_err(|fault| Subject::Source(index).refuse(fault))?;
        }
        let surveys: Vec<Survey> =
            sources.iter().map(|source| Survey::new(source, problem, geometry)).collect();
        let gains: Vec<f64> = sources.iter().map(|source| source.gain(problem, geometry)).collect();
        let strongest = surveys
            .iter()
            .zip(&gains)
            .map(|(survey, gain)| gain * survey.peak())
            .fold(0.0, f64::max);
        let mut checked = Self {
            list: surveys.iter().map(|survey| survey.source.clone()).collect(),
            start: f64::INFINITY,
            onsets: Vec::new(),
            spectra: Vec::new(),
            shared: shared_signal(sources, &surveys),
            warnings: probes_at_sources(problem, geometry, sources).into_iter().collect(),
        };
        for (index, survey) in surveys.iter().enumerate() {
            checked.add(index, survey, gains[index] / strongest, problem, geometry);
        }
        Ok(checked)
    }

    /// `gain` turns the signal into its pressure on the walls, over that of the strongest source.
    fn add(
        &mut self,
        source: usize,
        survey: &Survey,
        gain: f64,
        problem: &Problem,
        geometry: &Geometry,
    ) {
        let activities = || survey.activities.iter().flatten();
        self.start = activities()
            .map(|activity| activity.span.start + survey.delays.start)
            .fold(self.start, f64::min);
        let later = survey.later_activity(problem);
        let onset = match &later {
            Some(later) => later.onset,
            None => activities().map(|activity| activity.onset).fold(f64::INFINITY, f64::min),
        };
        self.onsets.push(onset);
        let arrival = onset + survey.delays.start;
        let is_unheard = later.is_some() || onset.is_infinite();
        if is_unheard || arrival > problem.end && problem.far_field.is_empty() {
            self.warnings.push(Warning::NotArriving {
                source,
                arrival: arrival.is_finite().then_some(arrival),
            });
        }
        if is_unheard {
            return;
        }
        let mut abrupt = None;
        for (signal, activity) in survey.source.signals(geometry).iter().zip(&survey.activities) {
            let Some(Activity { span, peak, .. }) = activity else { continue };
            abrupt = abrupt.or_else(|| signal.abrupt_onset(span));
            // A recording may be long, but a function that needs more samples is merely rough.
            let most_samples = if signal.support().is_some() { 1 << 21 } else { 1 << 18 };
            let spectrum = Spectrum::of(&|t| signal.value(t), span.clone(), most_samples);
            self.spectra.push(spectrum.scaled((gain * peak).min(1.0)));
        }
        self.warnings.extend(abrupt.map(|abrupt| Warning::AbruptStart { source, abrupt }));
    }
}

fn shared_signal(sources: &[Source], surveys: &[Survey]) -> Option<SharedSignal> {
    let first = sources.first()?.signal()?;
    let is_shared =
        sources.iter().all(|source| source.signal().is_some_and(|own| own.is_same_as(first)));
    let activities = surveys.iter().flat_map(|survey| survey.activities.iter().flatten());
    let start = activities.map(|activity| activity.span.start).fold(f64::INFINITY, f64::min);
    // The survey's own copy is switched on, if it has to be.
    let signal = surveys[0].source.signal()?.clone();
    is_shared.then_some(SharedSignal { signal, start })
}

fn probes_at_sources(
    problem: &Problem,
    geometry: &Geometry,
    sources: &[Source],
) -> Option<Warning> {
    sources.iter().enumerate().find_map(|(source, definition)| {
        let Definition::Signal(SourceKind::Point(position), _) = definition.0 else { return None };
        let probe = problem
            .probes
            .iter()
            .position(|&probe| distance(probe, position) <= 1e-12 * geometry.diameter())?;
        Some(Warning::ProbeAtSource { probe, source })
    })
}
