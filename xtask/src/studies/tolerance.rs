//! True errors against the tolerance, and against their estimates.

use anyhow::Result;
use tdie::Wall;
use tdie_io::plot::{Axis, Figure, Ink, Stroke};
use tdie_tests::bodies::{StaticCube, Tabulated};
use tdie_tests::shapes::Shape;

use crate::experiments::automatic::{Reference, Refinement, Scatter};
use crate::experiments::known::{Known, KnownRun};
use crate::findings::Findings;
use crate::lab::Lab;

struct Case {
    label: &'static str,
    shape: Shape,
    wall: Wall,
    width: f64,
    reference: Reference,
    /// The most digits asked for, at each size.
    digits: [i32; 3],
}

const ABSORBING: Wall = Wall::Impedance { admittance: 0.5 };

const CASES: [Case; 7] = [
    Case {
        label: "soft sphere, width 1.5",
        shape: Shape::Sphere,
        wall: Wall::Soft,
        width: 1.5,
        reference: Reference::Mie,
        digits: [4, 8, 8],
    },
    Case {
        label: "soft sphere, 0.3",
        shape: Shape::Sphere,
        wall: Wall::Soft,
        width: 0.3,
        reference: Reference::Mie,
        digits: [0, 3, 6],
    },
    Case {
        label: "hard sphere, 0.7",
        shape: Shape::Sphere,
        wall: Wall::Hard,
        width: 0.7,
        reference: Reference::Mie,
        digits: [3, 5, 8],
    },
    Case {
        label: "absorbing sphere, 1",
        shape: Shape::Sphere,
        wall: ABSORBING,
        width: 1.0,
        reference: Reference::Mie,
        digits: [2, 4, 8],
    },
    Case {
        label: "soft torus, 1",
        shape: Shape::Torus,
        wall: Wall::Soft,
        width: 1.0,
        reference: Reference::Monopole([0.9, -0.2, 0.1]),
        digits: [2, 4, 7],
    },
    Case {
        label: "hard ellipsoid, 1",
        shape: Shape::Ellipsoid,
        wall: Wall::Hard,
        width: 1.0,
        reference: Reference::Monopole([0.2, -0.1, 0.05]),
        digits: [0, 4, 6],
    },
    Case {
        label: "two soft spheres, 0.7",
        shape: Shape::TwoSpheres,
        wall: Wall::Soft,
        width: 0.7,
        reference: Reference::Monopole([0.2, -0.1, 0.15]),
        digits: [0, 4, 6],
    },
];

/// Bodies as users bring them, each with the most digits asked for at each size.
const REAL_BODIES: [(Known, [i32; 3]); 11] = [
    (Known::Tabulated(Tabulated::RigidCylinder), [2, 4, 6]),
    (Known::Tabulated(Tabulated::SoftCylinder), [3, 5, 6]),
    (Known::Tabulated(Tabulated::Cone), [2, 3, 5]),
    (Known::Tabulated(Tabulated::ThinDisc), [0, 3, 4]),
    (Known::Tabulated(Tabulated::FacetedCylinder), [2, 4, 4]),
    (Known::Scan { cuts: 64 }, [0, 4, 4]),
    (Known::Tabulated(Tabulated::Knob), [3, 4, 5]),
    (Known::Tabulated(Tabulated::SmallBesideLarge), [3, 5, 6]),
    (Known::Tabulated(Tabulated::Mug), [0, 3, 4]),
    (Known::Cube(StaticCube::Capacitance), [2, 4, 6]),
    (Known::Cube(StaticCube::Polarisability), [2, 4, 6]),
];

/// A run that the solver said to meet its tolerance.
#[derive(Clone, Copy)]
struct Met {
    tolerance: f64,
    error: f64,
    estimate: f64,
}

fn tolerances(lab: &Lab, [quick, default, full]: [i32; 3]) -> Vec<f64> {
    (2..=lab.size.pick(quick, default, full)).map(|digits| 10_f64.powi(-digits)).collect()
}

fn smooth(lab: &Lab, case: &Case) -> Result<Vec<Met>> {
    let &Case { shape, wall, width, reference, digits, .. } = case;
    let run = |&tolerance: &f64| {
        let run = lab.run(&Scatter {
            shape,
            wall,
            width,
            refinement: Refinement::Tolerance(tolerance),
            reference,
        })?;
        Ok(Met { tolerance, error: run.error, estimate: run.estimate.unwrap_or(f64::INFINITY) })
    };
    lab.each(&tolerances(lab, digits), run)
}

/// None for a run that the solver said to miss its tolerance.
fn real(lab: &Lab, body: Known, digits: [i32; 3]) -> Result<Vec<Option<Met>>> {
    let run = |&tolerance: &f64| {
        let run = lab.run(&KnownRun { body, refinement: Refinement::Tolerance(tolerance) })?;
        Ok(run.is_met.then_some(Met {
            tolerance,
            error: run.error,
            estimate: run.estimate.unwrap_or(f64::INFINITY),
        }))
    };
    lab.each(&tolerances(lab, digits), run)
}

/// Judges and draws the runs of some bodies.
fn judge(findings: &mut Findings, kind: &str, curves: &[(String, Vec<Met>)]) {
    let figure = |title: &str, across: &str, up: &str| {
        Figure::new(format!("{title}, on {kind} bodies"), Axis::log(across), Axis::log(up))
    };
    let mut met = figure("The error against the tolerance", "tolerance", "true error");
    let mut known = figure("The estimate against the error", "true error", "estimate");
    for (index, (label, runs)) in curves.iter().filter(|(_, runs)| !runs.is_empty()).enumerate() {
        let stroke = if index < 8 { Stroke::Marked } else { Stroke::Solid };
        met.curve(
            label,
            stroke,
            Ink::Series(index),
            runs.iter().map(|run| [run.tolerance, run.error]),
        );
        known.curve(
            label,
            stroke,
            Ink::Series(index),
            runs.iter().map(|run| [run.error, run.estimate]),
        );
    }
    let runs = || curves.iter().flat_map(|(_, runs)| runs);
    let largest =
        |ratio: fn(&Met) -> f64| marching::largest(&runs().map(ratio).collect::<Vec<_>>());
    let what = format!("Largest error over tolerance, of {} runs on {kind} bodies", runs().count());
    findings.claim(what, "at most 1", largest(|run| run.error / run.tolerance), 0.0..=1.0);
    let what = format!("Largest error over estimate, {kind}");
    findings.claim(what, "at most 10", largest(|run| run.error / run.estimate), 0.0..=10.0);
    // The estimate is a bound from the run below, and one more order may gain much more than it assumes.
    findings.report(
        format!("Largest estimate over error, {kind}"),
        "",
        largest(|run| run.estimate / run.error),
    );
    for (stem, mut figure) in [("errors", met), ("estimates", known)] {
        figure.curve("equal", Stroke::Guide, Ink::Black, [[1e-12; 2], [1.0; 2]]);
        findings.figure(format!("{stem}-{kind}"), figure);
    }
}

pub fn run(lab: &Lab) -> Result<Findings> {
    let mut findings = Findings::default();
    let curves = CASES.iter().map(|case| Ok((case.label.to_owned(), smooth(lab, case)?)));
    judge(&mut findings, "smooth", &curves.collect::<Result<Vec<_>>>()?);
    let (mut curves, mut missed) = (Vec::new(), 0);
    for (body, digits) in REAL_BODIES {
        let runs = real(lab, body, digits)?;
        missed += runs.iter().filter(|run| run.is_none()).count();
        curves.push((body.name(), runs.into_iter().flatten().collect()));
    }
    judge(&mut findings, "real", &curves);
    findings.report("Runs on real bodies that said they missed their tolerance", "", missed as f64);
    Ok(findings)
}
