//! Orders of convergence on sheets, other fluids and a recess, and a published weak echo.

use anyhow::Result;
use tdie::Wall;
use tdie_io::plot::{Axis, Figure, Ink};
use tdie_tests::layered::Layered;

use crate::bounds::orders_from;
use crate::curves::ErrorCurve;
use crate::experiments::penetrable::{Echo, Target, WeakSpheroid};
use crate::experiments::refinement::Refinement;
use crate::findings::Findings;
use crate::lab::{Lab, Size};

/// The order in time of confined nodes, which sheets, slow fluids and a pit's corners have.
const CONFINED: usize = 4;

const fn drop(sound_speed: f64, density: f64) -> Target {
    Target::Layered(Layered::Drop { sound_speed, density })
}

/// Each body, after its name. The first three hold one of each kind, for quick studies.
const CASES: [(&str, Target); 6] = [
    ("rigid sheet", Target::ClosedSheet(Wall::Hard)),
    ("slow fluid", drop(0.8, 0.5)),
    ("recess", Target::Pit),
    ("soft sheet", Target::ClosedSheet(Wall::Soft)),
    ("limp sheet", Target::Layered(Layered::Screen { resistance: 1.0, mass: 0.5, core: None })),
    ("fast fluid", drop(1.5, 1.8)),
];

/// The frequencies of Jech and others (2015), each with its target strength at broadside.
const PUBLISHED: [(f64, f64); 3] = [(12e3, -87.05), (38e3, -77.17), (80e3, -78.83)];

/// The decibels within which the models of that benchmark agree.
const AGREEMENT: f64 = 0.1;

pub fn run(lab: &Lab) -> Result<Findings> {
    let mut findings = Findings::default();
    for &(order, cuts) in grids(lab.size) {
        judge_orders(lab, order, cuts, &mut findings)?;
    }

    for &(frequency, published) in &PUBLISHED[..lab.size.pick(0, 3, 3)] {
        let strength = lab.run_all(&[WeakSpheroid { frequency }])?[0];
        let what = format!("Target strength of the weak spheroid at {} kHz", 1e-3 * frequency);
        let allowed = published - AGREEMENT..=published + AGREEMENT;
        findings.claim(what, format!("{published} dB"), strength, allowed);
    }

    findings.note(
        "The sheets and the fluids are unit spheres at ka = 2. The recess is a square pit. The \
         step follows h. Each order is the lesser of p and that in time.",
    );
    Ok(findings)
}

fn judge_orders(lab: &Lab, order: usize, cuts: &[usize], findings: &mut Findings) -> Result<()> {
    let title = format!("Sheets, fluids and a recess, p = {order}");
    let mut figure = Figure::new(title, Axis::log("Δt"), Axis::log("relative error"));

    let cases = &CASES[..lab.size.pick(3, CASES.len(), CASES.len())];
    for (index, &(name, target)) in cases.iter().enumerate() {
        let run = |&cuts: &usize| {
            let refinement = match target {
                Target::Pit => Refinement::on_unit_cube(order, cuts),
                _ => Refinement::on_unit_sphere(order, cuts),
            };
            Echo { target, refinement }
        };
        let runs: Vec<Echo> = cuts.iter().map(run).collect();
        let errors = ErrorCurve::new(lab.run_all(&runs)?.iter().map(|run| [run.step, run.error]));

        let expected = order.min(CONFINED);
        errors.draw(&mut figure, name, Ink::Series(index), expected);
        let what = format!("Order on the {name}, p = {order}");
        findings.claim(what, expected.to_string(), errors.order(), orders_from(expected));
    }

    findings.figure(format!("p{order}"), figure);
    Ok(())
}

/// Each order, with the numbers of patches along the side of each face. A sheet's order is p only
/// if that is odd.
fn grids(size: Size) -> &'static [(usize, &'static [usize])] {
    match size {
        Size::Quick => &[(3, &[3, 4, 6])],
        Size::Default => &[(3, &[3, 4, 6, 8]), (5, &[2, 3, 4, 5])],
        Size::Full => &[(3, &[3, 4, 6, 8, 11]), (5, &[2, 3, 4, 5, 7]), (7, &[2, 3, 4, 5])],
    }
}
