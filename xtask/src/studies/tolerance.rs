//! True errors against the tolerance, and against their estimates.

use anyhow::Result;
use marching::largest;
use tdie::Wall;
use tdie_io::plot::{Axis, Figure, Ink, Stroke, Xy};
use tdie_tests::bodies::{StaticCube, Tabulated};
use tdie_tests::shapes::Shape;

use crate::bounds::at_most;
use crate::curves::stroke_of;
use crate::experiments::known::{Known, KnownRun};
use crate::experiments::refinement::Refinement;
use crate::experiments::scatter::{ABSORBING, Reference, Scatter};
use crate::findings::Findings;
use crate::lab::{Lab, Size, with_progress};

/// The most digits that a case is asked for, at the quick, the default and the full size. It is
/// asked for each number of digits from 2 up to that, so 0 leaves it out.
type MostDigits = [i32; 3];

/// A pulse on a smooth body.
struct SmoothCase {
    label: &'static str,
    shape: Shape,
    wall: Wall,
    width: f64,
    reference: Reference,
    digits: MostDigits,
}

const SMOOTH_CASES: [SmoothCase; 7] = [
    SmoothCase {
        label: "soft sphere, width 1.5",
        shape: Shape::Sphere,
        wall: Wall::Soft,
        width: 1.5,
        reference: Reference::Mie,
        digits: [4, 8, 8],
    },
    SmoothCase {
        label: "soft sphere, 0.3",
        shape: Shape::Sphere,
        wall: Wall::Soft,
        width: 0.3,
        reference: Reference::Mie,
        digits: [0, 3, 6],
    },
    SmoothCase {
        label: "hard sphere, 0.7",
        shape: Shape::Sphere,
        wall: Wall::Hard,
        width: 0.7,
        reference: Reference::Mie,
        digits: [3, 5, 8],
    },
    SmoothCase {
        label: "absorbing sphere, 1",
        shape: Shape::Sphere,
        wall: ABSORBING,
        width: 1.0,
        reference: Reference::Mie,
        digits: [2, 4, 8],
    },
    SmoothCase {
        label: "soft torus, 1",
        shape: Shape::Torus,
        wall: Wall::Soft,
        width: 1.0,
        reference: Reference::IN_TORUS,
        digits: [2, 4, 7],
    },
    SmoothCase {
        label: "hard ellipsoid, 1",
        shape: Shape::Ellipsoid,
        wall: Wall::Hard,
        width: 1.0,
        reference: Reference::IN_ELLIPSOID,
        digits: [0, 4, 6],
    },
    SmoothCase {
        label: "two soft spheres, 0.7",
        shape: Shape::TwoSpheres,
        wall: Wall::Soft,
        width: 0.7,
        reference: Reference::Monopole([0.2, -0.1, 0.15]),
        digits: [0, 4, 6],
    },
];

/// Bodies as users bring them, with edges, facets, small features or cavities.
const REAL_BODIES: [(Known, MostDigits); 11] = [
    (Known::Tabulated(Tabulated::RigidCylinder), [2, 4, 6]),
    (Known::Tabulated(Tabulated::SoftCylinder), [3, 5, 6]),
    (Known::Tabulated(Tabulated::Cone), [2, 3, 5]),
    (Known::Tabulated(Tabulated::ThinDisc), [0, 3, 4]),
    (Known::Tabulated(Tabulated::FacetedCylinder), [2, 4, 4]),
    (Known::Scan { cuts: 64 }, [0, 4, 4]),
    (Known::Tabulated(Tabulated::Knob), [3, 4, 5]),
    (Known::Tabulated(Tabulated::SmallBesideLarge), [3, 5, 6]),
    (Known::Tabulated(Tabulated::Mug), [0, 3, 4]),
    (Known::Cube(StaticCube::Capacitance), [2, 4, 6]),
    (Known::Cube(StaticCube::Polarisability), [2, 4, 6]),
];

/// A run that met its tolerance, by the solver's own account.
struct Met {
    tolerance: f64,
    error: f64,
    estimate: f64,
}

impl Met {
    /// A missing `estimate` counts as infinite.
    fn new(tolerance: f64, error: f64, estimate: Option<f64>) -> Self {
        Self { tolerance, error, estimate: estimate.unwrap_or(f64::INFINITY) }
    }
}

/// One body's runs, at ever smaller tolerances.
struct Series {
    label: String,
    met: Vec<Met>,
    /// The number of runs that missed their tolerance, and said so.
    missed: usize,
}

pub fn run(lab: &Lab) -> Result<Findings> {
    let mut findings = Findings::default();

    let smooth = SMOOTH_CASES.iter().map(|case| smooth_series(lab, case));
    judge("smooth", &smooth.collect::<Result<Vec<_>>>()?, &mut findings);

    let real = REAL_BODIES.into_iter().map(|(body, digits)| real_series(lab, body, digits));
    let real: Vec<Series> = real.collect::<Result<_>>()?;
    judge("real", &real, &mut findings);

    let missed: usize = real.iter().map(|series| series.missed).sum();
    findings.report("Runs on real bodies that said they missed their tolerance", "", missed as f64);
    Ok(findings)
}

fn tolerances(size: Size, [quick, default, full]: MostDigits) -> Vec<f64> {
    (2..=size.pick(quick, default, full)).map(|digits| 10_f64.powi(-digits)).collect()
}

/// The runs on a smooth body, where a missed tolerance is an error.
fn smooth_series(lab: &Lab, case: &SmoothCase) -> Result<Series> {
    let SmoothCase { label, shape, wall, width, reference, digits } = *case;
    let met = with_progress(&tolerances(lab.size, digits), |&tolerance| {
        let refinement = Refinement::Tolerance(tolerance);
        let run = lab.run(&Scatter { shape, wall, width, refinement, reference })?;
        Ok(Met::new(tolerance, run.error, run.estimate))
    })?;
    Ok(Series { label: label.to_owned(), met, missed: 0 })
}

/// The runs on a real body, where the solver may say that a tolerance is out of its reach.
fn real_series(lab: &Lab, body: Known, digits: MostDigits) -> Result<Series> {
    let tolerances = tolerances(lab.size, digits);
    let runs = with_progress(&tolerances, |&tolerance| {
        lab.run(&KnownRun { body, refinement: Refinement::Tolerance(tolerance) })
    })?;

    let mut series = Series { label: body.name(), met: Vec::new(), missed: 0 };
    for (tolerance, run) in tolerances.into_iter().zip(runs) {
        if run.is_met {
            series.met.push(Met::new(tolerance, run.error, run.estimate));
        } else {
            series.missed += 1;
        }
    }
    Ok(series)
}

/// Judges and draws the runs on one `kind` of bodies.
fn judge(kind: &str, all_series: &[Series], findings: &mut Findings) {
    let runs: Vec<&Met> = all_series.iter().flat_map(|series| &series.met).collect();
    let worst =
        |ratio: fn(&Met) -> f64| largest(&runs.iter().copied().map(ratio).collect::<Vec<_>>());

    // This is what a tolerance promises.
    let what = format!("Largest error over tolerance, of {} runs on {kind} bodies", runs.len());
    findings.claim(what, "at most 1", worst(|run| run.error / run.tolerance), at_most(1.0));

    let what = format!("Largest error over estimate, {kind}");
    findings.claim(what, "at most 1", worst(|run| run.error / run.estimate), at_most(1.0));

    // The estimate is a bound from the coarser run. Nothing limits what one more order may gain.
    let what = format!("Largest estimate over error, {kind}");
    findings.report(what, "", worst(|run| run.estimate / run.error));

    let title = format!("The error against the tolerance, on {kind} bodies");
    let mut errors = Figure::new(title, Axis::log("tolerance"), Axis::log("true error"));
    draw(&mut errors, all_series, |run| [run.tolerance, run.error]);
    findings.figure(format!("errors-{kind}"), errors);

    let title = format!("The estimate against the error, on {kind} bodies");
    let mut estimates = Figure::new(title, Axis::log("true error"), Axis::log("estimate"));
    draw(&mut estimates, all_series, |run| [run.error, run.estimate]);
    findings.figure(format!("estimates-{kind}"), estimates);
}

/// Draws a `point` for each run, and the line on which both of its values would be equal.
fn draw(figure: &mut Figure, all_series: &[Series], point: fn(&Met) -> Xy) {
    let drawn = all_series.iter().filter(|series| !series.met.is_empty());
    for (index, Series { label, met, .. }) in drawn.enumerate() {
        figure.curve(label, stroke_of(index), Ink::Series(index), met.iter().map(point));
    }
    figure.curve("equal", Stroke::Guide, Ink::Black, [[1e-12; 2], [1.0; 2]]);
}
