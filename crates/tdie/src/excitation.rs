//! The right-hand side that some sources give.

use rayon::prelude::*;
use surface::Node;
use surface::vector::add_scaled;

use crate::equations::Equation;
use crate::layout::Layout;
use crate::{Error, Fault, Source, Subject};

/// Adds `value`, for the index of each source and each node, to `values`.
pub(crate) fn add_sources(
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
    let speed = layout.problem().sound_speed;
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
