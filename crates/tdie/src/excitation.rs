//! The right-hand side that some sources give.
//!
//! On a wall that is not soft, the unknown is the total pressure u, and ∂u/∂n = (β/c) ∂u/∂t + g.
//! The known part g, the flux, radiates as the single layer −𝒮g.

use assembly::{Coupling, FieldOperator, FieldSums};
use marching::History;
use rayon::prelude::*;
use surface::Node;
use surface::vector::add_scaled;

use crate::drive::Drive;
use crate::equations::Equation;
use crate::layout::Layout;
use crate::receivers::Receivers;
use crate::schedule::Schedule;
use crate::source::WallPoint;
use crate::{Error, Fault, Source, Subject};

/// Adds `value`, for the index of each source and each node, to `values`.
fn add_sources(
    layout: &Layout,
    sources: usize,
    time: f64,
    values: &mut [f64],
    value: impl Fn(usize, usize, Node) -> f64 + Sync,
) -> Result<(), Error> {
    let global = |index: usize| {
        let node = layout.grid.nodes()[index];
        Node { position: layout.geometry.global(node.position), ..node }
    };
    for source in 0..sources {
        let nodes = values.par_iter_mut().enumerate().with_min_len(1024);
        nodes.for_each(|(index, sum)| *sum += value(source, index, global(index)));
        if let Some(index) = values.iter().position(|value| !value.is_finite()) {
            let fault = Fault::Undefined { position: global(index).position, time };
            return Err(Subject::Source(source).refuse(fault));
        }
    }
    Ok(())
}

/// Writes the data of each equation at `time`, but for that of the flux.
pub(crate) fn fill_data(
    layout: &Layout,
    equations: &[Equation],
    sources: &[Source],
    time: f64,
    data: &mut [f64],
) -> Result<(), Error> {
    let speed = layout.problem.sound_speed;
    data.fill(0.0);
    add_sources(layout, sources.len(), time, data, |source, index, node| match equations[index] {
        Equation::Soft => sources[source].soft_data(node.position, time, speed),
        Equation::Dual { depth, share } => {
            let inner = add_scaled(node.position, -depth, node.normal);
            let incident = |point, time| sources[source].incident_at(point, time, speed);
            incident(node.position, time) - share * incident(inner, time - depth / speed)
        }
    })
}

/// The operator 𝒮 from the patches that some sources drive.
pub(crate) struct FluxOperator {
    operator: FieldOperator,
    /// For each source, which patches it drives.
    driven: Vec<Vec<bool>>,
}

impl FluxOperator {
    /// Its targets are those of `equations`, then of `receivers`. There is none without flux.
    pub fn new(
        layout: &Layout,
        drive: &Drive,
        equations: &[Equation],
        receivers: &Receivers,
    ) -> Result<Option<Self>, Error> {
        let patches = 0..layout.grid.patches().len();
        let of_source = |source: &Source| {
            let reach = source.flux_region(&layout.geometry);
            let drives = |patch: usize| {
                layout.walls[patch].admittance().is_some()
                    && reach(layout.grid.body_of(patch), layout.grid.patches()[patch].chart())
            };
            patches.clone().map(drives).collect()
        };
        let driven: Vec<Vec<bool>> = drive.sources.iter().map(of_source).collect();
        if !driven.iter().flatten().any(|&driven| driven) {
            return Ok(None);
        }
        let rows = equations.iter().enumerate().map(|(node, equation)| equation.target(node));
        let targets: Vec<_> = rows.chain(receivers.targets.iter().copied()).collect();
        let operator = layout.layers().and_then(|layers| {
            let layers = layers.coupling(Coupling::single(0.0, 1.0));
            layers.restricted_to(|patch| driven.iter().any(|source| source[patch])).field(&targets)
        });
        Ok(Some(Self {
            operator: operator.map_err(|error| Subject::Sources.refuse(error))?,
            driven,
        }))
    }

    pub fn start<'a>(
        &'a self,
        layout: &'a Layout,
        drive: &'a Drive,
        schedule: Schedule,
    ) -> Flux<'a> {
        Flux {
            layout,
            drive,
            schedule,
            driven: &self.driven,
            sums: self.operator.start(),
            history: History::after_silence(layout.resolution.nodes, self.operator.depth(), 1),
            values: vec![0.0; self.operator.targets()],
        }
    }
}

/// The flux of one run.
pub(crate) struct Flux<'a> {
    layout: &'a Layout,
    drive: &'a Drive,
    schedule: Schedule,
    driven: &'a [Vec<bool>],
    sums: FieldSums<'a>,
    history: History,
    values: Vec<f64>,
}

impl Flux<'_> {
    /// 𝒮g at each target. Steps must not go backwards.
    pub fn at(&mut self, step: usize) -> Result<&[f64], Error> {
        // The flux is known ahead of the run, so it is summed a whole block at a time.
        while self.history.steps() < (step + FieldOperator::BLOCK).min(self.schedule.last + 1) {
            let flux = self.flux(self.schedule.time(self.history.steps()))?;
            self.history.push(&flux);
        }
        self.sums.at(step, &self.history, &mut self.values);
        Ok(&self.values)
    }

    fn flux(&self, time: f64) -> Result<Vec<f64>, Error> {
        let (layout, mut flux) = (self.layout, vec![0.0; self.history.size()]);
        add_sources(layout, self.driven.len(), time, &mut flux, |source, index, node| {
            let patch = layout.grid.patch_of(index);
            let admittance =
                layout.walls[patch].admittance().filter(|_| self.driven[source][patch]);
            admittance.map_or(0.0, |admittance| {
                self.drive.sources[source].flux(
                    WallPoint { node, admittance },
                    time,
                    &layout.problem,
                    self.schedule.step,
                )
            })
        })?;
        Ok(flux)
    }
}
