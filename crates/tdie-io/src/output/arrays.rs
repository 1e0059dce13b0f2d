//! The [`Figures`] and the modes as named arrays.

use tdie_solver::{Levels, Mode, Orbit, PolarResponse, Uncertain};

use super::figures::{Column, Figures, Mutual, RADIATION, SPINORAMA, orbit_name};
use crate::array::Array;

/// An array for each of the `figures` and for the `modes`, and one for each of their axes.
pub fn of(figures: &Figures, modes: &[Mode]) -> Vec<Array> {
    let mut arrays = Vec::new();
    if !figures.frequencies.is_empty() {
        arrays.push(Array::axis("frequency", figures.frequencies.iter().copied()));
    }

    if let Some(pressure) = figures.reference_pressure {
        arrays.push(Array::plain("reference_pressure", &[], [pressure]));
    }
    if let Some(own) = &figures.levels {
        arrays.extend(levels("", "frequency", own));
    }
    if let Some(bands) = &figures.bands {
        arrays.push(Array::axis("band", bands.frequencies.iter().copied()));
        arrays.extend(levels("band_", "band", bands));
    }
    arrays.extend(figures.radiation.iter().flat_map(|rows| columns(&RADIATION, rows)));
    arrays.extend(figures.spinorama.iter().flat_map(|rows| columns(&SPINORAMA, rows)));

    if let Some(responses) = &figures.polars {
        arrays.extend(Orbit::BOTH.into_iter().flat_map(|orbit| polars(responses, orbit)));
    }
    if !figures.mutual.is_empty() {
        arrays.extend(mutual(&figures.mutual));
    }

    let frequencies = modes.iter().map(|mode| (mode.frequency, mode.frequency_error));
    let times = modes.iter().map(|mode| (mode.decay_time, mode.decay_time_error));
    arrays.push(Array::of_pairs("mode_frequencies", &["mode"], frequencies));
    arrays.push(Array::of_pairs("decay_times", &["mode"], times));
    arrays
}

fn levels(prefix: &str, axis: &str, levels: &Levels) -> Vec<Array> {
    let array = |name: &str, curves: &Vec<Vec<Uncertain>>| {
        Array::new(&format!("{prefix}{name}"), &["probe", axis], curves.concat())
    };
    let loss = levels.insertion_loss.iter().map(|curves| array("insertion_loss", curves));
    [array("spl", &levels.spl)].into_iter().chain(loss).collect()
}

fn columns<Row>(columns: &[Column<Row>], rows: &[Row]) -> Vec<Array> {
    let array =
        |(name, pick): &Column<Row>| Array::new(name, &["frequency"], rows.iter().map(pick));
    columns.iter().map(array).collect()
}

fn polars(responses: &[PolarResponse], orbit: Orbit) -> [Array; 3] {
    let own = || responses.iter().filter(|response| response.orbit == orbit);
    let name = orbit_name(orbit);
    let angle = format!("{name}_angle");
    let axes = [angle.as_str(), "frequency"];

    [
        Array::axis(&angle, own().map(|response| response.degrees)),
        Array::new(name, &axes, own().flat_map(|response| response.levels.clone())),
        Array::plain(&format!("{name}_phase"), &axes, own().flat_map(|own| own.phases.clone())),
    ]
}

fn mutual(pairs: &[Mutual]) -> [Array; 4] {
    let walls = || pairs.iter().filter(|own| own.driven == own.loaded).map(|own| own.driven as f64);
    let impedances = || pairs.iter().flat_map(|pair| &pair.impedances);
    let axes = ["driven", "loaded", "frequency"];

    [
        Array::axis("driven", walls()),
        Array::axis("loaded", walls()),
        Array::new("mutual_resistance", &axes, impedances().map(|own| own.resistance)),
        Array::new("mutual_reactance", &axes, impedances().map(|own| own.reactance)),
    ]
}
