//! Low-pass filters and dissipative delay lines against closed forms.

use std::f64::consts::PI;

use dspline::{Degree, DelayLine, LowPass, Tuning, UniformSpline};

/// The ends of so many equal intervals from 0 to the Nyquist frequency.
fn frequencies(intervals: u32) -> impl Iterator<Item = f64> {
    (0..=intervals).map(move |k| PI * f64::from(k) / f64::from(intervals))
}

/// The chance of exactly so many `successes` in `trials` that each have this `chance`.
fn binomial_chance(successes: usize, trials: usize, chance: f64) -> f64 {
    let ways: f64 = (0..successes).map(|j| (trials - j) as f64 / (j + 1) as f64).product();
    ways * chance.powi(successes as i32) * (1.0 - chance).powi((trials - successes) as i32)
}

#[test]
fn low_pass_filters_have_the_gain_of_their_formula() {
    for (flatness, zeros) in [(1_usize, 1_usize), (3, 1), (4, 3), (7, 6)] {
        let filter =
            LowPass::maximally_flat(flatness.try_into().unwrap(), zeros.try_into().unwrap());
        let trials = flatness + zeros - 1;
        assert_eq!(filter.half_length(), trials);

        // The gain is the chance of fewer than K successes in K + M − 1 trials.
        for frequency in frequencies(20) {
            let chance = (0.5 * frequency).sin().powi(2);
            let exact: f64 = (0..flatness).map(|k| binomial_chance(k, trials, chance)).sum();
            assert!((filter.gain(frequency) - exact).abs() < 1e-13);
        }
    }
}

#[test]
fn a_filter_with_given_sides_keeps_a_constant() {
    assert_eq!(LowPass::with_sides(&[0.25, -0.125]).weights(), [-0.125, 0.25, 0.75, 0.25, -0.125]);
    assert_eq!(LowPass::with_sides(&[]).weights(), [1.0]);
}

#[test]
fn a_kaiser_filter_keeps_its_ripple_outside_its_fall() {
    let cutoff = 1.5;
    for (half_length, ripple) in [(12, 1e-3), (20, 1e-5), (36, 1e-7_f64)] {
        let filter = LowPass::kaiser(half_length, cutoff, ripple);
        assert!((filter.gain(cutoff) - 0.5).abs() < 2.0 * ripple);

        let fall = -2.0 * ripple.ln() / half_length as f64;
        for frequency in frequencies(300).filter(|at| (at - cutoff).abs() > 0.5 * fall) {
            let ideal = if frequency < cutoff { 1.0 } else { 0.0 };
            let error = filter.gain(frequency) - ideal;
            assert!(error.abs() < 2.0 * ripple, "{error:e} at {frequency} with {half_length}");
        }
    }
}

#[test]
fn dissipative_lines_delay_polynomials_exactly() {
    for degree in [2, 4, 6, 8] {
        let line = DelayLine::dissipative(Degree::new(degree).unwrap());
        let power = degree.min(3) as i32;
        let sample = |lag: usize| (1.0 + lag as f64).powi(power);

        for delay in (0..120).map(|k| 0.1 * f64::from(k)) {
            let value: f64 = line.taps(delay).map(|tap| tap.value * sample(tap.lag)).sum();
            let slope: f64 = line.taps(delay).map(|tap| tap.slope * sample(tap.lag)).sum();
            assert!((value - (1.0 + delay).powi(power)).abs() < 1e-9);
            assert!((slope - f64::from(power) * (1.0 + delay).powi(power - 1)).abs() < 1e-9);
        }
    }
}

/// The error with which a `line` delays a wave of this `frequency`, at the worst of short delays.
fn wave_error(line: &DelayLine, frequency: f64) -> f64 {
    let error = |delay: f64, phase: f64| {
        let wave = |lag: f64| (frequency * lag + phase).cos();
        line.taps(delay).map(|tap| tap.value * wave(tap.lag as f64)).sum::<f64>() - wave(delay)
    };
    let delays = (0..60).map(|k| 0.1 * f64::from(k));
    delays.map(|delay| error(delay, 0.0).hypot(error(delay, 0.5 * PI))).fold(0.0, f64::max)
}

#[test]
fn a_tuned_line_errs_as_the_centred_spline_at_its_frequency_and_less_over_its_band() {
    let degree = Degree::new(6).unwrap();
    let top = 0.6;
    let tuning = Tuning::new(0.87 * top).unwrap();
    let over_band = |line: &DelayLine| {
        (1..=30).map(|k| wave_error(line, top * f64::from(k) / 30.0)).fold(0.0, f64::max)
    };

    // Within half a step of its middle, the polynomial through 7 samples errs by 2.5e-3 θ⁷ at most.
    let centred_error = 2.5e-3 * tuning.frequency().powi(7);
    let tuned = DelayLine::tuned(degree, 3, tuning).unwrap();
    let plain = DelayLine::new(&UniformSpline::with_wide_start(degree, 3).unwrap());
    assert!(wave_error(&tuned, tuning.frequency()) < centred_error);
    assert!(3.0 * over_band(&tuned) < over_band(&plain));

    // The dissipative line also keeps its shortest filter, which takes ½ sin⁴(θ/2) from one sample.
    let filtered = 0.5 * (0.5 * tuning.frequency()).sin().powi(4);
    let dissipative = DelayLine::tuned_dissipative(degree, tuning);
    assert!(wave_error(&dissipative, tuning.frequency()) < centred_error + filtered);
    assert!(over_band(&dissipative) < over_band(&DelayLine::narrow_dissipative(degree)));
}

#[test]
fn a_tuned_dissipative_line_of_degree_4_halves_a_sawtooth_with_an_error_of_order_6() {
    let tuning = Tuning::new(0.5).unwrap();
    let line = DelayLine::tuned_dissipative(Degree::new(4).unwrap(), tuning);
    let delayed = |wave: &dyn Fn(f64) -> f64| -> f64 {
        line.taps(2.0).map(|tap| tap.value * wave(tap.lag as f64)).sum()
    };
    assert!((delayed(&|lag| (std::f64::consts::PI * lag).cos()) - 0.5).abs() < 1e-12);

    // With s = sin²(θ/2), the error is at most ½ s² |s − s₀|/(1 − s₀).
    let exact_at = 0.25_f64.sin().powi(2);
    for frequency in [0.2, 0.5, 0.8_f64] {
        let s = (0.5 * frequency).sin().powi(2);
        let error = delayed(&|lag| (frequency * (lag - 2.0)).cos()) - 1.0;
        assert!(error.abs() <= 0.5 * s * s * (s - exact_at).abs() / (1.0 - exact_at) + 1e-12);
    }
}

#[test]
fn a_tuned_line_delays_a_parabola_exactly() {
    let tuning = Tuning::new(Tuning::MAX).unwrap();
    for degree in [2, 4, 6, 8].map(|degree| Degree::new(degree).unwrap()) {
        let plain = DelayLine::tuned(degree, 1, tuning).unwrap();
        for line in [plain, DelayLine::tuned_dissipative(degree, tuning)] {
            let sample = |lag: usize| (1.0 + lag as f64).powi(2);
            let taps = line.taps(0.3).map(|tap| tap.value * sample(tap.lag));
            assert!((taps.sum::<f64>() - 1.3 * 1.3).abs() < 1e-9);
        }
    }
    assert!([-0.1, 1.1, f64::NAN].into_iter().all(|frequency| Tuning::new(frequency).is_err()));
}

#[test]
fn dissipative_lines_keep_a_sawtooth_for_one_step_and_then_remove_it() {
    for degree in [2, 4, 6, 8] {
        let line = DelayLine::dissipative(Degree::new(degree).unwrap());
        let delayed_sawtooth = |delay: f64| -> f64 {
            line.taps(delay).map(|tap| tap.value * (-1_f64).powi(tap.lag as i32)).sum()
        };

        assert!((delayed_sawtooth(1.0) + 1.0).abs() < 1e-12);
        assert!(delayed_sawtooth(9.3).abs() < 1e-12);
    }
}
