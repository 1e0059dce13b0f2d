//! Sweeps, against the Mie series and against runs of one source.

use std::f64::consts::TAU;

use tdie::marching::largest;
use tdie::surface::Ellipsoid;
use tdie::{Error, Observer, Obstacle, Problem, Signal, Source, Sweep, Wall};
use tdie_tests::largest_difference;
use tdie_tests::sphere::{Listener, scattered};
use tdie_tests::surroundings::resonant_lining;

use crate::common::{UP, grid, unit_ball, within};

/// Notes the number of sources in each batch.
#[derive(Debug, Default)]
struct BatchSizes(Vec<usize>);

impl Observer for BatchSizes {
    fn batch(&mut self, sources: &[usize]) {
        self.0.push(sources.len());
    }
}

#[test]
fn every_direction_meets_the_tolerance_in_batches_that_fit_in_memory() -> Result<(), Error> {
    let frequencies = [0.1, 0.4];
    let mut problem = Problem::until_silent()
        .obstacle(unit_ball().wall(Wall::Hard))
        .frequencies(frequencies)
        .settings(within(5e-3).spacing(0.2));
    for angle in (0..6).map(f64::from) {
        problem =
            problem.source(Source::plane([angle.cos(), angle.sin(), 0.4], Signal::automatic()));
    }

    // A batch leaves some of the memory spare, so all six no longer fit in what they would take.
    let bytes = Sweep::new(problem.clone()).backscatter().forecast()?[1].bytes;
    let sweep = Sweep::new(problem.memory(bytes as u64)).backscatter();
    let mut batches = BatchSizes::default();
    let results = sweep.solve_observed(&mut batches)?;
    assert_eq!(results.len(), 6);
    assert!(batches.0.iter().any(|&size| size < 6), "{batches:?}");

    // A ball has the same echo from every direction.
    for result in results {
        let transfer = result?.transfer().unwrap();
        for (found, frequency) in transfer.far_field(0).iter().zip(frequencies) {
            let exact = scattered(Wall::Hard, TAU * frequency, Listener::Towards(UP)).conj();
            assert!((found / exact - 1.0).norm() < 5e-3, "{found} for {exact}");
        }
    }
    Ok(())
}

#[test]
fn sources_that_march_together_do_not_mix_with_either_sum() -> Result<(), Error> {
    // The least leak from the loud wave would swamp the faint one.
    let pulse = Signal::gaussian(11.0, 0.6);
    let loud = Source::plane([1.0, 0.3, 0.0], pulse.clone());
    let faint = Source::plane([-1.0, 0.3, 0.0], pulse.amplitude(1e-30));

    let rod = Obstacle::new(Ellipsoid::new([6.0, 0.6, 0.6]).unwrap());
    let problem = Problem::until(20.0)
        .obstacle(rod.material(resonant_lining(0.2)))
        .source(loud)
        .source(faint)
        .probes([[7.0, 0.0, 0.5]]);

    for (is_fast, allowed) in [(false, 1e-11), (true, 1e-4)] {
        let settings = grid(2, 0.2).step(0.2).spline_degree(4).convolve(false).fast_sum(is_fast);
        let sweep = Sweep::new(problem.clone().settings(settings));

        for (source, together) in sweep.solve()?.into_iter().enumerate() {
            let alone = sweep.problem(source).solve()?;
            let difference = largest_difference(together?.scattered(0), alone.scattered(0));
            let relative = difference / largest(alone.scattered(0));
            assert!(relative < allowed, "{relative:e} for {source}, {is_fast}");
        }
    }
    Ok(())
}
