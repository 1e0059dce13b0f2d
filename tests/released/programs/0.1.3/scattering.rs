//! `tdie`: every kind of source and wall, on problems whose exact field is known.

use std::f64::consts::{PI, TAU};
use std::sync::Arc;

use tdie::surface::vector::{distance, norm};
use tdie::surface::{Cuboid, Ellipsoid, Torus};
use tdie::*;

use super::assert_close;
use super::potentials::Solo;
use super::surfaces::Globe;

pub const PROBE: Point = [0.0, 1.2, 1.6];

pub fn pulse(time: f64) -> f64 {
    (-0.5 * (time - 6.0).powi(2)).exp()
}

fn pulse_rate(time: f64) -> f64 {
    (6.0 - time) * pulse(time)
}

/// The field of a monopole at the origin.
pub fn monopole(point: Point, time: f64) -> f64 {
    pulse(time - norm(point)) / (4.0 * PI * norm(point))
}

pub fn signal() -> Signal {
    Signal::gaussian(6.0, 1.0)
}

pub fn sphere() -> Obstacle {
    Obstacle::new(Ellipsoid::sphere(1.0).unwrap())
}

/// A problem without a source, whose errors are to be below a hundredth of the peak.
pub fn around(obstacle: Obstacle) -> Problem {
    Problem::until(10.0)
        .obstacle(obstacle)
        .probes([PROBE])
        .settings(Settings::default().tolerance(1e-2))
}

#[track_caller]
pub fn assert_signal(times: &[f64], values: &[f64], exact: impl Fn(f64) -> f64) {
    let peak = times.iter().map(|&time| exact(time).abs()).fold(0.0, f64::max);
    assert!(peak > 0.0 && times.len() == values.len());
    for (&time, &value) in times.iter().zip(values) {
        assert_close(value, exact(time), 1e-2 * peak);
    }
}

#[track_caller]
pub fn assert_monopole(solution: &Solution) {
    assert_signal(solution.times(), solution.scattered(0), |time| monopole(PROBE, time));
}

#[test]
fn signals() -> Result<(), Fault> {
    assert_close(signal().amplitude(3.0).value(5.0), 3.0 * pulse(5.0), 1e-14);
    assert_close(Signal::ricker(1.0, 1.0 / PI).value(2.0), -(-1.0_f64).exp(), 1e-14);
    assert_close(Signal::burst(6.0, 1.0, 0.25).value(7.0), pulse(7.0), 1e-14);
    assert_close(Signal::chirp(1.0, 2.0, [0.1, 0.3]).value(2.0), (TAU * 0.15).sin(), 1e-14);
    assert_eq!(Signal::function(pulse).value(5.0), pulse(5.0));
    let times: Vec<f64> = (0..=120).map(|k| 0.1 * f64::from(k)).collect();
    for band_limit in [None, Some(3.0)] {
        let samples =
            Signal::samples(&times, times.iter().map(|&t| pulse(t)).collect(), band_limit)?;
        assert_close(samples.value(5.55), pulse(5.55), 1e-4);
    }
    assert_eq!(Source::point(PROBE, signal()).signal().map(|s| s.value(6.0)), Some(1.0));
    assert!(Source::incident(monopole).signal().is_none());
    Ok(())
}

#[test]
fn an_interior_monopole_behind_every_wall() -> Result<(), Error> {
    assert_eq!(Wall::default(), Wall::Soft);
    for wall in [Wall::Soft, Wall::Hard, Wall::Impedance { admittance: 0.5 }] {
        let problem = around(sphere().wall(wall))
            .source(Source::interior([0.0; 3], signal()))
            .far_field([[0.0, 0.0, 2.0]])
            .sample_step(0.5)
            .team(Arc::new(Solo));
        let solution: Solution = problem.solve()?;
        assert_monopole(&solution);
        assert_signal(solution.times(), solution.far_field(0), |time| pulse(time) / (4.0 * PI));
        assert_eq!((solution.probes(), solution.directions(), solution.times().len()), (1, 1, 21));
        assert_eq!(solution.total(0), solution.scattered(0));
        assert!(solution.error_estimate().unwrap() <= problem.tolerance().unwrap());
        let Seconds { setup, stepping, .. } = solution.seconds();
        assert!(setup + stepping > Seconds::default().setup);
        assert!(
            solution.warnings().is_empty()
                && matches!(wall, Wall::Soft | Wall::Hard | Wall::Impedance { .. })
        );
    }
    Ok(())
}

#[test]
fn the_total_field_vanishes_on_a_soft_wall() -> Result<(), Error> {
    let (top, above, down) = ([0.0, 0.0, 1.0], [0.0, 0.0, 4.0], [0.0, 0.0, -1.0]);
    let plan: Plan = Problem::until(10.0)
        .obstacle(sphere())
        .source(Source::plane(down, signal()))
        .probes(vec![top])
        .settings(Settings::default().order(4).spacing(0.2))
        .plan()?;
    let check = |solution: Solution, incident: &dyn Fn(f64) -> f64| {
        assert_signal(solution.times(), solution.scattered(0), |time| -incident(time));
        let pairs = solution.total(0).iter().zip(solution.scattered(0));
        assert_signal(solution.times(), &pairs.map(|(t, s)| t - s).collect::<Vec<_>>(), incident);
    };
    check(plan.run()?, &|time| pulse(time + 1.0));
    check(plan.run_with(plan.sources())?, &|time| pulse(time + 1.0));
    check(plan.run_with(&[Source::plane_through(top, down, signal())])?, &pulse);
    check(plan.run_with(&[Source::incident(|x, t| pulse(t - x[0]))])?, &pulse);
    let spherical = |time| pulse(time - 3.0) / (4.0 * PI * distance(top, above));
    check(plan.run_with(&[Source::point(above, signal())])?, &spherical);
    Ok(())
}

#[test]
fn boundary_data_and_moving_walls() -> Result<(), Error> {
    assert_monopole(&around(sphere()).source(Source::wall_value(monopole)).solve()?);
    // On the unit sphere, the monopole has ∂u/∂n = −ρa with this acceleration a, for ρ = 2.
    let acceleration = |t: f64| (pulse_rate(t - 1.0) + pulse(t - 1.0)) / (8.0 * PI);
    let rigid =
        || around(Obstacle::new(Globe).wall(Wall::Hard).part("all", Wall::Hard)).density(2.0);
    let slope = Source::normal_derivative(move |_x, _normal, t| -2.0 * acceleration(t));
    assert_monopole(&rigid().source(slope).solve()?);
    let moving = Source::acceleration(Region::part(0, "all"), Signal::function(acceleration));
    assert_monopole(&rigid().source(moving).solve()?);
    // The same function as a velocity gives the monopole's derivative in time.
    let moving = Source::velocity(Region::obstacle(0), Signal::function(acceleration));
    let solution = rigid().source(moving).solve()?;
    assert_signal(solution.times(), solution.scattered(0), |t| pulse_rate(t - 2.0) / (8.0 * PI));
    Ok(())
}

#[test]
fn a_placed_body_in_another_medium() -> Result<(), Error> {
    let slab = Obstacle::new(Cuboid::new([1.0, 0.5, 0.5]).unwrap());
    let slab = slab.scale(2.0).rotation([0.0, 0.0, 1.0], 0.5 * PI).center([3.0, 0.0, 0.0]);
    let problem = around(slab).sound_speed(2.0).source(Source::interior([3.0, 0.0, 0.0], signal()));
    let forecasts: Vec<Forecast> = problem.forecast()?;
    let Forecast { bounds, start, steps, bytes, seconds, ref resolution, .. } = forecasts[0];
    assert_close(distance(bounds[1], [3.5, 1.0, 0.5]), 0.0, 0.01);
    assert!(start <= 0.0 && start + steps as f64 * resolution.step >= 10.0 - resolution.step);
    let Forecast { seconds_per_point, bytes_per_point, ref warnings, .. } = forecasts[0];
    assert!([bytes, seconds, seconds_per_point, bytes_per_point].iter().all(|&cost| cost > 0.0));
    assert_eq!(warnings, &Vec::<Warning>::new());
    let (solution, range) = (problem.solve()?, distance(PROBE, [3.0, 0.0, 0.0]));
    let exact = |time| pulse(time - range / 2.0) / (4.0 * PI * range);
    assert_signal(solution.times(), solution.scattered(0), exact);
    Ok(())
}

#[test]
fn the_published_scheme_with_everything_given() -> Result<(), Error> {
    let (coupling, predictor) = (Coupling { a: 1.0, b: 2.0 }, dspline::Degree::new(2).unwrap());
    let given = Settings::default().scheme(Scheme::Published).order(4).spline_degree(2).step(0.25);
    let given = given.effort(100.0).memory(1 << 32).outlast_growth();
    let vectors = Form::MatrixFree(InstructionSet::best());
    for (settings, method, couplings) in [
        (
            given.clone().coupling(coupling).form(vectors),
            Method::published(predictor),
            Some(vec![coupling]),
        ),
        (given.coupling_by(move |_| coupling).form(Form::Stored), Method::Implicit, None),
    ] {
        let plan = around(Obstacle::new(Torus::default()).panels([6, 4]).center([-1.0, 0.0, 0.0]))
            .source(Source::interior([0.0; 3], signal()))
            .settings(settings.method(method))
            .team(Arc::new(Alone) as Arc<dyn Team>)
            .plan()?;
        let solution = plan.run()?;
        assert_monopole(&solution);
        assert_eq!((solution.method(), solution.error_estimate()), (Some(method), None));
        let found: &Resolution = solution.resolution();
        assert_eq!((found, &found.couplings), (plan.resolution(), &couplings));
        assert_eq!((found.scheme, Scheme::default()), (Scheme::Published, Scheme::Auto));
        assert_eq!([found.order, found.spline_degree, found.patches, found.nodes], [4, 2, 24, 384]);
        assert_eq!((found.step, found.damping), (0.25, 0.0));
        assert_close(found.area, 2.0 * PI * PI, 1e-4);
        assert_close(found.volume, 0.5 * PI * PI, 1e-4);
        assert_close(found.spacing, (found.area / 384.0).sqrt(), 1e-4);
        assert!(found.longest_spacing >= found.spacing && found.highest_frequency > 0.0);
        assert_eq!(serde_json::to_value(found).unwrap()["nodes"], 384);
        assert!(serde_json::to_value(solution.seconds()).unwrap()["stepping"].is_number());
    }
    let stored = r#"["published",{"a":1.0,"b":2.0}]"#;
    assert_eq!(serde_json::to_string(&(Scheme::Published, coupling)).unwrap(), stored);
    assert_eq!(serde_json::from_str(stored).ok(), Some((Scheme::Published, coupling)));
    Ok(())
}
