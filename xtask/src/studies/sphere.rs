use std::f64::consts::PI;

use anyhow::Result;
use tdie::Wall;
use tdie_io::plot::{Axis, Figure, Ink, Xy};
use tdie_tests::shapes::Shape;

use crate::experiments::automatic::{Fineness, Scatter, Truth, WALLS};
use crate::findings::{Control, Findings};
use crate::fit::{order, plot_convergence};
use crate::lab::{Lab, Size};

const LOW_DEGREE: &str = "The paper pairs p with 2q = p − 2, and so does the default. But the order in time is 2q + 1, \
    as the pure delays of the study `orders` show. So the pair tends to order p − 1, and order p takes 2q = p.";
const DIVIDED: &str = "A wall that is not soft divides its errors by about |1 − α + iωΔt|, where α is at most 0.85. That \
    shrinks with the step until ωΔt is below 1 − α, so on these grids the slope is up to one less than p.";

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
        let schemes = [(4, Some(4)), (4, None), (6, None), (8, None)];
        for (index, (p, degree)) in schemes.into_iter().enumerate().take(lab.size.pick(3, 4, 4)) {
            let counts: &[usize] = match p {
                4 => lab.size.pick(&[2, 3, 4, 5], &[2, 3, 4, 5, 6], &[2, 3, 4, 6, 8, 11]),
                6 => lab.size.pick(&[1, 2, 3], &[2, 3, 4], &[2, 3, 4, 5, 7]),
                _ => lab.size.pick(&[], &[2, 3, 4], &[2, 3, 4, 5]),
            };
            let points = errors(lab, wall, p, degree, 0.7, counts)?;
            let label = format!("p = {p}, 2q = {}", degree.unwrap_or(p - 2));
            let (expected, measured) = (p as f64, order(&points, 0.0));
            let allowed = expected - 1.0..=1.5 * expected;
            plot_convergence(&mut figure, &label, Ink::Series(index), &points, expected, 0.0);
            let what = format!("Order on the {name} sphere, {label}");
            findings.claim(what, p.to_string(), measured, allowed.clone());
            if degree.is_none() && measured < *allowed.start() {
                let higher = order(&errors(lab, wall, p, Some(p), 0.7, counts)?, 0.0);
                let control = Control {
                    test: "it is within 1 of 2q + 1, and 2q = p passes on the same grids",
                    holds: (measured - (expected - 1.0)).abs() <= 1.0 && allowed.contains(&higher),
                };
                findings.excuse(control, LOW_DEGREE);
            } else if measured < expected - 0.5 {
                findings.differs(if degree.is_none() { LOW_DEGREE } else { DIVIDED });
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
    findings.note(
        "A plane Gaussian pulse of width 0.7 meets the unit sphere. The absorbing wall has admittance 0.5. \
         The step follows h. Nodes about a step apart sample the spline's error unevenly, so a curve that the \
         spline limits is jagged.",
    );
    Ok(findings)
}
