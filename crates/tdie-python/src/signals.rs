//! A solution's arrays as the bytes of doubles, which NumPy takes over.

use pyo3::prelude::*;
use tdie::io::Status;
use tdie::{Complex64, Solution};

#[pyclass(frozen, get_all)]
#[derive(Clone)]
pub struct Spectra {
    frequencies: Vec<u8>,
    probes: Vec<u8>,
    far_field: Vec<u8>,
    errors: Option<Vec<u8>>,
}

/// Each array holds one receiver after another.
#[pyclass(frozen, get_all)]
#[derive(Clone)]
pub struct Signals {
    probes: usize,
    directions: usize,
    times: Vec<u8>,
    scattered: Vec<u8>,
    total: Vec<u8>,
    far_field: Vec<u8>,
    spectra: Option<Spectra>,
    error_estimate: Option<f64>,
}

fn reals<'a>(rows: impl IntoIterator<Item = &'a [f64]>) -> Vec<u8> {
    rows.into_iter().flatten().flat_map(|value| value.to_ne_bytes()).collect()
}

fn complexes<'a>(rows: impl Iterator<Item = &'a [Complex64]>) -> Vec<u8> {
    rows.flatten().flat_map(|value| [value.re, value.im]).flat_map(f64::to_ne_bytes).collect()
}

impl Signals {
    pub fn new(solution: &Solution, status: Status) -> Self {
        let (probes, directions) = (solution.probes(), solution.directions());
        let spectra =
            solution.transfer().ok().filter(|_| status != Status::Unstable).map(|transfer| {
                Spectra {
                    frequencies: reals([transfer.frequencies()]),
                    probes: complexes((0..probes).map(|k| transfer.probe(k))),
                    far_field: complexes((0..directions).map(|k| transfer.far_field(k))),
                    errors: transfer.errors().map(|errors| reals([errors])),
                }
            });
        Self {
            probes,
            directions,
            times: reals([solution.times()]),
            scattered: reals((0..probes).map(|k| solution.scattered(k))),
            total: reals((0..probes).map(|k| solution.total(k))),
            far_field: reals((0..directions).map(|k| solution.far_field(k))),
            spectra,
            error_estimate: solution.error_estimate(),
        }
    }
}
