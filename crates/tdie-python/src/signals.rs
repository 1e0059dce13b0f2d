//! A solution's arrays as the bytes of doubles, which NumPy takes over.

use pyo3::prelude::*;
use tdie::io::{Outcome, Status};
use tdie::{Complex64, Solution};

/// The signals in time. Each array holds one receiver after another.
#[pyclass(frozen, get_all)]
#[derive(Clone)]
pub struct Signals {
    /// The number of probes.
    probes: usize,
    /// The number of directions of the far field.
    directions: usize,
    times: Vec<u8>,
    scattered: Vec<u8>,
    total: Vec<u8>,
    far_field: Vec<u8>,
    /// The transfer functions, unless the solution has none or grew.
    spectra: Option<Spectra>,
    error_estimate: Option<f64>,
    figures: Figures,
}

/// The levels and their like, of one solution or of a sweep's sum.
#[pyclass(frozen, get_all)]
#[derive(Clone, Default)]
pub struct Figures {
    arrays: Vec<Array>,
    probe_names: Vec<String>,
    /// The name of the source, if it is one of a sweep.
    name: Option<String>,
}

/// Numbers along some axes, each with a bound on its error.
#[pyclass(frozen, get_all)]
#[derive(Clone)]
pub struct Array {
    name: String,
    axes: Vec<String>,
    values: Vec<u8>,
    errors: Vec<u8>,
}

/// The transfer functions. Each complex array holds one receiver after another.
#[pyclass(frozen, get_all)]
#[derive(Clone)]
pub struct Spectra {
    frequencies: Vec<u8>,
    probes: Vec<u8>,
    far_field: Vec<u8>,
    /// The estimated error at each frequency, if there was a tolerance.
    errors: Option<Vec<u8>>,
}

impl Signals {
    pub fn of(outcome: &Outcome) -> Self {
        let solution = &outcome.solution;
        let probes = solution.probes();
        let directions = solution.directions();

        Self {
            probes,
            directions,
            times: real_bytes([solution.times()]),
            scattered: real_bytes((0..probes).map(|probe| solution.scattered(probe))),
            total: real_bytes((0..probes).map(|probe| solution.total(probe))),
            far_field: real_bytes((0..directions).map(|direction| solution.far_field(direction))),
            spectra: if outcome.status == Status::Unstable { None } else { Spectra::of(solution) },
            error_estimate: solution.error_estimate(),
            figures: Figures::of(outcome),
        }
    }
}

impl Figures {
    pub fn of(outcome: &Outcome) -> Self {
        let array = |own: &tdie::io::Array| Array {
            name: own.name.clone(),
            axes: own.axes.clone(),
            values: real_bytes([&own.values[..]]),
            errors: real_bytes([&own.errors[..]]),
        };
        Self {
            arrays: outcome.arrays.iter().map(array).collect(),
            probe_names: outcome.probe_names.clone(),
            name: outcome.name.clone(),
        }
    }
}

impl Spectra {
    fn of(solution: &Solution) -> Option<Self> {
        let transfer = solution.transfer().ok()?;
        let probes = (0..solution.probes()).map(|probe| transfer.probe(probe));
        let far_field = (0..solution.directions()).map(|direction| transfer.far_field(direction));

        Some(Self {
            frequencies: real_bytes([transfer.frequencies()]),
            probes: complex_bytes(probes),
            far_field: complex_bytes(far_field),
            errors: transfer.errors().map(|errors| real_bytes([errors])),
        })
    }
}

fn real_bytes<'a>(rows: impl IntoIterator<Item = &'a [f64]>) -> Vec<u8> {
    rows.into_iter().flatten().flat_map(|value| value.to_ne_bytes()).collect()
}

fn complex_bytes<'a>(rows: impl Iterator<Item = &'a [Complex64]>) -> Vec<u8> {
    let parts = rows.flatten().flat_map(|value| [value.re, value.im]);
    parts.flat_map(f64::to_ne_bytes).collect()
}
