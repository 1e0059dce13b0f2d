//! Bounds on the spacing of a tiling's nodes.

use quadrature::Order;

use super::extent::{Extent, nodes_along};
use crate::{Ball, Patch};

/// Bounds on the spacing of the nodes in each patch. Those that are not set do not bind.
#[derive(Clone, Copy)]
pub struct Sizing<'a> {
    pub(super) order: Order,
    pub(super) mean: f64,
    pub(super) longest: f64,
    pub(super) turn: f64,
    pub(super) local: &'a (dyn Fn(&Ball) -> f64 + Sync),
    pub(super) max_patches: usize,
}

impl<'a> Sizing<'a> {
    /// No bounds, for patches of this order.
    pub fn new(order: Order) -> Self {
        let free = f64::INFINITY;
        Self {
            order,
            mean: free,
            longest: free,
            turn: free,
            local: &|_| f64::INFINITY,
            max_patches: 10_000_000,
        }
    }

    /// Bounds the square root of the area per node.
    pub fn mean(self, spacing: f64) -> Self {
        Self { mean: spacing, ..self }
    }

    /// Bounds the spacing along a patch's longest direction.
    pub fn longest(self, spacing: f64) -> Self {
        Self { longest: spacing, ..self }
    }

    /// Bounds the angle by which the normal turns from one node to the next.
    pub fn turn(self, radians: f64) -> Self {
        Self { turn: radians, ..self }
    }

    /// Bounds the longest spacing by a function of the ball around the patch.
    pub fn local(self, spacing: &'a (dyn Fn(&Ball) -> f64 + Sync)) -> Self {
        Self { local: spacing, ..self }
    }

    /// Gives up as soon as more patches than this are needed.
    pub fn max_patches(self, count: usize) -> Self {
        Self { max_patches: count, ..self }
    }

    /// A patch's spacing along u and v over the bounds that hold everywhere.
    pub(super) fn even_usage(&self, patch: &Patch, extent: &Extent) -> [f64; 2] {
        let along = nodes_along(patch.shape(), self.order);
        [0, 1].map(|k| (extent.length[k] / self.longest).max(extent.turn[k] / self.turn) / along)
    }

    /// The same over the tightest of all bounds on the longest spacing.
    pub(super) fn usage(&self, patch: &Patch, extent: &Extent) -> [f64; 2] {
        let local = (self.local)(&patch.ball()) * nodes_along(patch.shape(), self.order);
        let even = self.even_usage(patch, extent);
        [0, 1].map(|k| even[k].max(extent.length[k] / local))
    }

    /// A patch's area over that which the mean spacing allows.
    pub(super) fn area_ratio(&self, patch: &Patch, extent: &Extent) -> f64 {
        extent.area / (self.order.nodes(patch.shape()) as f64 * self.mean.powi(2))
    }

    pub(super) fn admits(&self, patch: &Patch, extent: &Extent) -> bool {
        self.area_ratio(patch, extent) <= 1.0
            && self.usage(patch, extent).iter().all(|&used| used <= 1.0)
    }
}
