//! Quadrature on one patch for any target, with no need to know the patch's neighbours.

use std::ops::Range;

use quadrature::{GaussRule, Sample, Shape, SingularRule};
use surface::vector::{distance, dot, norm};
use surface::{Order, Piece};

use super::block::{Block, Integrator, Points};
use crate::Layers;
use crate::target::Listener;

// The thresholds are not round, so that no symmetric grid sits exactly on one.
/// A piece is integrated once its centre is this many of its radii from the target.
const CLEAR: f64 = 1.503;
/// Pieces this much smaller than their distance from the origin are lost in rounding.
const SMALLEST: f64 = 1e-12;
/// Pieces kept for one patch. Targets very close to it make many that no other target uses.
const MAX_KEPT: usize = 1500;

/// Within this many of its radii from its centre, a patch's own nodes do not integrate it.
pub(crate) fn near_radii(shape: Shape, order: Order) -> f64 {
    match (shape, order.get()) {
        (_, ..=3) => 3.507,
        (Shape::Triangle, _) => 3.107,
        (Shape::Square, _) => 2.507,
    }
}

/// The rule about a node on its own patch.
pub(crate) fn singular_samples(
    layers: &Layers,
    patch: usize,
    at: quadrature::Point,
) -> Vec<Sample> {
    let (shape, order) = (&layers.grid.patches()[patch], layers.grid.order().get());
    let frame = shape.frame(at);
    let metric =
        [frame.along_u, frame.along_v].map(|a| [frame.along_u, frame.along_v].map(|b| dot(a, b)));
    // The rays must follow the spline, which wiggles once a step, or the scheme loses stability.
    let steps_across = 2.0 * layers.grid.ball(patch).radius / layers.step;
    let radial = order + 2 + (0.503 * steps_across).min(30.0) as usize;
    SingularRule::new(radial, order + 3).samples(shape.shape(), at, metric)
}

/// The rule on each piece.
pub(crate) fn piece_rule(order: Order) -> Vec<Sample> {
    GaussRule::new(order.get() + if order.get() <= 3 { 3 } else { 4 }).product(Shape::Square)
}

/// The pieces into which targets have split one patch, with their quadrature points.
pub(crate) struct Pieces<'a> {
    layers: &'a Layers<'a>,
    rule: &'a [Sample],
    patch: usize,
    branches: Vec<Branch>,
}

struct Branch {
    piece: Piece,
    points: Option<Points>,
    children: Option<Range<usize>>,
}

/// The point of a patch that is nearest to a target, to within their distance.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Foot {
    pub patch: usize,
    pub at: quadrature::Point,
    pub distance: f64,
}

impl Branch {
    fn new(piece: Piece) -> Self {
        Self { piece, points: None, children: None }
    }
}

impl<'a> Pieces<'a> {
    pub fn new(layers: &'a Layers, rule: &'a [Sample], patch: usize) -> Self {
        Self { layers, rule, patch, branches: Vec::new() }
    }

    /// Adds the patch's weights at `listeners` to `block`.
    pub fn integrate(
        &mut self,
        listeners: &[Listener],
        integrator: &mut Integrator,
        block: &mut Block,
    ) -> Foot {
        let shape = &self.layers.grid.patches()[self.patch];
        if self.branches.is_empty() || self.branches.len() > MAX_KEPT {
            self.branches = vec![Branch::new(Piece::whole(shape))];
        }
        let step = self.layers.step;
        let smallest =
            SMALLEST * (step * norm(listeners[0].position) + self.branches[0].piece.ball().radius);
        let mut foot = Foot { patch: self.patch, at: [0.0; 2], distance: f64::INFINITY };
        let mut waiting = vec![0];
        while let Some(index) = waiting.pop() {
            let piece = self.branches[index].piece;
            let (centre, radius) = (self.layers.in_steps(piece.ball().centre), piece.ball().radius);
            let distances = listeners.iter().map(|listener| distance(listener.position, centre));
            let distance = step * distances.fold(f64::INFINITY, f64::min);
            if distance < foot.distance {
                foot = Foot { at: piece.cell().map([0.0; 2]).at, distance, ..foot };
            }
            if distance >= CLEAR * radius {
                let points = self.branches[index].points.get_or_insert_with(|| {
                    let samples: Vec<Sample> =
                        self.rule.iter().map(|&at| piece.cell().sample(at)).collect();
                    let mut points = Points::default();
                    points.refill(self.layers, self.patch, &samples);
                    points
                });
                integrator.add(points, listeners, block);
            } else if radius > smallest {
                if self.branches[index].children.is_none() {
                    let first = self.branches.len();
                    self.branches.extend(piece.split(shape).map(Branch::new));
                    self.branches[index].children = Some(first..self.branches.len());
                }
                waiting.extend(self.branches[index].children.clone().unwrap_or_default());
            }
        }
        foot
    }
}
