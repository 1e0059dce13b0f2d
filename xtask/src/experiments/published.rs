//! Runs of the published scheme on the paper's two shapes.

use std::f64::consts::PI;
use std::ops::ControlFlow;
use std::sync::Arc;

use anyhow::Result;
use assembly::{Form, Layers, NearRule, Target};
use dspline::Degree;
use marching::System;
use serde::{Deserialize, Serialize};
use surface::vector::distance;
use surface::{Body, Cruller, Frame, Grid, Order, Parameter, Placement, Point, Surface, Torus};
use tdie::{Coupling, Method, Obstacle, Problem, Scheme, Settings, Signal, Source, Step};

use crate::lab::Experiment;

pub const SOURCE: Point = [0.9, -0.2, 0.1];
pub const PROBE: Point = [1.3, 0.1, 0.8];
pub const COUPLING: Coupling = Coupling { a: 1.0, b: 2.0 };
/// The end of the runs in the paper's maps.
pub const MAP_END: f64 = 50.0;

/// The steps of the paper's maps, for `quarter_octaves` from −8 to 12.
pub fn paper_step(quarter_octaves: i32) -> f64 {
    0.1 * 2_f64.powf(f64::from(quarter_octaves) / 4.0)
}

/// A run ends early once its density is this large. That of a stable one stays below 2.
const BLOWN_UP: f64 = 1e6;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum PaperShape {
    Torus,
    Cruller,
}

impl PaperShape {
    pub const BOTH: [Self; 2] = [Self::Torus, Self::Cruller];

    pub fn name(self) -> &'static str {
        match self {
            Self::Torus => "torus",
            Self::Cruller => "cruller",
        }
    }
}

/// A doubly periodic shape with `around` (n_φ) by two thirds as many panels.
#[derive(Debug, Clone, Copy)]
pub struct Panels {
    pub shape: PaperShape,
    pub order: usize,
    pub around: usize,
}

impl Panels {
    fn counts(self) -> [usize; 2] {
        [self.around, 2 * self.around / 3]
    }

    pub fn grid(self) -> Result<Grid> {
        let body = match self.shape {
            PaperShape::Torus => Body::new(Arc::new(Torus::default()), Placement::default())?,
            PaperShape::Cruller => Body::new(Arc::new(Cruller::default()), Placement::default())?,
        };
        Ok(Grid::new(vec![body.panels(self.counts())?], Order::new(self.order)?)?)
    }

    pub fn spacing(self) -> Result<f64> {
        Ok(self.grid()?.spacing())
    }

    fn obstacle(self) -> Obstacle {
        match self.shape {
            PaperShape::Torus => Obstacle::new(Torus::default()),
            PaperShape::Cruller => Obstacle::new(Cruller::default()),
        }
        .panels(self.counts())
    }

    fn settings(self, step: f64, coupling: Coupling) -> Settings {
        Settings::default()
            .scheme(Scheme::Published)
            .order(self.order)
            .step(step)
            .coupling(coupling)
    }
}

/// The paper's test with a monopole inside the body.
#[derive(Debug)]
pub struct Interior {
    pub panels: Panels,
    pub step: f64,
    pub end: f64,
    pub coupling: Coupling,
    /// In place of the paper's corrector.
    pub method: Option<Method>,
}

impl Interior {
    pub fn new(panels: Panels, step: f64, end: f64) -> Self {
        Self { panels, step, end, coupling: COUPLING, method: None }
    }
}

#[derive(Serialize, Deserialize)]
pub struct Trace {
    /// Whether the solver's own test for growth would have stopped the run.
    pub grew: bool,
    /// Whether it was ended early, for the size of its density.
    pub blew_up: bool,
    pub steps: Vec<TraceStep>,
}

#[derive(Serialize, Deserialize)]
pub struct TraceStep {
    pub time: f64,
    pub field: f64,
    pub error: f64,
    pub density: f64,
    pub data: f64,
}

impl Trace {
    /// The largest error, which is infinite for a run that blew up.
    pub fn error(&self) -> f64 {
        self.error_until(f64::INFINITY)
    }

    /// It is infinite if the run blew up before `end`.
    pub fn error_until(&self, end: f64) -> f64 {
        if self.blew_up && self.steps.last().is_none_or(|step| step.time < end) {
            return f64::INFINITY;
        }
        let errors = self.steps.iter().filter(|step| step.time <= end).map(|step| step.error.abs());
        errors.reduce(f64::max).unwrap_or(f64::INFINITY)
    }
}

impl Experiment for Interior {
    type Outcome = Trace;

    fn perform(&self) -> Result<Trace> {
        let pulse = Signal::gaussian(6.0, 1.0).amplitude(5.0);
        let settings = self.panels.settings(self.step, self.coupling).outlast_growth();
        let problem = Problem::until(self.end)
            .obstacle(self.panels.obstacle())
            .source(Source::interior(SOURCE, pulse.clone()))
            .probes([PROBE])
            .settings(self.method.into_iter().fold(settings, Settings::method));
        let mut watch = |step: &Step| match step.diagnostic.density_max {
            ..BLOWN_UP => ControlFlow::Continue(()),
            _ => ControlFlow::Break(()),
        };
        let plan = problem.plan()?;
        let (solution, grew) = match plan.run_observed(plan.sources(), &mut watch) {
            Err(tdie::Error::Unstable { partial, .. } | tdie::Error::Stopped { partial, .. }) => {
                (*partial, true)
            }
            result => (result?, false),
        };
        let blew_up =
            solution.diagnostics().last().is_some_and(|step| step.density_max >= BLOWN_UP);
        let range = distance(SOURCE, PROBE);
        let steps = solution.diagnostics().iter().zip(solution.scattered(0).iter().skip(1));
        let steps = steps.map(|(step, &field)| TraceStep {
            time: step.time,
            field,
            error: field - pulse.value(step.time - range) / (4.0 * PI * range),
            density: step.density_max,
            data: step.data_max,
        });
        Ok(Trace { grew, blew_up, steps: steps.collect() })
    }
}

/// The cruller for these counts of panels, with the first centred on φ = θ = 0 as in the paper's
/// figures.
struct Centred([usize; 2]);

impl Surface for Centred {
    fn may_cross_itself(&self) -> bool {
        false
    }

    fn point(&self, at: Parameter) -> Point {
        self.frame(at).position
    }

    fn frame(&self, at: Parameter) -> Frame {
        let [u, v] = self.0.map(|count| PI / count as f64);
        Cruller::default().frame(Parameter { u: at.u - u, v: at.v - v, ..at })
    }
}

/// The paper's plane pulse on the cruller, at order 6 and Δt = h.
#[derive(Debug)]
pub struct PlaneWave {
    pub around: usize,
    pub end: f64,
    /// The times at which the slice y = 0 is kept.
    pub snapshots: &'static [f64],
}

#[derive(Serialize, Deserialize)]
pub struct Scattering {
    pub spacing: f64,
    /// Time and total field at the probe.
    pub signal: Vec<[f64; 2]>,
    /// Time and mean magnitude of the density.
    pub density: Vec<[f64; 2]>,
    /// The total field on [`PlaneWave::slice`], with none inside the body.
    pub snapshots: Vec<Vec<Option<f64>>>,
}

impl PlaneWave {
    const SAMPLE_STEP: f64 = 0.02;

    /// The slice's 81 values of x and 61 of z.
    pub fn slice() -> [Vec<f64>; 2] {
        [40, 30].map(|half| (-half..=half).map(|k| 0.05 * f64::from(k)).collect())
    }

    fn slice_points() -> impl Iterator<Item = Point> {
        let [xs, zs] = Self::slice();
        zs.into_iter().flat_map(move |z| xs.clone().into_iter().map(move |x| [x, 0.0, z]))
    }

    /// The points of the slice that have a value.
    pub fn clear_points() -> impl Iterator<Item = Point> {
        Self::slice_points().filter(|&point| is_clear(point))
    }
}

/// Whether a point of the plane y = 0 is outside the cruller, and clear of the plain rule's errors.
fn is_clear([x, _, z]: Point) -> bool {
    let (phi, out) = (if x < 0.0 { PI } else { 0.0 }, x.abs() - 1.0);
    out.hypot(z) > 0.53 + 0.1 * (5.0 * phi + 3.0 * z.atan2(out)).cos()
}

impl Experiment for PlaneWave {
    type Outcome = Scattering;

    fn perform(&self) -> Result<Scattering> {
        let panels = Panels { shape: PaperShape::Cruller, order: 6, around: self.around };
        let (spacing, slice) = (panels.spacing()?, Self::slice_points().collect::<Vec<_>>());
        let wanted = |point: &Point| !self.snapshots.is_empty() && is_clear(*point);
        let solution = Problem::until(self.end)
            .obstacle(Obstacle::new(Centred(panels.counts())).panels(panels.counts()))
            .settings(panels.settings(spacing, COUPLING))
            .source(Source::plane([-0.2, 0.1, -1.0], Signal::gaussian(3.0, 0.15)))
            .probes([[-0.2, 0.0, 1.0]])
            .probes(slice.iter().copied().filter(wanted))
            .sample_step(Self::SAMPLE_STEP)
            .plan()?
            .run()?;
        let snapshot = |time: &f64| {
            let (row, mut probes) = ((time / Self::SAMPLE_STEP).round() as usize, 1..);
            let next =
                |point| wanted(point).then(|| probes.next())?.map(|k| solution.total(k)[row]);
            slice.iter().map(next).collect()
        };
        Ok(Scattering {
            spacing,
            signal: solution.times().iter().zip(solution.total(0)).map(|(&t, &u)| [t, u]).collect(),
            density: solution
                .diagnostics()
                .iter()
                .map(|step| [step.time, step.density_mean])
                .collect(),
            snapshots: self.snapshots.iter().map(snapshot).collect(),
        })
    }
}

/// The nonzeros of the stored matrices in the paper's setting. The outcome is, for each lag, the
/// fraction that is nonzero in each block of one panel by another.
#[derive(Debug)]
pub struct Sparsity;

impl Sparsity {
    pub const GRID: Panels = Panels { shape: PaperShape::Torus, order: 6, around: 12 };
    pub const PANELS: usize = 96;
    /// 2q.
    pub const DEGREE: usize = 4;
}

impl Experiment for Sparsity {
    type Outcome = Vec<Vec<f64>>;

    fn perform(&self) -> Result<Self::Outcome> {
        let grid = Self::GRID.grid()?;
        let equations: Vec<Target> = (0..grid.nodes().len()).map(Target::node).collect();
        let operator =
            Layers::new(&grid, 0.05, Degree::new(Self::DEGREE)?, NearRule::Polar { radial: 12 })?
                .coupling(assembly::Coupling::combined(COUPLING.a, COUPLING.b))
                .form(Form::Stored)
                .boundary(&equations)?;
        let nodes = grid.nodes_of(0).len();
        let blocks = |lag| {
            let mut counts = vec![0_u32; Self::PANELS * Self::PANELS];
            operator.stored_entries(lag, |entry| {
                counts[entry.row / nodes * Self::PANELS + entry.column / nodes] += 1;
            });
            counts.into_iter().map(|count| f64::from(count) / nodes.pow(2) as f64).collect()
        };
        Ok((0..=operator.start().depth()).map(blocks).collect())
    }
}
