//! The D-spline's basis functions: cardinal, with 2q continuous derivatives.

use anyhow::Result;
use dspline::{Degree, Spline};
use marching::largest;
use tdie_io::plot::{Axis, Figure, Ink, Stroke, Xy};

use crate::findings::Findings;
use crate::lab::Lab;

const CENTRE: usize = 15;

fn spline(degree: usize) -> Result<Spline> {
    let nodes: Vec<f64> = (0..=2 * CENTRE).map(|node| node as f64).collect();
    Ok(Spline::new(&nodes, Degree::new(degree)?)?)
}

/// The basis function of `node`, 50 times a step from `start` to `end`.
fn graph(spline: &Spline, node: usize, start: usize, end: usize) -> Result<Vec<Xy>> {
    let taus = (50 * start..=50 * end).map(|k| k as f64 / 50.0);
    taus.map(|tau| Ok([tau, spline.weights(tau)?.value(|k| f64::from(k == node))])).collect()
}

pub fn run(_: &Lab) -> Result<Findings> {
    let mut findings = Findings::default();
    let mut interior =
        Figure::new("Interior basis functions", Axis::linear("τ/Δt − r"), Axis::linear("ω"));
    let (mut misses, mut jumps, mut next_jumps) = (Vec::new(), Vec::new(), Vec::new());
    for (index, degree) in [2, 4, 6].into_iter().enumerate() {
        let spline = spline(degree)?;
        let points = graph(&spline, CENTRE, CENTRE - 5, CENTRE + 5)?;
        let at_nodes = points.iter().step_by(50);
        misses.extend(at_nodes.map(|&[tau, value]| value - f64::from(tau == CENTRE as f64)));
        let centred = points.iter().map(|[tau, value]| [tau - CENTRE as f64, *value]);
        interior.curve(format!("2q = {degree}"), Stroke::Solid, Ink::Series(index), centred);

        let knot = CENTRE + 1;
        let side = |interval, order| {
            spline.piece(interval).map_or(f64::NAN, |p| p.derivative(CENTRE, order, knot as f64))
        };
        let jump = |order| side(knot, order) - side(knot - 1, order);
        jumps.extend((0..=degree).map(jump));
        next_jumps.push(jump(degree + 1).abs());
    }
    findings.claim("Error in ω at the nodes", "ω is cardinal", largest(&misses), 0.0..=1e-14);
    findings.claim("Jump of derivatives 0 to 2q at a node", "none", largest(&jumps), 0.0..=1e-7);
    let least = next_jumps.into_iter().fold(f64::INFINITY, f64::min);
    findings.claim("Jump of derivative 2q + 1", "not smooth", least, 1.0..=f64::INFINITY);
    findings.figure("interior", interior);

    let mut boundary =
        Figure::new("Boundary basis functions, 2q = 4", Axis::linear("τ/Δt"), Axis::linear("ω"));
    for node in 0..5 {
        boundary.curve(
            format!("r = {node}"),
            Stroke::Solid,
            Ink::Series(node),
            graph(&spline(4)?, node, 0, 7)?,
        );
    }
    findings.figure("boundary", boundary);
    Ok(findings)
}
