//! The correction of the diagonal that makes a constant density exact at dual targets.
//!
//! Dual targets magnify the plain rule's error in a constant. At order 1 that error does not fall
//! with the spacing, and a graded strip has it at half its order. In a rigid enclosure a constant
//! is free, so any error in it would grow.
//!
//! The inside of an envelope or a recess is such an enclosure, so the nodes of envelopes and lids
//! are corrected too. The resonance of a bubble rests on that.

use std::collections::HashSet;

use surface::{Grid, Role};

use super::solid_angle::SolidAngles;
use crate::near::block::Block;
use crate::potential::{CheckedTarget, SourcePoint, TargetKind};
use crate::{FastSum, Layers, NearRule};

/// The highest order at which plain patches are corrected. It is a free choice: above it the plain
/// rule's error falls fast enough to save the correction's sum over all nodes.
const HIGHEST_CORRECTED_ORDER: usize = 2;

pub(crate) struct RowSums<'a> {
    layers: &'a Layers<'a>,
    sources: &'a [SourcePoint],
    /// For each node, whether the constant density lies on its shell.
    is_counted: Vec<bool>,
    /// The [angle in the fluid](Layers::angle_in_fluid) of that density.
    in_fluid: f64,
}

impl<'a> RowSums<'a> {
    /// `None` if no target needs the correction. `fast` is any fast sum that the operator takes.
    pub fn new(
        layers: &'a Layers,
        sources: &'a [SourcePoint],
        targets: &[CheckedTarget],
        fast: Option<FastSum>,
    ) -> Option<Self> {
        let grid = layers.grid;
        let patches: Vec<usize> = (0..grid.patches().len()).collect();
        let is_needed = layers.rule == NearRule::Adaptive
            && patches.iter().any(|&patch| is_sensitive(grid, patch))
            && targets.iter().any(|target| inner_weight(grid, target).is_some());
        if !is_needed {
            return None;
        }

        // Gauss's law needs a double layer on the whole of a body. Skeletons mix the layers, so
        // with a fast sum the body must not have a single layer of the constant either.
        let can_count =
            |source: &SourcePoint| source.dipole != [0.0; 3] && (fast.is_none() || source.b == 0.0);
        let shell_of =
            |patch: usize| (grid.body_of(patch), grid.patches()[patch].role().of_shell());
        let is_spoilt = |&patch: &usize| {
            grid.patches()[patch].role() == Role::Sheet
                || !sources[grid.nodes_of(patch)].iter().all(can_count)
        };
        let spoilt: HashSet<_> = patches.iter().copied().filter(is_spoilt).map(shell_of).collect();

        let mut is_counted = Vec::new();
        for &patch in &patches {
            is_counted.resize(grid.nodes_of(patch).end, !spoilt.contains(&shell_of(patch)));
        }

        let in_fluid = layers.angle_in_fluid(|node| is_counted[node]);
        is_counted.contains(&true).then_some(Self { layers, sources, is_counted, in_fluid })
    }

    /// The state in which the density is 1 on the counted bodies, and 0 elsewhere.
    pub fn unit_state(&self) -> Vec<f64> {
        let mut state = vec![0.0; self.layers.column_count()];
        for patch in self.layers.source_patches() {
            if self.is_counted[patch.nodes.start] {
                state[patch.columns].fill(1.0);
            }
        }
        state
    }

    /// Corrects the `blocks` of some `targets`, which sum `nodes` directly. If skeletons sum the
    /// other nodes, `distant` has their solid angle at each target.
    pub fn correct(
        &self,
        targets: &[CheckedTarget],
        blocks: &mut [Vec<Block>],
        nodes: impl Iterator<Item = usize>,
        distant: &[f64],
    ) {
        let counted = nodes.filter(|&node| self.is_counted[node]);
        let angles = SolidAngles::new(self.layers.instructions(), self.sources, counted);

        for (index, (target, blocks)) in targets.iter().zip(blocks).enumerate() {
            let Some(inner_weight) = inner_weight(self.layers.grid, target) else { continue };
            let Some(node) = target.equation_node.filter(|&node| self.is_counted[node]) else {
                continue;
            };

            // With F the angle in the fluid, the node sees F − ½ and the inner point F − 1. Only
            // the sum over the images is known, so the first of them is given all of it.
            let exact = match target.image {
                0 => {
                    target.own().weight * (self.in_fluid - 0.5)
                        + inner_weight * (self.in_fluid - 1.0)
                }
                _ => 0.0,
            };
            let from_skeletons = distant.get(index).copied().unwrap_or(0.0);
            let found = angles.with_blocks(&target.receivers(), blocks) + from_skeletons;

            // The operator multiplies an image's row by this sign again.
            let sign = self.layers.images[target.image].sign();
            self.block_of(node, blocks).add_to_present(node, sign * (exact - found));
        }
    }

    /// The block that holds `node`. A mirror image is often far from it, and then gets a new one.
    fn block_of<'b>(&self, node: usize, blocks: &'b mut Vec<Block>) -> &'b mut Block {
        let nodes = self.layers.grid.nodes_of(self.layers.grid.patch_of(node));
        let index = blocks.partition_point(|block| block.nodes.start < nodes.start);
        if blocks.get(index).is_none_or(|block| block.nodes != nodes) {
            let mut block = Block::new(nodes);
            block.holds_past = false;
            blocks.insert(index, block);
        }
        &mut blocks[index]
    }
}

/// The weight of the inner point of a `target` that takes the correction, or zero if it has none.
fn inner_weight(grid: &Grid, target: &CheckedTarget) -> Option<f64> {
    let role = grid.patches()[grid.patch_of(target.equation_node?)].role();
    match target.kind {
        TargetKind::Dual(inner) => Some(inner.weight),
        TargetKind::Point if matches!(role, Role::Envelope | Role::Lid(_)) => Some(0.0),
        _ => None,
    }
}

/// Whether an error in the double layer of a constant matters on this patch.
fn is_sensitive(grid: &Grid, patch: usize) -> bool {
    let shape = &grid.patches()[patch];
    grid.order_of(patch).get() <= HIGHEST_CORRECTED_ORDER
        || shape.is_graded()
        || shape.body().is_enclosure()
        || matches!(shape.role(), Role::Envelope | Role::Recess(_))
}
