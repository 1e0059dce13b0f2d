//! Sweeps, against the Mie series and against runs of one source.

use std::f64::consts::TAU;

use tdie::surface::Ellipsoid;
use tdie::{Observer, Obstacle, Problem, Settings, Signal, Source, Sweep, Wall};
use tdie_tests::largest_difference;
use tdie_tests::sphere::{Listener, scattered};
use tdie_tests::surroundings::resonant_lining;

struct Batches(Vec<usize>);

impl Observer for Batches {
    fn batch(&mut self, sources: &[usize]) {
        self.0.push(sources.len());
    }
}

#[test]
fn every_direction_meets_the_tolerance_in_batches_that_fit_in_memory() {
    let ball = Obstacle::new(Ellipsoid::sphere(1.0).unwrap()).wall(Wall::Hard);
    let problem = Problem::until_silent()
        .obstacle(ball)
        .frequencies([0.1, 0.4])
        .settings(Settings::default().tolerance(5e-3));
    let wave =
        |k: i32| Source::plane([f64::from(k).cos(), f64::from(k).sin(), 0.4], Signal::automatic());
    let problem = (0..6).map(wave).fold(problem, Problem::source);
    let bytes = Sweep::new(problem.clone()).backscatter().forecast().unwrap()[1].bytes;
    let mut batches = Batches(Vec::new());
    let results = Sweep::new(problem.memory(bytes as u64))
        .backscatter()
        .solve_observed(&mut batches)
        .unwrap();
    assert!(results.len() == 6 && batches.0.iter().any(|&size| size < 6), "{:?}", batches.0);
    for result in results {
        let transfer = result.unwrap().transfer().unwrap();
        for (found, f) in transfer.far_field(0).iter().zip([0.1, 0.4]) {
            let exact = scattered(Wall::Hard, TAU * f, Listener::Towards([0.0, 0.0, 1.0])).conj();
            assert!((found / exact - 1.0).norm() < 5e-3, "{found} for {exact}");
        }
    }
}

#[test]
fn sources_that_march_together_do_not_mix_with_either_sum() {
    for (is_fast, allowed) in [(false, 1e-11), (true, 1e-4)] {
        let rod =
            Obstacle::new(Ellipsoid::new([6.0, 0.6, 0.6]).unwrap()).material(resonant_lining(0.2));
        let settings = Settings::default()
            .order(2)
            .spacing(0.2)
            .step(0.2)
            .spline_degree(4)
            .convolve(false)
            .fast_sum(is_fast);
        let problem =
            Problem::until(20.0).obstacle(rod).probes([[7.0, 0.0, 0.5]]).settings(settings);
        let wave = |x: f64, amplitude| {
            Source::plane([x, 0.3, 0.0], Signal::gaussian(11.0, 0.6).amplitude(amplitude))
        };
        let sweep = Sweep::new(problem.source(wave(1.0, 1.0)).source(wave(-1.0, 1e-30)));
        for (source, together) in sweep.solve().unwrap().into_iter().enumerate() {
            let alone = sweep.problem(source).solve().unwrap();
            let difference = largest_difference(together.unwrap().scattered(0), alone.scattered(0));
            assert!(
                difference < allowed * tdie::marching::largest(alone.scattered(0)),
                "{difference:e} for {source}, {is_fast}"
            );
        }
    }
}
