//! Transfer functions, and the warnings about what a record lacks.

use std::f64::consts::TAU;

use tdie::surface::Ellipsoid;
use tdie::{
    BandLimit, Complex64, NoTransfer, Obstacle, Point, Problem, Settings, Signal, Solution, Source,
    Warning,
};

const DOWN: Point = [0.0, 0.0, -1.0];

fn balls(heights: &[f64], end: f64) -> Problem {
    let ball = |&z: &f64| Obstacle::new(Ellipsoid::sphere(1.0).unwrap()).center([0.0, 0.0, z]);
    let problem = heights.iter().map(ball).fold(Problem::until(end), Problem::obstacle);
    problem.settings(Settings::default().order(4).spacing(0.25))
}

/// An interior monopole's transfer function is exp(−2πifr)/(4πr), whatever its signal.
fn assert_is_monopole(solution: &Solution, range: f64) {
    let transfer = solution.transfer().unwrap();
    assert!(transfer.band()[0] < 0.02 && transfer.band()[1] > 0.1, "{:?}", transfer.band());
    for (frequency, found) in transfer.frequencies().iter().zip(transfer.probe(0)) {
        let exact = Complex64::from_polar(1.0 / (2.0 * TAU * range), -TAU * frequency * range);
        assert!((found / exact - 1.0).norm() < 2e-3, "{frequency}: {found}, not {exact}");
    }
}

#[test]
fn the_source_is_taken_over_the_span_that_was_heard() {
    let later_pulse =
        |t: f64| [8.0, 90.0].iter().map(|delay| (-0.5 * (t - delay).powi(2)).exp()).sum();
    for (signal, end) in [
        (Signal::function(|t| t.powi(6) * (-t).exp()), 55.0),
        (Signal::function(later_pulse), 40.0),
        // The pulse lies at the very start, and near the end, of a long record.
        (Signal::gaussian(6.0, 1.0), 200.0),
        (Signal::gaussian(300.0, 1.0), 320.0),
    ] {
        let problem = balls(&[0.0], end).source(Source::interior([0.0; 3], signal));
        assert_is_monopole(&problem.probes([[0.0, 2.0, 0.0]]).solve().unwrap(), 2.0);
    }
}

#[test]
fn moving_a_body_upstream_only_advances_the_phase() {
    let transfer = |z: f64, delay: f64| {
        let problem = balls(&[z], 28.0).source(Source::plane(DOWN, Signal::gaussian(delay, 1.0)));
        problem.probes([[1.3, 0.1, z + 0.8]]).solve().unwrap().transfer().unwrap()
    };
    let (centred, upstream) = (transfer(0.0, 8.0), transfer(20.0, 28.0));
    assert_eq!(centred.frequencies(), upstream.frequencies());
    for (k, frequency) in centred.frequencies().iter().enumerate() {
        let advanced = centred.probe(0)[k] * Complex64::cis(TAU * frequency * 20.0);
        assert!((upstream.probe(0)[k] - advanced).norm() < 1e-6);
    }
}

#[test]
fn echoes_after_the_end_are_noticed() {
    let transfer = |end: f64| {
        let problem =
            balls(&[0.0, -9.0], end).source(Source::plane(DOWN, Signal::gaussian(7.0, 1.0)));
        problem.probes([[3.0, 0.0, 0.0]]).solve().unwrap().transfer()
    };
    assert!(matches!(transfer(19.0), Err(NoTransfer::LateEcho(arrival)) if arrival > 24.0));
    assert_eq!(transfer(37.0).unwrap().limit(), BandLimit::LateEcho);
    assert_eq!(transfer(90.0).unwrap().limit(), BandLimit::Grid);
}

#[test]
fn a_probe_at_a_source_spoils_no_other() {
    let at = [0.0, 0.5, 2.0];
    let problem = balls(&[0.0], 24.0)
        .source(Source::point(at, Signal::gaussian(7.0, 1.0)))
        .probes([[1.3, 0.1, 0.8]]);
    let (alone, beside) = (problem.solve().unwrap(), problem.probes([at]).solve().unwrap());
    assert!(matches!(beside.warnings(), [Warning::ProbeAtSource { probe: 1, .. }]));
    let (alone, beside) = (alone.transfer().unwrap(), beside.transfer().unwrap());
    assert!((alone.probe(0)[3] - beside.probe(0)[3]).norm() < 1e-12 && beside.probe(1)[3].is_nan());
}

#[test]
fn sound_that_does_not_arrive_is_announced_and_nothing_else() {
    let warnings = |source, probe| {
        balls(&[0.0], 14.0).source(source).probes([probe]).forecast().unwrap().remove(0).warnings
    };
    let (pulse, near) = (Signal::gaussian(7.0, 1.0), [0.0, 2.0, 0.0]);
    for source in [
        Source::point([0.0, 0.0, 100.0], pulse.clone()),
        Source::plane(DOWN, Signal::gaussian(24.0, 1.0)),
        Source::plane(DOWN, Signal::function(|t| (-(t - 35.0_f64).powi(2)).exp())),
        Source::plane(
            DOWN,
            Signal::samples(&[3600.0, 3601.0, 3602.0], vec![0.0, 1.0, 0.0], None).unwrap(),
        ),
        Source::plane(DOWN, pulse.clone().amplitude(0.0)),
    ] {
        let found = warnings(source, near);
        assert!(matches!(found[..], [Warning::NotArriving { source: 0, .. }]), "{found:?}");
    }
    let found = warnings(Source::plane(DOWN, pulse), [0.0, 50.0, 0.0]);
    assert!(matches!(found[..], [Warning::ProbeNotReached { probe: 0, .. }]), "{found:?}");
}

#[test]
fn a_faint_click_beside_a_pulse_draws_no_warning() {
    let wave =
        |width, amplitude| Source::plane(DOWN, Signal::gaussian(7.0, width).amplitude(amplitude));
    let warnings = |click| {
        balls(&[0.0], 14.0).source(wave(1.0, 1.0)).source(wave(0.02, click)).forecast().unwrap()[0]
            .warnings
            .len()
    };
    assert_eq!([warnings(3e-4), warnings(1.0)], [0, 1]);
}

#[test]
fn only_a_probe_within_its_rounding_moves_onto_the_wall() {
    let problem =
        balls(&[0.0], 14.0).source(Source::interior([0.0; 3], Signal::gaussian(7.0, 1.0)));
    let solution = problem
        .clone()
        .probes([[0.577; 3], [0.707, 0.0, -0.707], [0.0, 0.6, 0.79999]])
        .solve()
        .unwrap();
    assert!(
        matches!(solution.warnings(), [Warning::ProbesMoved { count: 3, farthest, .. }] if (farthest - 6.07e-4).abs() < 1e-5)
    );
    for (time, found) in solution.times().iter().zip(solution.scattered(0)) {
        assert!((found * 2.0 * TAU - (-0.5 * (time - 8.0).powi(2)).exp()).abs() < 3e-3);
    }
    for inside in [[0.99, 0.0, 0.0], [0.0, 0.999, 0.0], [0.575; 3], [0.5, 0.5, 0.7], [0.0; 3]] {
        assert!(problem.clone().probes([inside]).forecast().is_err(), "{inside:?}");
    }
}
