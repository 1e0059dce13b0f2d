//! Any surface as flat triangles, which follow it without a mean offset.

mod bias;
mod steps;

use std::sync::Arc;

use quadrature::{Cell, Shape};

use super::Mesh;
use super::limits::Budget;
use super::parts::PartSet;
use super::read::UNLIMITED;
use super::repair::{weld_close, weld_equal};
use super::soup::{Holes, RawFacet, Rules, Soup};
use crate::vector::{bounds, distance};
use crate::{Body, Parameter, Placement, Point, Surface};
use steps::Steps;

/// The points of two charts are one vertex if they are this close, over the size of the surface.
///
/// A free choice, far above the rounding of a map and far below any feature.
const SAME_POINT: f64 = 1e-9;

/// Flat triangles that stand for a surface.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Flattened {
    /// The corners of the triangles. Charts that meet share theirs.
    pub vertices: Vec<Point>,
    /// The triangles.
    pub triangles: Vec<FlatTriangle>,
    /// About the largest distance between a chord and the surface. It is zero for flat charts.
    pub sag: f64,
}

/// A flat triangle in one chart of a surface.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct FlatTriangle {
    /// The indices of its vertices.
    pub corners: [usize; 3],
    /// The chart that it lies in.
    pub chart: usize,
}

impl Flattened {
    /// The triangles of a `surface` in its place, which need not be closed. They face as its charts
    /// do, and keep within this `sag` unless that would take hundreds of thousands.
    pub fn new(surface: Arc<dyn Surface>, placement: Placement, sag: f64) -> Self {
        flatten(&Body::unchecked(surface, placement), sag)
    }
}

impl Body {
    /// Whether any chart of the body is not flat.
    pub fn is_curved(&self) -> bool {
        Steps::new(self.whole(), f64::INFINITY).sag > 0.0
    }

    /// The [triangles](Flattened::new) of the body before any plane cut it. They face the fluid.
    pub fn flattened(&self, sag: f64) -> Flattened {
        let mut flattened = flatten(self.whole(), sag);
        if self.whole().outward() < 0.0 {
            for triangle in &mut flattened.triangles {
                triangle.corners.reverse();
            }
        }
        flattened
    }
}

impl Mesh {
    /// Whether any facet has a degree above 1.
    pub fn is_curved(&self) -> bool {
        self.facets.iter().any(|facet| facet.degree() > 1)
    }
}

/// The triangles of a `body`, which face as its charts do.
pub(super) fn flatten(body: &Body, sag: f64) -> Flattened {
    let steps = Steps::new(body, sag);
    let mut soup = Soup::new(Budget::new(UNLIMITED), Rules::strict(Holes::Allowed));
    let mut cells = Vec::new();
    for (chart, &counts) in steps.counts.iter().enumerate() {
        let own = add_chart(body, chart, counts, &mut soup);
        cells.extend(
            own.into_iter().map(|corners| corners.map(|at| Parameter::in_chart(chart, at))),
        );
    }

    let [low, high] = bounds(soup.vertices.iter().copied());
    weld_equal(&mut soup);
    weld_close(&mut soup, SAME_POINT * distance(low, high)).expect("the budget is unlimited");

    let (mut vertices, all_corners) = used_vertices(&soup);
    let mut triangles = Vec::new();
    let mut kept_cells = Vec::new();
    for (corners, cell) in all_corners.into_iter().zip(cells) {
        // At a pole of the map, two corners are one.
        if (0..3).all(|k| corners[k] != corners[(k + 1) % 3]) {
            triangles.push(FlatTriangle { corners, chart: cell[0].chart });
            kept_cells.push(cell);
        }
    }

    if steps.sag > 0.0 {
        let corners = triangles.iter().map(|triangle| triangle.corners);
        bias::remove(body, &mut vertices, corners.zip(kept_cells));
    }
    Flattened { vertices, triangles, sag: steps.sag }
}

/// Adds the triangles of one chart, on vertices of their own. Returns their corners in the chart.
fn add_chart(
    body: &Body,
    chart: usize,
    [along_u, along_v]: [usize; 2],
    soup: &mut Soup,
) -> Vec<[quadrature::Point; 3]> {
    let cell = body.charts()[chart].cell();
    let is_square = cell.shape() == Shape::Square;
    let place = |[i, j]: [usize; 2]| lattice_place(&cell, [i, j], [along_u, along_v]);

    let mut row_starts = Vec::new();
    for j in 0..=along_v {
        row_starts.push(soup.vertices.len());
        let last = if is_square { along_u } else { along_u - j };
        let row = (0..=last).map(|i| body.point(Parameter::in_chart(chart, place([i, j]))));
        soup.vertices.extend(row);
    }
    let vertex = |[i, j]: [usize; 2]| (row_starts[j] + i) as u32;

    let mut triangles = Vec::new();
    for j in 0..along_v {
        for i in 0..if is_square { along_u } else { along_u - j } {
            let [a, b, c, d] = [[i, j], [i + 1, j], [i + 1, j + 1], [i, j + 1]];
            let length = |from, to| distance(soup.point(vertex(from)), soup.point(vertex(to)));

            if is_square && length(a, c) <= length(b, d) {
                triangles.extend([[a, b, c], [a, c, d]]);
            } else if is_square || i + j + 1 < along_u {
                triangles.extend([[a, b, d], [b, c, d]]);
            } else {
                triangles.push([a, b, d]);
            }
        }
    }

    let raw = |corners: &[[usize; 2]; 3]| RawFacet::flat(&corners.map(vertex), PartSet::NONE);
    soup.facets.extend(triangles.iter().map(raw));
    triangles.into_iter().map(|corners| corners.map(place)).collect()
}

/// The point with this `index` on an even lattice over a `cell`, with so many `steps` each way.
fn lattice_place(cell: &Cell, index: [usize; 2], steps: [usize; 2]) -> quadrature::Point {
    cell.map([0, 1].map(|axis| 2.0 * index[axis] as f64 / steps[axis] as f64 - 1.0)).at
}

/// The vertices that welding has left in use, and the corners of each facet among them.
fn used_vertices(soup: &Soup) -> (Vec<Point>, Vec<[usize; 3]>) {
    let mut vertices = Vec::new();
    let mut new_index = vec![None; soup.vertices.len()];
    let mut renumbered = |vertex: u32| {
        *new_index[vertex as usize].get_or_insert_with(|| {
            vertices.push(soup.point(vertex));
            vertices.len() - 1
        })
    };

    let facets = soup.facets.iter().map(|raw| [0, 1, 2].map(|k| renumbered(raw.corners()[k])));
    let corners = facets.collect();
    (vertices, corners)
}
