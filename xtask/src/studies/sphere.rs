use std::f64::consts::PI;

use anyhow::Result;
use tdie::Wall;
use tdie_cli::plot::{Axis, Figure, Ink, Xy};
use tdie_tests::shapes::Shape;

use crate::experiments::automatic::{Fineness, Scatter, Truth, WALLS};
use crate::findings::Findings;
use crate::fit::{order, plot_convergence};
use crate::lab::{Lab, Size};

/// Errors with each of these counts of patches along a side of the six faces.
fn errors(
    lab: &Lab,
    wall: Wall,
    order: usize,
    spline_degree: Option<usize>,
    width: f64,
    counts: &[usize],
) -> Result<Vec<Xy>> {
    let run = |&count: &usize| {
        let spacing = 1.001 * (4.0 * PI / 6.0).sqrt() / (count * order) as f64;
        Scatter {
            shape: Shape::Sphere,
            wall,
            width,
            fineness: Fineness::Grid { order, spacing, spline_degree },
            truth: Truth::Mie,
        }
    };
    let outcomes = lab.run_all(&counts.iter().map(run).collect::<Vec<_>>())?;
    Ok(outcomes.iter().map(|run| [run.spacing, run.error.unwrap_or(f64::NAN)]).collect())
}

pub fn run(lab: &Lab) -> Result<Findings> {
    let mut findings = Findings::default();
    for (name, wall) in WALLS {
        let title = format!("The {name} sphere against the Mie series");
        let mut figure = Figure::new(title, Axis::log("h"), Axis::log("relative error"));
        let schemes = [(4, None), (4, Some(4)), (6, None), (8, None)];
        for (index, (p, degree)) in schemes.into_iter().enumerate().take(lab.size.pick(3, 4, 4)) {
            let counts: &[usize] = match p {
                4 => lab.size.pick(&[2, 3, 4, 5], &[2, 3, 4, 5, 6], &[2, 3, 4, 6, 8, 11]),
                6 => lab.size.pick(&[1, 2, 3], &[2, 3, 4], &[2, 3, 4, 5, 7]),
                _ => lab.size.pick(&[], &[2, 3, 4], &[2, 3, 4, 5]),
            };
            let points = errors(lab, wall, p, degree, 0.7, counts)?;
            let spline = degree.unwrap_or(p - 2);
            let (label, measured) = (format!("p = {p}, 2q = {spline}"), order(&points, 0.0));
            // Only at 2q = 2 does the spline's order, 2q + 1, take over on these grids.
            let expected = if spline == 2 { 3.0 } else { p as f64 };
            plot_convergence(&mut figure, &label, Ink::Series(index), &points, expected, 0.0);
            let what = format!("Order on the {name} sphere, {label}");
            findings.claim(what, expected.to_string(), measured, expected - 1.0..=1.5 * expected);
            if spline == 2 {
                findings.differs(
                    "The paper pairs p = 4 with 2q = 2, and so does the default. But the order in time is 2q + 1, as \
                     the pure delays of the study `orders` show, so this pair is of order 3. With 2q = 4 it is of order 4.",
                );
            } else if measured < expected - 0.5 {
                findings.differs(
                    "A wall that is not soft divides its errors by about |0.15 + iωΔt|. That shrinks with the step \
                     until ωΔt is below 0.15, so on these grids the slope is up to one less.",
                );
            }
        }
        findings.figure(name, figure);
    }
    if lab.size != Size::Quick {
        let error = errors(lab, Wall::Soft, 8, None, 1.5, &[4])?[0][1];
        findings.claim(
            "Error on the soft sphere with 6,144 nodes of order 8, pulse width 1.5",
            "ten digits",
            error,
            0.0..=1e-10,
        );
    }
    findings.note("A plane Gaussian pulse of width 0.7 meets the unit sphere. The absorbing wall has admittance 0.5. The step follows h.");
    Ok(findings)
}
