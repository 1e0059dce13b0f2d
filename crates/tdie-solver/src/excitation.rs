//! The right-hand side that some sources give.

use rayon::prelude::*;
use surface::Node;
use surface::vector::add_scaled;

use crate::equations::Equation;
use crate::layout::Layout;
use crate::{Error, Fault, Source, Subject};

/// Writes the sum over the sources of `value`, for the index of each source and each node.
pub(crate) fn sum_sources(
    layout: &Layout,
    sources: usize,
    time: f64,
    values: &mut [f64],
    value: impl Fn(usize, usize, Node) -> f64 + Sync,
) -> Result<(), Error> {
    let global = |index: usize| {
        let node = layout.grid.nodes()[index];
        Node { position: layout.setup.geometry.global(node.position), ..node }
    };
    // Each value has one author, so members that round differently still hold the same density.
    let team = &layout.problem().team;
    let share = team.share_of(values.len());
    values.fill(0.0);
    values[share.clone()].par_iter_mut().zip(share).with_min_len(512).for_each(|(sum, index)| {
        *sum = (0..sources).map(|source| value(source, index, global(index))).sum();
    });
    team.add_up(values);
    let Some(index) = values.iter().position(|value| !value.is_finite()) else { return Ok(()) };
    let source = (0..sources).find(|&source| !value(source, index, global(index)).is_finite());
    let fault = Fault::Undefined { position: global(index).position, time };
    Err(Subject::Source(source.unwrap_or(0)).refuse(fault))
}

/// Writes the data of each equation at `time`, but for that of the flux.
pub(crate) fn fill_data(
    layout: &Layout,
    equations: &[Equation],
    sources: &[Source],
    time: f64,
    data: &mut [f64],
) -> Result<(), Error> {
    let speed = layout.problem().sound_speed;
    sum_sources(layout, sources.len(), time, data, |source, index, node| match equations[index] {
        Equation::Soft { .. } => sources[source].soft_data(node.position, time, speed),
        Equation::Dual { depth, share, .. } => {
            let inner = add_scaled(node.position, -depth, node.normal);
            let incident = |point, time| sources[source].incident_at(point, time, speed);
            incident(node.position, time) - share * incident(inner, time - depth / speed)
        }
    })
}
