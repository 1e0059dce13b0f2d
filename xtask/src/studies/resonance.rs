//! Whether the frequency and the decay rate of a resonance converge to the true ones.

use anyhow::Result;
use tdie::{Complex64, Point, Settings, Signal, Source, Wall};
use tdie_io::plot::{Axis, Figure, Ink, Xy};
use tdie_tests::shapes::Shape;

use crate::experiments::modal::{Geometry, Modal, Scheme};
use crate::findings::Findings;
use crate::fit::{order, plot_convergence};
use crate::lab::{Experiment, Lab};

/// The first zero of j₀′: k a of the breathing mode inside a rigid sphere, which never decays.
const BREATHING: f64 = 4.493_409_457_909_064;
/// The pole of a rigid sphere that moves to and fro, in units of c/a: a root of s² + 2s + 2.
const DIPOLE: Complex64 = Complex64::new(-1.0, 1.0);

/// The breathing mode's pole s, for exp(st) with t in units of a/c, when `radius` is in steps.
fn cavity_pole(degree: usize, radius: f64) -> Result<Complex64> {
    let (geometry, wall) = (Geometry::Cavity(radius), Wall::Hard);
    let weights = Modal { geometry, wall, degree, scheme: Scheme::Open }.convolutions()?.remove(0);
    let newton = |s: Complex64, _| {
        let terms = (0..).map(f64::from).zip(&weights).map(|(r, a)| (r, a * (-s * r).exp()));
        let [value, slope] =
            terms.fold([Complex64::ZERO; 2], |[v, d], (r, term)| [v + term, d - r * term]);
        s - value / slope
    };
    Ok(radius * (0..20).fold(Complex64::I * BREATHING / radius, newton))
}

/// The rigid unit sphere after a push, with nodes. The outcome is the step, and the pole of its ringing.
#[derive(Debug)]
struct Push {
    order: usize,
    spacing: f64,
}

impl Experiment for Push {
    type Outcome = [f64; 3];

    fn perform(&self) -> Result<[f64; 3]> {
        const INTERVAL: f64 = 0.25;
        const RANGE: f64 = 2.0;
        let pulse = Signal::gaussian(4.0, 0.5);
        let acceleration = pulse.clone();
        let push =
            Source::normal_derivative(move |_, normal: Point, t| normal[2] * acceleration.value(t));
        let settings = Settings::default().order(self.order).spacing(self.spacing);
        let problem = Shape::Sphere.problem(Wall::Hard, 25.0).source(push).settings(settings);
        let solution = problem.probes([[0.0, 0.0, RANGE]]).sample_step(INTERVAL).solve()?;
        // A modal fit at the resonance, s = i: the response is −(1 + s r) exp(−s (r − 1)) / (r² (s² + a s + b)).
        let transform = |value: &dyn Fn(usize, f64) -> f64| -> Complex64 {
            solution
                .times()
                .iter()
                .enumerate()
                .map(|(k, &t)| value(k, t) * Complex64::cis(-t))
                .sum()
        };
        let response =
            transform(&|k, _| solution.scattered(0)[k]) / transform(&|_, t| pulse.value(t));
        let quadratic =
            -Complex64::new(1.0, RANGE) * Complex64::cis(1.0 - RANGE) / (RANGE * RANGE * response);
        let (a, b) = (quadratic.im, quadratic.re + 1.0);
        let pole = Complex64::new(-0.5 * a, (b - 0.25 * a * a).sqrt());
        Ok([solution.resolution().step, pole.re, pole.im])
    }
}

pub fn run(lab: &Lab) -> Result<Findings> {
    let mut findings = Findings::default();
    let figure = |title| Figure::new(title, Axis::log("c Δt / a"), Axis::log("error of the pole"));
    let mut inside = figure("A mode inside a rigid sphere, with space exact");
    for (ink, degree) in [2, 4, 6].into_iter().enumerate() {
        let radii = [12.0, 17.0, 24.0, 34.0, 48.0];
        let poles = lab.each(&radii, |&radius| cavity_pole(degree, radius))?;
        let error =
            |(radius, s): (&f64, &Complex64)| [1.0 / radius, (s - Complex64::I * BREATHING).norm()];
        let errors: Vec<Xy> = radii.iter().zip(&poles).map(error).collect();
        let (name, expected) = (format!("2q = {degree}"), degree as f64 + 1.0);
        plot_convergence(&mut inside, &name, Ink::Series(ink), &errors, expected, 0.0);
        let what = format!("Order of an undamped pole, {name}");
        findings.claim(what, "2q + 1", order(&errors, 0.0), expected - 0.5..=f64::INFINITY);
        let what = format!("Its decay in a period of 33 steps, {name}");
        findings.report(what, "0", -poles[2].re * std::f64::consts::TAU / BREATHING);
    }
    findings.figure("inside", inside);
    let mut outside = figure("The dipole mode outside a rigid sphere");
    for (ink, p) in [3, 4].into_iter().enumerate() {
        let push = |cuts: u32| Push { order: p, spacing: 1.45 / (f64::from(cuts) * p as f64) };
        let most_cuts = lab.size.pick(20, 26, 40) / p as u32;
        let runs: Vec<Push> = (2..=most_cuts).map(push).collect();
        let error = |[step, re, im]: [f64; 3]| [step, (Complex64::new(re, im) - DIPOLE).norm()];
        let errors: Vec<Xy> = lab.run_all(&runs)?.into_iter().map(error).collect();
        plot_convergence(
            &mut outside,
            &format!("p = {p}"),
            Ink::Series(ink),
            &errors,
            p as f64,
            0.0,
        );
        let what = format!("Order of a damped pole, p = {p}");
        findings.claim(what, "p", order(&errors, 0.0), p as f64 - 0.5..=f64::INFINITY);
    }
    let [_, re, im] = lab.run(&Push { order: 6, spacing: 0.121 })?;
    findings.report(
        "Its error at p = 6, which is the quadrature's",
        "0",
        (Complex64::new(re, im) - DIPOLE).norm(),
    );
    findings.figure("outside", outside);
    findings.note("A pole's imaginary part is the frequency, and its real part the rate of decay.");
    Ok(findings)
}
