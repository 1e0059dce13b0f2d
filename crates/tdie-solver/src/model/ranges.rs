//! Whether a problem's numbers are in range, and whether its scheme can solve it.

use crate::faults::{Combination, Counted, Fault, Refusal, Subject, not_negative};
use crate::problem::{Obstacle, Problem};
use crate::recipe::{Recipe, Scope};

/// The least tolerance.
///
/// Derived: a sum over thousands of weights rounds at about this level in double precision.
const LEAST_TOLERANCE: f64 = 1e-12;

/// The most frequencies of a response.
///
/// Free choice: it allows five to each hertz of the audio band, and stops a slip of the unit.
const MOST_FREQUENCIES: f64 = 1e5;

pub(super) fn check_ranges(problem: &Problem) -> Result<(), Refusal> {
    let settings = &problem.settings;

    let positive = [
        (Subject::SoundSpeed, Some(problem.sound_speed)),
        (Subject::Density, Some(problem.density)),
        (Subject::End, problem.end),
        (Subject::Frequencies, problem.frequencies.last().copied()),
        (Subject::SampleStep, problem.sample_step),
        (Subject::Step, settings.step),
        (Subject::Spacing, settings.spacing),
        (Subject::Effort, settings.effort),
    ];
    for (subject, value) in positive {
        if let Some(value) = value {
            subject.positive(value)?;
        }
    }

    for (index, obstacle) in problem.obstacles.iter().enumerate() {
        obstacle.law.check().map_err(|fault| Subject::Obstacle(index).refuse(fault))?;
    }

    if let Some(tolerance) = settings.tolerance
        && !(LEAST_TOLERANCE..1.0).contains(&tolerance)
    {
        return Err(Subject::Tolerance.refuse(Fault::Tolerance(tolerance)));
    }

    for &frequency in &problem.frequencies {
        not_negative("frequency", frequency).map_err(|fault| Subject::Frequencies.refuse(fault))?;
    }
    let count = problem.frequencies.len() as f64;
    Subject::Frequencies.within(Counted::Frequencies, count, MOST_FREQUENCIES, "take fewer")
}

pub(super) fn check_scope(problem: &Problem, recipe: &Recipe) -> Result<(), Refusal> {
    if problem.settings.convolves == Some(true) && !recipe.can_convolve {
        return Err(Subject::Convolve.refuse(Fault::NoConvolution));
    }

    if recipe.scope == Scope::SoftBodiesInFreeSpace {
        if !problem.obstacles.iter().all(Obstacle::is_soft) {
            return Err(Subject::Scheme.refuse(Fault::OnlySoft));
        }
        if problem.obstacles.iter().any(|own| own.is_sheet || !own.sheet_parts.is_empty()) {
            return Err(Subject::Scheme.refuse(Combination::PublishedSheet));
        }
        if problem.enclosure().is_some() || !problem.planes.is_empty() {
            return Err(Subject::Scheme.refuse(Fault::OnlyFreeSpace));
        }
    }
    Ok(())
}
