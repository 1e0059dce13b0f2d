//! Quadrature on one patch for any target, with no need to know the patch's neighbours.

use std::ops::Range;

use quadrature::{Cell, SingularRule};
use surface::vector::{distance, dot, norm, scale};
use surface::{Patch, Piece};

use super::block::Block;
use super::geometry::Geometry;
use super::integrator::Integrator;
use super::points::PatchQuadrature;
use super::rules::MIN_SEPARATION;
use super::sources::Samples;
use crate::potential::Receiver;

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

    /// The rule about the node `at` of the patch.
    pub fn samples(&self, shape: &Patch, rule: &SingularRule, at: quadrature::Point) -> Samples {
        let half = [0, 1].map(|k| 0.5 * (self.high[k] - self.low[k]));
        let middle = [0, 1].map(|k| 0.5 * (self.high[k] + self.low[k]));
        let frame = shape.frame(at);
        let tangents = [scale(frame.along_u, half[0]), scale(frame.along_v, half[1])];
        let metric = tangents.map(|a| tangents.map(|b| dot(a, b)));
        let inside = [0, 1].map(|k| (at[k] - middle[k]) / half[k]);
        let mut samples = rule.samples(shape.shape(), inside, metric);
        for sample in &mut samples {
            sample.at = [0, 1].map(|k| middle[k] + half[k] * sample.at[k]);
            sample.weight *= half[0] * half[1];
        }
        Samples::new(&samples)
    }
}

/// The pieces into which targets have split one patch, with their quadrature points.
pub(crate) struct Subdivision<'a> {
    geometry: &'a Geometry<'a>,
    patch: usize,
    /// What is integrated, if not the whole patch. The first branches are these.
    roots: Option<Vec<Piece>>,
    branches: Vec<Branch>,
    /// The branches that a target has yet to visit.
    waiting: Vec<usize>,
}

struct Branch {
    piece: Piece,
    points: Option<PatchQuadrature>,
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
        Self { piece, points: None, children: None }
    }
}

impl<'a> Subdivision<'a> {
    pub fn new(geometry: &'a Geometry<'a>, patch: usize) -> Self {
        Self { geometry, patch, roots: None, branches: Vec::new(), waiting: Vec::new() }
    }

    /// The same for some `cells` of the patch alone.
    pub fn over(&self, cells: &[Cell]) -> Self {
        let shape = &self.geometry.layers.grid.patches()[self.patch];
        let roots = Some(cells.iter().map(|&cell| Piece::new(shape, cell)).collect());
        Self { roots, ..Self::new(self.geometry, self.patch) }
    }

    /// Adds the patch's weights at `receivers` to `block`.
    pub fn integrate(
        &mut self,
        receivers: &[Receiver],
        integrator: &mut Integrator,
        block: &mut Block,
    ) -> ClosestPoint {
        let shape = &self.geometry.layers.grid.patches()[self.patch];
        let roots = self.roots.get_or_insert_with(|| vec![Piece::whole(shape)]);
        if self.branches.is_empty() || self.branches.len() > MAX_CACHED {
            self.branches = roots.iter().copied().map(Branch::new).collect();
        }
        let step = self.geometry.layers.step;
        let smallest = MIN_RELATIVE_SIZE
            * (step * norm(receivers[0].position)
                + self.geometry.layers.grid.ball(self.patch).radius);
        let mut closest = ClosestPoint { patch: self.patch, at: [0.0; 2], distance: f64::INFINITY };
        self.waiting.extend(0..roots.len());
        while let Some(index) = self.waiting.pop() {
            let piece = self.branches[index].piece;
            let (centre, radius) =
                (self.geometry.layers.in_steps(piece.ball().centre), piece.ball().radius);
            let distances = receivers.iter().map(|receiver| distance(receiver.position, centre));
            let distance = step * distances.fold(f64::INFINITY, f64::min);
            if distance < closest.distance {
                closest = ClosestPoint { at: piece.cell().map([0.0; 2]).at, distance, ..closest };
            }
            if distance >= MIN_SEPARATION * radius {
                let points = self.branches[index].points.get_or_insert_with(|| {
                    let rule = self.geometry.rules.of_piece(
                        self.patch,
                        radius / self.geometry.layers.grid.ball(self.patch).radius,
                    );
                    PatchQuadrature::on_cell(self.geometry, self.patch, piece.cell(), rule)
                });
                integrator.add(points, receivers, block);
            } else if radius > smallest {
                if self.branches[index].children.is_none() {
                    let first = self.branches.len();
                    self.branches.extend(piece.split(shape).map(Branch::new));
                    self.branches[index].children = Some(first..self.branches.len());
                }
                self.waiting.extend(self.branches[index].children.clone().unwrap_or_default());
            }
        }
        closest
    }
}
