//! How fast the worst mode grows on a wall, a plate, a gap or a spherical cavity, with exact space.

use anyhow::Result;
use tdie::Wall;
use tdie_io::plot::{Axis, Figure, Ink, Stroke};

use crate::bounds::exactly;
use crate::experiments::modal::{Geometry, Modal, RATES, Scheme};
use crate::experiments::solver_constants::SOFTEST_AT_DEGREE_8;
use crate::findings::Findings;
use crate::fit::greatest;
use crate::lab::{Lab, Size};

/// The kinds of wall. The quick size takes the first three, which are the extremes.
const WALLS: [Wall; 6] = [
    Wall::Soft,
    Wall::Hard,
    Wall::Impedance { admittance: 100.0 },
    Wall::Impedance { admittance: 3.0 },
    Wall::Impedance { admittance: SOFTEST_AT_DEGREE_8 },
    Wall::Impedance { admittance: 0.01 },
];

/// A geometry for each thickness, width or radius in steps.
type Family = fn(f64) -> Geometry;

/// The geometries that return an echo, each after its name.
const FAMILIES: [(&str, Family); 3] =
    [("A plate", Geometry::Plate), ("A gap", Geometry::Gap), ("A closed sphere", Geometry::Cavity)];

pub fn run(lab: &Lab) -> Result<Findings> {
    let mut findings = Findings::default();
    let degrees: &[usize] = lab.size.pick(&[6], &[2, 4, 6, 8], &[2, 4, 6, 8]);
    for &degree in degrees {
        judge_single_wall(lab, degree, &mut findings)?;
        report_echoes(lab, degree, &mut findings)?;
    }

    // This is the case that makes the solver lower its degree.
    let wall = Wall::Impedance { admittance: 3.0 };
    let too_soft = Modal { geometry: Geometry::Wall, wall, degree: 8, scheme: Scheme::Open };
    findings.report("A wall of admittance 3, with 2q = 8 given", "none", lab.run(&too_soft)?);

    findings.note(format!(
        "Each figure is the largest of {RATES:?} that some mode exceeds, so slower growth is not \
         seen. `Plain` is the paper's spline alone. The model has no nodes, so it cannot show \
         aliasing in space: the study `stability` does."
    ));
    Ok(findings)
}

/// The exact equation has no growing mode on a plane, and the solver's scheme must have none.
fn judge_single_wall(lab: &Lab, degree: usize, findings: &mut Findings) -> Result<()> {
    let plain = worst_growth(lab, degree, Scheme::Plain, Geometry::Wall)?;
    findings.report(format!("A wall, 2q = {degree}, Plain"), "none", plain);

    let open = worst_growth(lab, degree, Scheme::Open, Geometry::Wall)?;
    findings.claim(format!("A wall, 2q = {degree}"), "none", open, exactly(0.0));
    Ok(())
}

/// Reports and draws the growth in each of the [`FAMILIES`]. There is no bound, since no causal
/// scheme of order above 2 can be stable for every echo.
fn report_echoes(lab: &Lab, degree: usize, findings: &mut Findings) -> Result<()> {
    let mut figure = Figure::new(
        format!("Growth of the worst mode, 2q = {degree}"),
        Axis::log("thickness, width or radius in steps"),
        Axis::linear("growth for each step"),
    );

    for (index, (name, family)) in FAMILIES.into_iter().enumerate() {
        let mut points = Vec::new();
        for (scheme, lengths) in lengths(lab.size) {
            for &length in lengths {
                points.push([length, worst_growth(lab, degree, scheme, family(length))?]);
            }
        }

        points.sort_by(|a, b| a[0].total_cmp(&b[0]));
        let worst = greatest(points.iter().map(|&[_, growth]| growth));
        findings.report(format!("{name} of any size, 2q = {degree}"), "none", worst);
        figure.curve(name, Stroke::Marked, Ink::Series(index), points);
    }
    findings.figure(format!("degree-{degree}"), figure);
    Ok(())
}

/// The thicknesses, widths or radii that are tried with each scheme, in steps. The solver confines
/// a node whose echo comes from within 7 steps.
fn lengths(size: Size) -> [(Scheme, &'static [f64]); 3] {
    let confined: &[f64] = match size {
        Size::Quick => &[0.4, 1.3],
        Size::Default | Size::Full => &[0.05, 0.4, 0.8, 1.3, 1.8, 2.5, 3.5, 5.0, 6.5],
    };
    let open = size.pick(&[8.0][..], &[8.0, 12.0, 20.0], &[8.0, 12.0, 20.0]);

    [(Scheme::Confined, confined), (Scheme::Trapping, confined), (Scheme::Open, open)]
}

/// The largest growth on any kind of wall that the solver would give this `degree`.
fn worst_growth(lab: &Lab, degree: usize, scheme: Scheme, geometry: Geometry) -> Result<f64> {
    let runs: Vec<Modal> = WALLS[..lab.size.pick(3, 6, 6)]
        .iter()
        .filter(|&&wall| solver_allows(wall, degree))
        .filter(|&&wall| scheme != Scheme::Trapping || wall == Wall::Hard)
        .map(|&wall| Modal { geometry, wall, degree, scheme })
        .collect();
    Ok(greatest(lab.run_all(&runs)?))
}

fn solver_allows(wall: Wall, degree: usize) -> bool {
    match wall {
        Wall::Impedance { admittance } if degree == 8 => admittance <= SOFTEST_AT_DEGREE_8,
        _ => true,
    }
}
