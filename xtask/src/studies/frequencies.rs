//! Frequency responses of spheres against the Mie series: true errors, the tolerance and the error column.

use std::f64::consts::TAU;

use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};
use tdie::{Complex64, Point, Problem, Settings, Signal, Source, Wall};
use tdie_io::plot::{Axis, Figure, Ink, Stroke};
use tdie_tests::shapes::Shape;
use tdie_tests::sphere::{Listener, scattered};

use crate::experiments::automatic::WALLS;
use crate::findings::Findings;
use crate::lab::{Experiment, Lab};

/// In the light, in the shadow, and on the wall.
const PROBES: [Point; 3] = [[1.3, 0.1, 0.8], [0.0, 0.0, -1.5], [0.6, 0.0, 0.8]];
/// The lowest k a. A rigid sphere's echo is 90 dB below its radius there.
const LOWEST: f64 = 0.005;
/// An error matters from this fraction of the tolerance on.
const MATTERS: f64 = 0.1;

#[derive(Debug, Clone, Copy)]
enum Receivers {
    Probes,
    /// The direction back to the source alone, whose echo is weak and has nulls.
    Echo,
    FarField,
}

#[derive(Debug)]
struct Sweep {
    wall: Wall,
    receivers: Receivers,
    tolerance: f64,
    /// The highest k a.
    highest: f64,
}

/// The errors at one frequency, in the norm of the tolerance.
#[derive(Serialize, Deserialize)]
struct Row {
    wavenumber: f64,
    error: f64,
    estimate: f64,
}

impl Sweep {
    fn listeners(&self) -> Vec<Listener> {
        match self.receivers {
            Receivers::Probes => PROBES.map(Listener::At).into(),
            Receivers::Echo => vec![Listener::Towards([0.0, 0.0, 1.0])],
            Receivers::FarField => PROBES.map(Listener::Towards).into(),
        }
    }

    /// The series has the opposite time factor.
    fn exact(&self, k: f64, listener: Listener) -> Complex64 {
        let incident = if let Listener::At(point) = listener {
            Complex64::cis(-k * point[2])
        } else {
            Complex64::ZERO
        };
        (scattered(self.wall, k, listener) + incident).conj()
    }
}

impl Experiment for Sweep {
    type Outcome = Vec<Row>;

    fn perform(&self) -> Result<Vec<Row>> {
        // Quarter octaves, so that each row has one neighbour on either side within a third.
        let all = (0..).map(|k| self.highest * 0.5_f64.powf(0.25 * f64::from(k)));
        let problem = Problem::until_silent()
            .frequencies(all.take_while(|&k| k >= LOWEST).map(|k| k / TAU))
            .source(Source::plane([0.0, 0.0, -1.0], Signal::automatic()))
            .settings(Settings::default().tolerance(self.tolerance));
        let problem =
            Shape::Sphere.obstacles(self.wall).into_iter().fold(problem, Problem::obstacle);
        let listeners = self.listeners();
        let add = |problem: Problem, listener: &Listener| match *listener {
            Listener::At(point) => problem.probes([point]),
            Listener::Towards(direction) => problem.far_field([direction]),
        };
        let transfer = listeners.iter().fold(problem, add).solve()?.transfer()?;
        let found = |index: usize| match self.receivers {
            Receivers::Probes => transfer.probe(index),
            _ => transfer.far_field(index),
        };
        let wavenumbers: Vec<f64> = transfer.frequencies().iter().map(|f| TAU * f).collect();
        let exact: Vec<Vec<Complex64>> = wavenumbers
            .iter()
            .map(|&k| listeners.iter().map(|&at| self.exact(k, at)).collect())
            .collect();
        let row = |(row, &estimate): (usize, &f64)| {
            let around = exact[row.saturating_sub(1)..exact.len().min(row + 2)].iter().flatten();
            let errors = exact[row]
                .iter()
                .enumerate()
                .map(|(index, value)| (found(index)[row] - value).norm());
            let error =
                errors.fold(0.0, f64::max) / around.map(|value| value.norm()).fold(0.0, f64::max);
            Row { wavenumber: wavenumbers[row], error, estimate }
        };
        Ok(transfer.errors().context("there is no estimate")?.iter().enumerate().map(row).collect())
    }
}

pub fn run(lab: &Lab) -> Result<Findings> {
    let mut findings = Findings::default();
    // Each tolerance with the highest k a that two cores reach in a minute or so.
    let levels: &[[f64; 2]] = lab.size.pick(
        &[[3e-2, 3.0]],
        &[[3e-2, 8.0], [1e-2, 1.0], [1e-3, 5.0], [1e-4, 3.0], [1e-6, 1.5]],
        &[
            [3e-2, 16.0],
            [3e-2, 0.1],
            [1e-2, 6.0],
            [1e-3, 12.0],
            [1e-4, 6.0],
            [1e-5, 4.0],
            [1e-6, 3.0],
        ],
    );
    let (mut worst, mut caution, mut ratios) = (0.0_f64, 1.0_f64, Vec::new());
    for &[tolerance, highest] in levels {
        let title = format!("True errors and their estimates for a tolerance of {tolerance:e}");
        let mut figure = Figure::new(title, Axis::log("k a"), Axis::log("relative error"));
        for (ink, (name, wall)) in WALLS.into_iter().enumerate() {
            let kinds = [Receivers::Probes, Receivers::Echo, Receivers::FarField];
            let sweeps = kinds.map(|receivers| Sweep { wall, receivers, tolerance, highest });
            for (index, rows) in lab.run_all(&sweeps)?.into_iter().enumerate() {
                worst = rows.iter().map(|row| row.error / tolerance).fold(worst, f64::max);
                ratios.extend(
                    rows.iter()
                        .filter(|row| row.error > MATTERS * tolerance)
                        .map(|row| row.estimate / row.error),
                );
                let alarms = rows.iter().filter(|row| row.estimate > MATTERS * tolerance);
                caution = alarms.map(|row| row.estimate / row.error).fold(caution, f64::max);
                let points =
                    |part: fn(&Row) -> f64| rows.iter().map(move |row| [row.wavenumber, part(row)]);
                figure.curve(
                    if index == 0 { name } else { "" },
                    Stroke::Solid,
                    Ink::Series(ink),
                    points(|row| row.error),
                );
                figure.curve("", Stroke::Dots, Ink::Series(ink), points(|row| row.estimate));
            }
        }
        figure.curve("tolerance", Stroke::Guide, Ink::Black, [[1e-9, tolerance], [1e9, tolerance]]);
        findings.figure(format!("errors-{tolerance:e}-{highest}"), figure);
    }
    let what =
        format!("Largest error over tolerance, at any frequency of {} runs", 9 * levels.len());
    findings.claim(what, "at most 1", worst, 0.0..=1.0);
    for (name, extreme) in [("Largest", f64::max as fn(f64, f64) -> f64), ("Least", f64::min)] {
        let what = format!("{name} estimate over error, of {} rows that matter", ratios.len());
        findings.claim(
            what,
            "within a factor of 10",
            ratios.iter().copied().fold(1.0, extreme),
            0.1..=10.0,
        );
    }
    findings.report(
        "Largest estimate over an error that is too small to matter",
        "at least 1",
        caution,
    );
    findings.note(format!(
        "Lines are true errors, and dots the error column. An error matters from {MATTERS} of the tolerance on. \
         Where the finest run is the result, its estimate is a bound, which may be far above a small error."
    ));
    Ok(findings)
}
