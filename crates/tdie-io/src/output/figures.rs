//! The figures that people hand in, as a scene asks for them.

use tdie_solver::{
    Impedance, Levels, NoTransfer, Orbit, PolarResponse, Quantities, Radiation, Spinorama,
    Uncertain,
};

use crate::scene::Scene;
use crate::units::Units;

/// The name of a column, and how to pick its figure from a row.
pub type Column<Row> = (&'static str, fn(&Row) -> Uncertain);

pub const RADIATION: [Column<Radiation>; 5] = [
    ("power", |row| row.power),
    ("power_level", |row| row.power_level),
    ("directivity_index", |row| row.directivity_index),
    ("resistance", |row| row.impedance.resistance),
    ("reactance", |row| row.impedance.reactance),
];

pub const SPINORAMA: [Column<Spinorama>; 7] = [
    ("on_axis", |row| row.on_axis),
    ("listening_window", |row| row.listening_window),
    ("early_reflections", |row| row.early_reflections),
    ("sound_power", |row| row.sound_power),
    ("early_reflections_index", |row| row.early_reflections_index),
    ("sound_power_index", |row| row.sound_power_index),
    ("in_room", |row| row.in_room),
];

/// The impedance from one moving wall of a sweep to another, at each frequency.
pub struct Mutual {
    pub driven: usize,
    pub loaded: usize,
    pub impedances: Vec<Impedance>,
}

/// The figures of one solution, or of the sum of a sweep's. Any that is not wanted is missing.
#[derive(Default)]
pub struct Figures {
    /// The frequencies of all but the bands, in increasing order.
    pub frequencies: Vec<f64>,
    /// The pressure from which levels count, if the scene has SI units.
    pub reference_pressure: Option<f64>,
    pub levels: Option<Levels>,
    pub bands: Option<Levels>,
    pub radiation: Option<Vec<Radiation>>,
    pub polars: Option<Vec<PolarResponse>>,
    pub spinorama: Option<Vec<Spinorama>>,
    /// Each two moving walls of a sweep, by the one that is driven and then by the other.
    pub mutual: Vec<Mutual>,
    /// Why a figure that was asked for is missing.
    pub warnings: Vec<String>,
}

impl Figures {
    /// The figures that a `scene` asks for, from its `quantities`.
    pub fn new(scene: &Scene, quantities: &Quantities) -> Self {
        let problem = &scene.problem;
        if problem.frequency_list().is_empty() {
            return Self::default();
        }

        let is_si = scene.units == Units::Si;
        let has_levels = is_si && !problem.probe_points().is_empty();
        let mut figures = Self {
            frequencies: quantities.frequencies(),
            reference_pressure: is_si.then(|| problem.reference_pressure()),
            levels: has_levels.then(|| quantities.levels()),
            radiation: quantities.radiation(),
            polars: quantities.polars(),
            spinorama: quantities.spinorama(),
            ..Self::default()
        };
        if scene.separation.each_source {
            figures.mutual = mutual_impedances(scene.solutions(), quantities);
        }

        match quantities.band_levels() {
            Ok(Some(bands)) if bands.frequencies.is_empty() => figures.warnings.push(
                "bands.csv is left out, since no band lies wholly within the frequencies: widen them"
                    .to_owned(),
            ),
            Ok(bands) => figures.bands = bands,
            Err(cause) => figures.warnings.push(format!("bands.csv is left out: {cause}")),
        }
        figures
    }

    /// No figures, and a warning that gives the `cause`.
    pub fn left_out(cause: NoTransfer) -> Self {
        let warning = format!("the tables of levels and sums are left out: {cause}");
        Self { warnings: vec![warning], ..Self::default() }
    }
}

pub fn orbit_name(orbit: Orbit) -> &'static str {
    match orbit {
        Orbit::Horizontal => "horizontal",
        Orbit::Vertical => "vertical",
    }
}

fn mutual_impedances(sources: usize, sum: &Quantities) -> Vec<Mutual> {
    let is_wall = |&source: &usize| sum.mutual_impedance(source, source).is_some();
    let walls: Vec<usize> = (0..sources).filter(is_wall).collect();

    let mut pairs = Vec::new();
    for &driven in &walls {
        for &loaded in &walls {
            let impedances = sum.mutual_impedance(driven, loaded).unwrap_or_default();
            pairs.push(Mutual { driven, loaded, impedances });
        }
    }
    pairs
}
