//! The report's decay curves of a room, with the figures of ISO 3382-1.

use tdie_solver::{Decay, rounded};

use super::chart::Quantity;
use crate::plot::{Axis, Figure, Ink, Stroke, escaped};
use crate::scene::Scene;

/// The lowest level that is drawn, in decibels, and the most points of a curve.
const FLOOR: f64 = -50.0;
const POINTS: usize = 300;
/// Later probes are folded away, and these many are drawn.
const OPEN: usize = 2;
const MOST_FIGURES: usize = 100;

fn figure(scene: &Scene, octaves: &[Decay]) -> Figure {
    let x = Axis::linear(
        Quantity { name: "time after the direct sound", unit: scene.units.symbol("s") }.label(),
    );
    let title = format!("Decay at {}", scene.probe_name(octaves[0].probe));
    let mut figure =
        Figure::new(title, x, Axis::linear("remaining energy (dB)").between(FLOOR, 0.0));
    for (index, decay) in octaves.iter().enumerate() {
        let levels = &decay.levels[..decay.levels.partition_point(|&level| level >= FLOOR)];
        let points = levels.iter().enumerate().step_by(levels.len().div_ceil(POINTS).max(1));
        let label = scene.units.frequency(decay.frequency);
        figure.curve(
            label,
            Stroke::Solid,
            Ink::Series(index),
            points.map(|(k, &level)| [k as f64 * decay.step, level]),
        );
    }
    figure
}

fn table(scene: &Scene, octaves: &[Decay]) -> String {
    let row = |decay: &Decay| {
        let cells = [decay.edt, decay.t20, decay.t30, decay.c80]
            .map(|value| value.map_or("–".to_owned(), |value| rounded(value, 3)));
        format!("<tr><th>{}<td>{}", scene.units.frequency(decay.frequency), cells.join("<td>"))
    };
    let [edt, t20, t30] =
        ["EDT", "T20", "T30"].map(|name| Quantity { name, unit: scene.units.symbol("s") }.label());
    format!(
        "<table><tr><th>octave<th>{edt}<th>{t20}<th>{t30}<th>C80 (dB){}</table>",
        octaves.iter().map(row).collect::<String>()
    )
}

pub fn section(scene: &Scene, decays: &[Decay]) -> String {
    if scene.problem.enclosure().is_none() {
        return String::new();
    }
    let of_probe = |(index, octaves): (usize, &[Decay])| {
        let figure =
            if index < MOST_FIGURES { figure(scene, octaves).svg() } else { String::new() };
        let (open, name) =
            (if index < OPEN { " open" } else { "" }, escaped(&scene.probe_name(octaves[0].probe)));
        format!(
            "<details{open}><summary>{name}</summary>{figure}{}</details>",
            table(scene, octaves)
        )
    };
    let probes: String =
        decays.chunk_by(|a, b| a.probe == b.probe).enumerate().map(of_probe).collect();
    let note = match decays {
        [] => {
            "There are no decay curves: they need a probe, a response over a whole octave, and sound that dies away before the end."
        }
        _ => {
            "The figures follow ISO 3382-1. One is left out if the record ends less than 10 dB below its range, or if the octave's filter would ring as long as the room."
        }
    };
    format!("<section id='room'><h2>The room</h2>{probes}<p class='note'>{note}</p></section>")
}
