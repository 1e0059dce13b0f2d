//! How the cost of a step follows the threads, the walls and the number of nodes.

use anyhow::Result;
use assembly::Form;
use rayon::ThreadPoolBuilder;

use super::limits::{Limits, with_peak_memory};
use super::readings::{Reading, Unit};
use crate::fixture::{Fixture, Formulation, STEPS};

pub fn threads(_: &Limits) -> Result<Vec<Reading>> {
    let fixture = Fixture::cruller(21, Formulation::Published)?;
    let pool = |threads| ThreadPoolBuilder::new().num_threads(threads).build();
    let pools = [pool(1)?, pool(2)?];
    // Other work on the machine only adds to a time, so the least of each step over the turns is kept.
    let (mut assembly, mut steps) = ([f64::INFINITY; 2], [[f64::INFINITY; STEPS]; 2]);
    for (index, pool) in pools.iter().enumerate().cycle().take(6) {
        let built = pool.install(|| fixture.build(Form::default()))?;
        assembly[index] = assembly[index].min(built.seconds);
        let (times, _) = pool.install(|| built.time_steps(STEPS));
        steps[index].iter_mut().zip(times).for_each(|(least, time)| *least = least.min(time));
    }
    let [one, two] = steps.map(|steps| steps.iter().sum::<f64>());
    Ok(vec![
        Reading::new(
            "speed-up of the assembly, 10,584 nodes",
            assembly[0] / assembly[1],
            Unit::Ratio,
        ),
        Reading::new("speed-up of a step", one / two, Unit::Ratio),
    ])
}

pub fn walls(_: &Limits) -> Result<Vec<Reading>> {
    let pair_step = |fixture: Fixture| -> Result<f64> {
        Ok(fixture.build(Form::default())?.step_timing(STEPS).seconds / fixture.nodes().powi(2))
    };
    let published = pair_step(Fixture::cruller(27, Formulation::Published)?)?;
    let soft = pair_step(Fixture::cruller(27, Formulation::Soft)?)?;
    let hard = pair_step(Fixture::cruller(27, Formulation::Hard)?)?;
    let mesh = pair_step(Fixture::rigid_mesh()?)?;
    Ok(vec![
        Reading::new(
            "time for a pair and step: cruller, 17,496 nodes, published",
            published,
            Unit::Seconds,
        ),
        Reading::new("the automatic scheme over that", soft / published, Unit::Ratio),
        Reading::new("a rigid wall over a soft one", hard / soft, Unit::Ratio),
        Reading::new(
            "a rigid mesh of 20,000 triangles over the published cruller",
            mesh / published,
            Unit::Ratio,
        ),
    ])
}

pub fn tenfold(_: &Limits) -> Result<Vec<Reading>> {
    let mut readings = Vec::new();
    for around in [21, 66] {
        let fixture = Fixture::cruller(around, Formulation::Soft)?;
        let (nodes, what) = (fixture.nodes(), |what| format!("{} nodes: {what}", fixture.nodes()));
        let (result, memory) = with_peak_memory(&what("peak memory"), || {
            fixture.build(Form::default()).map(|built| (built.seconds, built.step_timing(STEPS)))
        });
        let (setup, timing) = result?;
        let times = [
            ("set-up for each node", setup / nodes),
            ("a step for each pair", timing.seconds / nodes.powi(2)),
            ("its far sum for each pair", timing.far_seconds / nodes.powi(2)),
            ("the rest of it for each node", (timing.seconds - timing.far_seconds) / nodes),
        ];
        readings
            .extend(times.map(|(name, seconds)| Reading::new(what(name), seconds, Unit::Seconds)));
        readings.extend(memory);
    }
    Ok(readings)
}
