//! The nodes on all walls, with the interface that each patch lies on.

use std::sync::Arc;

use surface::{Grid, Order, Tiling};

use super::layout::PatchLayout;
use crate::faults::{Fault, Refusal, Subject};
use crate::model::Model;

/// The half of a discretisation that does not depend on the step.
#[derive(Debug, Clone)]
pub(crate) struct WallGrid {
    pub grid: Arc<Grid>,
    /// For each patch, the index of its interface.
    pub interfaces: Arc<[usize]>,
    /// The largest spacing of the nodes, in any patch and direction.
    pub longest_spacing: f64,
    /// The spacings that the same nodes to the wavelength would have in the problem's own fluid.
    pub equivalent: EquivalentSpacings,
}

/// Spacings of nodes, each multiplied by the [slowness](Model::slownesses) of its body.
#[derive(Debug, Clone, Copy)]
pub(crate) struct EquivalentSpacings {
    pub mean: f64,
    pub longest: f64,
}

impl EquivalentSpacings {
    /// Those of a `grid`, given the longest spacing on each of the model's bodies.
    pub fn new(model: &Model, longest_of_bodies: &[f64], grid: &Grid) -> Self {
        let mut area = 0.0;
        for patch in 0..grid.patches().len() {
            let squared = model.slownesses[grid.body_of(patch)].powi(2);
            for node in &grid.nodes()[grid.nodes_of(patch)] {
                area += squared * node.weight;
            }
        }

        let longest =
            longest_of_bodies.iter().zip(&*model.slownesses).map(|(own, slowness)| own * slowness);
        Self {
            mean: (area / grid.nodes().len() as f64).sqrt(),
            longest: longest.fold(0.0, f64::max),
        }
    }
}

impl WallGrid {
    /// The grid of this `order` on the `layouts`, of which there is one for each body.
    pub fn new(model: &Model, layouts: &[PatchLayout], order: Order) -> Result<Self, Refusal> {
        let geometry = &model.geometry;
        let tilings =
            tilings(model, layouts).ok_or(Subject::Obstacles.refuse(Fault::OtherProblem))?;
        let spacings: Vec<f64> =
            tilings.iter().map(|tiling| tiling.longest_spacing(order)).collect();
        let longest_spacing = spacings.iter().copied().fold(0.0, f64::max);

        let grid = Grid::new(tilings, order)
            .map_err(|error| Subject::Obstacles.refuse(error.moved(geometry.origin)))?;
        let patches = grid.patches().iter().enumerate();
        let interfaces = patches
            .map(|(index, patch)| model.boundaries.interface_of(grid.body_of(index), patch))
            .collect();

        let equivalent = EquivalentSpacings::new(model, &spacings, &grid);
        Ok(Self { grid: Arc::new(grid), interfaces, longest_spacing, equivalent })
    }
}

/// The patches of each body, or `None` if the `layouts` were made for other bodies.
fn tilings(model: &Model, layouts: &[PatchLayout]) -> Option<Vec<Tiling>> {
    let bodies = &model.geometry.bodies;
    if layouts.len() != bodies.len() {
        return None;
    }

    layouts.iter().zip(bodies).map(|(layout, body)| layout.tiling(body)).collect()
}
