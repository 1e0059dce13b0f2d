//! The order in time on the paper's scalar Volterra equation.

use anyhow::Result;
use tdie_io::plot::{Axis, Figure, Ink, Stroke, Xy};

use crate::bounds;
use crate::experiments::scalar::TopHat;
use crate::findings::Findings;
use crate::fit::{order, plot_convergence};
use crate::lab::Lab;

/// Below this, rounding sets the error.
const FLOOR: f64 = 1e-14;
/// The errors of the authors' program at Δt = 0.1, 0.05 and 0.025, for 2q = 2, 4 and 6.
const THEIR_ERRORS: [[f64; 3]; 3] = [
    [5.074e-4, 3.071e-5, 8.289e-6],
    [1.297e-5, 9.555e-7, 3.081e-8],
    [9.108e-6, 3.337e-8, 2.142e-10],
];

pub fn run(lab: &Lab) -> Result<Findings> {
    let mut findings = Findings::default();
    let mut graph = Figure::new("Solution and data", Axis::linear("t"), Axis::linear("value"));
    let times = || (0..=1000).map(|k| 0.01 * f64::from(k));
    let data = TopHat::data();
    graph.curve("u", Stroke::Solid, Ink::Series(0), times().map(|t| [t, TopHat::solution(t)]));
    graph.curve("f", Stroke::Solid, Ink::Series(1), times().map(|t| [t, data(t)]));
    findings.figure("solution", graph);

    for nodes in [16, 400] {
        let title = format!("Convergence with {nodes} Gauss nodes");
        let mut errors = Figure::new(title, Axis::log("Δt"), Axis::log("largest error"));
        for (index, degree) in [2, 4, 6, 8].into_iter().enumerate() {
            let steps = (0..=40).map(|k| 0.01 * 20_f64.powf(f64::from(k) / 40.0));
            let point = |step| Ok([step, lab.run(&TopHat { nodes, degree, step })?]);
            let points = steps.map(point).collect::<Result<Vec<Xy>>>()?;
            plot_convergence(
                &mut errors,
                &format!("2q = {degree}"),
                Ink::Series(index),
                &points,
                degree as f64 + 2.0,
                FLOOR,
            );
            let (measured, full) = (order(&points, FLOOR), degree as f64 + 2.0);
            // The spline's pointwise order, 2q + 1, holds unless the quadrature averages its error out.
            let allowed = if nodes == 16 {
                full - 1.0..=full + 0.5
            } else {
                bounds::orders(degree + 2, degree + 2)
            };
            findings.claim(
                format!("Order for 2q = {degree}, {nodes} nodes"),
                full.to_string(),
                measured,
                allowed,
            );
            if measured < full - 0.5 {
                findings.differs("The paper's 16 nodes do not resolve the spline, so its pointwise error, of order 2q + 1, \
         does not average out, and the fitted order lies between that and 2q + 2. The authors' \
         program has the same errors. With 400 nodes the order is 2q + 2.");
            }
        }
        findings.figure(format!("errors-{nodes}"), errors);
    }

    let mut departure: f64 = 0.0;
    for (degree, theirs) in [2, 4, 6].into_iter().zip(THEIR_ERRORS) {
        for (step, theirs) in [0.1, 0.05, 0.025].into_iter().zip(theirs) {
            departure =
                departure.max((lab.run(&TopHat { nodes: 16, degree, step })? / theirs - 1.0).abs());
        }
    }
    findings.claim(
        "Relative departure from nine errors of the authors' program",
        "4 digits",
        departure,
        0.0..=1e-3,
    );
    Ok(findings)
}
