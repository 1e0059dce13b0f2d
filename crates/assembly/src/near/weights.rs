//! Which patches are near a target, and by which rule each is integrated.

use std::ops::Range;

use quadrature::Sample;
use surface::vector::{distance, scale};

use super::adaptive::{Foot, Pieces, near_radii, piece_rule, singular_samples};
use super::angle::SolidAngles;
use super::block::{Block, Integrator, Points};
use super::polar::{self, PolarSamples};
use super::spline::SplineTable;
use crate::layers::Emitter;
use crate::operator::Timing;
use crate::target::{Aim, Kind, Listener};
use crate::{Layers, NearRule};

/// A point within this share of a patch's radius from it is corrected by Gauss's law.
const GRAZING: f64 = 2e-3;

#[derive(Debug, Clone, Copy)]
enum Rule {
    /// The patch's own nodes.
    Plain,
    /// The paper's rule about this node of a panel, on this one of the nine around it.
    Polar {
        node: usize,
        panel: usize,
    },
    /// The rule about this node of the patch itself.
    Singular {
        node: usize,
    },
    Pieces,
}

#[derive(Debug, Clone, Copy)]
struct Task {
    patch: usize,
    target: usize,
    rule: Rule,
}

/// A block before it is computed.
pub(crate) struct Outline {
    pub nodes: Range<usize>,
    pub lags: Range<usize>,
    pub holds_past: bool,
    /// About how many quadrature points it takes.
    pub points: f64,
}

/// Computes the near blocks of any target.
pub(crate) struct NearWeights<'a> {
    layers: &'a Layers<'a>,
    emitters: &'a [Emitter],
    angles: SolidAngles<'a>,
    spline: SplineTable,
    polar: PolarSamples,
    piece_rule: Vec<Sample>,
    /// Whether a constant density is made exact at dual targets. They magnify the plain rule's error in
    /// it, which at order 1 does not fall with the spacing.
    balances_rows: bool,
    /// Whether a patch with the plain rule has its past lags stored, besides lag 0.
    stores_plain_past: bool,
}

impl<'a> NearWeights<'a> {
    pub fn new(layers: &'a Layers, emitters: &'a [Emitter], aims: &[Aim], timing: Timing) -> Self {
        let polar = match layers.rule {
            NearRule::Polar { radial } if aims.iter().any(|aim| aim.node.is_some()) => {
                PolarSamples::new(layers.grid.element(0), radial)
            }
            _ => PolarSamples::default(),
        };
        let spline = SplineTable::new(&layers.spline);
        let is_double_layer = emitters.iter().all(|emitter| emitter.dipole != [0.0; 3]);
        let balances_rows =
            is_double_layer && layers.rule == NearRule::Adaptive && layers.grid.order().get() <= 2;
        Self {
            layers,
            emitters,
            angles: SolidAngles::new(layers.instructions(), emitters),
            balances_rows,
            stores_plain_past: timing == Timing::Known,
            spline,
            polar,
            piece_rule: piece_rule(layers.grid.order()),
        }
    }

    /// The blocks of each aim, in the order of their nodes.
    pub fn blocks(&self, aims: &[Aim]) -> Vec<Vec<Block>> {
        let (layers, grid) = (self.layers, self.layers.grid);
        let mut tasks: Vec<Task> =
            aims.iter().enumerate().flat_map(|(k, aim)| self.tasks(k, aim)).collect();
        // Patch by patch, so that targets share the points on its pieces.
        tasks.sort_by_key(|task| task.patch);
        let mut rows: Vec<Vec<Block>> = aims.iter().map(|_| Vec::new()).collect();
        let mut feet: Vec<Option<Foot>> = vec![None; aims.len()];
        let (mut integrator, mut points) =
            (Integrator::new(layers, &self.spline), Points::default());
        for tasks in tasks.chunk_by(|a, b| a.patch == b.patch) {
            let mut pieces = Pieces::new(layers, &self.piece_rule, tasks[0].patch);
            for &Task { patch, target, rule } in tasks {
                let (aim, mut block) = (&aims[target], Block::new(grid.nodes_of(patch)));
                let listeners = aim.listeners();
                integrator.measures_angles = aim.node.is_none() || self.balances(aim);
                let mut add = |samples: &[Sample]| {
                    points.refill(layers, patch, samples);
                    integrator.add(&points, &listeners[..1], &mut block);
                };
                match rule {
                    Rule::Polar { node, panel } => add(self.polar.get(node, panel)),
                    Rule::Singular { node } => {
                        add(&singular_samples(layers, patch, grid.element(patch).nodes()[node].at));
                        if listeners.len() > 1 {
                            pieces.integrate(&listeners[1..], &mut integrator, &mut block);
                        }
                    }
                    Rule::Plain => {
                        block.holds_past = self.stores_plain_past;
                        integrator.add_plain(
                            &self.emitters[grid.nodes_of(patch)],
                            &listeners,
                            &mut block,
                        );
                    }
                    Rule::Pieces => {
                        let foot = pieces.integrate(&listeners, &mut integrator, &mut block);
                        let nearer = feet[target].filter(|old| old.distance < foot.distance);
                        feet[target] = Some(nearer.unwrap_or(foot));
                    }
                }
                rows[target].push(block);
            }
        }
        for ((aim, blocks), foot) in aims.iter().zip(&mut rows).zip(feet) {
            match (aim.node, foot) {
                (Some(node), _) => self.add_own_terms(aim, node, blocks),
                (None, Some(foot)) if foot.distance < GRAZING * grid.ball(foot.patch).radius => {
                    self.obey_gauss(aim, foot, blocks);
                }
                _ => {}
            }
        }
        rows
    }

    fn balances(&self, aim: &Aim) -> bool {
        self.balances_rows && matches!(aim.kind, Kind::Dual(_))
    }

    /// The sizes of an aim's blocks, without their weights.
    pub fn outline(&self, aim: &Aim) -> Vec<Outline> {
        let (layers, grid) = (self.layers, self.layers.grid);
        let outline = |Task { patch, rule, .. }| {
            let (nodes, ball, shape) =
                (grid.nodes_of(patch), grid.ball(patch), &grid.patches()[patch]);
            let mut delays: Vec<f64> =
                self.emitters[nodes.clone()].iter().map(|e| aim.delay(e.position)).collect();
            if !matches!(rule, Rule::Plain) {
                delays.extend(
                    shape
                        .shape()
                        .corners()
                        .iter()
                        .map(|&at| aim.delay(layers.in_steps(shape.point(at.map(|x| 0.97 * x))))),
                );
            }
            let least = delays.iter().copied().fold(f64::INFINITY, f64::min);
            let most = delays.iter().copied().fold(0.0, f64::max) + 0.4 * aim.extra_taps() as f64;
            let (first, last) = (self.spline.lags(least as usize), self.spline.lags(most as usize));
            // Each halving of the distance to a patch adds a ring of pieces.
            let halvings = (2.0 * ball.radius / (least * layers.step)).log2().clamp(0.0, 12.0);
            let piece = self.piece_rule.len() as f64;
            let points = match rule {
                Rule::Plain => nodes.len() as f64 / 4.0,
                Rule::Polar { node, panel } => 3.0 * self.polar.get(node, panel).len() as f64,
                Rule::Singular { .. } => piece * (25.0 + 35.0 * aim.extra_taps() as f64),
                Rule::Pieces => {
                    piece * (1.0 + 3.0 * halvings) * (1.0 + 0.6 * aim.extra_taps() as f64)
                }
            };
            let holds_past = self.stores_plain_past || !matches!(rule, Rule::Plain);
            let lags = if holds_past { first.start..first.end.max(last.end) } else { 0..1 };
            Outline { nodes, lags, holds_past, points }
        };
        self.tasks(0, aim).into_iter().map(outline).collect()
    }

    fn tasks(&self, target: usize, aim: &Aim) -> Vec<Task> {
        let (grid, step) = (self.layers.grid, self.layers.step);
        let mut tasks = Vec::new();
        if matches!(aim.kind, Kind::Direction { .. }) {
            return tasks;
        }
        let mut add = |patch, rule| tasks.push(Task { patch, target, rule });
        let adaptive = self.layers.rule == NearRule::Adaptive;
        if let Some(node) = aim.node {
            let own = grid.patch_of(node);
            let node = node - grid.nodes_of(own).start;
            if adaptive {
                add(own, Rule::Singular { node });
            } else {
                let panels = polar::offsets().filter_map(|offset| grid.panel_beside(own, offset));
                panels
                    .enumerate()
                    .for_each(|(panel, patch)| add(patch, Rule::Polar { node, panel }));
            }
        }
        // Within this many steps, a node's filter would reach the step being solved for.
        let reach = self.layers.degree.half_width() as f64 + 1.000_001;
        let position = scale(aim.position, step);
        let listeners = aim.listeners();
        for patch in grid.patches_near(position, 2.6, reach * step) {
            let (ball, shape) = (grid.ball(patch), grid.patches()[patch].shape());
            let touches = |emitter: &Emitter| distance(emitter.position, aim.position) < reach;
            let range = near_radii(shape, grid.order()) * ball.radius;
            let is_near =
                |listener: &Listener| distance(ball.centre, scale(listener.position, step)) < range;
            if adaptive && listeners.iter().any(is_near) {
                add(patch, Rule::Pieces);
            } else if self.emitters[grid.nodes_of(patch)].iter().any(touches) {
                add(patch, Rule::Plain);
            }
        }
        tasks.retain(|task| self.layers.is_source[task.patch]);
        // The sort is stable, so a patch keeps the rule that it was given first.
        tasks.sort_by_key(|task| task.patch);
        tasks.dedup_by_key(|task| task.patch);
        tasks
    }

    /// The jump, and the damping γ ((1 − z⁻¹)/2)^(2q + 4).
    fn add_own_terms(&self, aim: &Aim, node: usize, blocks: &mut [Block]) {
        // A node sees half of its body's solid angle, and an inner point all of it.
        let exact = || {
            aim.listeners()
                .iter()
                .zip([-0.5, -1.0])
                .map(|(listener, angle)| listener.weight * angle)
                .sum::<f64>()
        };
        let defect = if self.balances(aim) { exact() - self.solid_angle(aim, blocks) } else { 0.0 };
        let Some(block) = blocks.iter_mut().find(|block| block.nodes.contains(&node)) else {
            return;
        };
        let (local, width) = (node - block.nodes.start, block.nodes.len());
        block.rows_mut(0..1)[local] += aim.jump + defect;
        if aim.damping != 0.0 {
            let order = self.layers.degree.taps() + 2;
            let mut weight = aim.damping * 0.5_f64.powi(order as i32);
            for (lag, row) in block.rows_mut(0..order + 1).chunks_exact_mut(width).enumerate() {
                row[local] += weight;
                weight *= -((order - lag) as f64) / (lag + 1) as f64;
            }
        }
    }

    /// The static double layer of a unit density, as the quadrature finds it.
    fn solid_angle(&self, aim: &Aim, blocks: &[Block]) -> f64 {
        let listeners = aim.listeners();
        let plain = |nodes: Range<usize>| {
            listeners.iter().map(|listener| self.angles.of(nodes.clone(), listener)).sum::<f64>()
        };
        let (mut angle, mut next) = (0.0, 0);
        for block in blocks {
            angle += plain(next..block.nodes.start) + block.solid_angle;
            next = block.nodes.end;
        }
        angle + plain(next..self.emitters.len())
    }

    /// Seen from the fluid, closed walls subtend no solid angle. What the quadrature finds instead
    /// is the part of the wall under the point that rounding hides, so it is taken off there. A
    /// point on the wall, even on an edge, thus gets the limit from the fluid.
    fn obey_gauss(&self, aim: &Aim, foot: Foot, blocks: &mut [Block]) {
        let angle = self.solid_angle(aim, blocks);
        let nodes = self.layers.grid.nodes_of(foot.patch);
        let mut basis = vec![0.0; nodes.len()];
        self.layers.grid.element(foot.patch).basis(foot.at, &mut basis);
        if let Some(block) = blocks.iter_mut().find(|block| block.nodes == nodes) {
            block
                .rows_mut(0..1)
                .iter_mut()
                .zip(basis)
                .for_each(|(weight, share)| *weight -= angle * share);
        }
    }
}
