//! Bodies that hardly lose their sound, or that all but touch a floor, with default settings.

use std::f64::consts::TAU;

use tdie::marching::largest;
use tdie::surface::vector::distance;
use tdie::surface::{Cylinder, Ellipsoid};
use tdie::{Complex64, Error, Material, Obstacle, Point, Problem, Signal, Solution};
use tdie::{Source, Wall, Warning};
use tdie_tests::shapes::{Cavity, growth_rate};
use tdie_tests::sphere::{Listener, scattered_by};
use tdie_tests::surroundings::resonant_admittance;

use crate::common::{DOWN, PROBE, UP, grid, monopole_transfer, unit_ball, within};

/// The response at the [`PROBE`] of the unit ball with this `admittance`, and its true error at
/// each frequency.
fn lined_ball(admittance: fn(f64) -> Complex64) -> Result<(Solution, Vec<f64>), Error> {
    let rows = (0..150).map(|row| 0.004 * 1.04_f64.powi(row)).map(|own| (own, admittance(own)));
    let frequencies: Vec<f64> = (0..16).map(|row| 0.02 * 1.15_f64.powi(row)).collect();
    let solution = Problem::until_silent()
        .obstacle(unit_ball().material(Material::table(rows).unwrap()))
        .source(Source::plane(DOWN, Signal::automatic()))
        .probes([PROBE])
        .frequencies(frequencies.clone())
        .solve()?;

    let transfer = solution.transfer().unwrap();
    let mut errors = Vec::new();
    for (row, frequency) in frequencies.into_iter().enumerate() {
        // The series has the opposite time factor to the solver's.
        let wavenumber = TAU * frequency;
        let echo =
            scattered_by(Some(admittance(frequency).conj()), wavenumber, Listener::At(PROBE));
        let exact = echo.conj() + Complex64::cis(wavenumber * PROBE[2]);
        errors.push((transfer.probe(0)[row] - exact).norm() / transfer.error_scales()[row][0]);
    }
    Ok((solution, errors))
}

#[test]
fn a_wall_that_yields_like_a_spring_meets_the_series() -> Result<(), Error> {
    let (solution, errors) = lined_ball(|frequency| Complex64::new(0.03, 10.0 * frequency))?;

    let estimate = solution.error_estimate().unwrap();
    assert!(largest(&errors) < estimate && estimate < 0.03, "{errors:?}, {estimate}");
    Ok(())
}

#[test]
fn the_estimate_holds_the_error_of_a_table_that_no_wall_fits() -> Result<(), Error> {
    let (solution, errors) =
        lined_ball(|frequency| resonant_admittance(0.08, frequency).norm().into())?;

    let transfer = solution.transfer().unwrap();
    assert!(largest(&errors) > 0.03, "{errors:?}");
    for (error, estimate) in errors.iter().zip(transfer.errors().unwrap()) {
        assert!(error < estimate, "{errors:?}, {:?}", transfer.errors());
    }

    let is_told = |warning: &Warning| matches!(warning, Warning::LimitedByMaterials { .. });
    assert!(solution.warnings().iter().any(is_told));
    Ok(())
}

#[test]
fn a_ball_that_rounding_has_sunk_is_lifted_or_cut_exactly() -> Result<(), Error> {
    const DEPTH: f64 = 1e-4;
    let center = [0.0, 0.0, 1.0 - DEPTH];
    let probe = [2.0, 0.5, 0.4];
    let frequency = 0.2;

    for (tolerance, lift) in [(3e-2, DEPTH), (5e-4, 0.0)] {
        let solution = Problem::until_silent()
            .obstacle(
                Obstacle::new(Ellipsoid::sphere(1.0).unwrap()).center(center).wall(Wall::Hard),
            )
            .plane([0.0; 3], UP, Wall::Hard)
            .source(Source::interior(center, Signal::automatic()))
            .probes([probe])
            .frequencies([frequency])
            .settings(within(tolerance))
            .solve()?;
        assert!((solution.resolution().lift - lift).abs() < 1e-9);

        let from = |at: Point| monopole_transfer(frequency, distance(at, probe));
        let exact = from(center) + from(center.map(|coordinate| -coordinate));
        let error = (solution.transfer().unwrap().probe(0)[0] / exact - 1.0).norm();
        assert!(error < tolerance, "{tolerance}: {error}");
    }
    Ok(())
}

#[test]
fn a_gap_whose_mode_grows_on_a_coarse_grid_still_gives_a_response_with_its_error() {
    // These values are from a solver for bodies of revolution, in the frequency domain. The gap
    // resonates at 1299 Hz, which this grid puts 10 Hz lower, with growth in place of decay.
    let exact = [(1225.0, 0.307_458, 0.709_21), (1300.0, 0.040_041, -1.416_06)];
    let cylinder = Obstacle::new(Cylinder::new(0.1, 0.1).unwrap()).center([0.0, 0.0, 0.0503]);

    let result = Problem::until_silent()
        .sound_speed(343.0)
        .obstacle(cylinder.wall(Wall::Hard))
        .plane([0.0; 3], UP, Wall::Hard)
        .source(Source::point([0.0, 0.0, 0.5], Signal::automatic()))
        .probes([[0.12, 0.0, 0.005]])
        .frequencies([1225.0, 1300.0, 1500.0])
        .settings(within(0.03).effort(3.0))
        .solve();
    let Err(Error::Inaccurate { best, .. }) = result else { panic!("{result:?}") };

    let transfer = best.transfer().unwrap();
    for (row, (_, magnitude, phase)) in exact.into_iter().enumerate() {
        let error = (transfer.probe(0)[row] - Complex64::from_polar(magnitude, phase)).norm();
        let estimate = transfer.errors().unwrap()[row] * transfer.error_scales()[row][0];
        assert!(error < estimate, "row {row}: {error}, {estimate}");
    }
}

#[test]
fn noise_decays_in_the_rigid_bottle_and_pipe() -> Result<(), Error> {
    let pipe = Cavity::Pipe.obstacle(Wall::Hard);
    assert!(growth_rate(&[pipe], Wall::Hard, grid(6, 0.29), 600)? < 0.0);

    let bottle = Cavity::Bottle.obstacle(Wall::Hard);
    assert!(growth_rate(&[bottle], Wall::Hard, grid(5, 0.35), 1200)? < 0.0);
    Ok(())
}
