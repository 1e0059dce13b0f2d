//! Frequency responses of spheres: their true errors against the tolerance and the error column.

use anyhow::Result;
use tdie_io::plot::{Axis, Figure, Ink, Stroke};

use crate::bounds::{ESTIMATE_FACTOR, at_most};
use crate::experiments::response::{Receivers, Response, Row};
use crate::experiments::scatter::WALLS;
use crate::findings::Findings;
use crate::fit::{greatest, least};
use crate::lab::{Lab, Size};

/// An error or an estimate matters from this share of the tolerance on. A free choice: below it, no
/// estimate within a factor of ten could change whether the tolerance is met.
const MATTERS: f64 = 0.1;

/// A tolerance, and the band over which it is asked for.
#[derive(Clone, Copy)]
struct Request {
    tolerance: f64,
    /// The highest k a.
    highest: f64,
}

/// The ratios that the claims are about, from every frequency of every run.
#[derive(Default)]
struct Ratios {
    /// Each error over its tolerance.
    errors: Vec<f64>,
    /// The estimate over the error, wherever the error matters.
    estimates: Vec<f64>,
    /// The estimate over the error, wherever the estimate matters.
    alarms: Vec<f64>,
}

pub fn run(lab: &Lab) -> Result<Findings> {
    let mut findings = Findings::default();
    let requests = requests(lab.size);
    let mut ratios = Ratios::default();
    for &request in &requests {
        let figure = measure(lab, request, &mut ratios)?;
        findings.figure(format!("errors-{:e}-{}", request.tolerance, request.highest), figure);
    }

    let runs = requests.len() * WALLS.len() * Receivers::ALL.len();
    ratios.judge(runs, &mut findings);
    findings.note(format!(
        "Lines are true errors, and dots the error column. An error matters from {MATTERS} of the \
         tolerance on. Where the finest run is the result, its estimate is a bound, which may be \
         far above a small error."
    ));
    Ok(findings)
}

/// Each tolerance comes with about the highest k a that two cores reach in a minute.
fn requests(size: Size) -> Vec<Request> {
    let pairs: &[(f64, f64)] = size.pick(
        &[(3e-2, 3.0)],
        &[(3e-2, 8.0), (1e-2, 1.0), (1e-3, 5.0), (1e-4, 3.0), (1e-6, 1.5)],
        &[
            (3e-2, 16.0),
            (3e-2, 0.1),
            (1e-2, 6.0),
            (1e-3, 12.0),
            (1e-4, 6.0),
            (1e-5, 4.0),
            (1e-6, 3.0),
        ],
    );
    pairs.iter().map(|&(tolerance, highest)| Request { tolerance, highest }).collect()
}

/// Runs one `request` on each wall and each kind of receiver. Adds to the `ratios`, and returns the
/// figure.
fn measure(lab: &Lab, request: Request, ratios: &mut Ratios) -> Result<Figure> {
    let Request { tolerance, highest } = request;
    let title = format!("True errors and their estimates for a tolerance of {tolerance:e}");
    let mut figure = Figure::new(title, Axis::log("k a"), Axis::log("relative error"));

    for (index, (name, wall)) in WALLS.into_iter().enumerate() {
        let runs = Receivers::ALL.map(|receivers| Response { wall, receivers, tolerance, highest });
        // The curves of one wall share a colour, so the legend names only the first.
        let mut label = name;
        for rows in lab.run_all(&runs)? {
            ratios.add(&rows, tolerance);
            let errors = rows.iter().map(|row| [row.wavenumber, row.error]);
            let estimates = rows.iter().map(|row| [row.wavenumber, row.estimate]);
            figure.curve(label, Stroke::Solid, Ink::Series(index), errors);
            figure.curve("", Stroke::Dots, Ink::Series(index), estimates);
            label = "";
        }
    }

    figure.curve("tolerance", Stroke::Guide, Ink::Black, [[1e-9, tolerance], [1e9, tolerance]]);
    Ok(figure)
}

impl Ratios {
    fn add(&mut self, rows: &[Row], tolerance: f64) {
        for Row { error, estimate, .. } in rows {
            self.errors.push(error / tolerance);
            if *error > MATTERS * tolerance {
                self.estimates.push(estimate / error);
            }
            if *estimate > MATTERS * tolerance {
                self.alarms.push(estimate / error);
            }
        }
    }

    fn judge(self, runs: usize, findings: &mut Findings) {
        // This is what a tolerance promises.
        let what = format!("Largest error over tolerance, at any frequency of {runs} runs");
        findings.claim(what, "at most 1", greatest(self.errors), at_most(1.0));

        // There may be no row that matters, so the extremes start from the ideal ratio of 1.
        let rows = self.estimates.len();
        let largest = greatest(self.estimates.iter().copied()).max(1.0);
        let smallest = least(self.estimates).min(1.0);
        for (extreme, ratio) in [("Largest", largest), ("Least", smallest)] {
            findings.claim(
                format!("{extreme} estimate over error, of {rows} rows that matter"),
                format!("from 1 to {ESTIMATE_FACTOR}"),
                ratio,
                1.0..=ESTIMATE_FACTOR,
            );
        }

        let what = "Largest estimate over an error that is too small to matter";
        findings.report(what, "at least 1", greatest(self.alarms).max(1.0));
    }
}
