//! The order of convergence that a cube's edges allow.

use anyhow::Result;
use marching::largest;
use tdie_io::plot::{Axis, Figure, Ink, Xy};
use tdie_tests::largest_difference;
use tdie_tests::shapes::Shape;

use crate::bounds::about;
use crate::experiments::automatic::{Reference, Refinement, Scatter, Scattered, WALLS};
use crate::findings::Findings;
use crate::fit::{order, plot_convergence};
use crate::lab::{Lab, Size};

/// The order of the error at a right-angled edge, where the field goes as the distance to the ⅔.
const EDGE_ORDER: f64 = 4.0 / 3.0;

/// The change from one run to the next, for each unit that ln h falls. It has the error's order.
fn change(pair: &[Scattered]) -> Xy {
    let (coarse, fine) = (pair[0].signals.concat(), pair[1].signals.concat());
    let refined = pair[0].spacing / pair[1].spacing;
    [
        pair[1].spacing * refined.sqrt(),
        largest_difference(&coarse, &fine) / largest(&fine) / refined.ln(),
    ]
}

pub fn run(lab: &Lab) -> Result<Findings> {
    let mut findings = Findings::default();
    let mut figure = Figure::new(
        "A plane pulse on the cube, order 4",
        Axis::log("h"),
        Axis::log("relative change for each unit of ln h"),
    );
    for (index, (name, wall)) in WALLS.into_iter().enumerate().take(lab.size.pick(1, 2, 2)) {
        let run = |count: u32| {
            let refinement =
                Refinement::Grid { order: 4, spacing: 1.001 * 1.6 / f64::from(4 * count) };
            Scatter {
                shape: Shape::Cube,
                wall,
                width: 1.0,
                refinement,
                reference: Reference::Unknown,
            }
        };
        let runs = lab.run_all(&(2..=lab.size.pick(4, 6, 10)).map(run).collect::<Vec<_>>())?;
        let changes: Vec<Xy> = runs.windows(2).map(change).collect();
        plot_convergence(&mut figure, name, Ink::Series(index), &changes, EDGE_ORDER, 0.0);
        findings.claim_or_report(
            format!("Order on the {name} cube"),
            "4/3, whatever p",
            order(&changes, 0.0),
            // On coarse grids the smooth part's error, of higher order, still counts.
            (lab.size == Size::Full).then(|| about(EDGE_ORDER)),
        );
    }
    findings.figure("convergence", figure);
    findings.note(
        "The true field is singular at the edges, and patches are not graded towards them. A higher p \
         lowers the error but not its order.",
    );
    Ok(findings)
}
