//! Noticing growth in a run, and judging whether it can have spoiled the output.

use marching::{Growth, GrowthWatch, History, SawtoothWatch};

use crate::discrete::{COURANT, DiscreteProblem};
use crate::problem::Scheme;
use crate::solution::{Diagnostic, Kind, Record};
use crate::system::Excitation;

/// The error that growth may cause in a run without a tolerance.
///
/// Free choice: it is the default tolerance.
const TOLERATED: f64 = 1e-3;

/// Growth to this fraction of the density stops a run.
///
/// Free choice: it is beyond any useful tolerance, and the steps to come would only be worse.
const HOPELESS: f64 = 0.1;

/// Watches both the whole density and its part near the Nyquist frequency, where growth starts.
pub(super) struct StabilityWatch {
    whole: GrowthWatch,
    sawtooth: SawtoothWatch,
    /// The size of what has grown, over that of the density.
    share: Option<f64>,
    has_blown_up: bool,
}

pub(super) enum Verdict {
    Stable,
    /// Something grows, but is only this `share` of the density, and too small to have mattered.
    Latent {
        share: f64,
    },
    Spoiled,
}

impl StabilityWatch {
    /// `crossing` is the number of steps that sound takes across the obstacles.
    pub fn new(excitation: &Excitation, crossing: usize) -> Self {
        Self {
            whole: GrowthWatch::new(crossing),
            sawtooth: SawtoothWatch::new(crossing, roughness(excitation)),
            share: None,
            has_blown_up: false,
        }
    }

    /// Records the step that the `history` ends with.
    pub fn observe(&mut self, step: &Diagnostic, history: &History) {
        let whole = self.whole.observe(step.data_max, step.density_max);
        let of_whole = match whole {
            Growth::Latent { share } => Some(share),
            _ => None,
        };
        let of_sawtooth = self.sawtooth.observe(step.data_max, history);

        self.share = of_whole.into_iter().chain(of_sawtooth).reduce(f64::max);
        if whole == Growth::Fatal || self.share.is_some_and(|share| share > HOPELESS) {
            self.has_blown_up = true;
        }
    }

    pub fn has_blown_up(&self) -> bool {
        self.has_blown_up
    }

    /// Whether growth has spoiled the `record` of a run with these `steps`.
    pub fn verdict(
        &self,
        discrete: &DiscreteProblem,
        record: &Record,
        steps: &[Diagnostic],
    ) -> Verdict {
        if self.has_blown_up {
            return Verdict::Spoiled;
        }
        let Some(share) = self.share else { return Verdict::Stable };

        let tolerated = discrete.problem().tolerance().unwrap_or(TOLERATED);
        if share * sensitivity(discrete, record, steps) > tolerated {
            Verdict::Spoiled
        } else {
            Verdict::Latent { share }
        }
    }
}

/// What the user can change in a run that grew. It names only settings that were given or are new.
pub(super) fn cure_for_growth(discrete: &DiscreteProblem) -> String {
    let problem = discrete.problem();
    let settings = &problem.settings;
    let ratio = discrete.step_length() / discrete.resolution.spacing;

    if settings.step.is_some() {
        let cure = if ratio < COURANT {
            "that is too small to be stable, so take a larger step or a finer grid"
        } else {
            "leave the step to the solver, or take a finer grid"
        };
        return format!(
            "The step is {ratio:.2} times the time that sound takes between nodes: {cure}"
        );
    }

    let has_expert_settings = settings.method.is_some() || settings.coupling.is_some();
    let cure = if settings.scheme == Scheme::Published {
        "Take the automatic scheme, which damps what the published one lets grow"
    } else if has_expert_settings || problem.has_given_panels() {
        "Leave the couplings, the corrector and the panels to the solver"
    } else if discrete.resolution.spline_degree > 2 {
        "Set spline_degree = 2, which is stable where higher degrees are not, but needs more steps"
    } else {
        "Some sound is trapped with hardly any loss: give the walls around it an admittance of 0.01"
    };
    cure.to_owned()
}

/// The size of the high difference that the sawtooth watch takes, if the signals alone cause it.
fn roughness(excitation: &Excitation) -> f64 {
    // The spectra are those of the signals without their abrupt starts.
    let of_start = if excitation.sources.are_abrupt() { 1.0 } else { 0.0 };

    // Each halved difference multiplies a wave by about ω Δt/2.
    let limit = 2.0 / excitation.schedule.step;
    let spectra = excitation.sources.spectra.iter();
    let of_spectra = spectra.map(|spectrum| spectrum.error(limit, SawtoothWatch::ORDER as i32));

    of_spectra.fold(of_start, f64::max)
}

/// The relative error of the output for each relative error of the density, if all of it radiates.
pub(super) fn sensitivity(
    discrete: &DiscreteProblem,
    record: &Record,
    steps: &[Diagnostic],
) -> f64 {
    let ball = discrete.model.geometry.ball();
    let density = steps.iter().map(|step| step.density_max).fold(0.0, f64::max);
    let over_peak = |gain: f64, peak: f64| if peak > 0.0 { gain * density / peak } else { 1.0 };

    // A pulsating ball of radius a radiates a/r of its pressure, and so has the far field a.
    let spreading = |&probe| ball.radius / (ball.radius + ball.gap(probe).max(0.0));
    let gain_at_probes = discrete.problem().probes.iter().map(spreading).fold(0.0, f64::max);

    let peaks = record.peaks();
    over_peak(gain_at_probes, peaks[Kind::Probe]).max(over_peak(ball.radius, peaks[Kind::FarField]))
}
