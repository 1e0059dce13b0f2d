//! Whether a problem can give the quantities that it asks for, and the frequencies that they add.

use crate::faults::{Combination, Fault, Refusal, Subject, in_range};
use crate::problem::{OctaveBand, Problem};
use crate::recipe::Recipe;

/// The least and the greatest number of bands to the octave.
///
/// Free choice: analysers go up to 24 or 48.
const BANDS_PER_OCTAVE: [f64; 2] = [1.0, 96.0];

/// Where a band is held to the tolerance, in fractions of its width.
///
/// Free choice: the band's own error is found all over it, and these only steer the runs.
const HELD_IN_BAND: [f64; 3] = [1.0 / 6.0, 0.5, 5.0 / 6.0];

pub(super) fn check_wanted(problem: &Problem, recipe: &Recipe) -> Result<(), Refusal> {
    let wanted = &problem.wanted;
    let asked = [
        (Subject::Bands, wanted.bands.is_some()),
        (Subject::Radiation, wanted.radiation.is_some()),
        (Subject::Polars, wanted.polars.is_some()),
    ];
    let is_convolved = recipe.can_convolve && problem.settings.convolves != Some(false);

    for (subject, _) in asked.into_iter().filter(|&(_, is_asked)| is_asked) {
        if problem.frequencies.is_empty() {
            return Err(subject.refuse(Fault::NoFrequencies));
        }
        if !is_convolved && subject != Subject::Bands {
            return Err(subject.refuse(Combination::NotConvolved));
        }
    }

    if let Some(count) = wanted.bands {
        in_range("number to the octave", count as f64, BANDS_PER_OCTAVE)
            .map_err(|fault| Subject::Bands.refuse(fault))?;
    }
    Ok(())
}

/// Adds frequencies within each band to those of a `problem`, unless it has them already.
pub(super) fn hold_bands(problem: &mut Problem) {
    let Some(per_octave) = problem.wanted.bands else { return };
    if !problem.wanted.unlisted.is_empty() {
        return;
    }

    let bands = OctaveBand::among(&problem.frequencies, per_octave);
    let mut unlisted: Vec<f64> =
        bands.iter().flat_map(|band| HELD_IN_BAND.map(|fraction| band.at(fraction))).collect();
    unlisted.retain(|frequency| !problem.frequencies.contains(frequency));

    problem.frequencies.extend(&unlisted);
    problem.frequencies.sort_by(f64::total_cmp);
    problem.wanted.unlisted = unlisted;
}
