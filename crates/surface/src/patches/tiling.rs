//! Cutting a body into patches of the sizes that accuracy and stability need.

use quadrature::{Cell, Order, Sample, Shape};

use crate::error::positive;
use crate::vector::{are_opposite, distance, dot, sub};
use crate::{Ball, Body, Chart, Error, Node, Patch, Point};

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

/// Bounds on the spacing of the nodes in each patch. Those that are not set do not bind.
#[derive(Clone, Copy)]
pub struct Sizing<'a> {
    order: Order,
    mean: f64,
    longest: f64,
    turn: f64,
    local: &'a (dyn Fn(&Ball) -> f64 + Sync),
    max_patches: usize,
}

impl<'a> Sizing<'a> {
    /// No bounds, for patches of this order.
    pub fn new(order: Order) -> Self {
        let free = f64::INFINITY;
        Self {
            order,
            mean: free,
            longest: free,
            turn: free,
            local: &|_| f64::INFINITY,
            max_patches: 10_000_000,
        }
    }

    /// Bounds the square root of the area per node.
    pub fn mean(self, spacing: f64) -> Self {
        Self { mean: spacing, ..self }
    }

    /// Bounds the spacing along a patch's longest direction.
    pub fn longest(self, spacing: f64) -> Self {
        Self { longest: spacing, ..self }
    }

    /// Bounds the angle by which the normal turns from one node to the next.
    pub fn turn(self, radians: f64) -> Self {
        Self { turn: radians, ..self }
    }

    /// Bounds the longest spacing by a function of the ball around the patch.
    pub fn local(self, spacing: &'a (dyn Fn(&Ball) -> f64 + Sync)) -> Self {
        Self { local: spacing, ..self }
    }

    /// Gives up as soon as more patches than this are needed.
    pub fn max_patches(self, count: usize) -> Self {
        Self { max_patches: count, ..self }
    }
}

/// The size of a patch along u and v. For a triangle, both are along its longest side.
struct Extent {
    length: [f64; 2],
    turn: [f64; 2],
    area: f64,
}

impl Extent {
    fn of(patch: &Patch) -> Self {
        const SEGMENTS: usize = 12;
        let line = |from: quadrature::Point, to: quadrature::Point| {
            let nodes: [_; SEGMENTS + 1] = std::array::from_fn(|k| {
                let at = [0, 1].map(|i| from[i] + (to[i] - from[i]) * k as f64 / SEGMENTS as f64);
                patch.node(Sample { at, weight: 1.0 })
            });
            let steps = |part: fn(&Node) -> Point| {
                nodes
                    .windows(2)
                    .map(move |pair| distance(part(&pair[0]), part(&pair[1])))
                    .filter(|step| step.is_finite())
            };
            // The largest turn of the normal in one segment is counted for 8 of the 12. A normal
            // that reverses marks a singular point, which refinement cannot resolve.
            let normals = nodes.windows(2).map(|pair| [pair[0].normal, pair[1].normal]);
            let bends = normals.filter(|&[a, b]| !are_opposite(a, b)).map(|[a, b]| distance(a, b));
            let sharpest = 8.0 * bends.fold(0.0, f64::max);
            [steps(|node| node.position).sum(), sharpest.max(steps(|node| node.normal).sum())]
        };
        let greatest =
            |lines: [[f64; 2]; 3]| [0, 1].map(|k| lines.iter().map(|l| l[k]).fold(0.0, f64::max));
        let [along_u, along_v] = match patch.shape() {
            Shape::Square => [
                greatest([-1.0, 0.0, 1.0].map(|v| line([-1.0, v], [1.0, v]))),
                greatest([-1.0, 0.0, 1.0].map(|u| line([u, -1.0], [u, 1.0]))),
            ],
            Shape::Triangle => {
                let corners = Shape::Triangle.corners();
                [greatest([0, 1, 2].map(|k| line(corners[k], corners[(k + 1) % 3]))); 2]
            }
        };
        Self {
            length: [along_u[0], along_v[0]],
            turn: [along_u[1], along_v[1]],
            area: patch.area(),
        }
    }
}

/// The length of a side, in node spacings.
fn nodes_along(shape: Shape, order: Order) -> f64 {
    let p = order.get() as f64;
    match shape {
        Shape::Square => p,
        // On an equilateral triangle, this makes the longest spacing equal the mean.
        Shape::Triangle => 1.075 * (p * (p + 1.0)).sqrt(),
    }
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
        let patch =
            |(chart, cell)| (chart < body.charts().len()).then(|| Patch::new(body, chart, cell));
        Some(Self { patches: cells.into_iter().map(patch).collect::<Option<_>>()?, panels: None })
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
        self.patches.iter().map(|patch| order.nodes(patch.shape())).sum()
    }

    /// The largest spacing of nodes, in any patch and direction.
    pub fn longest_spacing(&self, order: Order) -> f64 {
        let spacing = |patch: &Patch| {
            let [u, v] = Extent::of(patch).length;
            u.max(v) / nodes_along(patch.shape(), order)
        };
        self.patches.iter().map(spacing).fold(0.0, f64::max)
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
        let need = [0, 1].map(|k| {
            let spacing = extent.length[k] / along;
            let turn = extent.turn[k] / along / sizing.turn;
            let even = (spacing / sizing.longest).max(turn);
            // Halving, in place of an even cut, lets the patches grow away from a feature.
            let graded = if parts(even) > 1 { 0.0 } else { (spacing / local).min(2.0) };
            if depth < MAX_DEPTH { even.max(graded) } else { spacing / sizing.longest }
        });
        let area_ratio =
            extent.area / (sizing.order.nodes(patch.shape()) as f64 * sizing.mean.powi(2));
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
    let between = |a: quadrature::Point, b: quadrature::Point, fraction: f64| {
        [0, 1].map(|k| a[k] + fraction * (b[k] - a[k]))
    };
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
