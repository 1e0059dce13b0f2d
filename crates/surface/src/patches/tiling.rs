//! Cutting a body into patches of the sizes that accuracy and stability need.

use quadrature::{Cell, Order, Shape};
use rayon::prelude::*;

use super::extent::{Extent, nodes_along};
use crate::error::positive;
use crate::vector::{dot, sub};
use crate::{Body, Chart, Error, Patch, PatchPlace, Sizing};

/// A triangle with a larger ratio of length to height is cut into strips, not into similar
/// triangles. Thresholds here are not round, so that no regular mesh sits exactly on one.
const SLIVER_ASPECT: f64 = 4.321;
/// The most levels of refinement below a chart. It ends the recursion where no size suffices, as at
/// a cusp.
const MAX_DEPTH: usize = 16;

/// The patches that cover one body.
#[derive(Debug, Clone)]
pub struct Tiling {
    pub(crate) patches: Vec<Patch>,
    /// The counts along u and v, if the patches are a periodic grid with u running fastest.
    pub(crate) panels: Option<[usize; 2]>,
}

/// ⌈`need`⌉ and at least 1, with a slack so that rounding cannot add 1 to a whole number.
fn parts(need: f64) -> usize {
    ((need - 1e-6).ceil() as usize).max(1)
}

impl Tiling {
    /// Cuts each chart of `body` until every bound of `sizing` holds.
    pub fn new(body: &Body, sizing: &Sizing) -> Result<Self, Error> {
        positive("spacing", sizing.mean.min(sizing.longest).min(sizing.turn).min(1.0))?;
        let mut tiling = Self { patches: Vec::new(), panels: None };
        for whole in Patch::whole_charts(body) {
            // A whole periodic chart closes on itself, so its boundary says nothing of its size.
            let least = if body.charts()[whole.chart()] == Chart::Periodic { 3 } else { 1 };
            tiling.refine(whole, least, 0, sizing)?;
        }
        Ok(tiling)
    }

    /// The patches of `body` over the given cells of the given charts, as [`Patch::chart`] and
    /// [`Patch::cell`] of another tiling tell them. There is none if a chart does not exist.
    pub fn from_cells(body: &Body, cells: impl IntoIterator<Item = (usize, Cell)>) -> Option<Self> {
        Self::from_places(body, cells.into_iter().map(|(chart, cell)| PatchPlace::new(chart, cell)))
    }

    /// The patches of `body` at the [places](Patch::place) of those of another tiling. There is none if a
    /// place does not exist.
    pub fn from_places(body: &Body, places: impl IntoIterator<Item = PatchPlace>) -> Option<Self> {
        let patches = places.into_iter().map(|place| Patch::at(body, place));
        Some(Self { patches: patches.collect::<Option<_>>()?, panels: None })
    }

    /// The counts along u and v, if the body was cut into [panels](Body::panels).
    pub fn panels(&self) -> Option<[usize; 2]> {
        self.panels
    }

    /// The patches.
    pub fn patches(&self) -> &[Patch] {
        &self.patches
    }

    /// The number of nodes that a grid of this order has.
    pub fn nodes(&self, order: Order) -> usize {
        self.patches.iter().map(|patch| patch.order(order).nodes(patch.shape())).sum()
    }

    /// The largest spacing of nodes, in any patch and direction.
    pub fn longest_spacing(&self, order: Order) -> f64 {
        self.patches.par_iter().map(|patch| patch.longest_spacing(order)).reduce(|| 0.0, f64::max)
    }

    /// Adds `patch` if it meets `sizing`, and otherwise its parts: at least `least` each way.
    fn refine(
        &mut self,
        patch: Patch,
        least: usize,
        depth: usize,
        sizing: &Sizing,
    ) -> Result<(), Error> {
        let extent = Extent::of(&patch);
        let along = nodes_along(patch.shape(), sizing.order);
        let local = (sizing.local)(&patch.ball());
        let usage = sizing.even_usage(&patch, &extent);
        let need = [0, 1].map(|k| {
            let (spacing, even) = (extent.length[k] / along, usage[k]);
            // Halving, in place of an even cut, lets the patches grow away from a feature.
            let graded = if parts(even) > 1 { 0.0 } else { (spacing / local).min(2.0) };
            if depth < MAX_DEPTH { even.max(graded) } else { spacing / sizing.longest }
        });
        let area_ratio = sizing.area_ratio(&patch, &extent);
        let too_many = Error::TooManyPatches(sizing.max_patches);
        if self.patches.len() as f64 + area_ratio.max(need[0]).max(need[1])
            > sizing.max_patches as f64
        {
            return Err(too_many);
        }
        let cells = match patch.shape() {
            Shape::Square => {
                let aspect = extent.length[0] / extent.length[1];
                let counts_for_mean = [(area_ratio * aspect).sqrt(), (area_ratio / aspect).sqrt()];
                let counts_for_mean =
                    if parts(area_ratio) > 1 { counts_for_mean } else { [0.0; 2] };
                let counts = [0, 1].map(|k| parts(need[k].max(counts_for_mean[k])).max(least));
                if counts[0].saturating_mul(counts[1]) > sizing.max_patches {
                    return Err(too_many);
                }
                Cell::whole(Shape::Square).grid(counts).collect()
            }
            Shape::Triangle => {
                let count = parts(need[0].max(area_ratio.sqrt()));
                cut_triangle(&patch, &extent, count, sizing.max_patches).ok_or(too_many)?
            }
        };
        if cells.len() == 1 {
            self.patches.push(patch);
            return Ok(());
        }
        // The even cut meets the mean over the chart, so it does not bind the parts again.
        let inner =
            if patch.shape() == Shape::Square { sizing.mean(f64::INFINITY) } else { *sizing };
        cells.iter().try_for_each(|cell| self.refine(patch.part(cell), 1, depth + 1, &inner))
    }
}

/// Cells that are `count` times shorter than the triangle, unless they are more than `limit`.
fn cut_triangle(patch: &Patch, extent: &Extent, count: usize, limit: usize) -> Option<Vec<Cell>> {
    let height = 2.0 * extent.area / extent.length[0];
    if extent.length[0] <= SLIVER_ASPECT * height {
        let whole = Cell::whole(Shape::Triangle);
        return (count.saturating_mul(count) <= limit)
            .then(|| whole.similar_triangles(count).collect());
    }
    let shortest = patch.side_lengths().into_iter().fold(f64::INFINITY, f64::min);
    if shortest > 3.21 * height {
        // A thin obtuse triangle is cut along its altitude into two thin right triangles.
        let corners = patch.corners_from_side(|length| length);
        let [a, b, apex] = corners.map(|corner| patch.point(corner));
        let fraction = dot(sub(apex, a), sub(b, a)) / dot(sub(b, a), sub(b, a));
        let foot = between(corners[0], corners[1], fraction.clamp(1e-9, 1.0 - 1e-9));
        if count > 1 || extent.turn[0] < 1e-3 {
            let [a, b, apex] = corners;
            return Some(vec![Cell::triangle([a, foot, apex]), Cell::triangle([foot, b, apex])]);
        }
    }
    let [a, b, tip] = patch.corners_from_side(|length| -length);
    let cross_cut = |k: usize| [a, b].map(|end| between(end, tip, k as f64 / count as f64));
    let strip = |k: usize| {
        let ([a, b], [d, c]) = (cross_cut(k), cross_cut(k + 1));
        if k + 1 < count { Cell::quadrilateral([a, b, c, d]) } else { Cell::triangle([a, b, tip]) }
    };
    Some((0..count).map(strip).collect())
}

/// The point of a reference shape that lies this `fraction` of the way from `a` to `b`.
pub(super) fn between(
    a: quadrature::Point,
    b: quadrature::Point,
    fraction: f64,
) -> quadrature::Point {
    [0, 1].map(|k| a[k] + fraction * (b[k] - a[k]))
}
