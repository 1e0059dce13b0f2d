//! The report's section on one kind of receiver: its figures, and the menu that picks among them.

use tdie_solver::{Solution, Transfer};

use super::chart::Chart;
use super::circles::Circle;
use super::kind::Kind;
use super::{directivity, responses, signals};
use crate::output::Figures;
use crate::plot::escaped;
use crate::scene::Scene;

/// What the receivers heard.
pub struct Responses<'a> {
    /// The signals at every step of the solver.
    pub dense: &'a Solution,
    pub transfer: Option<&'a Transfer>,
    pub figures: &'a Figures,
}

/// The section, or nothing if there is no receiver of this `kind`.
pub fn section(scene: &Scene, kind: Kind, responses: &Responses) -> String {
    let dense = responses.dense;
    if kind.count(dense) == 0 {
        return String::new();
    }

    let (title, noun) = match kind {
        Kind::Probe => ("Probes", "probe"),
        Kind::Direction => ("Far field", "direction"),
    };
    let names = kind.names_with_places(scene);
    let options: String = names.iter().map(|name| format!("<option>{}", escaped(name))).collect();
    let figures = figures(scene, kind, responses);
    let note = if dense.has_automatic_signal() {
        "<p class='note'>The signals in time answer the pulse in signal.csv.</p>"
    } else {
        ""
    };

    format!(
        "<section class='receivers'><h2>{title}</h2><div class='picker'>\
         <select aria-label='Show a {noun}'><option>Show a {noun}…{options}</select>\
         <span class='chips'></span></div>{figures}{note}</section>"
    )
}

/// The figures by frequency, then those by angle, and then those in time.
fn figures(scene: &Scene, kind: Kind, responses: &Responses) -> String {
    let Responses { dense, transfer, figures } = *responses;
    let mut html = String::new();

    let count = kind.count(dense);
    match transfer.and_then(|transfer| responses::charts(kind, scene, count, transfer)) {
        Some(charts) => html.extend(charts.iter().map(Chart::html)),
        None => html.extend(responses::spectra(kind, scene.units, dense).as_ref().map(Chart::html)),
    }
    if kind == Kind::Probe {
        html.extend(responses::level_charts(scene, figures).iter().map(Chart::html));
    }

    for circle in Circle::all(scene, kind) {
        let circle = directivity::about_axis(scene, kind, circle, transfer);
        if let Some(transfer) = transfer
            && let Some(map) = directivity::map(scene, kind, &circle, transfer)
        {
            html += &map.html();
        }
        html += &directivity::polar(scene, kind, &circle, dense, transfer).svg();
    }

    html.extend(signals::charts(kind, scene.units, dense).iter().map(Chart::html));
    html
}
