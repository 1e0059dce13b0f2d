//! The report's plots of each material's fit against its data.

use tdie_solver::MaterialFit;

use super::chart::Quantity;
use crate::materials::{account, place};
use crate::plot::{Axis, Figure, Ink, Stroke, escaped};
use crate::units::Units;

/// The most materials that are drawn, and the most points of each curve.
const MOST_FIGURES: usize = 24;
const POINTS: usize = 200;

fn figure(units: Units, fit: &MaterialFit) -> Figure {
    let given = fit.coefficients.iter().map(|row| row.0);
    let (low, high) =
        (given.clone().fold(fit.band[0], f64::min) / 1.3, 1.3 * given.fold(fit.band[1], f64::max));
    let x = Axis::log(Quantity { name: "frequency", unit: units.symbol("Hz") }.label())
        .between(low, high);
    let y =
        Axis::linear(if fit.coefficients.is_empty() { "ρc/Z" } else { "ρc/Z, and absorption" });
    let mut figure = Figure::new(format!("Material of {}", place(fit)), x, y);
    let model = || {
        (0..=POINTS)
            .map(|k| low * (high / low).powf(k as f64 / POINTS as f64))
            .map(|f| (f, fit.at(f)))
    };
    figure.curve(
        "real part",
        Stroke::Solid,
        Ink::Series(0),
        model().map(|(f, at)| [f, at.admittance.re]),
    );
    figure.curve(
        "imaginary part",
        Stroke::Solid,
        Ink::Series(1),
        model().map(|(f, at)| [f, at.admittance.im]),
    );
    let shown: Vec<_> =
        fit.admittances.iter().filter(|row| (low..=high).contains(&row.0)).collect();
    let data = || shown.iter().step_by(shown.len().div_ceil(POINTS).max(1));
    figure.curve("", Stroke::Dots, Ink::Series(0), data().map(|(f, value)| [*f, value.re]));
    figure.curve("", Stroke::Dots, Ink::Series(1), data().map(|(f, value)| [*f, value.im]));
    if !fit.coefficients.is_empty() {
        figure.curve(
            "absorption",
            Stroke::Solid,
            Ink::Series(2),
            model().map(|(f, at)| [f, at.absorption]),
        );
        figure.curve(
            "",
            Stroke::Dots,
            Ink::Series(2),
            fit.coefficients.iter().map(|&(f, value)| [f, value]),
        );
    }
    figure
}

pub fn section(units: Units, fits: &[MaterialFit]) -> String {
    if fits.is_empty() {
        return String::new();
    }
    let figures: String =
        fits.iter().take(MOST_FIGURES).map(|fit| figure(units, fit).svg()).collect();
    let note =
        |fit| format!("<p class='note'>The material of {}.</p>", escaped(&account(fit, units)));
    let notes: String = fits.iter().map(note).collect();
    format!(
        "<section id='materials'><h2>Materials</h2>{figures}<p class='note'>Lines are the passive model that was solved for, and dots the data.</p>{notes}</section>"
    )
}
