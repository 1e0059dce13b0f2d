//! The sources of a run, checked, with their start and their spectra.

use std::ops::Range;

use super::spectrum::{Spectrum, active_span};
use crate::faults::{Refusal, Subject, Warning};
use crate::problem::{Geometry, Problem, Scheme, Signal, Source};

#[derive(Debug, Clone)]
pub(crate) struct CheckedSources {
    pub list: Vec<Source>,
    /// When the first source reaches a wall. It may be negative.
    pub start: f64,
    pub spectra: Vec<Spectrum>,
    pub warnings: Vec<Warning>,
}

impl CheckedSources {
    pub fn new(
        problem: &Problem,
        geometry: &Geometry,
        sources: &[Source],
    ) -> Result<Self, Refusal> {
        let mut checked = Self {
            list: Vec::new(),
            start: f64::INFINITY,
            spectra: Vec::new(),
            warnings: Vec::new(),
        };
        for (index, source) in sources.iter().enumerate() {
            source
                .check(problem, geometry)
                .map_err(|fault| Subject::Source(index).refuse(fault))?;
            checked.add(index, source, problem, geometry);
        }
        Ok(checked)
    }

    /// The signal that all sources share, if they do.
    pub fn shared_signal(&self) -> Option<&Signal> {
        let first = self.list.first()?.signal()?;
        let is_shared = |source: &Source| source.signal().is_some_and(|own| own.is_same_as(first));
        self.list.iter().all(is_shared).then_some(first)
    }

    fn add(&mut self, index: usize, source: &Source, problem: &Problem, geometry: &Geometry) {
        let delays = source.delays(geometry, problem.sound_speed);
        // The far field looks ahead by up to the time that sound takes across the obstacles.
        let last = problem.end + geometry.diameter() / problem.sound_speed - delays.start;
        let earliest = (-delays.end).min(0.0) - (problem.end + 20.0 * (delays.end - delays.start));
        let mut source = source.clone();
        let spans = |source: &Source, window: Range<f64>| -> Vec<Option<Range<f64>>> {
            let span = |signal: &Signal| match signal.support() {
                Some(known) => active_span(
                    &|t| signal.value(t),
                    known.start..known.end.min(last.max(known.start)),
                ),
                None => active_span(&|t| signal.value(t), window.clone()),
            };
            source.signals(geometry).iter().map(span).collect()
        };
        let mut found = spans(&source, earliest..last);
        let signals = source.signals(geometry);
        let is_undefined = signals.iter().any(|signal| !signal.value(earliest).is_finite());
        let has_no_beginning = signals.iter().all(|signal| signal.support().is_none())
            && (is_undefined || found.iter().flatten().any(|span| span.start <= earliest));
        if has_no_beginning && problem.settings.scheme != Scheme::Published {
            source = source.switched_on();
            found = spans(&source, 0.0..last.max(0.0));
        }
        for (signal, span) in source.signals(geometry).iter().zip(found) {
            let Some(span) = span else { continue };
            self.start = self.start.min(span.start + delays.start);
            let warning = signal
                .abrupt_onset(&span)
                .map(|abrupt| Warning::AbruptStart { source: index, abrupt });
            let is_new = |_: &Warning| !self.warnings.iter().any(|w| w.source() == Some(index));
            self.warnings.extend(warning.filter(is_new));
            // A recording may be long, but a function that needs more samples is merely rough.
            let most_samples = if signal.support().is_some() { 1 << 21 } else { 1 << 18 };
            self.spectra.push(Spectrum::of(&|t| signal.value(t), span, most_samples));
        }
        self.list.push(source);
    }
}
