//! An interior monopole, whose transfer function is exp(−2πifr)/(4πr).

use std::f64::consts::TAU;
use std::sync::Arc;

use tdie::surface::{Ellipsoid, Surface};
use tdie::{BandLimit, Complex64, Lattice, Obstacle, Problem, Settings, Signal, Source, Wall};

fn assert_is_monopole(found: Complex64, frequency: f64, range: f64) {
    let exact = Complex64::from_polar(1.0 / (2.0 * TAU * range), -TAU * frequency * range);
    assert!((found / exact - 1.0).norm() < 3e-2, "{found}, not {exact}");
}

#[test]
fn a_band_gives_transfer_functions_and_fields() {
    let shape: Arc<dyn Surface> = Arc::new(Ellipsoid::sphere(1.0).unwrap());
    let problem = Problem::until_silent()
        .obstacle(Obstacle::new(shape).wall(Wall::Hard))
        .source(Source::interior([0.0; 3], Signal::automatic()))
        .probes([[0.0, 2.0, 0.0]])
        .frequencies([0.2, 0.01])
        .resolve_walls()
        .settings(Settings::default().convolve(true));
    assert!(problem.frequency_list() == [0.01, 0.2] && problem.tolerance() == Some(3e-2) && problem.end().is_infinite());
    assert!(problem.forecast().unwrap()[0].is_convolved);
    let (solution, density) = problem.solve_with_density().unwrap();
    assert!(solution.has_automatic_signal() && solution.is_convolved() && solution.signal().is_some());
    assert_eq!(solution.at_every_step().unwrap().times(), solution.times());

    let transfer = solution.transfer().unwrap();
    assert!(transfer.limit() == BandLimit::Asked && transfer.band() == [0.01, 0.2]);
    assert!(transfer.errors().unwrap()[1] < 3e-2 && transfer.error_scales()[1][0] > 0.0);
    assert_is_monopole(transfer.probe(0)[1], transfer.frequencies()[1], 2.0);
    assert_is_monopole(solution.transfer_at(&[0.1]).unwrap().probe(0)[0], 0.1, 2.0);

    let slice = Lattice::slice([3.0, 0.0, 0.0], [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0]], [2, 2]).unwrap();
    assert_is_monopole(density.spectrum(&slice.points(), 0.1).unwrap().total[0], 0.1, 3.0);
    let (evaluator, steps) = (density.evaluator(), density.steps().iter().cloned());
    let walls = evaluator.wall_spectra(&evaluator.wall_mesh(100), &[0.1], steps).unwrap();
    assert_is_monopole(walls[0].pressure[0], walls[0].frequency, 1.0);
    assert_eq!(density.nodes().len(), density.steps()[0].len());
}
