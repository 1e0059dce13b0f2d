//! Many sources on one grid, against a run for each.

use std::time::Instant;

use anyhow::Result;
use surface::Ellipsoid;
use tdie::{Obstacle, Problem, Settings, Signal, Source, Sweep, Wall};

use super::limits::Limits;
use super::readings::{Reading, Unit};

/// Sixteen plane waves on a rigid spheroid, together and one by one, on a given grid.
pub fn run(_: &Limits) -> Result<Vec<Reading>> {
    let mut readings = Vec::new();
    for spacing in [0.1, 0.05] {
        let body = Obstacle::new(Ellipsoid::new([2.0, 0.5, 0.5])?).wall(Wall::Hard);
        let problem = Problem::until(10.0)
            .obstacle(body)
            .settings(Settings::default().order(5).spacing(spacing));
        let wave =
            |k: i32| Source::plane([1.0, 0.2 * f64::from(k), 0.0], Signal::gaussian(4.0, 0.4));
        let (sweep, started) = (
            Sweep::new((0..16).map(wave).fold(problem, Problem::source)).backscatter(),
            Instant::now(),
        );
        let nodes = sweep.solve()?.remove(0)?.resolution().nodes;
        let together = started.elapsed().as_secs_f64();
        (0..16).try_for_each(|source| sweep.problem(source).solve().map(drop))?;
        let ratio = together / (started.elapsed().as_secs_f64() - together);
        readings.push(Reading::new(
            format!("{nodes} nodes: sixteen sources"),
            together,
            Unit::Seconds,
        ));
        readings.push(Reading::new("the same over sixteen runs", ratio, Unit::Ratio));
    }
    Ok(readings)
}
