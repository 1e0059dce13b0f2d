//! The side of a merged facet: a polynomial offset from its chord.

use super::fine_mesh::{FineMesh, Wedge};
use super::least_squares::{Basis, DEGREE};
use super::merging::Merging;
use crate::Point;
use crate::vector::{add, add_scaled, distance, dot, norm, scale, sub, unit};

/// A narrow bump that the samples miss counts as a root mean square of its height over this. A free
/// choice: less would let single spikes of a scan stop the merging, and more would smooth away
/// small true features.
pub const CREST_FACTOR: f64 = 6.0;

/// The point of the chord from `a` to `b` at u in [−1, 1].
pub fn between(a: Point, b: Point, u: f64) -> Point {
    add_scaled(a, 0.5 * (u + 1.0), sub(b, a))
}

/// The offset of a side from its chord: (1 − u²) times a polynomial on [−1, 1].
#[derive(Debug, Clone, Copy)]
pub struct Curve {
    /// The coefficients of the polynomial, from the lowest power.
    coefficients: [Point; DEGREE - 1],
    /// The root mean square of the distance from the crease that the side follows, or else zero.
    pub residual: f64,
}

/// A vertex of a crease, relative to the chord.
#[derive(Clone, Copy)]
struct Knot {
    u: f64,
    offset: Point,
}

impl Curve {
    pub const STRAIGHT: Self = Self { coefficients: [[0.0; 3]; DEGREE - 1], residual: 0.0 };

    /// The curve of the side between two wedges, which may follow a crease with these vertices.
    /// There is none if the fine mesh is no graph over the chord.
    pub fn of_side(
        fine: &FineMesh,
        merging: &Merging,
        [from, to]: [Wedge; 2],
        crease: Option<&[Point]>,
    ) -> Option<Self> {
        // Always working from the lesser vertex gives the facets on both hands the same curve.
        if from.vertex > to.vertex {
            return Self::of_side(fine, merging, [to, from], crease).map(Self::reversed);
        }

        let mut curve = match crease {
            Some([]) => Self::STRAIGHT,
            Some(vertices) => Self::along_crease(from.position, vertices, to.position)?,
            None if fine.has_side(from.vertex, to.vertex) => Self::STRAIGHT,
            None => Self::across_face(fine, from, to)?,
        };

        let negligible = merging.negligible(distance(from.position, to.position));
        if curve.coefficients.iter().all(|&coefficient| norm(coefficient) < negligible) {
            curve.coefficients = Self::STRAIGHT.coefficients;
        }
        Some(curve)
    }

    /// The curve that follows the fine mesh, where the chord is projected onto it along the mean
    /// normal of its ends.
    fn across_face(fine: &FineMesh, from: Wedge, to: Wedge) -> Option<Self> {
        let direction = unit(add(from.normal, to.normal))?;
        let on_chord = sample_positions().map(|u| between(from.position, to.position, u));
        let hits = fine.project_all(&[from, to], on_chord, direction)?;
        let offsets: Vec<Point> = hits.iter().map(|hit| scale(direction, hit.height)).collect();

        // What the curve leaves of a face is counted by the facets on its two hands.
        Some(Self { residual: 0.0, ..Self::through(&offsets) })
    }

    /// The curve that follows a crease, given its `vertices` between the ends. There is none if the
    /// crease turns back along its chord.
    fn along_crease(from: Point, vertices: &[Point], to: Point) -> Option<Self> {
        let chord = sub(to, from);
        let knot = |&vertex: &Point| {
            let u = 2.0 * dot(sub(vertex, from), chord) / dot(chord, chord) - 1.0;
            Knot { u, offset: sub(vertex, between(from, to, u)) }
        };
        let knots: Vec<Knot> = [from].iter().chain(vertices).chain([&to]).map(knot).collect();
        if !knots.is_sorted_by(|a, b| a.u < b.u) {
            return None;
        }

        let offsets: Vec<Point> = sample_positions().map(|u| interpolate(&knots, u)).collect();
        let curve = Self::through(&offsets);

        let misses = knots.iter().map(|knot| distance(knot.offset, curve.offset(knot.u)));
        let crest = misses.fold(0.0, f64::max);
        Some(Self { residual: curve.residual.max(crest / CREST_FACTOR), ..curve })
    }

    /// The curve that is nearest to `offsets` at the samples of a side.
    fn through(offsets: &[Point]) -> Self {
        let basis = Basis::side();
        let mut curve = Self::STRAIGHT;
        for axis in 0..3 {
            let mut residuals: Vec<f64> = offsets.iter().map(|offset| offset[axis]).collect();
            let fitted = basis.fit(&mut residuals);
            for (coefficient, component) in curve.coefficients.iter_mut().zip(fitted) {
                coefficient[axis] = component;
            }
            curve.residual = curve.residual.hypot(basis.root_mean_square(&residuals));
        }
        curve
    }

    /// The curve as seen from its other end, which negates the odd powers.
    fn reversed(mut self) -> Self {
        for coefficient in self.coefficients.iter_mut().skip(1).step_by(2) {
            *coefficient = scale(*coefficient, -1.0);
        }
        self
    }

    pub fn is_straight(&self) -> bool {
        self.coefficients == Self::STRAIGHT.coefficients
    }

    /// The offset over 1 − u².
    pub fn polynomial(&self, u: f64) -> Point {
        self.coefficients
            .iter()
            .rfold([0.0; 3], |sum, &coefficient| add_scaled(coefficient, u, sum))
    }

    pub fn offset(&self, u: f64) -> Point {
        scale(self.polynomial(u), 1.0 - u * u)
    }
}

/// The values of u at which a side is sampled.
fn sample_positions() -> impl ExactSizeIterator<Item = f64> {
    Basis::side().samples.iter().map(|sample| sample.at[0])
}

/// The offset of the straight line between the two knots that u lies between.
fn interpolate(knots: &[Knot], u: f64) -> Point {
    let next = knots.partition_point(|knot| knot.u < u);
    let before = knots[next - 1];
    let after = knots[next];

    let fraction = (u - before.u) / (after.u - before.u);
    add_scaled(before.offset, fraction, sub(after.offset, before.offset))
}
