use anyhow::Result;
use tdie_cli::plot::{Axis, Figure, Ink, Stroke, Xy};

use crate::experiments::scalar::SphereModes;
use crate::findings::Findings;
use crate::lab::Lab;

/// Δt/h is searched in steps of one over this.
const GRID: f64 = 20.0;
/// Ratios, in those steps, below, inside and above the stable range of 2q = 8.
const LOW: u32 = 10;
const MIDDLE: u32 = 57;
const HIGH: u32 = 160;

/// The stable ratio next to the boundary between `MIDDLE` and `beyond`, if there is one.
fn edge(lab: &Lab, degree: usize, nodes: usize, beyond: u32) -> Result<f64> {
    let is_stable = |k: u32| lab.run(&SphereModes { degree, nodes, ratio: f64::from(k) / GRID });
    let (mut stable, mut unstable) = (MIDDLE, beyond);
    while stable.abs_diff(unstable) > 1 {
        let between = stable.midpoint(unstable);
        *(if is_stable(between)? { &mut stable } else { &mut unstable }) = between;
    }
    Ok(if is_stable(stable)? && !is_stable(unstable)? {
        f64::from(stable) / GRID
    } else {
        f64::NAN
    })
}

pub fn run(lab: &Lab) -> Result<Findings> {
    let mut findings = Findings::default();
    let sizes: Vec<usize> = (64..=lab.size.pick(256, 512, 1920)).step_by(64).collect();
    let mut figure = Figure::new(
        "Stable steps of the sphere's modes",
        Axis::linear("Gauss nodes p"),
        Axis::linear("Δt/h"),
    );
    let curve = |degree, beyond| -> Result<Vec<Xy>> {
        lab.each(&sizes, |&nodes| Ok([nodes as f64, edge(lab, degree, nodes, beyond)?]))
    };
    let finest = sizes[sizes.len() - 1];
    for (index, (degree, paper)) in [(2, 2.5), (4, 2.6), (6, 2.6), (8, 2.5)].into_iter().enumerate()
    {
        let least = curve(degree, LOW)?;
        let what = format!("Least stable Δt/h for 2q = {degree}, p = {finest}");
        findings.claim(
            what,
            format!("about {paper}"),
            least[least.len() - 1][1],
            paper - 0.25..=paper + 0.25,
        );
        figure.curve(format!("least, 2q = {degree}"), Stroke::Marked, Ink::Series(index), least);
    }
    let greatest = curve(8, HIGH)?;
    let what = format!("Greatest stable Δt/h for 2q = 8, p = {finest}");
    findings.claim(what, "about 3", greatest[greatest.len() - 1][1], 2.7..=3.6);
    figure.curve("greatest, 2q = 8", Stroke::Marked, Ink::Series(4), greatest);
    figure.curve("2.6", Stroke::Guide, Ink::Black, [[0.0, 2.6], [2000.0, 2.6]]);
    findings.figure("limits", figure);
    Ok(findings)
}
