//! The correction that gives a point on or almost on a wall the limit from the fluid.
//!
//! No subdivision resolves the wall under such a point. The error that this leaves in the solid
//! angle is subtracted at the closest point of the wall, which works on edges and corners too.

use std::sync::OnceLock;

use surface::Role;

use super::solid_angle::SolidAngles;
use crate::Layers;
use crate::near::block::Block;
use crate::near::integration::ClosestPoint;
use crate::potential::{CheckedTarget, SourcePoint};

/// A point is on a wall if it is closer to a patch than this fraction of the patch's radius. It is
/// a free choice: the correction is zero for an exact quadrature, so the value only decides where
/// its O(N) cost is paid.
const ON_WALL_RATIO: f64 = 2e-3;

/// A point is also on a wall within this many [margins](Layers::wall_margin). It is derived. The
/// closest point is the centre of a piece, 1.5 radii away or more, whose rim may be a radius
/// nearer: 1.5 / (1.5 − 1) = 3.
const ON_WALL_MARGINS: f64 = 3.0;

pub(crate) struct GaussLaw<'a> {
    layers: &'a Layers<'a>,
    sources: &'a [SourcePoint],
    /// The solid angles of all nodes but those of sheets, which most operators never ask for.
    angles: OnceLock<SolidAngles>,
    /// The [angle in the fluid](Layers::angle_in_fluid), which is as seldom asked for.
    in_fluid: OnceLock<f64>,
}

impl<'a> GaussLaw<'a> {
    pub fn new(layers: &'a Layers, sources: &'a [SourcePoint]) -> Self {
        Self { layers, sources, angles: OnceLock::new(), in_fluid: OnceLock::new() }
    }

    pub fn is_on_wall(&self, closest: &ClosestPoint) -> bool {
        let radius = self.layers.grid.ball(closest.patch).radius;
        let reach = ON_WALL_RATIO * radius + ON_WALL_MARGINS * self.layers.wall_margin;
        closest.distance < reach && !self.is_sheet(closest.patch)
    }

    /// Whether a patch is part of a sheet, whose solid angle no law gives.
    fn is_sheet(&self, patch: usize) -> bool {
        self.layers.grid.patches()[patch].role() == Role::Sheet
    }

    /// Whether a target with this `closest` point needs the correction. A node's images never do.
    pub fn applies_to(&self, target: &CheckedTarget, closest: &ClosestPoint) -> bool {
        let is_limit = target.is_inner_limit && target.image == 0;
        let is_limit = is_limit && !self.is_sheet(closest.patch);
        target.equation_node.is_none() && (is_limit || self.is_on_wall(closest))
    }

    /// The static double layer of a unit density, as the quadrature finds it at a target with these
    /// near `blocks`.
    pub fn found_angle(&self, target: &CheckedTarget, blocks: &[Block]) -> f64 {
        let angles = self.angles.get_or_init(|| {
            let grid = self.layers.grid;
            let patches = (0..grid.patches().len()).filter(|&patch| !self.is_sheet(patch));
            let nodes = patches.flat_map(|patch| grid.nodes_of(patch));
            SolidAngles::new(self.layers.instructions(), self.sources, nodes)
        });
        angles.with_blocks(&target.receivers(), blocks)
    }

    /// By how much the [found angle](GaussLaw::found_angle) exceeds the exact one.
    pub fn excess_angle(
        &self,
        target: &CheckedTarget,
        blocks: &[Block],
        closest: &ClosestPoint,
    ) -> f64 {
        let has_double_layer = |node: usize| self.sources[node].dipole != [0.0; 3];
        let in_fluid = self.in_fluid.get_or_init(|| self.layers.angle_in_fluid(has_double_layer));

        // Across a wall with a double layer, the angle falls by 1.
        let wall_node = self.layers.grid.nodes_of(closest.patch).start;
        let fall = if target.is_inner_limit && has_double_layer(wall_node) { 1.0 } else { 0.0 };

        self.found_angle(target, blocks) + fall - in_fluid
    }

    /// Subtracts `defect` times the density at the `closest` point from a target's `blocks`.
    pub fn subtract(&self, defect: f64, closest: &ClosestPoint, blocks: &mut [Block]) {
        let nodes = self.layers.grid.nodes_of(closest.patch);
        let Some(block) = blocks.iter_mut().find(|block| block.nodes == nodes) else { return };

        let mut basis = vec![0.0; nodes.len()];
        self.layers.grid.element(closest.patch).basis(closest.at, &mut basis);
        for (weight, basis) in block.rows_mut(0..1).iter_mut().zip(basis) {
            *weight -= defect * basis;
        }
    }
}
