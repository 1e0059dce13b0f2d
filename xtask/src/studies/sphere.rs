//! Orders of convergence of the automatic scheme on spheres, against the Mie series.

use std::f64::consts::PI;

use anyhow::Result;
use tdie::Wall;
use tdie_io::plot::{Axis, Figure, Ink, Xy};
use tdie_tests::shapes::Shape;

use crate::bounds;
use crate::experiments::automatic::{Reference, Refinement, Scatter, WALLS};
use crate::findings::Findings;
use crate::fit::{order, plot_convergence};
use crate::lab::{Lab, Size};

const DIVIDED: &str = "A wall that is not soft divides its errors by about |1 − α + iωΔt|, where α is at most 0.85. That \
    shrinks with the step until ωΔt is below 1 − α, so on these grids the slope is up to one less than p.";

/// Errors with each of these counts of patches along a side of the six faces.
fn errors(lab: &Lab, wall: Wall, order: usize, width: f64, counts: &[usize]) -> Result<Vec<Xy>> {
    let run = |&count: &usize| {
        let spacing = 1.001 * (4.0 * PI / 6.0).sqrt() / (count * order) as f64;
        Scatter {
            shape: Shape::Sphere,
            wall,
            width,
            refinement: Refinement::Grid { order, spacing },
            reference: Reference::Mie,
        }
    };
    let outcomes = lab.run_all(&counts.iter().map(run).collect::<Vec<_>>())?;
    Ok(outcomes.iter().map(|run| [run.spacing, run.error]).collect())
}

pub fn run(lab: &Lab) -> Result<Findings> {
    let mut findings = Findings::default();
    for (name, wall) in WALLS {
        let title = format!("The {name} sphere against the Mie series");
        let mut figure = Figure::new(title, Axis::log("h"), Axis::log("relative error"));
        for (index, p) in [4, 6, 8].into_iter().enumerate().take(lab.size.pick(2, 3, 3)) {
            let counts: &[usize] = match p {
                4 => lab.size.pick(&[2, 3, 4, 5], &[2, 3, 4, 5, 6], &[2, 3, 4, 6, 8, 11]),
                6 => lab.size.pick(&[1, 2, 3], &[2, 3, 4], &[2, 3, 4, 5, 7]),
                _ => lab.size.pick(&[], &[2, 3, 4], &[2, 3, 4, 5]),
            };
            let points = errors(lab, wall, p, 0.7, counts)?;
            let label = format!("p = {p}");
            let (expected, measured) = (p as f64, order(&points, 0.0));
            plot_convergence(&mut figure, &label, Ink::Series(index), &points, expected, 0.0);
            let what = format!("Order on the {name} sphere, {label}");
            // The quadrature's order, 2p, is the highest of any term in the error.
            let allowed = bounds::orders(p, 2 * p);
            if wall != Wall::Soft {
                findings.report(what, p.to_string(), measured);
                findings.note(DIVIDED);
                continue;
            }
            findings.claim(what, p.to_string(), measured, allowed);
        }
        findings.figure(name, figure);
    }
    if lab.size != Size::Quick {
        let error = errors(lab, Wall::Soft, 8, 1.5, &[4])?[0][1];
        findings.claim(
            "Error on the soft sphere with 6,144 nodes of order 8, pulse width 1.5",
            "ten digits",
            error,
            0.0..=1e-10,
        );
    }
    findings.note(
        "A plane Gaussian pulse of width 0.7 meets the unit sphere. The absorbing wall has admittance 0.5. \
         The step follows h. Nodes about a step apart sample the spline's error unevenly, so a curve that the \
         spline limits is jagged.",
    );
    Ok(findings)
}
