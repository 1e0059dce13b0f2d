//! Whether noise decays on each shape, wall and order, with the settings that the solver chooses.
//!
//! The exact equations have no growing mode, so every bound here is a negative rate.

mod decay;

use std::f64::consts::PI;

use anyhow::Result;
use tdie::Wall;
use tdie_io::plot::{Axis, Figure, Ink};
use tdie_tests::shapes::{Cavity, Shape};
use tdie_tests::surroundings::{NoiseRun, Summation, Surroundings};

use crate::bounds::not_positive;
use crate::curves::stroke_of;
use crate::experiments::noise::{Body, GRADING_TOLERANCE, Noise, NoiseAmong, Patches};
use crate::findings::Findings;
use crate::lab::{Lab, Size};
use decay::{Effort, RINGING_FACTOR, claim_decay_inside, judge_grids};

/// A kind of wall, after the name that claims and files give it.
type NamedWall = (&'static str, Wall);

const SOFT: NamedWall = ("soft", Wall::Soft);
const HARD: NamedWall = ("hard", Wall::Hard);
const ABSORBING: NamedWall = ("admittance-3", Wall::Impedance { admittance: 3.0 });
const NEARLY_SOFT: NamedWall = ("admittance-100", Wall::Impedance { admittance: 100.0 });

/// Every kind of wall. The smaller sizes take only the first few.
const WALLS: [NamedWall; 6] = [
    SOFT,
    HARD,
    ABSORBING,
    NEARLY_SOFT,
    ("admittance-0.5", Wall::Impedance { admittance: 0.5 }),
    ("admittance-0.01", Wall::Impedance { admittance: 0.01 }),
];

const ALL_ORDERS: &[usize] = &[1, 2, 3, 4, 5, 6, 7, 8];

/// Every shape, wall and order, on small grids.
pub fn small(lab: &Lab) -> Result<Findings> {
    let mut findings = Findings::default();
    let effort = lab.size.pick(
        Effort { nodes: 200, steps: 100 },
        Effort { nodes: 250, steps: 160 },
        Effort { nodes: 1000, steps: 400 },
    );
    let bodies = [&Shape::ALL.map(Body::Solid)[..], &Cavity::ALL.map(Body::Hollow)].concat();

    for &(name, wall) in &WALLS[..lab.size.pick(3, 4, 6)] {
        let orders = small_orders(lab.size, wall);
        let grids: Vec<Patches> = orders.iter().copied().map(Patches::Even).collect();
        let mut figure = Figure::new(
            format!("Growth from noise, {name}"),
            Axis::linear("order p"),
            Axis::linear("growth rate for each step"),
        );

        for (index, &body) in bodies.iter().enumerate() {
            let rates = judge_grids(lab, &effort.runs(body, wall, &grids), name, &mut findings)?;
            let points = orders.iter().zip(rates).map(|(&order, rate)| [order as f64, rate]);
            figure.curve(body.name(), stroke_of(index), Ink::Series(index), points);
        }
        findings.figure(name, figure);
    }

    let Effort { nodes, steps } = effort;
    findings.note(format!(
        "Each run has random data at every node for six steps, and none after. The rate is that of \
         the mean density over the second half of {steps} steps, or {RINGING_FACTOR} times as many \
         in a rigid cavity. Only the order and a spacing for {nodes} nodes are given, and the \
         solver chooses all else."
    ));
    Ok(findings)
}

/// The orders that [`small`] tries on this `wall`.
fn small_orders(size: Size, wall: Wall) -> &'static [usize] {
    match (size, wall) {
        (Size::Quick, Wall::Soft) => &[1, 4],
        (Size::Quick, _) => &[2],
        (Size::Default, Wall::Impedance { .. }) => &[1, 3, 6, 8],
        (Size::Default | Size::Full, _) => ALL_ORDERS,
    }
}

/// Every shape with edges, on the grids that a tolerance gives.
pub fn graded(lab: &Lab) -> Result<Findings> {
    use Patches::{Adapted, Graded};

    let mut findings = Findings::default();
    let effort = lab.size.pick(
        Effort { nodes: 150, steps: 100 },
        Effort { nodes: 250, steps: 160 },
        Effort { nodes: 1000, steps: 400 },
    );
    let grids: &[Patches] = lab.size.pick(
        &[Adapted],
        &[Adapted, Graded(4)],
        &[Adapted, Graded(3), Graded(5), Graded(8)],
    );

    let mut bodies = vec![Body::Solid(Shape::Cube), Body::Solid(Shape::Plate)];
    if lab.size != Size::Quick {
        bodies.extend([Shape::Wedge, Shape::GradedMesh].map(Body::Solid));
        bodies.extend([Body::Prism, Body::Scan]);
        bodies.extend(Cavity::ALL.map(Body::Hollow));
    }

    for &(name, wall) in &WALLS[..lab.size.pick(2, 4, 6)] {
        for &body in &bodies {
            // With a given order, the hundreds of facets of a prism or a scan would not merge.
            let grids = if matches!(body, Body::Prism | Body::Scan) { &[Adapted] } else { grids };
            judge_grids(lab, &effort.runs(body, wall, grids), name, &mut findings)?;
        }
    }

    findings.note(format!(
        "Each run is as in `stability`, with a tolerance of {GRADING_TOLERANCE:e} and these \
         patches: {grids:?}."
    ));
    Ok(findings)
}

/// Walls that are many steps wide, where aliased echoes add up.
pub fn large(lab: &Lab) -> Result<Findings> {
    let mut findings = Findings::default();
    let effort = lab.size.pick(
        Effort { nodes: 800, steps: 120 },
        Effort { nodes: 4000, steps: 400 },
        Effort { nodes: 20_000, steps: 2000 },
    );
    let Effort { nodes, steps } = effort;

    for &(name, wall) in &WALLS[..lab.size.pick(3, 4, 3)] {
        for body in [Shape::Cube, Shape::Sphere].map(Body::Solid) {
            let run = effort.run(body, wall, Patches::Even(4));
            let rate = rate_of(lab, run)?;
            let what = format!("Growth rate of {nodes} nodes: {}, {name}", body.name());
            claim_decay_inside(what, &run, rate, &mut findings)?;
        }
    }

    findings.note(format!("Each run is as in `stability`, at order 4 and for {steps} steps."));
    Ok(findings)
}

/// Growth that is too slow for a short run to show.
pub fn long(lab: &Lab) -> Result<Findings> {
    let mut findings = Findings::default();
    let effort = Effort { nodes: 200, steps: lab.size.pick(1000, 10_000, 100_000) };

    for body in [Body::Solid(Shape::Cube), Body::Hollow(Cavity::Mug)] {
        let rate = rate_of(lab, effort.run(body, Wall::Hard, Patches::Even(3)))?;
        let what = format!("Growth rate after {} steps: {}, hard", effort.steps / 2, body.name());
        findings.claim(what, "not positive", rate, not_positive());
    }

    findings
        .note("Each run is as in `stability`. A density that has decayed to zero has the rate −1.");
    Ok(findings)
}

/// The fast sum, on walls so wide that its levels all act.
pub fn fast(lab: &Lab) -> Result<Findings> {
    const CASES: [(Shape, NamedWall, Patches); 6] = [
        (Shape::Torus, HARD, Patches::Fast(4)),
        (Shape::Cube, SOFT, Patches::Fast(6)),
        (Shape::Sphere, HARD, Patches::Fast(6)),
        (Shape::Cube, ABSORBING, Patches::Fast(4)),
        (Shape::Cube, NEARLY_SOFT, Patches::Fast(4)),
        // This case has the shortest step that a rigid wall takes, and fewer nodes for that.
        (Shape::Cube, HARD, Patches::Adapted),
    ];

    let mut findings = Findings::default();
    let efforts: &[Effort] = lab.size.pick(
        &[Effort { nodes: 2500, steps: 120 }],
        &[Effort { nodes: 20_000, steps: 400 }],
        &[Effort { nodes: 20_000, steps: 1200 }, Effort { nodes: 100_000, steps: 600 }],
    );

    for effort in efforts {
        let Effort { nodes, steps } = effort;
        for &(shape, (name, wall), patches) in &CASES[..lab.size.pick(1, 6, 6)] {
            let rate = rate_of(lab, effort.run(Body::Solid(shape), wall, patches))?;
            let what = format!(
                "Growth rate of {nodes} nodes in {steps} steps: {shape:?}, {name}, {patches:?}"
            );
            // Waves inside such bodies decay more slowly than the margin, with the direct sum too.
            findings.claim(what, "negative", rate, not_positive());
        }
    }

    findings.note("Each run is as in `stability`, with the fast sum at an error of about 1e-3.");
    Ok(findings)
}

/// Rooms, floors and linings.
pub fn surroundings(lab: &Lab) -> Result<Findings> {
    let mut findings = Findings::default();
    let spacing = lab.size.pick(0.2, 0.12, 0.06);
    let steps = lab.size.pick(300, 1000, 2000);
    let orders: &[usize] = lab.size.pick(&[4], &[2, 3, 4, 6, 8], ALL_ORDERS);

    for &surroundings in Surroundings::ALL.iter().take(lab.size.pick(3, usize::MAX, usize::MAX)) {
        for &order in orders {
            let run = NoiseRun { order, spacing, steps, summation: Summation::Chosen };
            let rate = lab.run(&NoiseAmong { surroundings, run })?.rate();
            let what = format!("Growth rate: {surroundings:?}, order {order}");
            findings.claim(what, "negative", rate, not_positive());
        }
    }

    findings.note(format!(
        "Each run is as in `stability`, with a spacing of {spacing} and for {steps} steps. The \
         rate is that of the density's change from step to step, since a steady pressure may stay \
         in a room."
    ));
    Ok(findings)
}

/// Sheets, another fluid and a recess, with the fast sum.
pub fn fast_surroundings(lab: &Lab) -> Result<Findings> {
    // Each setting has the area of its walls, from which the spacing follows.
    const CASES: [(Surroundings, f64); 4] = [
        (Surroundings::Recess, 4.0),
        (Surroundings::SheetWedge, 3.05),
        (Surroundings::LimpBall, 4.0 * PI),
        (Surroundings::Drop, 4.0 * PI),
    ];

    let mut findings = Findings::default();
    let nodes = lab.size.pick(1500, 20_000, 20_000);
    let steps = lab.size.pick(200, 400, 1200);

    for &(surroundings, area) in &CASES[..lab.size.pick(1, CASES.len(), CASES.len())] {
        let spacing = (area / f64::from(nodes)).sqrt();
        let run = NoiseRun { order: 4, spacing, steps, summation: Summation::Fast };
        let rate = lab.run_all(&[NoiseAmong { surroundings, run }])?[0].rate();

        let what = format!("Growth rate of {nodes} nodes in {steps} steps: {surroundings:?}");
        findings.claim(what, "negative", rate, not_positive());
    }

    findings.note("Each run is as in `stability-surroundings`, at order 4 and with the fast sum.");
    Ok(findings)
}

/// The growth in each step of one run, which is named on the terminal while it lasts.
fn rate_of(lab: &Lab, run: Noise) -> Result<f64> {
    Ok(lab.run_all(&[run])?[0].rate())
}
