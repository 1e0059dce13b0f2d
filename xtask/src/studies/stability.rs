//! Whether noise decays on each shape, wall and order, with the settings that the solver chooses.

use std::f64::consts::PI;

use anyhow::Result;
use tdie::{Complex64, Wall};
use tdie_io::plot::{Axis, Figure, Ink, Stroke, Xy};
use tdie_tests::shapes::{Cavity, Shape};
use tdie_tests::surroundings::Surroundings;

use crate::experiments::automatic::{Body, Noise, Patches};
use crate::experiments::modal::INNER_WEIGHT;
use crate::experiments::surroundings::NoiseAmong;
use crate::findings::{Control, Findings};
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
/// A rigid cavity runs this many times as long. Its Helmholtz resonance has a period of up to 150 steps.
const RINGING_FACTOR: usize = 10;
/// The least decay in a step. It excludes a neutral mode, whose fitted rate can have either sign.
const MARGIN: f64 = 1e-3;

/// Records that the largest of `rates` is negative.
fn claim_decay(findings: &mut Findings, what: String, body: Body, rates: &[f64]) {
    // A cavity's own resonances decay more slowly than the margin.
    let margin = if matches!(body, Body::Hollow(_)) { 0.0 } else { MARGIN };
    let worst = rates.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    findings.claim(what, "negative", worst, f64::NEG_INFINITY..=0.0 - margin);
}

fn rates(lab: &Lab, runs: &[Noise]) -> Result<Vec<f64>> {
    Ok(lab.run_all(runs)?.into_iter().map(|rate| rate.unwrap_or(f64::INFINITY)).collect())
}

/// Accounts for growth in a rigid cavity, if it is the spline's error in a mode that cannot radiate.
fn explain_trapped_modes(
    lab: &Lab,
    findings: &mut Findings,
    runs: &[Noise],
    found: &[f64],
) -> Result<()> {
    let growing = runs.iter().zip(found).filter(|(_, rate)| **rate > 0.0);
    let controls: Vec<_> =
        growing.map(|(run, _)| Noise { spline_degree: Some(2), ..*run }).collect();
    let holds = found.iter().all(|rate| rate.is_finite())
        && rates(lab, &controls)?.iter().all(|&rate| rate < 0.0);
    findings.explain_miss(
        Control { test: "no sawtooth grows, and noise decays on the same grid with 2q = 2", holds },
        "A mode that is cut off in a cavity's neck hardly decays, so the spline's error decides its rate. \
         Above degree 2 that error can have either sign.",
    );
    Ok(())
}

/// Every shape, wall and order, on small grids.
pub fn small(lab: &Lab) -> Result<Findings> {
    let mut findings = Findings::default();
    let (nodes, steps) = lab.size.pick((200, 100), (250, 160), (1000, 400));
    for (name, wall) in WALLS.into_iter().take(lab.size.pick(3, 4, 6)) {
        let orders = match wall {
            Wall::Soft => lab.size.pick(&[1, 4][..], ORDERS, ORDERS),
            Wall::Hard => lab.size.pick(&[2][..], ORDERS, ORDERS),
            _ => lab.size.pick(&[2][..], &[1, 3, 6, 8], ORDERS),
        };
        let mut figure = Figure::new(
            format!("Growth from noise, {name}"),
            Axis::linear("order p"),
            Axis::linear("growth rate for each step"),
        );
        let bodies = Shape::ALL.map(Body::Solid).into_iter().chain(Cavity::ALL.map(Body::Hollow));
        for (index, body) in bodies.enumerate() {
            let rings = wall == Wall::Hard && matches!(body, Body::Hollow(_));
            let steps = if rings { RINGING_FACTOR * steps } else { steps };
            let run = |&order: &usize| Noise {
                body,
                wall,
                patches: Patches::Even(order),
                spline_degree: None,
                nodes,
                steps,
            };
            let runs: Vec<_> = orders.iter().map(run).collect();
            let rates = rates(lab, &runs)?;
            let what = format!("Largest growth rate: {}, {name}", body.name());
            claim_decay(&mut findings, what, body, &rates);
            if rings {
                explain_trapped_modes(lab, &mut findings, &runs, &rates)?;
            }
            let points: Vec<Xy> = orders.iter().zip(rates).map(|(&p, r)| [p as f64, r]).collect();
            let stroke = if index < 8 { Stroke::Marked } else { Stroke::Solid };
            figure.curve(body.name(), stroke, Ink::Series(index), points);
        }
        findings.figure(name, figure);
    }
    findings.note(format!(
        "Each run has random data at every node for six steps, and none after. The rate is that of the mean density \
         over the second half of {steps} steps, or {RINGING_FACTOR} times as many in a rigid cavity. Only the order and a spacing for {nodes} nodes are given, and \
         the solver chooses all else."
    ));
    Ok(findings)
}

/// Every shape with edges, on the grids that a tolerance gives.
pub fn graded(lab: &Lab) -> Result<Findings> {
    use Patches::{Adapted, Graded};
    let mut findings = Findings::default();
    let (nodes, steps) = lab.size.pick((150, 100), (250, 160), (1000, 400));
    let grids = lab.size.pick(
        &[Adapted][..],
        &[Adapted, Graded(4)],
        &[Adapted, Graded(3), Graded(5), Graded(8)],
    );
    let solids = [Shape::Cube, Shape::Plate, Shape::Wedge, Shape::GradedMesh].map(Body::Solid);
    let bodies =
        solids.into_iter().chain([Body::Prism, Body::Scan]).chain(Cavity::ALL.map(Body::Hollow));
    for (name, wall) in WALLS.into_iter().take(lab.size.pick(2, 4, 6)) {
        for body in bodies.clone().take(lab.size.pick(2, 10, 10)) {
            let rings = wall == Wall::Hard && matches!(body, Body::Hollow(_));
            let steps = if rings { RINGING_FACTOR * steps } else { steps };
            // With a given order, their hundreds of facets would not merge.
            let count = if matches!(body, Body::Prism | Body::Scan) { 1 } else { grids.len() };
            let runs: Vec<_> = grids[..count]
                .iter()
                .map(|&patches| Noise { body, wall, patches, spline_degree: None, nodes, steps })
                .collect();
            let rates = rates(lab, &runs)?;
            claim_decay(
                &mut findings,
                format!("Largest growth rate: {}, {name}", body.name()),
                body,
                &rates,
            );
            if rings {
                explain_trapped_modes(lab, &mut findings, &runs, &rates)?;
            }
        }
    }
    findings.note(format!(
        "Each run is as in `stability`, with a tolerance of 3e-3 and these patches: {grids:?}."
    ));
    Ok(findings)
}

/// The decay in a step of the lowest spurious wave inside the unit sphere, whose wavenumber is π. The
/// equation's inner point reflects it with the factor (1 − α)/(1 − α z⁻¹), once in each diameter.
fn interior_decay(wall: Wall, step: f64) -> f64 {
    let alpha = match wall {
        Wall::Hard => INNER_WEIGHT,
        Wall::Impedance { admittance } => INNER_WEIGHT / (1.0 + admittance),
        _ => return f64::INFINITY,
    };
    let reflection = (1.0 - alpha) / (1.0 - alpha * Complex64::cis(-PI * step)).norm();
    -reflection.ln() * step / 2.0
}

/// Walls that are many steps wide, where aliased echoes add up.
pub fn large(lab: &Lab) -> Result<Findings> {
    let mut findings = Findings::default();
    let (nodes, steps) = lab.size.pick((800, 120), (4000, 400), (20_000, 2000));
    for (name, wall) in WALLS.into_iter().take(lab.size.pick(3, 4, 3)) {
        for body in [Shape::Cube, Shape::Sphere].map(Body::Solid) {
            let run =
                Noise { body, wall, patches: Patches::Even(4), spline_degree: None, nodes, steps };
            let rates = rates(lab, std::slice::from_ref(&run))?;
            let what = format!("Growth rate of {nodes} nodes: {}, {name}", body.name());
            claim_decay(&mut findings, what, body, &rates);
            findings.explain_miss(
                Control {
                    test: "the rate is negative, and theory puts the slowest interior wave within the margin",
                    holds: rates[0] < 0.0 && interior_decay(wall, run.step()?) < MARGIN,
                },
                "Unless the wall is soft, the decay in a step of a spurious wave inside the body falls as Δt³.",
            );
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
        let run = Noise {
            body,
            wall: Wall::Hard,
            patches: Patches::Even(3),
            spline_degree: None,
            nodes: 200,
            steps,
        };
        let what = format!("Growth rate after {} steps: {}, hard", steps / 2, body.name());
        findings.claim(what, "not positive", rates(lab, &[run])?[0], f64::NEG_INFINITY..=0.0);
    }
    findings
        .note("Each run is as in `stability`. A density that has decayed to zero has the rate −1.");
    Ok(findings)
}

/// The fast sum, on walls so wide that its levels all act.
pub fn fast(lab: &Lab) -> Result<Findings> {
    use Patches::{Adapted, Fast};
    let mut findings = Findings::default();
    let sizes =
        lab.size.pick(&[(2500, 120)][..], &[(20_000, 400)], &[(20_000, 1200), (100_000, 600)]);
    let [soft, hard, absorbing, nearly_soft, ..] = WALLS;
    let cases = [
        (Shape::Torus, hard, Fast(4)),
        (Shape::Cube, soft, Fast(6)),
        (Shape::Sphere, hard, Fast(6)),
        (Shape::Cube, absorbing, Fast(4)),
        (Shape::Cube, nearly_soft, Fast(4)),
        // It has the shortest step that a rigid wall takes, and fewer nodes for that.
        (Shape::Cube, hard, Adapted),
    ];
    for &(nodes, steps) in sizes {
        for (shape, (name, wall), patches) in cases.into_iter().take(lab.size.pick(1, 6, 6)) {
            let body = Body::Solid(shape);
            let run = Noise { body, wall, patches, spline_degree: None, nodes, steps };
            let what = format!(
                "Growth rate of {nodes} nodes in {steps} steps: {}, {name}, {patches:?}",
                body.name()
            );
            // Waves inside such bodies decay more slowly than the usual margin, with the direct sum too.
            findings.claim(what, "negative", rates(lab, &[run])?[0], f64::NEG_INFINITY..=0.0);
        }
    }
    findings.note("Each run is as in `stability`, with the fast sum at an error of about 1e-3.");
    Ok(findings)
}

/// Rooms, floors and linings.
pub fn surroundings(lab: &Lab) -> Result<Findings> {
    let mut findings = Findings::default();
    let (spacing, steps) = lab.size.pick((0.2, 300), (0.12, 1000), (0.06, 2000));
    let orders = lab.size.pick(&[4][..], &[2, 4, 6, 8], ORDERS);
    for surroundings in Surroundings::ALL.into_iter().take(lab.size.pick(3, 7, 7)) {
        for &order in orders {
            let rate = lab.run(&NoiseAmong { surroundings, order, spacing, steps })?;
            let what = format!("Growth rate: {surroundings:?}, order {order}");
            findings.claim(
                what,
                "negative",
                rate.unwrap_or(f64::INFINITY),
                f64::NEG_INFINITY..=0.0,
            );
        }
    }
    findings.note(format!(
        "Each run is as in `stability`, with a spacing of {spacing} and for {steps} steps. The rate is that of the \
         density's change from step to step, since a steady pressure may stay in a room."
    ));
    Ok(findings)
}
