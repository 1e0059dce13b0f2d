//! How fast the worst mode grows on a plane wall, a plate, a gap or a spherical cavity, with space exact.

use anyhow::Result;
use tdie::Wall;
use tdie_io::plot::{Axis, Figure, Ink, Stroke};

use crate::experiments::modal::{Geometry, Modal, RATES, Scheme};
use crate::findings::Findings;
use crate::lab::Lab;

const WALLS: [Wall; 5] = [
    Wall::Soft,
    Wall::Hard,
    Wall::Impedance { admittance: 100.0 },
    Wall::Impedance { admittance: 1.0 },
    Wall::Impedance { admittance: 0.01 },
];

/// The largest growth at each of `sizes`, in steps.
fn growth(lab: &Lab, degree: usize, scheme: Scheme, sizes: &[f64]) -> Result<Vec<[f64; 2]>> {
    let at_size = |&size: &f64| {
        let geometries = [Geometry::Plate(size), Geometry::Gap(size), Geometry::Cavity(size)];
        let geometries =
            geometries.into_iter().chain((scheme == Scheme::Open).then_some(Geometry::Wall));
        let walls = || WALLS.into_iter().take(lab.size.pick(2, 5, 5));
        let runs: Vec<Modal> = geometries
            .flat_map(|geometry| walls().map(move |wall| Modal { geometry, wall, degree, scheme }))
            .collect();
        Ok([size, lab.run_all(&runs)?.into_iter().fold(0.0, f64::max)])
    };
    sizes.iter().map(at_size).collect()
}

pub fn run(lab: &Lab) -> Result<Findings> {
    let mut findings = Findings::default();
    let all: &[f64] = &[0.05, 0.4, 0.8, 1.3, 1.8, 2.5, 3.5, 5.0, 6.5];
    let narrow = lab.size.pick(&[0.4, 1.3][..], all, all);
    let wide = lab.size.pick(&[8.0][..], &[8.0, 12.0, 20.0], &[8.0, 12.0, 20.0]);
    for &degree in lab.size.pick(&[6][..], &[2, 4, 6, 8], &[2, 4, 6, 8]) {
        let title = format!("Growth of the worst mode, 2q = {degree}");
        let mut figure = Figure::new(
            title,
            Axis::log("thickness, width or radius in steps"),
            Axis::linear("growth for each step"),
        );
        let schemes = [(Scheme::Plain, narrow), (Scheme::Confined, narrow), (Scheme::Open, wide)];
        for (index, (scheme, sizes)) in schemes.into_iter().enumerate() {
            let points = growth(lab, degree, scheme, sizes)?;
            let worst = points.iter().map(|point| point[1]).fold(0.0, f64::max);
            let what = format!("Largest growth, 2q = {degree}, {scheme:?}");
            findings.report(what, "none", worst);
            figure.curve(format!("{scheme:?}"), Stroke::Marked, Ink::Series(index), points);
        }
        findings.figure(format!("degree-{degree}"), figure);
    }
    findings.note(format!(
        "Each figure is the largest of {RATES:?} that some mode exceeds, so slower growth is not seen. `Plain` is the \
         paper's spline alone. The model has no nodes, so it cannot show aliasing in space: the study `stability` does."
    ));
    Ok(findings)
}
