//! Tables of what the policy chooses. Nothing here solves a problem.

use std::f64::consts::TAU;
use std::sync::Arc;

use assembly::Form;
use num_complex::Complex64;
use surface::{Cuboid, Ellipsoid, Order, Torus};

use super::candidate::Candidate;
use super::discretise::discretise;
use super::effort::{batch_size, check_effort, refinement_effort};
use super::estimate::{error_factors, has_plain_edges};
use super::freedom::Freedom;
use super::marched::Marched;
use super::next::{ErrorLevels, Next, Outcome, Progress, outcome};
use super::order::{choose_order, least_order};
use super::pair::{Design, Pair};
use super::spline::choose_spline;
use super::step::{Spacings, choose_step, long_step};
use super::summation::{may_take_fast_sum, takes_fast_sum};
use super::target::{AccuracyTarget, Stance};
use crate::faults::Refusal;
use crate::materials::Material;
use crate::model::Model;
use crate::problem::{Obstacle, Problem, Scheme, Settings, Signal, Source, Wall};
use crate::solution::{Estimate, Limit};

fn ball(wall: Wall) -> Obstacle {
    Obstacle::new(Ellipsoid::sphere(1.0).unwrap()).wall(wall)
}

fn cube(wall: Wall) -> Obstacle {
    Obstacle::new(Cuboid::new([1.0; 3]).unwrap()).wall(wall)
}

fn torus() -> Obstacle {
    Obstacle::new(Torus::default())
}

fn free() -> Settings {
    Settings::default()
}

/// A plane pulse of this `width` on an obstacle, in time.
fn pulse_on(obstacle: Obstacle, width: f64, settings: Settings) -> Arc<Model> {
    let signal = Signal::gaussian(8.0 * width + 2.0, width);
    let problem = Problem::until(16.0 * width + 8.0)
        .obstacle(obstacle)
        .source(Source::plane([0.0, 0.0, 1.0], signal))
        .probes([[0.0, 0.0, 3.0]]);

    Model::new(&problem.settings(settings)).unwrap()
}

/// The response of an obstacle to a plane wave, at one `frequency` and at a tenth of it.
fn response_of(obstacle: Obstacle, frequency: f64, settings: Settings) -> Arc<Model> {
    let problem = Problem::until_silent()
        .obstacle(obstacle)
        .source(Source::plane([0.0, 0.0, 1.0], Signal::automatic()))
        .probes([[0.0, 0.0, 3.0]])
        .frequencies([0.1 * frequency, frequency]);

    Model::new(&problem.settings(settings)).unwrap()
}

fn first_target(model: &Model) -> AccuracyTarget {
    AccuracyTarget::first(model).unwrap()
}

#[test]
fn what_the_user_gives_takes_freedom_away() {
    // The columns are the patches, finer grids, grading, merging and splitting the band.
    let table = [
        (free(), [true, true, true, true, true]),
        (free().order(4), [false, true, false, false, false]),
        (free().order(4).tolerance(1e-2), [false, true, true, false, true]),
        (free().spacing(0.3).tolerance(1e-2), [false, true, true, false, false]),
        (free().step(0.2), [true, false, true, true, false]),
        (free().grade_edges(false).merge_facets(false), [true, true, false, false, true]),
        (free().convolve(false), [true, true, true, true, false]),
    ];

    for (settings, expected) in table {
        let label = format!("{settings:?}");
        let Freedom { sets_patches, refines_grid, grades_edges, merges_facets, splits_band } =
            Freedom::of(&response_of(ball(Wall::Hard), 0.5, settings));

        let found = [sets_patches, refines_grid, grades_edges, merges_facets, splits_band];
        assert_eq!(found, expected, "{label}");
    }
}

#[test]
fn the_order_rises_with_the_digits_and_leaves_room_for_a_finer_run() {
    for (obstacle, lowest) in [(ball(Wall::Soft), 3), (ball(Wall::Hard), 3), (cube(Wall::Hard), 4)]
    {
        let model = pulse_on(obstacle, 0.5, free());
        let orders = [1e-1, 1e-2, 1e-4, 1e-6, 1e-9]
            .map(|error| choose_order(&model, Some(error)).unwrap().get());

        assert!(orders.is_sorted(), "{orders:?}");
        assert!((lowest..Order::MAX - 1).contains(&orders[0]), "{orders:?}");
        assert_eq!(orders[4], Order::MAX - 1);
    }
}

#[test]
fn only_a_first_grid_spares_edges_and_only_at_a_loose_tolerance() {
    let is_graded = |tolerance, stance| {
        let model = response_of(cube(Wall::Hard), 1.0, free().tolerance(tolerance));
        let target = AccuracyTarget { stance, ..first_target(&model) };
        !has_plain_edges(&discretise(&model, target).unwrap())
    };

    assert!(!is_graded(3e-2, Stance::Hopeful));
    assert!(is_graded(3e-2, Stance::Safe) && is_graded(1e-3, Stance::Hopeful));
}

#[test]
fn a_small_patch_needs_an_order_for_each_further_digit() {
    for (error, order) in [(1e-1, 1), (1e-3, 1), (1e-4, 2), (1e-6, 4), (1e-12, 6)] {
        assert_eq!(least_order(error).get(), order, "at {error}");
    }
}

#[test]
fn the_spline_matches_the_order() {
    let absorbing = |admittance| ball(Wall::Impedance { admittance });
    let published = || free().scheme(Scheme::Published);

    // The last columns are the degree and the wide start.
    let table = [
        (ball(Wall::Soft), free().order(3), 2, 0),
        (ball(Wall::Soft), free().order(4), 4, 1),
        (ball(Wall::Soft), free().order(5), 4, 1),
        (ball(Wall::Soft), free().order(7), 6, 3),
        (ball(Wall::Soft), free().order(8), 8, 5),
        (absorbing(0.3), free().order(8), 8, 5),
        (absorbing(1.0), free().order(8), 6, 3),
        (ball(Wall::Soft), free().order(8).spline_degree(2), 2, 0),
        (torus(), published().order(4), 2, 0),
        (torus(), published().order(5), 4, 0),
        (torus(), published().order(8), 6, 0),
    ];

    for (obstacle, settings, degree, wide_start) in table {
        let label = format!("{settings:?}");
        let model = pulse_on(obstacle, 1.0, settings);
        let spline = choose_spline(&model, first_target(&model), 0.2);

        assert_eq!([spline.degree, spline.wide_start], [degree, wide_start], "{label}");
        assert_eq!(spline.damping > 0.0, model.recipe.is_stabilised, "{label}");
    }
}

#[test]
fn a_low_order_takes_degree_4_if_its_step_is_long_for_the_signal() {
    let model = pulse_on(ball(Wall::Soft), 1.0, free().order(2));

    for (step, degree) in [(0.05, 2), (1.0, 4)] {
        assert_eq!(choose_spline(&model, first_target(&model), step).degree, degree);
    }
}

#[test]
fn the_step_follows_the_spacing() {
    let spacings = |allowed| Spacings { mean: 0.1, longest: 0.16, allowed, stable_step: 0.12 };

    // The last columns are the spacing that the signal allows, a bound on the step, and the step.
    let table = [
        (ball(Wall::Soft), free(), 0.1, f64::INFINITY, 0.12),
        (ball(Wall::Soft), free().step(0.3), 0.1, f64::INFINITY, 0.3),
        (torus(), free().scheme(Scheme::Published), 0.1, f64::INFINITY, 0.1),
        // A mesh that is finer than the signal needs takes longer steps, up to twice the usual.
        (ball(Wall::Soft), free(), 0.4, f64::INFINITY, 0.15),
        (ball(Wall::Soft), free(), 4.0, f64::INFINITY, 0.24),
        (ball(Wall::Soft), free().spacing(4.0), 4.0, f64::INFINITY, 0.12),
        // A bound shortens the step, but only as far as is stable.
        (ball(Wall::Soft), free(), 0.1, 0.11, 0.11),
        (ball(Wall::Soft), free(), 0.1, 0.01, 0.65 * 0.16),
        (ball(Wall::Hard), free(), 0.1, 0.01, 0.45 * 0.16),
    ];

    for (row, (obstacle, settings, allowed, longest_step, expected)) in
        table.into_iter().enumerate()
    {
        let model = pulse_on(obstacle, 1.0, settings);
        let target = AccuracyTarget { longest_step, ..first_target(&model) };
        let step = choose_step(&model, target, spacings(allowed));

        assert!((step - expected).abs() < 1e-12, "row {row} has {step}");
    }
}

#[test]
fn only_a_body_far_below_the_wavelength_takes_a_long_step() {
    let table = [(1.0, free(), false), (1e-3, free(), true), (1e-3, free().step(0.1), false)];

    for (frequency, settings, is_long) in table {
        let model = response_of(ball(Wall::Hard), frequency, settings);
        assert_eq!(long_step(&model, first_target(&model)).is_some(), is_long, "at {frequency}");
    }
}

#[test]
fn a_pulse_is_marched_for_a_response_or_if_it_is_asked_for() {
    let table = [
        (response_of(ball(Wall::Hard), 0.5, free()), Marched::Pulse),
        (response_of(ball(Wall::Hard), 0.5, free().convolve(false)), Marched::Signals),
        (response_of(torus(), 0.5, free().scheme(Scheme::Published)), Marched::Signals),
        (pulse_on(ball(Wall::Hard), 1.0, free()), Marched::Cheaper),
        (pulse_on(ball(Wall::Hard), 1.0, free().convolve(true)), Marched::Pulse),
    ];

    for (row, (model, expected)) in table.iter().enumerate() {
        assert_eq!(Marched::allowed(model), *expected, "row {row}");
    }
}

#[test]
fn patches_keep_a_given_spacing_without_many_more_nodes_than_it_needs() {
    for spacing in [0.2, 0.1, 0.07] {
        let model = pulse_on(ball(Wall::Soft), 1.0, free().order(4).spacing(spacing));
        let found = discretise(&model, first_target(&model)).unwrap().resolution.spacing;

        assert!((0.7 * spacing..=spacing).contains(&found), "{found} for {spacing}");
    }
}

#[test]
fn edges_are_graded_only_with_a_tolerance() {
    let table = [
        (free().tolerance(1e-4), true),
        (free().tolerance(1e-4).grade_edges(false), false),
        (free().order(4), false),
    ];

    for (settings, is_graded) in table {
        let model = pulse_on(cube(Wall::Hard), 1.0, settings);
        let grid = discretise(&model, first_target(&model)).unwrap().grid;

        assert_eq!(grid.patches().iter().any(|patch| patch.is_graded()), is_graded);
    }
}

#[test]
fn the_fast_sum_must_save_time_that_matters() {
    // The middle columns are the seconds of the direct and of the fast sum.
    let table = [
        (free(), 100.0, 50.0, true),
        (free(), 100.0, 110.0, false),
        (free(), 4.0, 1.0, false),
        (free().fast_sum(true), 4.0, 9.0, true),
        (free().fast_sum(false), 100.0, 1.0, false),
    ];

    for (settings, direct, fast, expected) in table {
        let model = pulse_on(ball(Wall::Soft), 1.0, settings);
        let is_taken = may_take_fast_sum(&model, direct) && takes_fast_sum(&model, direct, fast);
        assert_eq!(is_taken, expected, "{direct} s and {fast} s");
    }
}

#[test]
fn a_fast_sum_is_taken_only_where_it_can_apply() {
    let fast = || free().order(4).spacing(0.3).fast_sum(true);
    let table = [
        (fast(), true),
        (fast().form(Form::Stored), false),
        (fast().scheme(Scheme::Published), false),
    ];

    for (settings, is_fast) in table {
        let model = pulse_on(torus(), 1.0, settings);
        let run = Candidate::cheapest(&model, first_target(&model)).unwrap();

        assert_eq!(run.discrete.discretisation.fast_sum.is_some(), is_fast);
    }
}

#[test]
fn a_pair_shares_its_patches_and_its_finer_run_has_the_smaller_error() {
    let Pair { first, second } = Pair::first(&pulse_on(ball(Wall::Hard), 1.0, free())).unwrap();
    let second = second.unwrap();

    assert_eq!(second.discrete.resolution.order, first.discrete.resolution.order + 1);
    assert_eq!(second.discrete.discretisation.patches, first.discrete.discretisation.patches);
    assert!(second.step() < first.step());

    // With errors e and κe the runs differ by (1 − κ)e, so the two factors differ by 1.
    for observed in [None, Some(0.8)] {
        let of_coarse = error_factors(&first.discrete, &second.discrete, observed).worst;
        let of_fine = error_factors(&second.discrete, &first.discrete, observed).worst;
        assert!((of_coarse - of_fine - 1.0).abs() < 1e-12);
    }
    assert!(
        (error_factors(&second.discrete, &first.discrete, Some(0.8)).worst - 4.0).abs() < 1e-12
    );
}

#[test]
fn only_a_grid_that_the_tolerance_sets_has_a_leading_error() {
    let factors = |settings| {
        let Pair { first, second } = Pair::first(&response_of(ball(Wall::Hard), 1.0, settings))?;
        Ok::<_, Refusal>(error_factors(&second.unwrap().discrete, &first.discrete, None))
    };

    let of_free = factors(free()).unwrap();
    assert!(of_free.leading < 0.7 * of_free.worst);

    let of_given = factors(free().spacing(0.2).tolerance(3e-2)).unwrap();
    assert_eq!(of_given.leading, of_given.worst);
}

#[test]
fn the_runs_of_a_list_of_frequencies_are_tuned_alike_and_those_of_a_signal_not_at_all() {
    let tuned_frequencies = |model| -> Vec<Option<f64>> {
        let tuned = |run: &Candidate| Some(run.discrete.tuning?.frequency() / (TAU * run.step()));
        Pair::first(&model).unwrap().runs().map(tuned).collect()
    };

    assert_eq!(tuned_frequencies(pulse_on(cube(Wall::Hard), 1.0, free())), [None, None]);
    for frequency in tuned_frequencies(response_of(cube(Wall::Hard), 1.0, free().tolerance(1e-3))) {
        assert!((frequency.unwrap() - 0.92).abs() < 1e-12);
    }
}

#[test]
fn an_estimate_decides_whether_a_band_ends() {
    let model = response_of(ball(Wall::Hard), 1.0, free());

    // The first columns are the error, its part from the tail, and the highest frequency missed.
    let table = [
        (0.01, 0.0, f64::NEG_INFINITY, Some(Outcome::Met)),
        (0.1, 0.0, 0.1, Some(Outcome::MetAbove(0.1))),
        (0.1, 0.0, 1.0, None),
        (0.1, 0.05, 1.0, Some(Outcome::Missed(Limit::Ringing))),
    ];

    for (error, tail, highest_miss, expected) in table {
        assert_eq!(
            outcome(&model, Estimate { error, tail, highest_miss, ..Estimate::EXACT }, 0.03),
            expected
        );
    }
}

#[test]
fn a_narrow_miss_raises_the_order_and_a_wide_one_refines_the_patches() {
    // The middle columns are the error, the one on the patches before, and the effort.
    let table = [
        (free(), 2e-3, None, 600.0, "order"),
        (free(), 1.0, None, 1e6, "patches"),
        (free().order(4).tolerance(1e-3), 2e-3, None, 600.0, "patches"),
        (free().step(0.2), 2e-3, None, 600.0, "Given"),
        (free(), 2e-3, Some(2.1e-3), 600.0, "Effort"),
        (free(), 2e-3, None, 1e-6, "Effort"),
    ];

    for (row, (settings, error, earlier_error, effort, expected)) in table.into_iter().enumerate() {
        let Pair { first, second } =
            Pair::first(&pulse_on(ball(Wall::Soft), 1.0, settings)).unwrap();
        let best = second.unwrap();
        let levels = |error| ErrorLevels { worst: error, typical: error };
        let progress = Progress {
            design: Design::of(&first),
            runs: 2,
            most_nodes: best.discrete.resolution.nodes,
            first_error: error,
            errors: levels(error),
            earlier_errors: earlier_error.map(levels),
            observed_contraction: None,
        };

        let found = match Next::after(&best, &progress, effort).unwrap() {
            Next::Order(_) => "order".to_owned(),
            Next::Patches(_) => "patches".to_owned(),
            Next::Stop(limit) => format!("{limit:?}"),
        };
        assert_eq!(found, expected, "row {row}");
    }
}

#[test]
fn the_effort_follows_the_first_runs_unless_it_is_given() {
    let model = |settings| pulse_on(ball(Wall::Soft), 1.0, settings);

    for (first_seconds, effort) in [(1.0, 600.0), (100.0, 800.0), (1e4, 3600.0)] {
        assert_eq!(refinement_effort(&model(free()), first_seconds), effort);
        assert_eq!(refinement_effort(&model(free().effort(7.0)), first_seconds), 7.0);
    }

    // The middle columns are the seconds of one run, and the sources.
    let table = [
        (free(), 7000.0, 1, true),
        (free(), 7000.0, 2, false),
        (free().effort(1e4), 8000.0, 1, true),
        (free().order(4), 1e6, 1, true),
    ];
    for (settings, seconds, sources, is_allowed) in table {
        assert_eq!(check_effort(&model(settings), seconds, sources).is_ok(), is_allowed);
    }
}

#[test]
fn batches_are_even_and_at_most_sixteen_sources() {
    let model = pulse_on(ball(Wall::Soft), 1.0, free());
    let Candidate { discrete, work, .. } = Pair::first(&model).unwrap().first;

    for (sources, size) in [(1, 1), (16, 16), (17, 9), (100, 15)] {
        assert_eq!(batch_size(&discrete, &work, sources), size, "of {sources}");
    }
}

/// The spring's admittance is 1.5 at the lowest frequency, and grows in proportion to it. The
/// operators then cancel by at least its growth over the band, which is tenfold.
#[test]
fn a_wall_that_yields_like_a_spring_gets_more_accurate_operators() {
    let near_error = |admittance: fn(f64) -> Complex64| {
        let rows = (0..150).map(|row| 0.004 * 1.04_f64.powi(row)).map(|own| (own, admittance(own)));
        let lined = ball(Wall::Hard).material(Material::table(rows).unwrap());

        let pair = Pair::first(&response_of(lined, 0.1, free())).unwrap();
        pair.first.discrete.discretisation.near_error.unwrap()
    };

    let of_damper = near_error(|_| Complex64::from(1.5));
    let of_spring = near_error(|frequency| Complex64::new(0.0, 150.0 * frequency));
    assert!(of_spring < 0.1 * of_damper, "{of_spring:e}, {of_damper:e}");
}
