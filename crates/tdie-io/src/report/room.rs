//! The report's section on a room: its plan, its decay with the figures of ISO 3382-1, and its
//! modes.

use tdie_solver::{Decay, Mode, Solution, rounded};

use super::axes::Quantity;
use super::html::drawn;
use super::{plan, waterfall};
use crate::plot::{Axis, Figure, Ink, Stroke, escaped};
use crate::scene::Scene;
use crate::units;

/// The lowest level that is drawn, in decibels. A free choice: T30 reads a curve down to −35 dB,
/// and this shows how it goes on from there.
const FLOOR: f64 = -50.0;
/// The most points of a curve. A free choice, which trades its detail against the page's size.
const MOST_POINTS: usize = 300;
/// Probes after this many are folded away. A free choice, which keeps the page short.
const OPEN_PROBES: usize = 2;
/// Probes after this many have a table but no figure. A free choice, which bounds the page's size.
const MOST_FIGURES: usize = 100;
/// The digits of a figure in a table. A free choice: about 1%, well below the 5% by which a
/// reverberation time must change to be heard.
const DIGITS: usize = 3;
/// The most decimals of a mode. A free choice, which bounds them if its error is zero.
const MOST_DECIMALS: f64 = 9.0;

/// The section, or nothing if the scene has no room. The `decays` of each probe follow each other.
pub fn section(scene: &Scene, solution: &Solution, decays: &[Decay]) -> String {
    if scene.problem.enclosure().is_none() {
        return String::new();
    }

    let views = drawn(&plan::views(scene));
    let waterfalls = drawn(&waterfall::figures(scene, solution, OPEN_PROBES).unwrap_or_default());

    let mut probes = String::new();
    for (index, octaves) in decays.chunk_by(|a, b| a.probe == b.probe).enumerate() {
        let open = if index < OPEN_PROBES { " open" } else { "" };
        let name = escaped(&scene.probe_name(octaves[0].probe));
        let figure =
            if index < MOST_FIGURES { figure(scene, octaves).svg() } else { String::new() };
        let table = table(scene, octaves);
        probes += &format!("<details{open}><summary>{name}</summary>{figure}{table}</details>");
    }

    let note = if decays.is_empty() {
        "There are no decay curves: they need a probe, a response over a whole octave, \
         and sound that dies away before the end."
    } else {
        "The figures follow ISO 3382-1. One is left out if the record ends less than 10 dB below \
         its range, or if the octave's filter would ring as long as the room. C80 is left out with \
         EDT, and where much stronger octaves would decide it."
    };
    format!(
        "<section id='room'><h2>The room</h2>{views}{waterfalls}{probes}<p class='note'>{note}</p></section>"
    )
}

/// The section on the resonances of a room or a cavity, or nothing if there are none.
pub fn modes(scene: &Scene, modes: &[Mode]) -> String {
    if modes.is_empty() {
        return String::new();
    }

    let frequency = Quantity::frequency(scene.units).label();
    let time = Quantity { name: "time to fall by 60 dB", unit: scene.units.symbol("s") }.label();
    let mut table = format!("<table><tr><th>{frequency}<th>{time}");
    for mode in modes {
        let frequency = with_error(mode.frequency, mode.frequency_error);
        table += &format!(
            "<tr><td>{frequency}<td>{}",
            with_error(mode.decay_time, mode.decay_time_error)
        );
    }

    format!(
        "<section id='modes'><h2>Resonances</h2>{table}</table><p class='note'>Only those that \
         the sources excite, that a receiver hears and on which two runs agree are listed.</p></section>"
    )
}

fn with_error(value: f64, error: f64) -> String {
    if value.is_infinite() {
        "no decay".to_owned()
    } else if error.is_infinite() {
        format!("{}, or far more", units::number(value))
    } else {
        // The value ends at the second digit of its error.
        let decimals = (1.0 - error.log10().floor()).clamp(0.0, MOST_DECIMALS) as usize;
        format!("{value:.decimals$} ± {error:.decimals$}")
    }
}

/// The decay curves of one probe's `octaves`.
fn figure(scene: &Scene, octaves: &[Decay]) -> Figure {
    let title = format!("Decay at {}", scene.probe_name(octaves[0].probe));
    let time = Quantity { name: "time after the direct sound", unit: scene.units.symbol("s") };
    let energy = Axis::linear("remaining energy (dB re all of it)").between(FLOOR, 0.0);
    let mut figure = Figure::new(title, Axis::linear(time.label()), energy);

    for (index, decay) in octaves.iter().enumerate() {
        let above_floor = decay.levels.partition_point(|&level| level >= FLOOR);
        let samples = (0..above_floor).step_by(above_floor.div_ceil(MOST_POINTS).max(1));
        let points = samples.map(|sample| [sample as f64 * decay.step, decay.levels[sample]]);
        let label = scene.units.frequency(decay.frequency);
        figure.curve(label, Stroke::Solid, Ink::Series(index), points);
    }
    figure
}

/// The reverberation times and the clarity of one probe's `octaves`.
fn table(scene: &Scene, octaves: &[Decay]) -> String {
    let [edt, t20, t30] =
        ["EDT", "T20", "T30"].map(|name| Quantity { name, unit: scene.units.symbol("s") }.label());
    let mut html = format!("<table><tr><th>octave<th>{edt}<th>{t20}<th>{t30}<th>C80 (dB)");

    for decay in octaves {
        html += &format!("<tr><th>{}", scene.units.frequency(decay.frequency));
        for value in [decay.edt, decay.t20, decay.t30, decay.c80] {
            let cell = value.map_or("–".to_owned(), |value| rounded(value, DIGITS));
            html += &format!("<td>{cell}");
        }
    }
    html + "</table>"
}
