//! True errors against the tolerance, and against their estimates.

use anyhow::Result;
use tdie::Wall;
use tdie_io::plot::{Axis, Figure, Ink, Stroke, Xy};
use tdie_tests::shapes::Shape;

use crate::experiments::automatic::{Reference, Refinement, Scatter};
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

pub fn run(lab: &Lab) -> Result<Findings> {
    let mut findings = Findings::default();
    let mut met = Figure::new(
        "The error against the tolerance",
        Axis::log("tolerance"),
        Axis::log("true error"),
    );
    let mut known = Figure::new(
        "The estimate against the error",
        Axis::log("true error"),
        Axis::log("estimate"),
    );
    let (mut relative, mut ratios) = (Vec::new(), Vec::new());
    for (index, Case { label, shape, wall, width, reference, digits }) in
        CASES.into_iter().enumerate()
    {
        let tolerances: Vec<f64> =
            (2..=lab.size.pick(digits[0], digits[1], digits[2])).map(|k| 10_f64.powi(-k)).collect();
        let runs: Vec<Scatter> = tolerances
            .iter()
            .map(|&t| Scatter {
                shape,
                wall,
                width,
                refinement: Refinement::Tolerance(t),
                reference,
            })
            .collect();
        let pairs: Vec<Xy> = lab
            .run_all(&runs)?
            .iter()
            .map(|run| [run.error, run.estimate].map(|x| x.unwrap_or(f64::INFINITY)))
            .collect();
        relative
            .extend(tolerances.iter().zip(&pairs).map(|(tolerance, [error, _])| error / tolerance));
        ratios.extend(pairs.iter().map(|[error, estimate]| estimate / error));
        if !pairs.is_empty() {
            met.curve(
                label,
                Stroke::Marked,
                Ink::Series(index),
                tolerances.iter().zip(&pairs).map(|(&t, pair)| [t, pair[0]]),
            );
            known.curve(label, Stroke::Marked, Ink::Series(index), pairs);
        }
    }
    let count = relative.len();
    findings.claim(
        format!("Largest error over tolerance, of {count} runs"),
        "at most 1",
        marching::largest(&relative),
        0.0..=1.0,
    );
    findings.claim(
        "Largest estimate over error",
        "within a factor of 10",
        marching::largest(&ratios),
        0.1..=10.0,
    );
    findings.claim(
        "Least estimate over error",
        "within a factor of 10",
        ratios.into_iter().fold(f64::INFINITY, f64::min),
        0.1..=10.0,
    );
    for (stem, mut figure) in [("errors", met), ("estimates", known)] {
        figure.curve("equal", Stroke::Guide, Ink::Black, [[1e-12; 2], [1.0; 2]]);
        findings.figure(stem, figure);
    }
    Ok(findings)
}
