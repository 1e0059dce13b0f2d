//! Whether every passive branch of a material is stable, at any frequency, sharpness and strength.
//!
//! A model is a sum of such branches. The exact equations have no growing mode with any of them.

use anyhow::Result;

use crate::bounds::{exactly, not_positive};
use crate::experiments::lining::{Branch, LinedBall, LinedModes};
use crate::experiments::modal::{Geometry, RATES, Scheme};
use crate::findings::Findings;
use crate::fit::greatest;
use crate::lab::{Lab, Size};

/// The walls on which no mode may grow. Each has the spline that the solver gives it.
const WALLS: &[(Geometry, Scheme)] = &[
    (Geometry::Wall, Scheme::Open),
    (Geometry::Ball(2.0), Scheme::Confined),
    (Geometry::Ball(4.5), Scheme::Open),
    (Geometry::Ball(20.0), Scheme::Open),
];

/// Walls that return an echo. No causal scheme of order above 2 is stable for all of them.
const ECHOING_WALLS: &[(Geometry, Scheme)] = &[
    (Geometry::Cavity(4.0), Scheme::Confined),
    (Geometry::Cavity(9.0), Scheme::Open),
    (Geometry::Gap(0.3), Scheme::Confined),
    (Geometry::Gap(1.6), Scheme::Confined),
];

/// A grid on the unit ball.
struct BallGrid {
    name: &'static str,
    order: usize,
    spacing: f64,
    /// One branch in this many is run on it.
    stride: usize,
}

const BALLS: [BallGrid; 2] = [
    BallGrid { name: "small", order: 4, spacing: 0.35, stride: 1 },
    BallGrid { name: "large", order: 6, spacing: 0.12, stride: 5 },
];

pub fn run(lab: &Lab) -> Result<Findings> {
    let mut findings = Findings::default();
    let branches = lattice(lab.size);

    for &degree in lab.size.pick(&[4][..], &[4, 6], &[2, 4, 6]) {
        for (walls, allowed) in [(WALLS, Some(exactly(0.0))), (ECHOING_WALLS, None)] {
            let runs: Vec<_> =
                branches.iter().map(|&branch| LinedModes { branch, degree, walls }).collect();
            let rates = lab.run_all(&runs)?;

            for (index, (geometry, _)) in walls.iter().enumerate() {
                let what =
                    format!("Growth of {} branches: {geometry:?}, 2q = {degree}", branches.len());
                let worst = greatest(rates.iter().map(|own| own[index]));
                findings.claim_or_report(what, "none", worst, allowed.clone());
            }
        }
    }

    judge_nodes(lab, &branches, &mut findings)?;
    findings.note(format!(
        "Radii and widths are in steps. With exact space, each figure is the largest of {RATES:?} \
         that some mode exceeds."
    ));
    Ok(findings)
}

/// The same branches on real grids, which may alias.
fn judge_nodes(lab: &Lab, branches: &[Branch], findings: &mut Findings) -> Result<()> {
    let steps = lab.size.pick(400, 1200, 4000);

    for &BallGrid { name, order, spacing, stride } in &BALLS[..lab.size.pick(1, 2, 2)] {
        let run = |&branch: &Branch| LinedBall { branch, order, spacing, steps };
        let runs: Vec<_> = branches.iter().step_by(stride).map(run).collect();
        let rates = lab.run_all(&runs)?;

        for (run, rate) in runs.iter().zip(&rates).filter(|(_, growth)| growth.rate() > 0.0) {
            findings.note(format!("{run:?} grows: {rate:?}"));
        }
        let what =
            format!("Growth of noise with nodes, for {} branches on a {name} ball", runs.len());
        findings.claim(
            what,
            "negative",
            greatest(rates.iter().map(|own| own.rate())),
            not_positive(),
        );
    }
    Ok(())
}

/// Branches from far below the band to far above the Nyquist frequency, over the range of quality
/// factors that a fit uses, and from nearly rigid to nearly soft.
fn lattice(size: Size) -> Vec<Branch> {
    let resonances: &[f64] = size.pick(
        &[0.2, 8.0],
        &[0.03, 0.2, 0.6, 1.2, 2.5, 8.0],
        &[0.01, 0.03, 0.1, 0.2, 0.4, 0.6, 0.9, 1.2, 1.7, 2.5, 3.1, 4.5, 8.0],
    );
    let qualities: &[f64] = size.pick(&[50.0], &[0.15, 2.0, 50.0], &[0.15, 0.6, 2.0, 10.0, 50.0]);
    let peaks: &[f64] =
        size.pick(&[1000.0], &[0.3, 3.0, 30.0, 1000.0], &[0.03, 0.3, 3.0, 30.0, 300.0, 3000.0]);

    let mut branches = Vec::new();
    for &resonance in resonances {
        for &quality in qualities {
            branches.extend(peaks.iter().map(|&peak| Branch { resonance, quality, peak }));
        }
    }
    branches
}
