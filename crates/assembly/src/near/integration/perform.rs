//! Integrating each task by its rule.

use std::sync::OnceLock;

use quadrature::SingularRule;
use surface::vector::dot;

use super::geometry::{Geometry, Pole};
use super::integrator::Integrator;
use super::octets::Samples;
use super::points::PatchQuadrature;
use super::polar::panel_at;
use super::rules::NearRules;
use super::singular::Core;
use super::subdivision::{ClosestPoint, Subdivision};
use super::taps::SplineTable;
use crate::Layers;
use crate::near::block::Block;
use crate::near::task::{Rule, Task};
use crate::potential::{Causality, CheckedTarget, Receiver, SourcePoint};
use crate::simd::{Precision, Real};

/// What all threads share while they integrate the tasks of one operator.
pub(crate) struct Integration<'a> {
    geometry: Geometry<'a>,
    sources: &'a [SourcePoint],
    causality: Causality,
    /// The precision in which the rules are summed. Their geometry is always double.
    precision: Precision,
    /// A table for each delay line. Only those of that precision are ever built.
    single_splines: OnceLock<[SplineTable<f32>; 2]>,
    double_splines: OnceLock<[SplineTable<f64>; 2]>,
}

/// The result of one task.
pub(crate) struct Integral {
    pub block: Block,
    /// The patch's closest point to the target, if the patch was subdivided.
    pub closest: Option<ClosestPoint>,
}

impl<'a> Integration<'a> {
    pub fn new(
        layers: &'a Layers,
        sources: &'a [SourcePoint],
        rules: NearRules<'a>,
        causality: Causality,
    ) -> Self {
        Self {
            geometry: Geometry::new(layers, rules, causality),
            sources,
            causality,
            precision: Precision::Double,
            single_splines: OnceLock::new(),
            double_splines: OnceLock::new(),
        }
    }

    pub fn in_precision(self, precision: Precision) -> Self {
        Self { precision, ..self }
    }

    pub fn rules(&self) -> &NearRules<'a> {
        &self.geometry.rules
    }

    /// Whether the block of a `rule` holds every lag. A causal operator stores only lag 0 of the
    /// plain rule, since its far sum can take the rest.
    pub fn holds_past(&self, rule: Rule) -> bool {
        rule != Rule::Plain || self.causality == Causality::Known
    }

    /// The integral of each task at its target, in the order given.
    pub fn perform(&self, tasks: &[(Task, &CheckedTarget)]) -> Vec<Integral> {
        // The work goes patch by patch, so that targets share the points on its pieces.
        let mut order: Vec<usize> = (0..tasks.len()).collect();
        order.sort_unstable_by_key(|&index| (tasks[index].0.patch, index));

        let mut integrals: Vec<Option<Integral>> = tasks.iter().map(|_| None).collect();
        match self.precision {
            Precision::Single => {
                Worker::new(self, &self.single_splines).perform(tasks, &order, &mut integrals);
            }
            Precision::Double => {
                Worker::new(self, &self.double_splines).perform(tasks, &order, &mut integrals);
            }
        }
        integrals.into_iter().map(|integral| integral.expect("every task has a turn")).collect()
    }
}

/// One thread's memory for integrating in the precision `T`.
struct Worker<'a, T: Real> {
    integration: &'a Integration<'a>,
    splines: &'a [SplineTable<T>; 2],
    integrator: Integrator<'a, T>,
    samples: Samples,
    points: PatchQuadrature<T>,
    /// The singular rule of the current patch, once a task has needed it.
    singular_rule: Option<SingularRule>,
    /// The pieces of the current patch, which all its targets share.
    pieces: Subdivision<'a, T>,
    /// The pieces of a graded patch outside the [`Core`] of one node.
    outside_core: Subdivision<'a, T>,
}

impl<'a, T: Real> Worker<'a, T> {
    fn new(integration: &'a Integration<'a>, splines: &'a OnceLock<[SplineTable<T>; 2]>) -> Self {
        let geometry = &integration.geometry;
        let splines = splines.get_or_init(|| SplineTable::of_each_line(geometry.layers));
        Self {
            integration,
            splines,
            integrator: Integrator::new(geometry.layers.instructions(), &splines[0]),
            samples: Samples::default(),
            points: PatchQuadrature::default(),
            singular_rule: None,
            pieces: Subdivision::new(geometry),
            outside_core: Subdivision::new(geometry),
        }
    }

    /// Writes the integral of each of the `tasks`, taking them in this `order`.
    fn perform(
        mut self,
        tasks: &[(Task, &CheckedTarget)],
        order: &[usize],
        integrals: &mut [Option<Integral>],
    ) {
        let mut current_patch = None;
        for &index in order {
            let (task, target) = tasks[index];
            if current_patch != Some(task.patch) {
                current_patch = Some(task.patch);
                self.singular_rule = None;
                self.pieces.start(task.patch);
            }
            integrals[index] = Some(self.integrate(task, target));
        }
    }

    fn integrate(&mut self, Task { patch, rule, .. }: Task, target: &CheckedTarget) -> Integral {
        let geometry = &self.integration.geometry;
        let grid = geometry.layers.grid;
        let receivers = target.near_receivers();
        let pole_at = |node: u8| Pole {
            at: grid.element(patch).nodes()[usize::from(node)].at,
            position: receivers[0].position,
        };

        let mut block = Block::new(grid.nodes_of(patch));
        block.holds_past = self.integration.holds_past(rule);
        self.integrator.spline = &self.splines[target.line()];
        self.integrator.direction = target.slope_direction();

        let mut closest = None;
        match rule {
            Rule::Plain => {
                let nodes = &self.integration.sources[grid.nodes_of(patch)];
                self.integrator.add_plain(nodes, &receivers, &mut block);
            }
            Rule::Polar { node, panel } => {
                let pole = (panel == panel_at([0, 0])).then(|| pole_at(node));
                self.points.refill(geometry, patch, geometry.rules.polar(node, panel), pole);
                self.integrator.add(&self.points, &receivers, &mut block);
            }
            Rule::Singular { node } => {
                let node = (grid.nodes_of(patch).start + usize::from(node), pole_at(node));
                self.add_own_patch(patch, node, &receivers, &mut block)
            }
            Rule::Subdivided => {
                closest = Some(self.pieces.integrate(&receivers, &mut self.integrator, &mut block));
            }
        }

        self.integrator.finish(&mut block);
        if rule != Rule::Plain {
            geometry.restore_nodal_values(patch, &mut block);
        }
        Integral { block, closest }
    }

    /// Adds to `block` the weights of the patch on which the first of the `receivers` lies, at the
    /// `node` with this index.
    fn add_own_patch(
        &mut self,
        patch: usize,
        (node, pole): (usize, Pole),
        receivers: &[Receiver],
        block: &mut Block,
    ) {
        let geometry = &self.integration.geometry;
        let shape = &geometry.layers.grid.patches()[patch];
        let (on_patch, inner) = receivers.split_at(1);

        let direction = self.integrator.direction;
        let core = match direction {
            Some(_) => Core::centred(shape, pole.at),
            None => Core::about(shape, pole.at),
        };
        let rule = self.singular_rule.get_or_insert_with(|| geometry.rules.singular(patch));
        core.fill(shape, rule, &mut self.samples);
        self.points.refill(geometry, patch, &self.samples, Some(pole));
        self.integrator.add(&self.points, on_patch, block);

        if let Some(direction) = direction {
            let layers = geometry.layers;
            let own = &layers.grid.nodes()[node];
            let strength = layers.coupling_at(patch, own).double * dot(own.normal, direction);
            let missed = core.missed_finite_part(shape, &self.samples);
            block.add_to_present(node, strength * layers.step * missed);
        }

        self.outside_core.start_on_cells(patch, &core.rest(shape));
        self.outside_core.integrate(on_patch, &mut self.integrator, block);

        if !inner.is_empty() {
            self.pieces.integrate(inner, &mut self.integrator, block);
        }
    }
}
