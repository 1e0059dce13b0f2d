//! Which patches are near a target, and by which rule each is integrated.

use dspline::UniformSpline;
use surface::vector::{distance, scale};

use super::block::{Block, Integrator, Points};
use super::polar::{self, PolarSamples};
use super::spline::SplineTable;
use crate::layers::Emitter;
use crate::target::Aim;
use crate::{Layers, NearRule};

/// Computes the near blocks of any target.
pub(crate) struct NearWeights<'a> {
    layers: &'a Layers<'a>,
    emitters: &'a [Emitter],
    spline: SplineTable,
    polar: Option<PolarSamples>,
}

impl<'a> NearWeights<'a> {
    pub fn new(layers: &'a Layers, emitters: &'a [Emitter], aims: &[Aim]) -> Self {
        let NearRule::Polar { radial } = layers.rule;
        let on_surface = aims.iter().any(|aim| aim.node.is_some());
        Self {
            layers,
            emitters,
            spline: SplineTable::new(&UniformSpline::new(layers.degree)),
            polar: on_surface.then(|| PolarSamples::new(layers.grid.element(0), radial)),
        }
    }

    /// The blocks of each aim, in the order of their nodes.
    pub fn blocks(&self, aims: &[Aim]) -> Vec<Vec<Block>> {
        let mut integrator = Integrator::new(self.layers, &self.spline);
        let mut points = Points::default();
        aims.iter().map(|aim| self.blocks_of(aim, &mut integrator, &mut points)).collect()
    }

    fn blocks_of(&self, aim: &Aim, integrator: &mut Integrator, points: &mut Points) -> Vec<Block> {
        let grid = self.layers.grid;
        let mut blocks = Vec::new();
        if let (Some(node), Some(polar)) = (aim.node, &self.polar) {
            let own = grid.patch_of(node);
            let local = node - grid.nodes_of(own).start;
            let panels = polar::offsets().filter_map(|offset| grid.panel_beside(own, offset));
            for (index, patch) in panels.enumerate() {
                let mut block = Block::new(grid.nodes_of(patch));
                points.refill(self.layers, patch, polar.get(local, index));
                integrator.add(points, aim.position, &mut block);
                if patch == own {
                    block.rows_mut(0..1)[local] += aim.jump;
                }
                blocks.push(block);
            }
        }
        for patch in self.touching_the_present(aim) {
            let nodes = grid.nodes_of(patch);
            if blocks.iter().all(|block| block.nodes != nodes) {
                let mut block = Block::new(nodes.clone());
                integrator.add_plain(&self.emitters[nodes], aim.position, &mut block);
                blocks.push(block);
            }
        }
        blocks.sort_by_key(|block| block.nodes.start);
        blocks
    }

    /// The patches with a node whose filter would reach the step being solved for.
    fn touching_the_present(&self, aim: &Aim) -> Vec<usize> {
        let (grid, step) = (self.layers.grid, self.layers.step);
        let reach = self.layers.degree.half_width() as f64 + 1.000_001;
        // Nodes lie inside a patch's rim, and so within twice the radius of its ball.
        let mut patches = grid.patches_near(scale(aim.position, step), 1.0, reach * step);
        patches.retain(|&patch| {
            let nodes = &self.emitters[grid.nodes_of(patch)];
            nodes.iter().any(|emitter| distance(emitter.position, aim.position) < reach)
        });
        patches
    }
}
