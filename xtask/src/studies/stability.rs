//! Whether noise decays on each shape, wall and order, with the settings that the solver chooses.

use anyhow::Result;
use tdie::Wall;
use tdie_io::plot::{Axis, Figure, Ink, Stroke, Xy};
use tdie_tests::shapes::{Cavity, Shape};

use crate::experiments::automatic::{Body, Noise};
use crate::findings::Findings;
use crate::lab::Lab;

const WALLS: [(&str, Wall); 6] = [
    ("soft", Wall::Soft),
    ("hard", Wall::Hard),
    ("admittance-3", Wall::Impedance { admittance: 3.0 }),
    ("admittance-100", Wall::Impedance { admittance: 100.0 }),
    ("admittance-0.5", Wall::Impedance { admittance: 0.5 }),
    ("admittance-0.01", Wall::Impedance { admittance: 0.01 }),
];
const ORDERS: &[usize] = &[1, 2, 3, 4, 5, 6, 7, 8];

/// Records that the largest of `rates` is negative.
fn claim_decay(findings: &mut Findings, what: String, body: Body, rates: &[f64]) {
    // The margin excludes a neutral mode, whose fitted rate can have either sign. A cavity's own
    // resonances decay more slowly than that.
    let margin = if matches!(body, Body::Solid(_)) { 1e-3 } else { 0.0 };
    let worst = rates.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    findings.claim(what, "negative", worst, f64::NEG_INFINITY..=0.0 - margin);
}

fn rates(lab: &Lab, runs: &[Noise]) -> Result<Vec<f64>> {
    Ok(lab.run_all(runs)?.into_iter().map(|rate| rate.unwrap_or(f64::INFINITY)).collect())
}

/// Every shape, wall and order, on small grids.
pub fn small(lab: &Lab) -> Result<Findings> {
    let mut findings = Findings::default();
    let (nodes, steps) = lab.size.pick((200, 100), (250, 160), (1000, 400));
    for (name, wall) in WALLS.into_iter().take(lab.size.pick(3, 4, 6)) {
        let orders = match wall {
            Wall::Soft => lab.size.pick(&[1, 4][..], ORDERS, ORDERS),
            Wall::Hard => lab.size.pick(&[2][..], ORDERS, ORDERS),
            _ => lab.size.pick(&[2][..], &[1, 3, 6], ORDERS),
        };
        let mut figure = Figure::new(
            format!("Growth from noise, {name}"),
            Axis::linear("order p"),
            Axis::linear("growth rate for each step"),
        );
        let bodies = Shape::ALL.map(Body::Solid).into_iter().chain(Cavity::ALL.map(Body::Hollow));
        for (index, body) in bodies.enumerate() {
            let run = |&order: &usize| Noise { body, wall, order, nodes, steps };
            let rates = rates(lab, &orders.iter().map(run).collect::<Vec<_>>())?;
            let what = format!("Largest growth rate: {}, {name}", body.name());
            claim_decay(&mut findings, what, body, &rates);
            let points: Vec<Xy> = orders.iter().zip(rates).map(|(&p, r)| [p as f64, r]).collect();
            let stroke = if index < 8 { Stroke::Marked } else { Stroke::Solid };
            figure.curve(body.name(), stroke, Ink::Series(index), points);
        }
        findings.figure(name, figure);
    }
    findings.note(format!(
        "Each run has random data at every node for six steps, and none after. The rate is that of the mean density \
         over the second half of {steps} steps. Only the order and a spacing for {nodes} nodes are given, and \
         the solver chooses all else."
    ));
    Ok(findings)
}

/// Walls that are many steps wide, where aliased echoes add up.
pub fn large(lab: &Lab) -> Result<Findings> {
    let mut findings = Findings::default();
    let (nodes, steps) = lab.size.pick((800, 120), (4000, 400), (20_000, 2000));
    for (name, wall) in WALLS.into_iter().take(lab.size.pick(3, 4, 3)) {
        for body in [Shape::Cube, Shape::Sphere].map(Body::Solid) {
            let rates = rates(lab, &[Noise { body, wall, order: 4, nodes, steps }])?;
            let what = format!("Growth rate of {nodes} nodes: {}, {name}", body.name());
            claim_decay(&mut findings, what, body, &rates);
        }
    }
    findings.note(format!("Each run is as in `stability`, at order 4 and for {steps} steps."));
    Ok(findings)
}

/// Growth that is too slow for a short run to show.
pub fn long(lab: &Lab) -> Result<Findings> {
    let mut findings = Findings::default();
    let steps = lab.size.pick(1000, 10_000, 100_000);
    for body in [Body::Solid(Shape::Cube), Body::Hollow(Cavity::Mug)] {
        let run = Noise { body, wall: Wall::Hard, order: 3, nodes: 200, steps };
        let what = format!("Growth rate after {} steps: {}, hard", steps / 2, body.name());
        findings.claim(what, "not positive", rates(lab, &[run])?[0], f64::NEG_INFINITY..=0.0);
    }
    findings
        .note("Each run is as in `stability`. A density that has decayed to zero has the rate −1.");
    Ok(findings)
}
