//! Grading patches towards edges and tips, and giving each the lowest order that it needs.
//!
//! Beside an edge lies a strip whose distance from it is the square of a coordinate. The field's powers of
//! that distance are at least ½, so they are nearly polynomials in that coordinate.

use quadrature::{Cell, Order, Shape};
use rayon::prelude::*;

use super::extent::Extent;
use super::singularities::{Singularities, Singularity};
use super::tiling::between;
use crate::{Ball, Patch, Sizing, Tiling};

/// The widest strip, over the width of a plain patch. Its coordinate spends half of each order on the grading.
const WIDEST: f64 = 0.5;
/// The error of a layer whose Bernstein ellipse through the edge has parameter ρ, over ρ^(−2p). It is that
/// of a plain patch with two nodes at the edge itself.
const LAYER_ERROR: f64 = 0.1;
/// Kinks between charts stand for a curvature, up to this angle. Beyond it they are edges.
const LARGEST_KINK: f64 = 0.6;
/// Below this order, a graded strip's own nodes do not integrate a smooth field.
const LEAST_GRADED_ORDER: usize = 3;
/// The least width of a strip over that of its patch. Its nodes must stay clear of rounding.
const NARROWEST: f64 = 1e-4;

/// What a [graded](Tiling::graded) tiling aims for.
#[derive(Clone, Copy)]
pub struct Grading<'a> {
    error: f64,
    scale: &'a (dyn Fn(&Ball) -> f64 + Sync),
    sizing: Sizing<'a>,
    lower: &'a [Sizing<'a>],
    parts: &'a [usize],
}

impl<'a> Grading<'a> {
    /// For a tiling that meets `sizing`. Edges may cause this relative `error` in a field that varies over
    /// the length `scale` about a patch.
    pub fn new(sizing: Sizing<'a>, error: f64, scale: &'a (dyn Fn(&Ball) -> f64 + Sync)) -> Self {
        Self { error, scale, sizing, lower: &[], parts: &[] }
    }

    /// Lets a patch take the order of any of these sizings that it meets.
    pub fn lower_orders(self, sizings: &'a [Sizing<'a>]) -> Self {
        Self { lower: sizings, ..self }
    }

    /// Grades towards the rims of these [parts](crate::Surface::parts) too.
    pub fn rims_of(self, parts: &'a [usize]) -> Self {
        Self { parts, ..self }
    }
}

impl Tiling {
    /// Cuts strips from the patches at edges, corners and tips, as far as `grading` needs. Panels stay as they are.
    pub fn graded(self, grading: &Grading) -> Self {
        let Some(first) = self.patches.first().filter(|_| self.panels.is_none()) else {
            return self;
        };
        let singularities = Singularities::new(first.body(), grading.parts);
        let cheapest = |patch: &Patch| {
            let (mut extent, scale) = (Extent::of(patch), (grading.scale)(&patch.ball()));
            let kink = singularities.sharpest_kink(patch).min(LARGEST_KINK);
            extent.turn = extent.turn.map(|turn| turn.max(2.0 * kink));
            let lower = grading.lower.iter().filter(|sizing| sizing.admits(patch, &extent));
            let options = lower.chain([&grading.sizing]).filter_map(|sizing| {
                let grader =
                    Grader { singularities: &singularities, sizing, error: grading.error, scale };
                let mut parts = Vec::new();
                grader.grade(patch, &mut parts);
                let is_graded = parts.iter().any(Patch::is_graded);
                if is_graded && sizing.order.get() < LEAST_GRADED_ORDER {
                    (sizing.order == grading.sizing.order).then_some(())?;
                    parts = vec![patch.clone()];
                }
                Some((parts, sizing.order))
            });
            let nodes = |(parts, order): &(Vec<Patch>, Order)| {
                parts.iter().map(|part| order.nodes(part.shape())).sum::<usize>()
            };
            let (parts, order) =
                options.min_by_key(nodes).expect("the tiling's own order is an option");
            let drop = grading.sizing.order.get().saturating_sub(order.get());
            parts.into_iter().map(move |part| part.lowered(drop))
        };
        Self { patches: self.patches.par_iter().flat_map_iter(cheapest).collect(), panels: None }
    }
}

/// Grades the parts of one patch, for one order.
struct Grader<'a> {
    singularities: &'a Singularities<'a>,
    sizing: &'a Sizing<'a>,
    error: f64,
    scale: f64,
}

/// A range of one coordinate of a patch, within [0, 1], and which end of it the nodes crowd towards.
#[derive(Debug, Clone, Copy)]
struct Interval {
    from: f64,
    to: f64,
    towards: Option<End>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum End {
    Low,
    High,
}

impl Grader<'_> {
    fn order(&self) -> usize {
        self.sizing.order.get()
    }

    /// `singularity`, if a patch of this width that is not graded errs too much by it.
    fn unresolved(&self, singularity: Option<Singularity>, width: f64) -> Option<Singularity> {
        singularity.filter(|found| found.error(width / self.scale, self.order()) > self.error)
    }

    /// The widest graded strip that resolves `singularity`, over `width`.
    fn strip_for(&self, singularity: Singularity, width: f64) -> f64 {
        (singularity.graded_width(self.error, self.order()) * self.scale / width).max(NARROWEST)
    }

    fn grade(&self, patch: &Patch, parts: &mut Vec<Patch>) {
        match patch.shape() {
            Shape::Square => self.grade_quadrilateral(patch, parts),
            Shape::Triangle => self.grade_triangle(patch, parts),
        }
    }

    fn grade_triangle(&self, patch: &Patch, parts: &mut Vec<Patch>) {
        let (touching, extent) = (self.singularities.touching(patch), Extent::of(patch));
        let (lengths, size) = (patch.side_lengths(), extent.length[0]);
        let is_sharp =
            |k: usize| self.unresolved(touching.sides[k], 2.0 * extent.area / lengths[k]).is_some();
        let sides: Vec<usize> = (0..3).filter(|&k| is_sharp(k)).collect();
        let at_corner = |k: usize| {
            [touching.edges[k], touching.tips[k]]
                .into_iter()
                .filter_map(|found| self.unresolved(found, size))
        };
        let is_apart = |k: usize| !sides.contains(&k) && !sides.contains(&((k + 2) % 3));
        let corners: Vec<usize> =
            (0..3).filter(|&k| is_apart(k) && at_corner(k).next().is_some()).collect();
        let from = |first: usize| [0, 1, 2].map(|k| Shape::Triangle.corners()[(first + k) % 3]);
        match (&sides[..], &corners[..]) {
            ([], []) => parts.push(patch.clone()),
            (&[side], []) => {
                // The strip stops short of the apex, where its lines would meet.
                let [a, b, apex] = from(side);
                let height = 2.0 * extent.area / lengths[side];
                let depth = (self.smooth_strip(patch, &extent)[0] * size / height).min(0.4);
                let [d, c] = [a, b].map(|end| between(end, apex, depth));
                self.grade_quadrilateral(&patch.part(&Cell::quadrilateral([a, b, c, d])), parts);
                parts.push(patch.part(&Cell::triangle([d, c, apex])));
            }
            ([], &[corner]) => {
                // In polar coordinates about the corner, the field is smooth in the angle.
                let [tip, a, b] = from(corner);
                let strip = at_corner(corner).map(|found| self.strip_for(found, size));
                let strip = strip.fold(self.smooth_strip(patch, &extent)[0], f64::min);
                let intervals = [vec![Interval::WHOLE], self.intervals([Some(strip), None])];
                self.add_products(
                    &patch.part(&Cell::quadrilateral([tip, tip, a, b])),
                    intervals,
                    parts,
                );
            }
            _ => {
                for [corner, next, last] in (0..3).map(from) {
                    let [a, b] = [next, last].map(|end| between(corner, end, 0.5));
                    let cell = Cell::quadrilateral([corner, a, Shape::Triangle.centre(), b]);
                    self.grade_quadrilateral(&patch.part(&cell), parts);
                }
            }
        }
    }

    fn grade_quadrilateral(&self, patch: &Patch, parts: &mut Vec<Patch>) {
        let (touching, extent) = (self.singularities.touching(patch), Extent::of(patch));
        let widths = [1, 0, 1, 0].map(|across| extent.length[across]);
        let mut strips: [Option<f64>; 4] = std::array::from_fn(|side| {
            self.unresolved(touching.sides[side], widths[side])
                .map(|found| self.strip_for(found, widths[side]))
        });
        let is_sharp = strips.map(|strip| strip.is_some());
        for corner in 0..4 {
            let sides = [corner, (corner + 3) % 4];
            let edge = touching.edges[corner].filter(|_| !sides.iter().any(|&side| is_sharp[side]));
            for (side, found) in
                sides.into_iter().flat_map(|side| [(side, edge), (side, touching.tips[corner])])
            {
                if let Some(found) = self.unresolved(found, widths[side]) {
                    let strip = self.strip_for(found, widths[side]);
                    strips[side] = Some(strips[side].map_or(strip, |other| other.min(strip)));
                }
            }
        }
        let smooth = self.smooth_strip(patch, &extent);
        let intervals = [(0, [3, 1]), (1, [0, 2])].map(|(axis, sides)| {
            self.intervals(sides.map(|side| strips[side].map(|strip| strip.min(smooth[axis]))))
        });
        self.add_products(patch, intervals, parts);
    }

    /// The widest graded strip that still resolves the smooth part of the field, over the patch's width.
    fn smooth_strip(&self, patch: &Patch, extent: &Extent) -> [f64; 2] {
        // A strip has fewer nodes for that, and the body's own size is a scale of the field.
        let used = self.sizing.usage(patch, extent);
        [0, 1].map(|k| (WIDEST / used[k]).min(self.scale / extent.length[k]))
    }

    /// Cuts [0, 1] into strips of at most these widths at its ends, and layers that grow away from them.
    fn intervals(&self, strips: [Option<f64>; 2]) -> Vec<Interval> {
        let mirrored = |interval: Interval| Interval {
            from: 1.0 - interval.to,
            to: 1.0 - interval.from,
            towards: interval.towards.map(|_| End::High),
        };
        match strips {
            [None, None] => vec![Interval::WHOLE],
            [Some(strip), None] => self.layers(strip, 1.0),
            [None, Some(strip)] => {
                self.layers(strip, 1.0).into_iter().map(mirrored).rev().collect()
            }
            [Some(low), Some(high)] => {
                let (mut low, mut high) = (self.layers(low, 0.5), self.layers(high, 0.5));
                // One patch can serve as the last layer of both ends.
                let is_plain = |layers: &[Interval]| layers.len() > 1;
                if is_plain(&low) && is_plain(&high) {
                    let to = 1.0 - high.pop().map_or(0.5, |last| last.from);
                    low.last_mut().into_iter().for_each(|last| last.to = to);
                }
                low.into_iter().chain(high.into_iter().map(mirrored).rev()).collect()
            }
        }
    }

    /// A graded strip from 0, and then a geometric series of layers up to `end`.
    fn layers(&self, widest: f64, end: f64) -> Vec<Interval> {
        // The edge lies on a layer's Bernstein ellipse of parameter ρ, and its error is about ρ^(−2p).
        let rho = (self.error / LAYER_ERROR).powf(-0.5 / self.order() as f64).max(1.5);
        let growth = ((rho + 1.0) / (rho - 1.0)).powi(2).max(2.0);
        let strip = if widest >= end { end } else { widest.min(0.6 * end) };
        let count = ((end / strip).ln() / growth.ln() - 1e-6).ceil().max(0.0);
        let knot = |k: usize| strip * (end / strip).powf(k as f64 / count);
        let layers =
            (0..count as usize).map(|k| Interval { from: knot(k), to: knot(k + 1), towards: None });
        [Interval { from: 0.0, to: strip, towards: Some(End::Low) }]
            .into_iter()
            .chain(layers)
            .collect()
    }

    /// Adds the rectangles of a quadrilateral, each turned so that it is graded towards u = −1 and v = −1.
    fn add_products(
        &self,
        patch: &Patch,
        [along_u, along_v]: [Vec<Interval>; 2],
        parts: &mut Vec<Patch>,
    ) {
        for (u, v) in along_v.iter().flat_map(|v| along_u.iter().map(move |u| (u, v))) {
            let mut corners = [[u.from, v.from], [u.to, v.from], [u.to, v.to], [u.from, v.to]]
                .map(|at| at.map(|x| 2.0 * x - 1.0));
            let mut is_graded = [u, v].map(|interval| interval.towards.is_some());
            let quarter_turns = match [u, v].map(|interval| interval.towards == Some(End::High)) {
                [false, false] => 0,
                [true, false] => 1,
                [true, true] => 2,
                [false, true] => 3,
            };
            corners.rotate_left(quarter_turns);
            is_graded.rotate_left(quarter_turns % 2);
            parts.push(patch.part(&Cell::quadrilateral(corners)).graded(is_graded));
        }
    }
}

impl Interval {
    const WHOLE: Self = Self { from: 0.0, to: 1.0, towards: None };
}
