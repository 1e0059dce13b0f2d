//! Walls that depend on the frequency, against the Mie series and their own data.

use std::f64::consts::TAU;

use tdie::surface::Ellipsoid;
use tdie::{
    Complex64, Error, Fault, Forecast, Material, Misfit, Obstacle, Point, Problem, Signal, Source,
    Warning,
};
use tdie_tests::sphere::{Listener, scattered_by};
use tdie_tests::surroundings::{
    NoiseRun, Summation, Surroundings, resonant_admittance, resonant_lining,
};
use tdie_tests::{monopole, relative_error};

use crate::common::{DOWN, UP, unit_ball, within};

/// The forecast for a ball of 10 cm in air, which fits its `material` over the `band`.
fn in_air(material: Material, band: [f64; 2]) -> Forecast {
    let problem = Problem::until_silent()
        .sound_speed(343.0)
        .obstacle(Obstacle::new(Ellipsoid::sphere(0.1).unwrap()).material(material))
        .source(Source::plane(DOWN, Signal::automatic()))
        .frequencies(band);
    problem.forecast().unwrap().remove(0)
}

fn misfits(forecast: &Forecast) -> Vec<Misfit> {
    let mut misfits = Vec::new();
    for warning in &forecast.warnings {
        if let Warning::Material { misfit, .. } = warning {
            misfits.push(*misfit);
        }
    }
    misfits
}

/// The misfits from 100 Hz to `highest` of a table from 50 to 4150 Hz. It holds the admittances of
/// a resonator, as `distort` leaves them.
fn misfits_of_table(distort: fn(Complex64) -> Complex64, highest: f64) -> Vec<Misfit> {
    let frequencies = (0..40).map(|row| 50.0 * 1.12_f64.powi(row));
    let rows = frequencies.map(|own| (own, distort(resonant_admittance(600.0, own))));
    misfits(&in_air(Material::table(rows).unwrap(), [100.0, highest]))
}

#[test]
fn a_resonant_ball_meets_the_series_at_probes_in_the_far_field_and_from_its_density()
-> Result<(), Error> {
    let probes = [[0.0, 0.6, 0.8], [1.5, 0.0, -0.5]];
    let frequencies = [0.1, 0.25, 0.3, 0.35, 0.5];
    let (solution, density) = Problem::until_silent()
        .obstacle(unit_ball().material(resonant_lining(0.3)))
        .source(Source::plane(DOWN, Signal::automatic()))
        .probes(probes)
        .far_field([UP])
        .frequencies(frequencies)
        .settings(within(2e-3))
        .solve_with_density()?;
    let transfer = solution.transfer().unwrap();

    for (row, frequency) in frequencies.into_iter().enumerate() {
        // The series has the opposite time factor to the solver's.
        let wavenumber = TAU * frequency;
        let admittance = resonant_admittance(0.3, frequency).conj();
        let series = |listener| scattered_by(Some(admittance), wavenumber, listener).conj();
        let total = |at: Point| series(Listener::At(at)) + Complex64::cis(wavenumber * at[2]);
        let [near_scale, far_scale] = transfer.error_scales()[row];

        for (index, probe) in probes.into_iter().enumerate() {
            let error = (transfer.probe(index)[row] - total(probe)).norm();
            assert!(error < 2e-3 * near_scale, "{frequency}");
        }

        let error = (transfer.far_field(0)[row] - series(Listener::Towards(UP))).norm();
        assert!(error < 2e-3 * far_scale, "{frequency}");
        assert!(error < solution.error_estimate().unwrap() * far_scale, "{frequency}");

        let from_density = density.spectrum(&[probes[1]], frequency)?.total[0];
        assert!((from_density - total(probes[1])).norm() < 2e-3 * near_scale, "{frequency}");
    }
    Ok(())
}

#[test]
fn an_interior_source_is_still_its_own_answer() -> Result<(), Error> {
    let signal = Signal::gaussian(5.0, 0.7);
    let source = [0.1; 3];
    let probe = [0.0, 1.4, 0.2];

    let solution = Surroundings::LinedBall
        .problem(10.0, 0.3)
        .source(Source::interior(source, signal.clone()))
        .probes([probe])
        .solve()?;
    assert!(relative_error(&solution, &[monopole(&solution, &signal, source, probe)]) < 1e-3);
    Ok(())
}

#[test]
fn a_porous_layer_follows_mikis_model_and_every_fit_is_passive() -> Result<(), Fault> {
    let wool = in_air(Material::porous(2e4, 0.05)?, [250.0, 3000.0]).materials.remove(0);

    // At 1 kHz, Miki's laws give Z/ρc = 1.464 − 0.711i and k = 18.32 (1.696 − 1.017i) in the layer.
    let impedance = Complex64::new(1.464, -0.711);
    let phase = 0.05 * 18.32 * Complex64::new(1.696, -1.017);
    let exact = Complex64::I * phase.tan() / impedance;
    assert!((wool.at(1000.0).admittance / exact - 1.0).norm() < 5e-3);

    // No wall has these values, which jump about from row to row.
    let noise = |row: f64| Complex64::new(0.2 + 0.2 * (row * row).sin(), row.cos());
    let rows = (1..400).map(f64::from).map(|row| (10.0 * row, noise(row)));
    let noisy = in_air(Material::table(rows)?, [100.0, 3000.0]).materials.remove(0);

    for fit in [wool, noisy] {
        for frequency in (0..3000).map(|k| 1.005_f64.powi(k)) {
            assert!(fit.at(frequency).admittance.re > -1e-12, "{frequency}");
        }
    }
    Ok(())
}

#[test]
fn a_data_sheet_is_met_up_to_the_cap() -> Result<(), Fault> {
    let sheet =
        [(125.0, 0.1), (250.0, 0.3), (500.0, 0.65), (1000.0, 0.9), (2000.0, 1.05), (4000.0, 0.9)];
    let forecast = in_air(Material::absorption(sheet)?, [125.0, 4000.0]);

    for (frequency, given) in sheet {
        let found = forecast.materials[0].at(frequency).absorption;
        assert!((found - f64::min(given, 0.95)).abs() < 0.02, "{frequency}: {found}");
    }
    assert_eq!(misfits(&forecast), [Misfit::Capped(2000.0)]);
    Ok(())
}

#[test]
fn a_doubtful_table_is_named_for_its_fault() {
    assert_eq!(misfits_of_table(|own| own, 3000.0), []);
    assert_eq!(misfits_of_table(|own| own, 6000.0), [Misfit::Extrapolated(6000.0)]);

    let conjugated = misfits_of_table(|own| own.conj(), 3000.0);
    assert!(matches!(conjugated[..], [Misfit::SignConvention(_)]));

    let without_phase = misfits_of_table(|own| own.norm().into(), 3000.0);
    assert!(matches!(without_phase[..], [Misfit::Error(_)]));
}

#[test]
fn data_that_no_wall_can_have_are_refused() {
    let active = Material::table([(100.0, Complex64::ONE), (200.0, Complex64::new(-0.01, 1.0))]);
    assert!(matches!(active, Err(Fault::Active { frequency: 200.0, .. })));

    let unordered = Material::absorption([(250.0, 0.1), (125.0, 0.2)]);
    assert_eq!(unordered, Err(Fault::Unordered(Some(125.0))));

    let in_percent = Material::absorption([(250.0, 35.0)]);
    assert!(matches!(in_percent, Err(Fault::Absorption { .. })));
}

#[test]
fn noise_decays_in_all_surroundings() {
    let run = NoiseRun { order: 4, spacing: 0.2, steps: 400, summation: Summation::Chosen };
    for surroundings in Surroundings::ALL {
        let rate = surroundings.growth_rate(run).unwrap();
        assert!(rate < 0.0, "{surroundings:?}: {rate}");
    }
}
