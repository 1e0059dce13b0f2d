//! Integrating each task by its rule.

use super::adaptive::{ClosestPoint, Core, Subdivision};
use super::block::Block;
use super::geometry::Pole;
use super::integrator::Integrator;
use super::points::PatchQuadrature;
use super::polar::OWN_PANEL;
use super::sources::Samples;
use super::spline::{SplineTable, Splines};
use super::task::{Rule, Task};
use super::weights::NearWeights;
use crate::potential::CheckedTarget;
use crate::simd::Real;

/// What takes the row and the block of a task, and the patch's closest point if it was subdivided.
type Taker<'a> = dyn FnMut(usize, Block, Option<ClosestPoint>) + 'a;

impl NearWeights<'_> {
    /// Gives `take` the result of each task in turn.
    pub(super) fn perform(&self, tasks: &[Task], targets: &[CheckedTarget], take: &mut Taker) {
        match &self.splines {
            Splines::Single(splines) => self.perform_with(splines, tasks, targets, take),
            Splines::Double(splines) => self.perform_with(splines, tasks, targets, take),
        }
    }

    fn perform_with<T: Real>(
        &self,
        splines: &[SplineTable<T>; 2],
        tasks: &[Task],
        targets: &[CheckedTarget],
        take: &mut Taker,
    ) {
        let (geometry, grid) = (&self.geometry, self.layers.grid);
        let mut integrator = Integrator::new(self.layers.instructions(), &splines[0]);
        let (mut points, mut samples) = (PatchQuadrature::default(), Samples::default());
        let (mut pieces, mut outside_core) =
            (Subdivision::new(geometry), Subdivision::new(geometry));
        for tasks in tasks.chunk_by(|a, b| a.patch == b.patch) {
            let mut singular = None;
            pieces.start(tasks[0].patch, None);
            for &task @ Task { patch, row, rule } in tasks {
                let target = &targets[row];
                if let Some(block) = self.shared.get(task, target, grid.nodes_of(patch)) {
                    take(row, block, None);
                    continue;
                }
                let (receivers, mut block, mut closest) =
                    (target.receivers(), Block::new(grid.nodes_of(patch)), None);
                integrator.spline = &splines[target.line()];
                let pole = |node: usize| Pole {
                    at: grid.element(patch).nodes()[node].at,
                    position: target.position,
                };
                match rule {
                    Rule::Polar { node, panel } => {
                        points.refill(
                            geometry,
                            patch,
                            self.polar.get(node, panel),
                            (panel == OWN_PANEL).then(|| pole(node)),
                        );
                        integrator.add(&points, &receivers[..1], &mut block);
                    }
                    Rule::Singular { node } => {
                        let (shape, pole) = (&grid.patches()[patch], pole(node));
                        let (core, rule) = (
                            Core::about(shape, pole.at),
                            singular.get_or_insert_with(|| geometry.rules.singular(patch)),
                        );
                        core.fill(shape, rule, pole.at, &mut samples);
                        points.refill(geometry, patch, &samples, Some(pole));
                        integrator.add(&points, &receivers[..1], &mut block);
                        outside_core.start(patch, Some(&core.rest()));
                        outside_core.integrate(&receivers[..1], &mut integrator, &mut block);
                        if receivers.len() > 1 {
                            pieces.integrate(&receivers[1..], &mut integrator, &mut block);
                        }
                    }
                    Rule::Plain => {
                        block.holds_past = self.stores_plain_past;
                        integrator.add_plain(
                            &self.sources[grid.nodes_of(patch)],
                            &receivers,
                            &mut block,
                        );
                    }
                    Rule::Subdivided => {
                        closest = Some(pieces.integrate(&receivers, &mut integrator, &mut block))
                    }
                }
                integrator.finish(&mut block);
                take(row, block, closest);
            }
        }
    }
}
