//! The fit of a material, in words and as data.

use serde::Serialize;
use tdie_solver::MaterialFit;

use crate::units::Units;

#[derive(Serialize)]
pub struct Summary {
    obstacle: usize,
    part: Option<String>,
    band: [f64; 2],
    fit_error: f64,
}

impl Summary {
    pub fn of(fit: &MaterialFit) -> Self {
        Self {
            obstacle: fit.obstacle,
            part: fit.part.clone(),
            band: fit.band,
            fit_error: fit.error,
        }
    }
}

/// The wall that has the material.
pub fn place(fit: &MaterialFit) -> String {
    let part = fit
        .part
        .as_ref()
        .map_or(String::new(), |part| format!("part `{}` of ", part.escape_debug()));
    format!("{part}obstacle {}", fit.obstacle)
}

/// The error of the fit, and what it assumes.
pub fn account(fit: &MaterialFit, units: Units) -> String {
    let [low, high] = fit.band.map(|frequency| units.frequency(frequency));
    let assumed = match fit.coefficients[..] {
        [] => "",
        _ => {
            ". Coefficients give no phase, so the wall is taken to react locally, and to be as nearly resistive as a passive one can be"
        }
    };
    format!("{} is fitted to {:.1e} from {low} to {high}{assumed}", place(fit), fit.error)
}
