//! The cube's capacitance and polarisability against nodes and against time, with and without grading.

use anyhow::Result;
use tdie_io::plot::{Axis, Figure, Ink, Stroke, Xy};
use tdie_tests::bodies::StaticCube;

use crate::bounds::about;
use crate::experiments::automatic::Refinement;
use crate::experiments::known::{Known, KnownRun, Measured};
use crate::findings::Findings;
use crate::fit::order;
use crate::lab::Lab;

/// The order of the error at a right-angled edge, where the field goes as the distance to the ⅔.
const EDGE_ORDER: f64 = 4.0 / 3.0;

pub fn run(lab: &Lab) -> Result<Findings> {
    let mut findings = Findings::default();
    let figure = |across: &str| {
        Figure::new("The cube in a long wave", Axis::log(across), Axis::log("relative error"))
    };
    let (mut by_nodes, mut by_time) = (figure("nodes"), figure("seconds"));
    let constants = [StaticCube::Capacitance, StaticCube::Polarisability];
    for (index, constant) in constants.into_iter().enumerate().take(lab.size.pick(1, 2, 2)) {
        let (body, tolerances) =
            (Known::Cube(constant), &[1e-1, 1e-2, 1e-3, 1e-4, 1e-6][..lab.size.pick(3, 5, 5)]);
        let even =
            |count: u32| Refinement::Grid { order: 4, spacing: 1.001 / f64::from(4 * count) };
        let runs = |refinements: Vec<Refinement>| {
            lab.run_all(
                &refinements
                    .into_iter()
                    .map(|refinement| KnownRun { body, refinement })
                    .collect::<Vec<_>>(),
            )
        };
        let plain = runs((1..=lab.size.pick(3, 5, 8)).map(even).collect())?;
        let graded = runs(tolerances.iter().copied().map(Refinement::Tolerance).collect())?;
        for (kind, stroke, runs) in
            [("even", Stroke::Solid, &plain), ("graded", Stroke::Marked, &graded)]
        {
            let label = format!("{}, {kind}", body.name());
            let curve =
                |across: fn(&Measured) -> f64| runs.iter().map(move |run| [across(run), run.error]);
            by_nodes.curve(&label, stroke, Ink::Series(index), curve(|run| run.nodes as f64));
            by_time.curve(&label, stroke, Ink::Series(index), curve(|run| run.seconds));
        }
        let points: Vec<Xy> = plain.iter().map(|run| [run.spacing, run.error]).collect();
        let name = body.name();
        findings.claim(
            format!("{name}: order without grading"),
            "4/3, whatever p",
            order(&points, 0.0),
            about(EDGE_ORDER),
        );
        let ratios: Vec<f64> =
            graded.iter().zip(tolerances).map(|(run, tolerance)| run.error / tolerance).collect();
        findings.claim(
            format!("{name}: error over tolerance, graded"),
            "at most 1",
            marching::largest(&ratios),
            0.0..=1.0,
        );
        for (run, tolerance) in graded.iter().zip(tolerances).skip(graded.len() - 1) {
            findings.report(
                format!("{name}: error at a tolerance of {tolerance:e}"),
                "",
                run.error,
            );
            findings.report(format!("{name}: seconds for that"), "", run.seconds);
        }
    }
    findings.figure("nodes", by_nodes);
    findings.figure("seconds", by_time);
    findings.note("The even grids have order 4. The graded ones follow from a tolerance, and their time includes the estimate.");
    Ok(findings)
}
