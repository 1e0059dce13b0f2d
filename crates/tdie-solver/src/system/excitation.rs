//! The sources of one run on a grid: their waves and their data, at the nodes and the steps.

use rayon::prelude::*;

use super::equations::Equations;
use super::terms::Term;
use crate::discrete::{DiscreteProblem, Schedule};
use crate::faults::{Fault, Refusal, Subject};
use crate::model::{Sources, WallEvent};
use crate::problem::Source;

/// The fewest nodes for one thread.
///
/// Free choice: the sources at fewer nodes take less time than waking a thread does.
const LEAST_TASK: usize = 512;

/// What one run marches.
#[derive(Debug)]
pub(crate) struct Excitation<'a> {
    pub discrete: &'a DiscreteProblem,
    /// The sources with the signal that is marched, which may be a pulse in place of their own.
    pub sources: Sources,
    pub schedule: Schedule,
    /// For each source and each patch, whether the source gives data there.
    driven: Vec<Vec<bool>>,
    /// For each source, the shape of its motion at each node. It is empty if the motion is plain.
    motions: Vec<Vec<f64>>,
}

impl<'a> Excitation<'a> {
    /// The excitation by `sources` with their own signals, as a `schedule` has them marched.
    pub fn new(discrete: &'a DiscreteProblem, sources: &Sources, schedule: Schedule) -> Self {
        let sources = schedule.marched(sources);
        let driven = driven_patches(discrete, &sources);
        let shape = |source: &Source| {
            if source.motion.is_plain() { Vec::new() } else { discrete.motion_of(source) }
        };
        let motions = sources.list.iter().map(shape).collect();

        Self { discrete, sources, schedule, driven, motions }
    }

    /// The terms of the sources' data.
    pub fn terms(&self) -> Vec<Term<'a>> {
        data_terms(self.discrete, &self.driven)
    }

    /// The data g of the boundary condition at each node, at a step.
    pub(super) fn data(&self, step: usize) -> Result<Vec<f64>, Refusal> {
        let grid = &self.discrete.grid;
        let time = self.schedule.time(step);
        let mut data = vec![0.0; grid.nodes().len()];

        let of_source = |source, node| self.data_of(source, node, grid.patch_of(node), time);
        self.sum_sources(&mut data, time, of_source, |node| node)?;
        Ok(data)
    }

    /// Writes what the sources give each equation directly at a step, without any potential.
    ///
    /// That is the row's share of the data, less its trace of the incident wave.
    pub(super) fn write_direct(
        &self,
        equations: &Equations,
        step: usize,
        right_hand_side: &mut [f64],
    ) -> Result<(), Refusal> {
        let time = self.schedule.time(step);
        let discrete = self.discrete;

        let of_source = |source: usize, row: usize| {
            let equation = &equations.0[row];
            let domain = discrete.domain(equation.domain);
            let wave = |point, time| self.sources.direct_of(source, point, time, domain);
            let mut value = -equation.trace_of(wave, time, discrete);

            let weight = equation.row(discrete).data;
            if weight != 0.0 {
                value += weight * self.data_of(source, equation.node, equation.patch, time);
            }
            value
        };

        self.sum_sources(right_hand_side, time, of_source, |row| equations.0[row].node)
    }

    /// One source's share of the data at a node of a patch.
    fn data_of(&self, source: usize, node: usize, patch: usize, time: f64) -> f64 {
        if !self.driven[source][patch] {
            return 0.0;
        }

        let event = WallEvent {
            node: self.discrete.node(node),
            condition: self.discrete.formulation(patch).condition,
            time,
            step: self.schedule.step,
        };
        let domain = self.discrete.domain(self.discrete.interface(patch).front);
        let motion = self.motions[source].get(node).unwrap_or(&1.0);
        motion * self.sources.list[source].wall_data(event, domain)
    }

    /// Writes each of `sums` as the sum of what `value` gives for a source and its index.
    ///
    /// A sum that is not finite is refused, with its source and the place of `node_of` its index.
    fn sum_sources(
        &self,
        sums: &mut [f64],
        time: f64,
        value: impl Fn(usize, usize) -> f64 + Sync,
        node_of: impl Fn(usize) -> usize,
    ) -> Result<(), Refusal> {
        let sources = 0..self.sources.list.len();

        // One member of a team computes each sum, so that all hold the same however they round.
        let team = &self.discrete.problem().team;
        let own = team.share_of(sums.len());
        sums.fill(0.0);
        let own_sums = sums[own.clone()].par_iter_mut().zip(own).with_min_len(LEAST_TASK);
        own_sums.for_each(|(sum, index)| {
            *sum = sources.clone().map(|source| value(source, index)).sum();
        });
        team.add_up(sums);

        let Some(index) = sums.iter().position(|sum| !sum.is_finite()) else { return Ok(()) };
        let culprit = sources.clone().find(|&source| !value(source, index).is_finite());
        let position = self.discrete.node(node_of(index)).position;
        Err(Subject::Source(culprit.unwrap_or(0)).refuse(Fault::Undefined { position, time }))
    }
}

/// The terms of the data of a problem's own sources, for which no run need be set up.
pub(super) fn own_data_terms(discrete: &DiscreteProblem) -> Vec<Term<'_>> {
    data_terms(discrete, &driven_patches(discrete, &discrete.model.sources))
}

/// For each source and each patch, whether the source gives data there.
fn driven_patches(discrete: &DiscreteProblem, sources: &Sources) -> Vec<Vec<bool>> {
    let walls = sources.list.iter().map(|source| source.driven_walls(&discrete.model.geometry));
    walls.map(|walls| discrete.patches_driven(walls)).collect()
}

fn data_terms<'a>(discrete: &'a DiscreteProblem, driven: &[Vec<bool>]) -> Vec<Term<'a>> {
    Term::of_data(discrete, |patch| driven.iter().any(|by_source| by_source[patch]))
}
