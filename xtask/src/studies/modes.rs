//! The range of stable steps for the spherical harmonics of the unit sphere.

use anyhow::Result;
use tdie_io::plot::{Axis, Figure, Ink, Stroke, Xy};

use crate::bounds::about;
use crate::experiments::scalar::SphereModes;
use crate::findings::Findings;
use crate::lab::{Lab, Size};

/// Δt/h is searched in steps of one over this.
const GRID: f64 = 20.0;
/// A ratio, in those steps, inside the range that the paper finds stable for every degree.
const STABLE: i32 = 57;

/// The last stable ratio on the way from `STABLE` in `direction`. There are stable islands farther
/// on, so bisection would not do.
fn edge(lab: &Lab, degree: usize, nodes: usize, direction: i32) -> Result<f64> {
    let mut last = f64::NAN;
    for ratio in (0..STABLE).map(|k| f64::from(STABLE + direction * k) / GRID) {
        if !lab.run(&SphereModes { degree, nodes, ratio })? {
            return Ok(last);
        }
        last = ratio;
    }
    Ok(f64::NAN)
}

pub fn run(lab: &Lab) -> Result<Findings> {
    let mut findings = Findings::default();
    let sizes: Vec<usize> = (64..=lab.size.pick(256, 384, 1920)).step_by(64).collect();
    let mut figure = Figure::new(
        "Stable steps of the sphere's modes",
        Axis::linear("Gauss nodes p"),
        Axis::linear("Δt/h"),
    );
    let curve = |degree, direction| -> Result<Vec<Xy>> {
        lab.each(&sizes, |&nodes| Ok([nodes as f64, edge(lab, degree, nodes, direction)?]))
    };
    let finest = sizes[sizes.len() - 1];
    for (index, (degree, paper)) in [(2, 2.5), (4, 2.6), (6, 2.6), (8, 2.5)].into_iter().enumerate()
    {
        let least = curve(degree, -1)?;
        let what = format!("Least stable Δt/h for 2q = {degree}, p = {finest}");
        findings.claim(what, format!("about {paper}"), least[least.len() - 1][1], about(paper));
        figure.curve(format!("least, 2q = {degree}"), Stroke::Marked, Ink::Series(index), least);
    }
    let greatest = curve(8, 1)?;
    let what = format!("Greatest stable Δt/h for 2q = 8, p = {finest}");
    // The paper's figure is for small h, which only the full size reaches.
    let allowed = (lab.size == Size::Full).then(|| about(3.0));
    findings.claim_or_report(what, "about 3", greatest[greatest.len() - 1][1], allowed);
    figure.curve("greatest, 2q = 8", Stroke::Marked, Ink::Series(4), greatest);
    figure.curve("2.6", Stroke::Guide, Ink::Black, [[0.0, 2.6], [2000.0, 2.6]]);
    findings.figure("limits", figure);
    Ok(findings)
}
