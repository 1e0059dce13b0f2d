//! How fast the worst mode grows on a plane wall, a plate, a gap or a spherical cavity, with space exact.

use anyhow::Result;
use tdie::Wall;
use tdie_io::plot::{Axis, Figure, Ink, Stroke};

use crate::experiments::modal::{Geometry, Modal, RATES, SOFTEST_AT_DEGREE_8, Scheme};
use crate::findings::Findings;
use crate::lab::Lab;

const WALLS: [Wall; 6] = [
    Wall::Soft,
    Wall::Hard,
    Wall::Impedance { admittance: 100.0 },
    Wall::Impedance { admittance: 3.0 },
    Wall::Impedance { admittance: SOFTEST_AT_DEGREE_8 },
    Wall::Impedance { admittance: 0.01 },
];

/// The largest growth of any kind of wall that the solver gives this degree.
fn growth(lab: &Lab, degree: usize, scheme: Scheme, geometry: Geometry) -> Result<f64> {
    let is_too_soft = |wall: &Wall| matches!(*wall, Wall::Impedance { admittance } if admittance > SOFTEST_AT_DEGREE_8);
    let walls = WALLS
        .into_iter()
        .take(lab.size.pick(3, 6, 6))
        .filter(|wall| degree < 8 || !is_too_soft(wall));
    let runs: Vec<Modal> = walls.map(|wall| Modal { geometry, wall, degree, scheme }).collect();
    Ok(lab.run_all(&runs)?.into_iter().fold(0.0, f64::max))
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
        let wall = |scheme| growth(lab, degree, scheme, Geometry::Wall);
        findings.report(format!("A wall, 2q = {degree}, Plain"), "none", wall(Scheme::Plain)?);
        findings.claim(format!("A wall, 2q = {degree}"), "none", wall(Scheme::Open)?, 0.0..=0.0);
        let geometries = [
            ("A plate", Geometry::Plate as fn(f64) -> Geometry),
            ("A gap", Geometry::Gap),
            ("A closed sphere", Geometry::Cavity),
        ];
        for (index, (name, geometry)) in geometries.into_iter().enumerate() {
            let sizes = narrow.iter().map(|&size| (size, Scheme::Confined));
            let points = sizes
                .chain(wide.iter().map(|&size| (size, Scheme::Open)))
                .map(|(size, scheme)| Ok([size, growth(lab, degree, scheme, geometry(size))?]))
                .collect::<Result<Vec<_>>>()?;
            let worst = points.iter().map(|point| point[1]).fold(0.0, f64::max);
            findings.report(format!("{name} of any size, 2q = {degree}"), "none", worst);
            figure.curve(name, Stroke::Marked, Ink::Series(index), points);
        }
        findings.figure(format!("degree-{degree}"), figure);
    }
    let too_soft =
        Modal { geometry: Geometry::Wall, wall: WALLS[3], degree: 8, scheme: Scheme::Open };
    findings.report("A wall of admittance 3, with 2q = 8 given", "none", lab.run(&too_soft)?);
    findings.note(format!(
        "Each figure is the largest of {RATES:?} that some mode exceeds, so slower growth is not seen. `Plain` is the \
         paper's spline alone. The model has no nodes, so it cannot show aliasing in space: the study `stability` does."
    ));
    Ok(findings)
}
