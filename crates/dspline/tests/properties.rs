//! What defines a D-spline, on random nodes.

use dspline::{Degree, Piece, Spline};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn splines() -> impl Strategy<Value = Spline> {
    (1..=6_usize, 0..12_usize, prop::collection::vec(0.6..1.4, 25)).prop_map(|(q, extra, gaps)| {
        let position = |end: usize| gaps[..end].iter().sum::<f64>() - 3.0;
        let nodes: Vec<f64> = (0..=2 * q + extra).map(position).collect();
        Spline::new(&nodes, Degree::new(2 * q).unwrap()).unwrap()
    })
}

/// The largest term in a derivative at the ends of a piece, with which rounding scales.
fn term_size(piece: &Piece, order: usize) -> f64 {
    let size = |(power, term): (usize, &f64)| {
        let factor: f64 = (0..order).map(|k| 2.0 * (power - k) as f64 / piece.width()).product();
        term.abs() * factor * 0.5_f64.powi(power as i32)
    };
    piece
        .coefficients()
        .flat_map(|c| c.iter().enumerate().skip(order).map(size))
        .fold(0.0, f64::max)
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::with_cases(128)
    })]

    #[test]
    fn is_cardinal(spline in splines()) {
        for (node, &tau) in spline.nodes().iter().enumerate() {
            let weights = spline.weights(tau).unwrap();
            prop_assert!(weights.nodes().contains(&node));
            for (other, value) in weights.nodes().zip(weights.values()) {
                prop_assert!((value - f64::from(other == node)).abs() < 1e-13);
            }
        }
    }

    #[test]
    fn reproduces_its_degree(spline in splines(), share in 0.0..1.0_f64, root in -1.0..1.0_f64) {
        let nodes = spline.nodes();
        let span = nodes[nodes.len() - 1] - nodes[0];
        let scaled = |tau: f64| (tau - nodes[0]) / span - root;
        let tau = nodes[0] + share * span;
        let weights = spline.weights(tau).unwrap();
        for power in 1..=spline.degree().get() as i32 {
            let sample = |k: usize| scaled(nodes[k]).powi(power);
            let slope = f64::from(power) * scaled(tau).powi(power - 1) / span;
            let allowed = 1e-12 * 2_f64.powi(power);
            prop_assert!((weights.value(sample) - scaled(tau).powi(power)).abs() < allowed);
            prop_assert!((weights.slope(sample) - slope).abs() < allowed);
        }
    }

    #[test]
    fn has_2q_continuous_derivatives(spline in splines()) {
        let nodes = spline.nodes();
        for (knot, &tau) in nodes.iter().enumerate().take(nodes.len() - 1).skip(1) {
            let (left, right) = (spline.piece(knot - 1).unwrap(), spline.piece(knot).unwrap());
            for order in 0..=spline.degree().get() {
                let size = term_size(&left, order).max(term_size(&right, order));
                for node in 0..nodes.len() {
                    let jump = left.derivative(node, order, tau) - right.derivative(node, order, tau);
                    prop_assert!(jump.abs() < 1e-11 * size, "order {order}: {jump} of {size}");
                }
            }
        }
    }

    #[test]
    fn pieces_equal_the_weights(spline in splines(), s in -0.49..0.49_f64) {
        for piece in (0..).map_while(|interval| spline.piece(interval)) {
            let weights = spline.weights(piece.centre() + s * piece.width()).unwrap();
            prop_assert_eq!(weights.nodes(), piece.nodes());
            for (coefficients, value) in piece.coefficients().zip(weights.values()) {
                let sum = coefficients.iter().rev().fold(0.0, |sum, term| sum * s + term);
                prop_assert!((sum - value).abs() < 1e-10);
            }
        }
    }
}

#[test]
fn low_pass_filters_have_the_gain_of_their_formula() {
    for (flatness, zeros) in [(1_usize, 1_usize), (3, 1), (4, 3), (7, 6)] {
        let filter = dspline::LowPass::maximally_flat(
            flatness.try_into().unwrap(),
            zeros.try_into().unwrap(),
        );
        assert_eq!(filter.half_length(), flatness + zeros - 1);
        for frequency in (0..=20).map(|k| std::f64::consts::PI * f64::from(k) / 20.0) {
            // It is the chance of fewer than K successes in K + M − 1 trials.
            let (chance, trials) = ((0.5 * frequency).sin().powi(2), filter.half_length());
            let ways =
                |k: usize| (0..k).map(|j| (trials - j) as f64 / (j + 1) as f64).product::<f64>();
            let exact: f64 = (0..flatness)
                .map(|k| ways(k) * chance.powi(k as i32) * (1.0 - chance).powi((trials - k) as i32))
                .sum();
            assert!((filter.gain(frequency) - exact).abs() < 1e-13);
        }
    }
}

#[test]
fn dissipative_lines_delay_polynomials_exactly_and_remove_the_sawtooth() {
    for degree in [2, 4, 6, 8] {
        let line = dspline::DelayLine::dissipative(dspline::Degree::new(degree).unwrap());
        let power = degree.min(3) as i32;
        for delay in (0..120).map(|k| 0.1 * f64::from(k)) {
            let sample = |tap: &dspline::Tap| (1.0 + tap.lag as f64).powi(power);
            let (value, slope) = line.taps(delay).fold((0.0, 0.0), |(value, slope), tap| {
                (value + tap.value * sample(&tap), slope + tap.slope * sample(&tap))
            });
            assert!((value - (1.0 + delay).powi(power)).abs() < 1e-9);
            assert!((slope - f64::from(power) * (1.0 + delay).powi(power - 1)).abs() < 1e-9);
        }
        let sawtooth = |delay: f64| {
            line.taps(delay).map(|tap| tap.value * (-1_f64).powi(tap.lag as i32)).sum::<f64>()
        };
        assert!((sawtooth(1.0) + 1.0).abs() < 1e-12 && sawtooth(9.3).abs() < 1e-12);
    }
}
