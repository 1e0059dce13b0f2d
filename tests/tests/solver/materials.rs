//! Walls that depend on the frequency, against the Mie series and their own data.

use std::f64::consts::TAU;

use tdie::surface::Ellipsoid;
use tdie::{
    Complex64, Fault, Forecast, Material, Misfit, Obstacle, Problem, Settings, Signal, Source,
    Warning,
};
use tdie_tests::sphere::{Listener, scattered_by};
use tdie_tests::surroundings::{Surroundings, resonant_admittance, resonant_lining};
use tdie_tests::{monopole, relative_error};

fn lined(material: Material) -> Problem {
    let ball = Obstacle::new(Ellipsoid::sphere(1.0).unwrap()).material(material);
    Problem::until_silent()
        .obstacle(ball)
        .source(Source::plane([0.0, 0.0, -1.0], Signal::automatic()))
}

/// The forecast for a ball of 10 cm in air.
fn in_air(material: Material, band: [f64; 2]) -> Forecast {
    let ball = Obstacle::new(Ellipsoid::sphere(0.1).unwrap()).material(material);
    let problem = Problem::until_silent().sound_speed(343.0).obstacle(ball).frequencies(band);
    problem
        .source(Source::plane([0.0, 0.0, -1.0], Signal::automatic()))
        .forecast()
        .unwrap()
        .remove(0)
}

fn misfits(forecast: &Forecast) -> Vec<Misfit> {
    let misfit = |warning: &Warning| {
        if let Warning::Material { misfit, .. } = warning { Some(*misfit) } else { None }
    };
    forecast.warnings.iter().filter_map(misfit).collect()
}

#[test]
fn a_resonant_ball_meets_the_series_at_probes_in_the_far_field_and_from_its_density() {
    let (probes, frequencies) = ([[0.0, 0.6, 0.8], [1.5, 0.0, -0.5]], [0.1, 0.25, 0.3, 0.35, 0.5]);
    let problem = lined(resonant_lining(0.3))
        .probes(probes)
        .far_field([[0.0, 0.0, 1.0]])
        .frequencies(frequencies);
    let (solution, density) =
        problem.settings(Settings::default().tolerance(2e-3)).solve_with_density().unwrap();
    let transfer = solution.transfer().unwrap();
    for (row, f) in frequencies.into_iter().enumerate() {
        let series = |listener| {
            scattered_by(Some(resonant_admittance(0.3, f).conj()), TAU * f, listener).conj()
        };
        let [near, far] = transfer.error_scales()[row];
        let total = |at: [f64; 3]| series(Listener::At(at)) + Complex64::cis(TAU * f * at[2]);
        assert!(
            (0..2).all(|k| (transfer.probe(k)[row] - total(probes[k])).norm() < 2e-3 * near),
            "{f}"
        );
        assert!(
            (transfer.far_field(0)[row] - series(Listener::Towards([0.0, 0.0, 1.0]))).norm()
                < 2e-3 * far,
            "{f}"
        );
        assert!(
            (density.spectrum(&probes[1..], f).unwrap().total[0] - total(probes[1])).norm()
                < 2e-3 * near,
            "{f}"
        );
    }
}

#[test]
fn an_interior_source_is_still_its_own_answer() {
    let (signal, probe) = (Signal::gaussian(5.0, 0.7), [0.0, 1.4, 0.2]);
    let problem = Surroundings::LinedBall
        .problem(10.0, 0.3)
        .source(Source::interior([0.1; 3], signal.clone()))
        .probes([probe]);
    let solution = problem.solve().unwrap();
    assert!(relative_error(&solution, &[monopole(&solution, &signal, [0.1; 3], probe)]) < 1e-3);
}

#[test]
fn a_porous_layer_follows_mikis_model_and_every_fit_is_passive() {
    let wool = in_air(Material::porous(2e4, 0.05).unwrap(), [250.0, 3000.0]);
    // At 1 kHz, by hand: Z/ρc = 1.464 − 0.711i and k = 18.32 (1.696 − 1.017i) in the layer.
    let (impedance, phase) =
        (Complex64::new(1.464, -0.711), 0.05 * 18.32 * Complex64::new(1.696, -1.017));
    assert!(
        (wool.materials[0].at(1000.0).admittance * impedance / (Complex64::I * phase.tan()) - 1.0)
            .norm()
            < 5e-3
    );
    let noisy = (1..400).map(|k| {
        (
            10.0 * f64::from(k),
            Complex64::new(0.2 + 0.2 * f64::from(k * k).sin(), f64::from(k).cos()),
        )
    });
    for forecast in [wool, in_air(Material::table(noisy).unwrap(), [100.0, 3000.0])] {
        assert!(
            (0..3000).all(|k| forecast.materials[0].at(1.005_f64.powi(k)).admittance.re > -1e-12)
        );
    }
}

#[test]
fn a_data_sheet_is_met_up_to_the_cap() {
    let sheet =
        [(125.0, 0.1), (250.0, 0.3), (500.0, 0.65), (1000.0, 0.9), (2000.0, 1.05), (4000.0, 0.9)];
    let forecast = in_air(Material::absorption(sheet).unwrap(), [125.0, 4000.0]);
    assert!(
        sheet
            .iter()
            .all(|&(f, value)| (forecast.materials[0].at(f).absorption - f64::min(value, 0.95))
                .abs()
                < 0.02)
    );
    assert_eq!(misfits(&forecast), [Misfit::Capped(2000.0)]);
}

#[test]
fn a_doubtful_table_is_named_for_its_fault() {
    let rows =
        || (0..40).map(|k| 50.0 * 1.12_f64.powi(k)).map(|f| (f, resonant_admittance(600.0, f)));
    let found = |rows: Vec<(f64, Complex64)>, highest| {
        misfits(&in_air(Material::table(rows).unwrap(), [100.0, highest]))
    };
    assert_eq!(found(rows().collect(), 3000.0), []);
    assert_eq!(found(rows().collect(), 6000.0), [Misfit::Extrapolated(6000.0)]);
    assert!(matches!(
        found(rows().map(|(f, y)| (f, y.conj())).collect(), 3000.0)[..],
        [Misfit::SignConvention(_)]
    ));
    assert!(matches!(
        found(rows().map(|(f, y)| (f, y.norm().into())).collect(), 3000.0)[..],
        [Misfit::Error(_)]
    ));
    let active = Material::table([(100.0, Complex64::ONE), (200.0, Complex64::new(-0.01, 1.0))]);
    assert!(matches!(active, Err(Fault::Active { frequency: 200.0, .. })));
    assert_eq!(
        Material::absorption([(250.0, 0.1), (125.0, 0.2)]),
        Err(Fault::Unordered(Some(125.0)))
    );
    assert!(matches!(Material::absorption([(250.0, 35.0)]), Err(Fault::Absorption { .. })));
}

#[test]
fn noise_decays_in_rooms_over_floors_and_on_linings() {
    for surroundings in Surroundings::ALL {
        let rate = surroundings.growth_rate(4, 0.2, 400).unwrap();
        assert!(rate < 0.0, "{surroundings:?}: {rate}");
    }
}
