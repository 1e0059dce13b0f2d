//! Quadrature on one patch for any target, with no need to know the patch's neighbours.

use std::ops::Range;

use quadrature::{Cell, Sample, SingularRule};
use surface::vector::{distance, dot, norm, scale};
use surface::{Patch, Piece};

use super::block::Block;
use super::geometry::Geometry;
use super::integrator::Integrator;
use super::points::PatchQuadrature;
use super::rules::MIN_SEPARATION;
use super::sources::Samples;
use crate::potential::Receiver;
use crate::simd::Real;

/// Pieces this much smaller than their distance from the origin are lost in rounding.
const MIN_RELATIVE_SIZE: f64 = 1e-12;
/// The most pieces cached for one patch. Targets very close to it make many that no other target
/// uses.
const MAX_CACHED: usize = 1500;

/// The part of a patch about a node over which the singular rule holds: all of it, unless it is graded.
/// Then the distance from the graded side changes by a factor of two each way, and the map is nearly affine.
pub(crate) struct Core {
    low: quadrature::Point,
    high: quadrature::Point,
}

impl Core {
    pub fn about(patch: &Patch, at: quadrature::Point) -> Self {
        let bound = |factor: f64, whole: f64| {
            [0, 1].map(|k| match patch.place().is_graded[k] {
                true => ((at[k] + 1.0) * factor.sqrt() - 1.0).min(1.0),
                false => whole,
            })
        };
        Self { low: bound(0.5, -1.0), high: bound(2.0, 1.0) }
    }

    /// The rectangles that make up the rest of the patch.
    pub fn rest(&self) -> Vec<Cell> {
        let Self { low, high } = *self;
        let rectangles = [
            ([-1.0, -1.0], [low[0], 1.0]),
            ([high[0], -1.0], [1.0, 1.0]),
            ([low[0], -1.0], [high[0], low[1]]),
            ([low[0], high[1]], [high[0], 1.0]),
        ];
        let proper = rectangles.into_iter().filter(|(from, to)| from[0] < to[0] && from[1] < to[1]);
        proper.map(|(from, to)| Cell::rectangle(from, to)).collect()
    }

    /// Fills `samples` with the rule about the node `at` of the patch.
    pub fn fill(
        &self,
        shape: &Patch,
        rule: &SingularRule,
        at: quadrature::Point,
        samples: &mut Samples,
    ) {
        let half = [0, 1].map(|k| 0.5 * (self.high[k] - self.low[k]));
        let middle = [0, 1].map(|k| 0.5 * (self.high[k] + self.low[k]));
        let frame = shape.frame(at);
        let tangents = [scale(frame.along_u, half[0]), scale(frame.along_v, half[1])];
        let metric = tangents.map(|a| tangents.map(|b| dot(a, b)));
        let inside = [0, 1].map(|k| (at[k] - middle[k]) / half[k]);
        samples.refill(rule.samples(shape.shape(), inside, metric).into_iter().map(|sample| {
            Sample {
                at: [0, 1].map(|k| middle[k] + half[k] * sample.at[k]),
                weight: sample.weight * half[0] * half[1],
            }
        }));
    }
}

/// The pieces into which targets have split one patch, with their quadrature points.
pub(crate) struct Subdivision<'a, T: Real> {
    geometry: &'a Geometry<'a>,
    patch: usize,
    /// What is integrated, if not the whole patch. The first branches are these.
    roots: Option<Vec<Piece>>,
    branches: Vec<Branch>,
    /// The branches that a target has yet to visit.
    waiting: Vec<usize>,
    /// The branches have the first `used` of them. The rest keep their memory for later ones.
    rules: Vec<PatchQuadrature<T>>,
    used: usize,
    samples: Samples,
}

struct Branch {
    piece: Piece,
    /// An index into the rules.
    rule: Option<usize>,
    children: Option<Range<usize>>,
}

/// The point of a patch that is nearest to a target, to within their distance.
#[derive(Debug, Clone, Copy)]
pub(crate) struct ClosestPoint {
    pub patch: usize,
    pub at: quadrature::Point,
    pub distance: f64,
}

impl Branch {
    fn new(piece: Piece) -> Self {
        Self { piece, rule: None, children: None }
    }
}

impl<'a, T: Real> Subdivision<'a, T> {
    /// It must be [started](Subdivision::start) on a patch.
    pub fn new(geometry: &'a Geometry<'a>) -> Self {
        Self {
            geometry,
            patch: 0,
            roots: None,
            branches: Vec::new(),
            waiting: Vec::new(),
            rules: Vec::new(),
            used: 0,
            samples: Samples::default(),
        }
    }

    /// Forgets all pieces, and turns to a patch, or to some `cells` of it alone.
    pub fn start(&mut self, patch: usize, cells: Option<&[Cell]>) {
        let shape = &self.geometry.layers.grid.patches()[patch];
        self.roots = cells.map(|cells| cells.iter().map(|&cell| Piece::new(shape, cell)).collect());
        self.patch = patch;
        self.branches.clear();
    }

    /// Adds the patch's weights at `receivers` to `block`.
    pub fn integrate(
        &mut self,
        receivers: &[Receiver],
        integrator: &mut Integrator<T>,
        block: &mut Block,
    ) -> ClosestPoint {
        let shape = &self.geometry.layers.grid.patches()[self.patch];
        let roots = self.roots.get_or_insert_with(|| vec![Piece::whole(shape)]);
        if self.branches.is_empty() || self.branches.len() > MAX_CACHED {
            self.branches.clear();
            self.branches.extend(roots.iter().copied().map(Branch::new));
            self.used = 0;
        }
        let step = self.geometry.layers.step;
        let smallest = MIN_RELATIVE_SIZE
            * (step * norm(receivers[0].position)
                + self.geometry.layers.grid.ball(self.patch).radius);
        let mut closest = ClosestPoint { patch: self.patch, at: [0.0; 2], distance: f64::INFINITY };
        self.waiting.extend(0..roots.len());
        while let Some(index) = self.waiting.pop() {
            let Branch { piece, rule, children } = &mut self.branches[index];
            let (centre, radius) =
                (self.geometry.layers.in_steps(piece.ball().centre), piece.ball().radius);
            let distances = receivers.iter().map(|receiver| distance(receiver.position, centre));
            let distance = step * distances.fold(f64::INFINITY, f64::min);
            if distance < closest.distance {
                closest = ClosestPoint { at: piece.cell().map([0.0; 2]).at, distance, ..closest };
            }
            if distance >= MIN_SEPARATION * radius {
                let own = *rule.get_or_insert_with(|| {
                    let size = radius / self.geometry.layers.grid.ball(self.patch).radius;
                    let rule = (piece.cell(), self.geometry.rules.of_piece(self.patch, size));
                    self.used += 1;
                    self.rules.resize_with(self.rules.len().max(self.used), Default::default);
                    self.rules[self.used - 1].refill_on_cell(
                        self.geometry,
                        self.patch,
                        rule,
                        &mut self.samples,
                    );
                    self.used - 1
                });
                integrator.add(&self.rules[own], receivers, block);
            } else if let Some(children) = children {
                self.waiting.extend(children.clone());
            } else if radius > smallest {
                let (parts, first) = (piece.split(shape), self.branches.len());
                self.branches.extend(parts.map(Branch::new));
                self.branches[index].children = Some(first..self.branches.len());
                self.waiting.extend(first..self.branches.len());
            }
        }
        closest
    }
}
