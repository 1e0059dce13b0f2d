//! How the cost of a step follows the threads, the walls and the number of nodes.

use anyhow::Result;
use assembly::Form;
use rayon::ThreadPoolBuilder;

use super::limits::{Limits, with_peak_memory};
use super::readings::{Reading, Unit};
use super::rig::{Kind, Rig, STEPS};

pub fn threads(_: &Limits) -> Result<Vec<Reading>> {
    let rig = Rig::cruller(21, Kind::Published)?;
    let pool = |threads| ThreadPoolBuilder::new().num_threads(threads).build();
    let pools = [pool(1)?, pool(2)?];
    // Other work on the machine only adds to a time, so the least of each step over the turns is kept.
    let (mut assembly, mut steps) = ([f64::INFINITY; 2], [[f64::INFINITY; STEPS]; 2]);
    for (index, pool) in pools.iter().enumerate().cycle().take(6) {
        let built = pool.install(|| rig.build(Form::default()))?;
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
    let pair_step = |rig: Rig| -> Result<f64> {
        Ok(rig.build(Form::default())?.pace(STEPS).seconds / rig.nodes().powi(2))
    };
    let published = pair_step(Rig::cruller(27, Kind::Published)?)?;
    let soft = pair_step(Rig::cruller(27, Kind::Soft)?)?;
    let hard = pair_step(Rig::cruller(27, Kind::Hard)?)?;
    let mesh = pair_step(Rig::rigid_mesh()?)?;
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
        let rig = Rig::cruller(around, Kind::Soft)?;
        let (nodes, what) = (rig.nodes(), |what| format!("{} nodes: {what}", rig.nodes()));
        let (result, memory) = with_peak_memory(&what("peak memory"), || {
            rig.build(Form::default()).map(|built| (built.seconds, built.pace(STEPS)))
        });
        let (setup, pace) = result?;
        let times = [
            ("set-up for each node", setup / nodes),
            ("a step for each pair", pace.seconds / nodes.powi(2)),
            ("its far sum for each pair", pace.far_seconds / nodes.powi(2)),
            ("the rest of it for each node", (pace.seconds - pace.far_seconds) / nodes),
        ];
        readings
            .extend(times.map(|(name, seconds)| Reading::new(what(name), seconds, Unit::Seconds)));
        readings.extend(memory);
    }
    Ok(readings)
}
