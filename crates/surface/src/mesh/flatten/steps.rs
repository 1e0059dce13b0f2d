//! Into how many steps each chart is cut, so that chords follow it and neighbours agree.

use std::collections::HashMap;

use quadrature::Shape;

use crate::disjoint_sets::DisjointSets;
use crate::geometry::planar::between;
use crate::mesh::Mesh;
use crate::mesh::triangle::{Foot, edge_key};
use crate::vector::{add, angle_between, cross, distance, dot, sub, unit};
use crate::{Body, Chart, Parameter, Point};

/// The intervals, each way, in which a chart that may hold a whole intricate shape is measured.
///
/// A free choice: more would see narrower ripples.
const INTERVALS_OF_CHART: usize = 48;

/// The same for a facet of a mesh, which is a polynomial of low degree.
const INTERVALS_OF_FACET: usize = 4;

/// The most that a line turns in one step, in radians.
///
/// A free choice, well below the angle that merging takes for a crease.
const STEP_TURN: f64 = 0.15;

/// A chart is flat if it bends by less than this, over its size.
///
/// A free choice, some ten times the precision of a single-precision coordinate.
const FLAT: f64 = 1e-6;

/// The most triangles, beyond two for each chart.
///
/// A free choice: merging so many takes about half a minute.
const MOST_TRIANGLES: usize = 300_000;

/// The factor by which the sag grows while the triangles are too many. It halves their number.
const COARSENING: f64 = 2.0;

/// The steps of all charts.
pub struct Steps {
    /// For each chart, the steps along u and along v. A triangle has as many in each direction.
    pub counts: Vec<[usize; 2]>,
    /// About the largest distance between a chord and the surface.
    pub sag: f64,
}

impl Steps {
    pub fn new(body: &Body, sag: f64) -> Self {
        let bends: Vec<Bend> =
            (0..body.charts().len()).map(|chart| Bend::of(body, chart)).collect();
        if bends.iter().all(Bend::is_none) {
            return Self { counts: vec![[1; 2]; bends.len()], sag: 0.0 };
        }

        let mut families = families(body);
        let mut limits = Limits { sag, turn: STEP_TURN };
        loop {
            let counts = shared_counts(&bends, limits, &mut families);
            let cells: f64 = counts.iter().map(|&[u, v]| u as f64 * v as f64 - 1.0).sum();
            if 2.0 * cells <= MOST_TRIANGLES as f64 {
                let sags = bends.iter().zip(&counts).map(|(bend, &own)| bend.sag(own));
                return Self { sag: sags.fold(0.0, f64::max), counts };
            }

            // If a larger sag changes nothing, it is the turn that takes so many.
            limits.sag = (COARSENING * limits.sag).max(f64::MIN_POSITIVE);
            if counts == shared_counts(&bends, limits, &mut families) {
                limits.turn *= COARSENING.sqrt();
            }
        }
    }
}

/// What one step may have.
#[derive(Clone, Copy)]
struct Limits {
    sag: f64,
    turn: f64,
}

/// How a chart would bend in a single step, if it bent everywhere as it does at most.
#[derive(Clone, Copy, Default)]
struct Bend {
    /// The sag of a line along u, and of one along v. It falls as the square of the steps.
    sags: [f64; 2],
    /// The turn of those lines. It falls as the steps.
    turns: [f64; 2],
    /// The sag of a diagonal that those do not explain. It falls as the product of the steps.
    twist: f64,
}

impl Bend {
    fn of(body: &Body, chart: usize) -> Self {
        let intervals = match body.surface_as::<Mesh>() {
            Some(mesh) if mesh.facets[chart].is_flat() => return Self::default(),
            Some(_) => INTERVALS_OF_FACET,
            None => INTERVALS_OF_CHART,
        };
        let cell = body.charts()[chart].cell();
        let point = |at| body.point(Parameter::in_chart(chart, cell.map(at).at));
        let fractions = || (0..=intervals).map(|k| k as f64 / intervals as f64);

        let mut bend = Self::default();
        let mut size: f64 = 0.0;
        let mut measure = |axis: usize, line: [quadrature::Point; 2]| {
            let points: Vec<Point> = fractions().map(|along| point(between(line, along))).collect();
            size = size.max(distance(points[0], points[intervals / 2]));
            bend.include_line(axis, &points);
            points
        };

        if cell.shape() == Shape::Triangle {
            // The sides bound how a polynomial of low degree bends, with the line across its
            // middle.
            for line in Shape::Triangle.sides().chain([[[-1.0, -1.0], [0.0, 0.0]]]) {
                measure(0, line);
            }
        } else {
            let mut rows = Vec::new();
            for across in fractions().map(|fraction| 2.0 * fraction - 1.0) {
                rows.push(measure(0, [[-1.0, across], [1.0, across]]));
                measure(1, [[across, -1.0], [across, 1.0]]);
            }
            bend.twist = twist(&rows);
        }

        if bend.sag([1; 2]) > FLAT * size { bend } else { Self::default() }
    }

    fn include_line(&mut self, axis: usize, points: &[Point]) {
        let intervals = (points.len() - 1) as f64;
        for &[before, middle, after] in points.array_windows() {
            // The three points span two intervals. At a pole they are one point, and count for
            // none.
            let sag = Foot::on([before, after], middle).distance * (0.5 * intervals).powi(2);
            if sag > FLAT * distance(before, after) && distance(before, after) > 0.0 {
                let turn = angle_between(sub(middle, before), sub(after, middle)) * intervals;
                self.sags[axis] = self.sags[axis].max(sag);
                self.turns[axis] = self.turns[axis].max(turn);
            }
        }
    }

    fn is_none(&self) -> bool {
        self.sag([1; 2]) == 0.0
    }

    /// The sag of a diagonal, if the chart has these steps.
    fn sag(&self, counts: [usize; 2]) -> f64 {
        let [u, v] = counts.map(|count| count as f64);
        self.sags[0] / (u * u) + self.sags[1] / (v * v) + self.twist / (u * v)
    }

    /// The fewest steps that keep within the `limits`.
    fn counts(&self, limits: Limits) -> [usize; 2] {
        // Each direction takes half of the sag, and the twist may add as much again.
        let needed = [0, 1].map(|axis| {
            let for_sag = (2.0 * self.sags[axis] / limits.sag).sqrt();
            for_sag.max(self.turns[axis] / limits.turn).max(1.0)
        });
        let for_twist = (2.0 * self.twist / (limits.sag * needed[0] * needed[1])).sqrt().max(1.0);

        needed.map(|count| (count * for_twist).ceil() as usize)
    }
}

/// The largest twist among the cells between some `rows` of points, as if it held all over.
fn twist(rows: &[Vec<Point>]) -> f64 {
    let mut largest: f64 = 0.0;
    for [lower, upper] in rows.array_windows() {
        for (&[a, b], &[d, c]) in lower.array_windows().zip(upper.array_windows()) {
            let normal = unit(cross(sub(c, a), sub(d, b))).unwrap_or_default();
            largest = largest.max(0.25 * dot(normal, sub(add(a, c), add(b, d))).abs());
        }
    }
    largest * ((rows.len() - 1) as f64).powi(2)
}

/// The directions that must have as many steps, since they share a side. Direction k of chart c has
/// the number 2 c + k.
fn families(body: &Body) -> DisjointSets {
    let vertices = &body.seams().vertices;
    let mut families = DisjointSets::new(2 * body.charts().len());
    let mut first_at_edge = HashMap::new();

    for (chart, &kind) in body.charts().iter().enumerate() {
        if kind == Chart::Triangle {
            families.join(2 * chart, 2 * chart + 1);
        }

        let corners = kind.outline().map_or(0, |shape| shape.corners().len());
        for side in 0..corners {
            let edge = edge_key(vertices[chart][side], vertices[chart][(side + 1) % corners]);
            let direction = 2 * chart + side % 2;
            families.join(direction, *first_at_edge.entry(edge).or_insert(direction));
        }
    }
    families
}

/// For each chart and direction, the most steps that any direction of its family needs.
fn shared_counts(bends: &[Bend], limits: Limits, families: &mut DisjointSets) -> Vec<[usize; 2]> {
    let mut most = vec![1; 2 * bends.len()];
    for (direction, count) in bends.iter().flat_map(|bend| bend.counts(limits)).enumerate() {
        let family = families.root(direction);
        most[family] = most[family].max(count);
    }

    (0..bends.len()).map(|chart| [0, 1].map(|k| most[families.root(2 * chart + k)])).collect()
}
