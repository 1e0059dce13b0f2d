//! The right-hand side that some sources give.

use rayon::prelude::*;

use crate::layout::Layout;
use crate::{Error, Fault, Source, Subject};

/// Writes the data of each equation at `time`.
pub(crate) fn fill_data(
    layout: &Layout,
    sources: &[Source],
    time: f64,
    data: &mut [f64],
) -> Result<(), Error> {
    let position = |node: usize| layout.geometry.global(layout.grid.nodes()[node].position);
    data.fill(0.0);
    for (index, source) in sources.iter().enumerate() {
        data.par_iter_mut().enumerate().with_min_len(2048).for_each(|(node, value)| {
            *value += source.soft_data(position(node), time, layout.problem.sound_speed);
        });
        if let Some(node) = data.iter().position(|value| !value.is_finite()) {
            let fault = Fault::Undefined { position: position(node), time };
            return Err(Subject::Source(index).refuse(fault));
        }
    }
    Ok(())
}
