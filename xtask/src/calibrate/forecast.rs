//! The forecast's rates: the processor time of real operators, over each unit of their `Cost`.

use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::Result;
use assembly::{Cost, Form, InstructionSet};
use cpu_time::ProcessTime;
use dspline::Degree;
use marching::{Method, System};
use rayon::ThreadPoolBuilder;
use surface::{Body, Cuboid, Ellipsoid, Grid, Order, Placement, Sizing, Surface, Tiling};
use tdie::{Settings, Signal, Source, Wall};
use tdie_tests::shapes::Shape;

use super::measurement::{Measurement, Value};
use crate::fit::{median, two_coefficients};
use crate::fixture::{Fixture, Formulation, STEPS, faceted_sphere};
use crate::memory::peak_bytes;

/// The processor seconds of one operator on one thread.
struct Timing {
    cost: Cost,
    nodes: f64,
    assembly: f64,
    /// One product with the matrix of the current step.
    sweep: f64,
    /// The near sum of one step.
    near: f64,
    /// The far sum of one step.
    far: f64,
    /// What is left of a step, unless GMRES makes the count of its products unknown.
    rest: Option<f64>,
}

fn processor_seconds<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let started = ProcessTime::now();
    (work(), started.elapsed().as_secs_f64())
}

fn fixture(
    surface: Arc<dyn Surface>,
    order: usize,
    spacing: f64,
    formulation: Formulation,
) -> Result<Fixture> {
    let degree = Degree::new((order.max(4) - 2).next_multiple_of(2))?;
    let (body, order) = (Body::new(surface, Placement::default())?, Order::new(order)?);
    let tiling = Tiling::new(&body, &Sizing::new(order).mean(spacing))?;
    let step = tiling.longest_spacing(order);
    Ok(Fixture::new(Grid::new(vec![tiling], order)?, step, degree, formulation))
}

/// Spheres, boxes and meshes of a few thousand nodes, soft and hard, at low and high orders.
fn fixtures() -> Result<Vec<Fixture>> {
    let (sphere, cuboid) = (Arc::new(Ellipsoid::sphere(1.0)?), Arc::new(Cuboid::new([1.6; 3])?));
    let mut fixtures = Vec::new();
    for formulation in [Formulation::Soft, Formulation::Hard] {
        for order in [4, 8] {
            fixtures.push(fixture(sphere.clone(), order, 0.062, formulation)?);
        }
        for order in [2, 6] {
            fixtures.push(fixture(cuboid.clone(), order, 0.068, formulation)?);
        }
        for (order, cuts) in [(1, 22), (3, 9)] {
            fixtures.push(fixture(Arc::new(faceted_sphere(cuts)?), order, 1.0, formulation)?);
        }
    }
    Ok(fixtures)
}

fn time(fixture: &Fixture) -> Result<Timing> {
    let cost = fixture.layers()?.boundary_cost(&fixture.equations())?;
    let (assembled, assembly) = processor_seconds(|| fixture.build(Form::default()));
    let assembled = assembled?;

    let system = assembled.operator.start();
    let (state, mut product) = (vec![1.0; system.size()], vec![0.0; system.size()]);
    let ((), sweeps) =
        processor_seconds(|| (0..STEPS).for_each(|_| system.present(&state, &mut product)));
    let sweep = sweeps / STEPS as f64;

    // The operator times its sums by the clock. They are scaled to the time that the process ran.
    let started = Instant::now();
    let (step, running) = processor_seconds(|| assembled.step_timing(STEPS));
    let running = running / started.elapsed().as_secs_f64();
    let (near, far) = (running * step.near_seconds, running * step.far_seconds);
    let rest = match assembled.solver.method() {
        Method::Corrector { sweeps, .. } | Method::Gmres { iterations: sweeps, .. } => {
            Some(running * step.seconds - near - far - sweeps as f64 * sweep)
        }
        _ => None,
    };
    Ok(Timing { cost, nodes: fixture.nodes(), assembly, sweep, near, far, rest })
}

/// The seconds for each node and step that a run spends on its data and diagnostics. A source of
/// zero amplitude leaves only those, since sums over a silent history are skipped.
fn bookkeeping_seconds() -> Result<f64> {
    let plan = Shape::Sphere
        .problem(Wall::Soft, 300.0)
        .settings(Settings::default().order(4).spacing(0.1))
        .plan()?;
    let silent = Source::plane([0.0, 0.0, 1.0], Signal::gaussian(150.0, 20.0).amplitude(0.0));
    let (solution, seconds) = processor_seconds(|| plan.run_with(&[silent]));
    Ok(seconds / (solution?.diagnostics().len() * plan.resolution().nodes) as f64)
}

/// The clock time of an assembly and its steps. Other work only adds to it, so each is the least of three.
fn clock_seconds(fixture: &Fixture) -> Result<f64> {
    let mut least = [f64::INFINITY; STEPS + 1];
    for _ in 0..3 {
        let assembled = fixture.build(Form::default())?;
        let times = assembled.time_steps(STEPS).0.into_iter().chain([assembled.seconds]);
        least.iter_mut().zip(times).for_each(|(least, time)| *least = least.min(time));
    }
    Ok(least.iter().sum())
}

/// The peak of memory in a run of the sphere, and its forecast. Only Linux tells the peak.
fn memory(order: usize, spacing: f64) -> Result<Option<[f64; 2]>> {
    let problem = Shape::Sphere
        .problem(Wall::Soft, 8.0)
        .source(Source::plane([0.0, 0.0, 1.0], Signal::gaussian(7.0, 0.7)))
        .probes([[0.0, 0.0, 2.0]])
        .settings(Settings::default().order(order).spacing(spacing));
    let (solution, peak) = peak_bytes(|| problem.solve());
    solution?;
    let forecast = problem.forecast()?[0].bytes;
    Ok(peak.map(|peak| [peak, forecast]))
}

fn memory_measurements() -> Result<Vec<Measurement>> {
    let Some([base, _]) = memory(2, 0.4)? else { return Ok(Vec::new()) };
    // In order of size, since the allocator may keep what a run frees.
    let mut ratios = Vec::new();
    for (order, spacing) in [(4, 0.1), (6, 0.07), (8, 0.05)] {
        ratios.extend(memory(order, spacing)?.map(|[peak, forecast]| forecast / peak));
    }
    Ok(vec![
        Measurement::new(
            "BASE_BYTES",
            Value::Number(base),
            "this process's peak of memory in a run of about 100 nodes",
        ),
        Measurement::new(
            "The forecast of memory over the peak",
            Value::Mean(ratios),
            "soft spheres at orders 4, 6 and 8. This checks the other sizes together",
        ),
    ])
}

pub fn run() -> Result<Vec<Measurement>> {
    Ok([memory_measurements()?, time_measurements()?].into_iter().flatten().collect())
}

fn time_measurements() -> Result<Vec<Measurement>> {
    let (fixtures, one_thread) = (fixtures()?, ThreadPoolBuilder::new().num_threads(1).build()?);
    let timings: Vec<Timing> =
        one_thread.install(|| fixtures.iter().map(time).collect::<Result<_>>())?;
    let bookkeeping = one_thread.install(bookkeeping_seconds)?;
    let (instructions, threads) = (InstructionSet::best(), rayon::current_num_threads());
    let speed_up =
        one_thread.install(|| clock_seconds(&fixtures[0]))? / clock_seconds(&fixtures[0])?;

    // Dividing each equation by its time makes the fit one of relative errors.
    let rows: Vec<[f64; 2]> = timings
        .iter()
        .map(|t| [t.cost.quadrature_points, t.cost.near_weights].map(|units| units / t.assembly))
        .collect();
    let [point, store] = two_coefficients(rows.iter().map(|&row| (row, 1.0)));
    let misfit = rows.iter().map(|row| (point * row[0] + store * row[1] - 1.0).abs());
    let assembly = format!(
        "least squares over the assembly of {} spheres, boxes and meshes, off by at most {:.0}%",
        timings.len(),
        100.0 * misfit.fold(0.0, f64::max)
    );
    let each = |rate: &dyn Fn(&Timing) -> f64| Value::Mean(timings.iter().map(rate).collect());
    let node = timings.iter().filter_map(|t| Some(t.rest? / t.nodes + bookkeeping));
    Ok(vec![
        Measurement::new("POINT_SECONDS", Value::Number(point), assembly),
        Measurement::new("STORE_SECONDS", Value::Number(store), "the same fit"),
        Measurement::new(
            "READ_SECONDS",
            each(&|t| t.near / t.cost.weights_read),
            "a step's near sum on the same grids, over the weights that it reads",
        ),
        Measurement::new(
            "SWEEP_SECONDS",
            each(&|t| t.sweep / t.cost.present_weights),
            "a product with the matrix of the current step, over its weights",
        ),
        Measurement::new(
            "NODE_SECONDS",
            Value::Number(median(node)),
            format!(
                "the median of what is left of a step, for each node, with {bookkeeping:.1e} for a \
                 run's data and diagnostics"
            ),
        ),
        Measurement::new(
            "NOMINAL_PEAK",
            each(&|t| t.cost.far_work / t.far),
            format!(
                "a step's far work over the time of its far sum. One core's peak with {instructions} \
                 is {:.2e} multiply-adds a second",
                instructions.peak(Duration::from_millis(300))
            ),
        ),
        Measurement::new(
            "EFFICIENCY",
            Value::Number(speed_up / threads as f64),
            format!(
                "the speed-up of an assembly and {STEPS} steps on {threads} threads, over {threads}. \
                 This alone is by the clock, and needs an idle machine"
            ),
        ),
    ])
}
