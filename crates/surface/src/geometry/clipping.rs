//! The part of a cell of a chart on which a smooth height is positive.
//!
//! A cell is divided until the height rises along one family of parallel lines. The curve on which it vanishes is then
//! a graph over those lines, between the places where it leaves the cell.
//!
//! Stored patches refer to the fragments by their order, so a change here needs a migration of stored densities.

use std::f64::consts::PI;

use quadrature::{Cell, Point, Shape};

use super::fragment::{Fragment, Polynomial};

/// Intervals of the lattice on which a cell's heights are sampled.
const SAMPLES: usize = 6;
/// Intervals in which a side is searched for a change of sign.
const SIDE_SAMPLES: usize = 64;
/// The least slope along the lines over the greatest.
const EVEN_SLOPE: f64 = 0.25;
/// The nodes of a curved side, and its largest height over the tolerance.
const CURVE_NODES: usize = 10;
const CURVE_ERROR: f64 = 1e-4;
/// The depth of division from which a curve need only be within the tolerance, and that at which division ends.
const DEPTHS: [usize; 2] = [6, 10];
/// A surface may be evaluated this far outside a chart, over the length of a line.
const OVERSHOOT: f64 = 4e-3;

pub(super) enum Clipped {
    All,
    Fragments(Vec<Fragment>),
}

pub(super) struct Clipper<'a> {
    pub height: &'a dyn Fn(Point) -> f64,
    /// A smaller height counts as none.
    pub tolerance: f64,
}

/// A cell as parallel lines, each from its `bottom` side to its `top` one. In a triangle those sides meet.
#[derive(Clone, Copy)]
struct Lines {
    bottom: [Point; 2],
    top: [Point; 2],
}

fn mix([a, b]: [Point; 2], fraction: f64) -> Point {
    [0, 1].map(|k| a[k] + fraction * (b[k] - a[k]))
}

impl Lines {
    /// One family for each direction of a side.
    fn all(cell: &Cell) -> Vec<Self> {
        let corners = cell.shape().corners();
        let corner = |k: usize| cell.map(corners[k % corners.len()]).at;
        let family = |k: usize| Self {
            bottom: [corner(k), corner(k + 1)],
            top: [corner(k + corners.len() - 1), corner(k + corners.len() - 2)],
        };
        (0..if cell.shape() == Shape::Square { 2 } else { 3 }).map(family).collect()
    }

    fn line(&self, across: f64) -> [Point; 2] {
        [mix(self.bottom, across), mix(self.top, across)]
    }

    /// The longest line, as a vector.
    fn direction(&self) -> Point {
        [0, 1].map(|k| self.top[0][k] - self.bottom[0][k])
    }

    /// The length of a line over that of the longest.
    fn length(&self, across: f64) -> f64 {
        if self.bottom[1] == self.top[1] { 1.0 - across } else { 1.0 }
    }

    /// The point of a line that lies `along` times the direction from its bottom.
    fn point(&self, across: f64, along: f64) -> Point {
        let (bottom, direction) = (mix(self.bottom, across), self.direction());
        [0, 1].map(|k| bottom[k] + along * direction[k])
    }
}

/// Where `value` changes sign between `low` and `high`, or else `high`.
fn bisect(value: impl Fn(f64) -> f64, mut low: f64, mut high: f64) -> f64 {
    let is_negative = value(low) < 0.0;
    for _ in 0..52 {
        let middle = 0.5 * (low + high);
        *(if (value(middle) < 0.0) == is_negative { &mut low } else { &mut high }) = middle;
    }
    high
}

impl Clipper<'_> {
    pub fn clip(&self, cell: &Cell, depth: usize) -> Clipped {
        let families = Lines::all(cell);
        let heights = self.lattice(&families[0]);
        let bend = |[a, b, c]: [f64; 3]| (a - 2.0 * b + c).abs();
        let bends = (0..=SAMPLES).flat_map(|i| (2..=SAMPLES).map(move |j| (i, j))).map(|(i, j)| {
            bend([2, 1, 0].map(|k| heights[i][j - k]))
                .max(bend([2, 1, 0].map(|k| heights[j - k][i])))
        });
        // Twice the error of bilinear interpolation between the samples.
        let margin = 0.5 * bends.fold(0.0, f64::max);
        let all = || heights.as_flattened().iter();
        if all().all(|height| height + margin <= self.tolerance) {
            return Clipped::Fragments(Vec::new());
        } else if all().all(|height| height - margin >= -self.tolerance) {
            return Clipped::All;
        }
        let count = |clipped: &Clipped| match clipped {
            Clipped::All => 0,
            Clipped::Fragments(fragments) => fragments.len(),
        };
        let graphs = families.iter().filter_map(|lines| self.by_lines(self.rising(lines)?, depth));
        graphs.min_by_key(count).unwrap_or_else(|| self.divided(cell, depth))
    }

    fn divided(&self, cell: &Cell, depth: usize) -> Clipped {
        if depth >= DEPTHS[1] {
            let is_kept = (self.height)(cell.map(cell.shape().centre()).at) > 0.0;
            return if is_kept { Clipped::All } else { Clipped::Fragments(Vec::new()) };
        }
        match cell.shape() {
            Shape::Square => self.clip_all(cell.grid([2, 2]), depth + 1),
            Shape::Triangle => self.clip_all(cell.similar_triangles(2), depth + 1),
        }
    }

    /// Clips the parts of a cell.
    pub fn clip_all(&self, cells: impl Iterator<Item = Cell>, depth: usize) -> Clipped {
        let (mut fragments, mut is_whole) = (Vec::new(), true);
        for cell in cells {
            match self.clip(&cell, depth) {
                Clipped::All => fragments.push(Fragment::straight(cell)),
                Clipped::Fragments(some) => {
                    fragments.extend(some);
                    is_whole = false;
                }
            }
        }
        if is_whole { Clipped::All } else { Clipped::Fragments(fragments) }
    }

    fn lattice(&self, lines: &Lines) -> [[f64; SAMPLES + 1]; SAMPLES + 1] {
        let fraction = |k: usize| k as f64 / SAMPLES as f64;
        std::array::from_fn(|i| {
            std::array::from_fn(|j| (self.height)(mix(lines.line(fraction(i)), fraction(j))))
        })
    }

    /// The lines in the direction in which the height rises, if it does so evenly on all.
    fn rising(&self, lines: &Lines) -> Option<Lines> {
        let (mut least, mut most) = (f64::INFINITY, f64::NEG_INFINITY);
        for (index, line) in self.lattice(lines).iter().enumerate() {
            let length = lines.length(index as f64 / SAMPLES as f64) / SAMPLES as f64;
            for slope in line.windows(2).filter(|_| length > 0.0).map(|h| (h[1] - h[0]) / length) {
                (least, most) = (least.min(slope), most.max(slope));
            }
        }
        let is_even = |least: f64, most: f64| least > self.tolerance.max(EVEN_SLOPE * most);
        let reversed = Lines { bottom: lines.top, top: lines.bottom };
        is_even(least, most).then_some(*lines).or(is_even(-most, -least).then_some(reversed))
    }

    /// The fractions of a side at which the height changes sign.
    fn crossings(&self, side: [Point; 2]) -> Vec<f64> {
        let height = |fraction: f64| (self.height)(mix(side, fraction));
        let samples = (0..=SIDE_SAMPLES).map(|k| k as f64 / SIDE_SAMPLES as f64);
        let clear: Vec<f64> = samples.filter(|&at| height(at).abs() > self.tolerance).collect();
        let changes = clear.windows(2).filter(|pair| height(pair[0]) * height(pair[1]) < 0.0);
        changes.map(|pair| bisect(height, pair[0], pair[1])).collect()
    }

    /// None if some curve is too far from a polynomial.
    fn by_lines(&self, lines: Lines, depth: usize) -> Option<Clipped> {
        let mut knots =
            [vec![0.0, 1.0], self.crossings(lines.bottom), self.crossings(lines.top)].concat();
        knots.sort_by(f64::total_cmp);
        knots.dedup_by(|a, b| *a - *b < 1e-9);
        let mut fragments = Vec::new();
        for &[from, to] in knots.array_windows() {
            let heights =
                |side| [0.2, 0.5, 0.8].map(|at| (self.height)(mix(side, from + at * (to - from))));
            if heights(lines.top).iter().all(|&height| height <= self.tolerance) {
                continue;
            }
            if heights(lines.bottom).iter().any(|&height| height < -self.tolerance) {
                fragments.extend(self.above_curve(&lines, [from, to], depth)?);
            } else if knots.len() == 2 {
                return Some(Clipped::All);
            } else {
                let [[a, d], [b, c]] = [from, to].map(|across| lines.line(across));
                let is_pointed = lines.length(to) == 0.0;
                let cell = if is_pointed {
                    Cell::triangle([a, b, d])
                } else {
                    Cell::quadrilateral([a, b, c, d])
                };
                fragments.push(Fragment::straight(cell));
            }
        }
        Some(Clipped::Fragments(fragments))
    }

    /// What lies above the curve between two lines.
    fn above_curve(
        &self,
        lines: &Lines,
        [from, to]: [f64; 2],
        depth: usize,
    ) -> Option<Vec<Fragment>> {
        let is_on_plane = |point: Point| (self.height)(point).abs() <= self.tolerance;
        let is_tip = [from, to].map(|across| is_on_plane(mix(lines.top, across)));
        match is_tip {
            [true, true] => {
                let halves = [from, to]
                    .map(|end| self.fragment(lines, [end, 0.5 * (from + to)], true, depth));
                halves.into_iter().collect()
            }
            [false, true] => Some(vec![self.fragment(lines, [to, from], true, depth)?]),
            [is_tip, false] => Some(vec![self.fragment(lines, [from, to], is_tip, depth)?]),
        }
    }

    /// It is a triangle if it `starts_in_tip`.
    fn fragment(
        &self,
        lines: &Lines,
        [from, to]: [f64; 2],
        starts_in_tip: bool,
        depth: usize,
    ) -> Option<Fragment> {
        let across = |sigma: f64| from + 0.5 * (sigma + 1.0) * (to - from);
        let root = |sigma: f64| {
            let (across, length) = (across(sigma), lines.length(across(sigma)));
            let height = |along| (self.height)(lines.point(across, along));
            if height(-OVERSHOOT) >= 0.0 {
                0.0
            } else {
                bisect(height, -OVERSHOOT, length + OVERSHOOT)
            }
        };
        let ends = [root(-1.0), root(1.0)];
        let chord = |sigma: f64| ends[0] + 0.5 * (sigma + 1.0) * (ends[1] - ends[0]);
        let chebyshev = |k: f64| (PI * k / CURVE_NODES as f64).cos();
        let nodes: Vec<f64> = (0..CURVE_NODES).map(|k| chebyshev(k as f64 + 0.5)).collect();
        let values = nodes.iter().map(|&at| (root(at) - chord(at)) / (1.0 - at * at)).collect();
        let bulge = Polynomial::through(nodes, values);
        let allowed = self.tolerance * if depth < DEPTHS[0] { CURVE_ERROR } else { 1.0 };
        let fits = |sigma: f64| {
            let along = chord(sigma) + (1.0 - sigma * sigma) * bulge.at(sigma)[0];
            (self.height)(lines.point(across(sigma), along)).abs() <= allowed
        };
        (1..CURVE_NODES).map(|k| chebyshev(k as f64)).all(fits).then_some(())?;
        // A corner of the cell that lies in the plane stays a corner.
        let corner = |across: f64, along: f64| {
            let bottom = mix(lines.bottom, across);
            if (self.height)(bottom).abs() <= self.tolerance {
                bottom
            } else {
                lines.point(across, along)
            }
        };
        let [first, last] = [from, to].map(|across| mix(lines.top, across));
        let cell = match starts_in_tip {
            true => Cell::triangle([first, corner(to, ends[1]), last]),
            false => Cell::quadrilateral([corner(from, ends[0]), corner(to, ends[1]), last, first]),
        };
        Some(Fragment::curved(cell, lines.direction(), bulge))
    }
}
