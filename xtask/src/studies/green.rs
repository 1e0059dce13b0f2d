//! The order of the spatial quadrature, from Green's identity on the cruller.

use anyhow::Result;
use tdie_io::plot::{Axis, Figure, Ink, Stroke, Xy};

use crate::bounds::{about, order_of_magnitude};
use crate::experiments::green::Green;
use crate::experiments::published::{Panels, PaperShape};
use crate::findings::Findings;
use crate::fit::{order, plot_convergence};
use crate::lab::Lab;

struct Case {
    order: usize,
    finest: usize,
    radial: [usize; 3],
    /// Where the paper sees the error on the surface level off.
    saturation: f64,
}

const CASES: [Case; 2] = [
    Case { order: 4, finest: 33, radial: [4, 8, 12], saturation: 1e-7 },
    Case { order: 8, finest: 24, radial: [12, 16, 20], saturation: 1e-10 },
];

pub fn run(lab: &Lab) -> Result<Findings> {
    let mut findings = Findings::default();
    for case in CASES {
        let p = case.order;
        let errors = |radial| -> Result<Vec<Xy>> {
            let panels = (6..=case.finest).step_by(3).map(|around| Panels {
                shape: PaperShape::Cruller,
                order: p,
                around,
            });
            panels
                .map(|panels| Ok([panels.spacing()?, lab.run(&Green { panels, radial })?]))
                .collect()
        };
        let mut figure =
            Figure::new(format!("Green's identity, p = {p}"), Axis::log("h"), Axis::log("error"));
        let outside = errors(None)?;
        plot_convergence(&mut figure, "off the surface", Ink::Black, &outside, 2.0 * p as f64, 0.0);
        let mut converged = Vec::new();
        for (index, radial) in case.radial.into_iter().enumerate() {
            converged = errors(Some(radial))?;
            figure.curve(
                format!("on it, n_r = {radial}"),
                Stroke::Marked,
                Ink::Series(index),
                converged.clone(),
            );
        }
        findings.figure(format!("p{p}"), figure);

        let twice = 2.0 * p as f64;
        let finest = &outside[outside.len() / 2..];
        let what = format!("Order off the surface on the finer grids, p = {p}");
        findings.claim(what, format!("roughly {twice}"), order(finest, 0.0), about(twice));
        let ratios =
            converged.iter().zip(&outside).filter(|(_, off)| off[1] > 3.0 * case.saturation);
        let worst = ratios.map(|(on, off)| on[1] / off[1]).fold(f64::NAN, f64::max);
        let what = format!("Error on the surface over that off it, before it levels off, p = {p}");
        findings.report(what, "the same order", worst);
        let (last, level) = (converged[converged.len() - 1][1], case.saturation);
        let what = format!("Error on the surface at the finest grid, p = {p}");
        findings.claim(what, format!("around {level:e}"), last, order_of_magnitude(level));
        if p == 8 {
            let what = "Error off the surface at the finest grid, p = 8";
            findings.report(what, "12 digits", outside[outside.len() - 1][1]);
        }
    }
    Ok(findings)
}
