//! The report's sections on the polars, and on the power and the impedance of the sources.

use tdie_solver::{Orbit, PolarResponse, Radiation, Spinorama};

use super::axes::Quantity;
use super::curves::Curves;
use super::directivity::{AngleMap, map_axis};
use super::html::section;
use crate::output::{Figures, orbit_name};
use crate::plot::Figure;
use crate::scene::Scene;

const INDEX: Quantity = Quantity { name: "directivity index", unit: "dB" };
const IMPEDANCE: Quantity = Quantity { name: "impedance over ρc", unit: "" };

/// Both sections, as far as there are `figures` for them.
pub fn sections(scene: &Scene, figures: &Figures) -> String {
    let plots = Plots { scene, frequencies: &figures.frequencies };

    let mut polars = Vec::new();
    if let Some((curves, responses)) = figures.spinorama.as_ref().zip(figures.polars.as_ref()) {
        polars.extend(plots.spinorama(curves).into_iter().flatten());
        polars.extend(Orbit::BOTH.into_iter().filter_map(|orbit| plots.map(responses, orbit)));
    }

    let radiation = figures.radiation.iter().flat_map(|rows| plots.radiation(rows)).flatten();
    section("Polars", &polars) + &section("Radiation", &radiation.collect::<Vec<_>>())
}

struct Plots<'a> {
    scene: &'a Scene,
    frequencies: &'a [f64],
}

impl Plots<'_> {
    fn curves(&self) -> Curves {
        Curves::new(self.scene.units)
    }

    fn spinorama(&self, rows: &[Spinorama]) -> [Option<Figure>; 2] {
        let at = self.frequencies;
        let levels = self
            .curves()
            .with("on axis", at, rows, |row| row.on_axis)
            .with("listening window", at, rows, |row| row.listening_window)
            .with("early reflections", at, rows, |row| row.early_reflections)
            .with("sound power", at, rows, |row| row.sound_power)
            .with("in a room", at, rows, |row| row.in_room);
        let indices = self
            .curves()
            .with("sound power", at, rows, |row| row.sound_power_index)
            .with("early reflections", at, rows, |row| row.early_reflections_index);

        [
            levels.figure("The curves of CTA-2034", Quantity::pressure_level(self.scene)),
            indices.figure("The listening window over the others", INDEX),
        ]
    }

    /// The map of one `orbit`, if it has a point on the axis.
    fn map(&self, responses: &[PolarResponse], orbit: Orbit) -> Option<Figure> {
        let axis = map_axis(self.scene, self.frequencies)?;
        let own = || responses.iter().filter(|response| response.orbit == orbit);

        let map = AngleMap {
            title: format!("The {} circle", orbit_name(orbit)),
            origin: "the axis".to_owned(),
            angles: own().map(|response| response.degrees).collect(),
            curves: own().map(|response| axis.values(&response.levels)).collect(),
            reference: axis.values(&own().find(|response| response.degrees == 0.0)?.levels),
        };
        Some(map.chart(axis)?.figure)
    }

    fn radiation(&self, rows: &[Radiation]) -> [Option<Figure>; 3] {
        let at = self.frequencies;
        let power = self.curves().with("", at, rows, |row| row.power_level);
        let index = self.curves().with("", at, rows, |row| row.directivity_index);
        let impedance = self
            .curves()
            .with("resistance", at, rows, |row| row.impedance.resistance)
            .with("reactance", at, rows, |row| row.impedance.reactance);

        [
            power.figure("Sound power", Quantity::level("dB re 1 pW")),
            index.figure("The axis over the whole sphere", INDEX),
            impedance.figure("Radiation impedance", IMPEDANCE),
        ]
    }
}
