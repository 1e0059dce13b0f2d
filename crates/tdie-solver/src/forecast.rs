//! What a run will cost, before it is made.

use std::sync::LazyLock;
use std::time::Duration;

use assembly::{Cost, InstructionSet};

use crate::equations::Equation;
use crate::flux::Driven;
use crate::layout::{Layout, Role};
use crate::receivers::Receivers;
use crate::schedule::Schedule;
use crate::{Error, Fault, Point, Problem, Resolution, Subject, Warning};

// Seconds of one core for each unit of a `Cost`, fitted to runs of spheres, boxes and meshes.
const POINT_SECONDS: f64 = 7e-8;
const STORE_SECONDS: f64 = 4e-9;
const READ_SECONDS: f64 = 1.1e-9;
const SWEEP_SECONDS: f64 = 0.5e-9;
const NODE_SECONDS: f64 = 2.5e-7;
/// Multiply-adds a second of the core that [`Work::nominal_seconds`] assumes.
const NOMINAL_PEAK: f64 = 2.2e10;
/// The share of the time for which the threads are busy.
const EFFICIENCY: f64 = 0.75;
/// The program itself, and the threads' stacks and scratch.
const BASE_BYTES: f64 = 12e6;

/// The size and the cost of a run.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Forecast {
    /// The grid, step and couplings.
    pub resolution: Resolution,
    /// The least and the greatest corner of the box around the obstacles.
    pub bounds: [Point; 2],
    /// The time of the state of rest. It is negative if a wave arrives before t = 0.
    pub start: f64,
    /// Steps to solve.
    pub steps: usize,
    /// The peak of memory in bytes, in each member of a team.
    pub bytes: f64,
    /// The time on this machine, with the threads in use.
    pub seconds: f64,
    /// The time for each point of a [field](crate::Evaluator::field) around the obstacles.
    pub seconds_per_point: f64,
    /// The memory for each such point.
    pub bytes_per_point: f64,
    /// Reasons to doubt the run.
    pub warnings: Vec<Warning>,
}

/// The work of a run, whatever the machine.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Work {
    pub bytes: f64,
    scalar_seconds: f64,
    multiply_adds: f64,
}

impl Work {
    pub fn of(layout: &Layout) -> Result<Self, Error> {
        let (drive, nodes) = (&layout.setup.drive, layout.resolution.nodes as f64);
        let receivers = Receivers::new(layout);
        let schedule = Schedule::own(layout, &receivers.lateness)?;
        let (steps, solved) = (schedule.last as f64, schedule.loud_steps(drive));
        let equations: Vec<_> = (0..layout.resolution.nodes)
            .map(|node| Equation::rough(layout, node).target(node))
            .collect();
        let mut costs = vec![
            layout.layers(Role::Equations)?.boundary_cost(&equations),
            layout.layers(Role::Signals)?.field_cost(&receivers.targets),
        ];
        if let Some(driven) = Driven::new(layout, drive) {
            let layers = |role| driven.layers(layout, role);
            costs.extend([
                layers(Role::Equations)?.field_cost(&equations),
                layers(Role::Signals)?.field_cost(&receivers.targets),
            ]);
        }
        let costs: Vec<Cost> =
            costs.into_iter().collect::<Result<_, _>>().map_err(Error::from_assembly)?;
        let sum = |part: fn(&Cost) -> f64| costs.iter().map(part).sum::<f64>();
        let depth = (Receivers::farthest(layout) / layout.step_length() + 45.0).min(steps);
        let samples = (layout.problem().end
            / layout.problem().sample_step.unwrap_or(schedule.step))
            * (2 * receivers.targets.len() + 1) as f64;
        let histories = 8.0 * nodes * depth * (costs.len() / 2) as f64;
        let each_step = READ_SECONDS * sum(|c| c.weights_read)
            + 9.0 * SWEEP_SECONDS * costs[0].present_weights
            + NODE_SECONDS * nodes;
        Ok(Self {
            bytes: BASE_BYTES
                + sum(|c| c.bytes)
                + histories
                + 400.0 * nodes
                + 600.0 * layout.resolution.patches as f64
                + 16.0 * samples
                + 64.0 * steps,
            scalar_seconds: POINT_SECONDS * sum(|c| c.quadrature_points)
                + STORE_SECONDS * sum(|c| c.near_weights)
                + solved * each_step,
            multiply_adds: solved * sum(|c| c.far_work),
        })
    }

    /// The time on two cores of a fixed speed, so that decisions do not depend on the machine.
    pub fn nominal_seconds(&self) -> f64 {
        0.5 * (self.scalar_seconds + self.multiply_adds / NOMINAL_PEAK)
    }

    fn seconds(&self, members: usize) -> f64 {
        static PEAK: LazyLock<f64> =
            LazyLock::new(|| InstructionSet::best().peak(Duration::from_millis(3)));
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        (self.scalar_seconds + self.multiply_adds / *PEAK)
            / EFFICIENCY
            / (rayon::current_num_threads().min(cores) * members) as f64
    }

    pub fn check_memory(&self, layout: &Layout) -> Result<(), Error> {
        check_memory(self.bytes, layout.resolution.nodes as f64, layout.problem())
    }
}

/// Refuses a run on every member of the team if it does not fit on one.
pub(crate) fn check_memory(needed: f64, nodes: f64, problem: &Problem) -> Result<(), Error> {
    let members = problem.team.gather(&[needed, problem.settings.memory.unwrap_or(f64::INFINITY)]);
    match members.as_chunks().0.iter().find(|[needed, available]| needed > available) {
        Some(&[needed, available]) => {
            Err(Subject::Obstacles.refuse(Fault::Memory { nodes, needed, available }))
        }
        None => Ok(()),
    }
}

impl Forecast {
    pub(crate) fn new(layout: &Layout, work: &Work) -> Result<Self, Error> {
        let (drive, members) = (&layout.setup.drive, layout.problem().team.members());
        let schedule = Schedule::own(layout, &Receivers::new(layout).lateness)?;
        // About one point in twenty lies within a patch's width of a wall.
        let (nodes, patch) =
            (layout.resolution.nodes as f64, layout.resolution.order.pow(2) as f64);
        let multiply_adds = schedule.loud_steps(drive) * nodes * 2.0 * layout.degree.taps() as f64;
        let point = Work { bytes: 1200.0 + 40.0 * patch, scalar_seconds: 2e-5, multiply_adds };
        Ok(Self {
            resolution: layout.resolution.clone(),
            bounds: layout.setup.geometry.bounds(),
            start: schedule.time(0),
            steps: schedule.last,
            bytes: work.bytes,
            seconds: work.seconds(members),
            seconds_per_point: point.seconds(members),
            bytes_per_point: point.bytes,
            warnings: layout.warnings(drive),
        })
    }
}
