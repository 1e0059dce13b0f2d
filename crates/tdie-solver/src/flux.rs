//! The known part of the normal derivative.
//!
//! On a wall that is not soft, the unknown is the total pressure u, and ∂u/∂n = (β/c) ∂u/∂t + g.
//! The known part g, the flux, radiates as the single layer −𝒮g.

use assembly::{Coupling, FieldOperator, FieldSums, Layers, Target};
use marching::History;

use crate::drive::Drive;
use crate::excitation::sum_sources;
use crate::layout::{Layout, Role};
use crate::schedule::Schedule;
use crate::source::WallPoint;
use crate::{Error, Source};

/// For each source, the patches on which it gives a flux.
pub(crate) struct Driven(Vec<Vec<bool>>);

impl Driven {
    /// None if there is no flux anywhere.
    pub fn new(layout: &Layout, drive: &Drive) -> Option<Self> {
        let of_source = |source: &Source| {
            let reaches = source.flux_region(&layout.setup.geometry);
            let drives = |(index, patch): (usize, &surface::Patch)| {
                layout.walls[index].admittance().is_some()
                    && reaches(layout.grid.body_of(index), patch.chart())
            };
            layout.grid.patches().iter().enumerate().map(drives).collect()
        };
        let driven: Vec<Vec<bool>> = drive.sources.iter().map(of_source).collect();
        driven.iter().flatten().any(|&driven| driven).then_some(Self(driven))
    }

    pub fn layers<'a>(&self, layout: &'a Layout, role: Role) -> Result<Layers<'a>, Error> {
        let single = layout.layers(role)?.coupling(Coupling::single(0.0, 1.0));
        Ok(single.restricted_to(|patch| self.0.iter().any(|source| source[patch])))
    }

    /// The driven patches with their single layer at `targets`, if there is any flux.
    pub fn with_operator(
        layout: &Layout,
        drive: &Drive,
        role: Role,
        targets: &[Target],
    ) -> Result<Option<(Self, FieldOperator)>, Error> {
        let Some(driven) = Self::new(layout, drive) else { return Ok(None) };
        let operator = driven.layers(layout, role)?.field(targets).map_err(Error::from_assembly)?;
        Ok(Some((driven, operator)))
    }
}

/// The single layer of one run's flux.
pub(crate) struct Flux<'a> {
    layout: &'a Layout,
    drive: &'a Drive,
    schedule: Schedule,
    driven: &'a Driven,
    sums: FieldSums<'a>,
    history: History,
    values: Vec<f64>,
}

impl<'a> Flux<'a> {
    pub fn new(
        layout: &'a Layout,
        drive: &'a Drive,
        schedule: Schedule,
        driven: &'a Driven,
        operator: &'a FieldOperator,
    ) -> Self {
        let history = History::after_silence(layout.resolution.nodes, operator.depth(), 1);
        Self {
            layout,
            drive,
            schedule,
            driven,
            sums: operator.start(),
            history,
            values: vec![0.0; operator.targets()],
        }
    }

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
        sum_sources(layout, self.driven.0.len(), time, &mut flux, |source, index, node| {
            let patch = layout.grid.patch_of(index);
            let admittance =
                layout.walls[patch].admittance().filter(|_| self.driven.0[source][patch]);
            admittance.map_or(0.0, |admittance| {
                self.drive.sources[source].flux(
                    WallPoint { node, admittance },
                    time,
                    layout.problem(),
                    self.schedule.step,
                )
            })
        })?;
        Ok(flux)
    }
}
