//! The materials of a problem, fitted over the frequencies that its sources hold.

use rayon::prelude::*;

use super::interfaces::{Boundaries, Interface};
use super::sources::Sources;
use crate::materials::{FitRequest, MaterialFit};
use crate::problem::Problem;

/// The fraction of a signal's energy that may lie beyond either end of its band.
///
/// Free choice: that is 1% of the amplitude, where a poor fit then matters little.
const ENERGY_OUTSIDE: f64 = 1e-4;

/// The greatest ratio of the highest frequency of a signal's band to its lowest.
///
/// Free choice: a pulse reaches down to zero, and each further decade costs the fit more poles.
const WIDEST_BAND: f64 = 100.0;

/// The lowest and the highest frequency that matter, in cycles.
pub(super) fn band_of_interest(problem: &Problem, sources: &Sources) -> [f64; 2] {
    let mut frequencies = problem.frequencies.clone();
    if !sources.is_automatic {
        let bands = sources.spectra.iter().filter_map(|spectrum| spectrum.band(ENERGY_OUTSIDE));
        frequencies.extend(bands.flat_map(|[low, high]| [low.max(high / WIDEST_BAND), high]));
    }
    frequencies.retain(|&frequency| frequency > 0.0);

    // Silent sources have no band, and any frequency then serves.
    let fallback = 1.0 / sources.end;
    let lowest = frequencies.iter().copied().reduce(f64::min).unwrap_or(fallback);
    let highest = frequencies.iter().copied().reduce(f64::max).unwrap_or(fallback);
    [lowest, highest]
}

/// The fit of each interface that has a material, in the order of the interfaces.
pub(super) fn fit_materials(
    problem: &Problem,
    boundaries: &Boundaries,
    band: [f64; 2],
) -> Vec<MaterialFit> {
    let request = FitRequest {
        band,
        has_given_frequencies: !problem.frequencies.is_empty(),
        sound_speed: problem.sound_speed,
        density: problem.density,
        tolerance: problem.tolerance(),
    };
    let fit = |interface: &Interface| {
        let material = interface.law.material()?;
        Some(MaterialFit::new(interface.obstacle, interface.part.clone(), material, request))
    };

    boundaries.interfaces.par_iter().filter_map(fit).collect()
}
