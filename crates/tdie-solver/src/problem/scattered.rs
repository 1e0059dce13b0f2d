//! Interpolation between values at scattered points of a surface, by moving least squares.
//!
//! At each place, a plane is fitted to the values of the nearest points. Their weights are infinite
//! at the place itself and fall to zero at the next point beyond them, as in Franke and Nielson's
//! form of Shepard's method. So the result is continuous, passes through the values, and is exact
//! for a linear function on a flat wall.

use rstar::RTree;
use rstar::primitives::GeomWithData;
use surface::Point;
use surface::vector::{cross, dot, sub, unit};

/// The numbers of neighbours that are tried in turn, until they spread both ways along the wall.
///
/// Free choice: the first is about two rings of an even mesh. The others serve a mesh whose rows
/// are far closer than its columns.
const NEIGHBOURS: [usize; 4] = [10, 25, 60, 150];

/// Neighbours spread both ways if the lesser variance of their places is this part of the sum.
///
/// Free choice: their cloud is then at most about three times as long as it is wide.
const LEAST_SPREAD: f64 = 0.1;

/// The part of the places' variance that is added in each direction before the slope is solved for.
///
/// Free choice: it keeps points on a line from giving a slope across it, and costs at most a
/// thousandth of a slope where they spread both ways.
const RIDGE: f64 = 1e-4;

/// Points that can be searched for the nearest.
pub(crate) struct Cloud(RTree<GeomWithData<Point, usize>>);

/// A point of a [`Cloud`], as seen from some place.
#[derive(Clone, Copy)]
pub(crate) struct Neighbour {
    pub index: usize,
    pub point: Point,
    pub distance: f64,
}

impl Cloud {
    pub fn new(points: &[Point]) -> Self {
        let indexed = points.iter().enumerate().map(|(k, &point)| GeomWithData::new(point, k));
        Self(RTree::bulk_load(indexed.collect()))
    }

    /// Each point after its index, in no order.
    pub fn iter(&self) -> impl Iterator<Item = (usize, Point)> {
        self.0.iter().map(|own| (own.data, *own.geom()))
    }

    /// All points, from the one that is nearest to a `place`.
    pub fn around(&self, place: Point) -> impl Iterator<Item = Neighbour> {
        self.0.nearest_neighbor_iter_with_distance_2(place).map(|(own, squared)| Neighbour {
            index: own.data,
            point: *own.geom(),
            distance: squared.sqrt(),
        })
    }
}

/// `N` values at each of some points.
pub(super) struct Scattered<const N: usize> {
    pub cloud: Cloud,
    values: Vec<[f64; N]>,
}

impl<const N: usize> Scattered<N> {
    pub fn new(points: &[Point], values: Vec<[f64; N]>) -> Self {
        Self { cloud: Cloud::new(points), values }
    }

    /// The values at a `place` of the surface, which has this `normal` there.
    pub fn at(&self, place: Point, normal: Point) -> [f64; N] {
        let tangents = tangents(normal);
        let along = |own: &Neighbour| tangents.map(|tangent| dot(sub(own.point, place), tangent));

        let mut search = self.cloud.around(place).peekable();
        let mut neighbours: Vec<Neighbour> = Vec::new();
        let mut counts = NEIGHBOURS.into_iter().peekable();

        let (offsets, weights, moments) = loop {
            let count = counts.next().expect("the loop ends with the last count");
            neighbours.extend(search.by_ref().take(count - neighbours.len()));

            let reach = search.peek().map_or(f64::INFINITY, |beyond| beyond.distance);
            let Some(weights) = weights(&neighbours, reach) else {
                return self.values[neighbours[0].index];
            };

            let offsets: Vec<_> = neighbours.iter().map(along).collect();
            let moments = Moments::of(&offsets, &weights);
            if moments.spread_both_ways() || counts.peek().is_none() {
                break (offsets, weights, moments);
            }
        };

        let mut sums = [0.0; N];
        for ((neighbour, &offset), weight) in neighbours.iter().zip(&offsets).zip(weights) {
            let share = weight * moments.leverage(offset);
            for (sum, value) in sums.iter_mut().zip(self.values[neighbour.index]) {
                *sum += share * value;
            }
        }
        sums
    }
}

/// Two unit vectors at right angles to each other and to a `normal`.
fn tangents(normal: Point) -> [Point; 2] {
    let across = if normal[0].abs() < normal[1].abs() { [1.0, 0.0, 0.0] } else { [0.0, 1.0, 0.0] };
    let first = unit(cross(normal, across)).unwrap_or(across);
    [first, cross(normal, first)]
}

/// The weights of some `neighbours` within `reach`, which add up to 1. There are none if a
/// neighbour lies at the place itself, or if all lie at the reach.
fn weights(neighbours: &[Neighbour], reach: f64) -> Option<Vec<f64>> {
    let weight = |own: &Neighbour| (own.distance.recip() - reach.recip()).powi(2);
    let total: f64 = neighbours.iter().map(weight).sum();

    total.is_normal().then(|| neighbours.iter().map(|own| weight(own) / total).collect())
}

/// The weighted mean and the covariance of places in a plane.
struct Moments {
    mean: [f64; 2],
    xx: f64,
    xy: f64,
    yy: f64,
}

impl Moments {
    fn of(places: &[[f64; 2]], weights: &[f64]) -> Self {
        let mean_of = |value: &dyn Fn([f64; 2]) -> f64| -> f64 {
            places.iter().zip(weights).map(|(&place, weight)| weight * value(place)).sum()
        };
        let mean = [0, 1].map(|axis| mean_of(&|place| place[axis]));
        let covariance = |a: usize, b: usize| mean_of(&|at| (at[a] - mean[a]) * (at[b] - mean[b]));

        Self { mean, xx: covariance(0, 0), xy: covariance(0, 1), yy: covariance(1, 1) }
    }

    fn spread_both_ways(&self) -> bool {
        let Self { xx, xy, yy, .. } = *self;
        let lesser = 0.5 * (xx + yy - (xx - yy).hypot(2.0 * xy));
        lesser > LEAST_SPREAD * (xx + yy)
    }

    /// The factor on the weight of a value at this `place`, in the fitted plane at the origin:
    /// 1 − mᵀC⁻¹(place − m), for the mean m and the covariance C.
    fn leverage(&self, place: [f64; 2]) -> f64 {
        let ridge = RIDGE * (self.xx + self.yy);
        let xx = self.xx + ridge;
        let yy = self.yy + ridge;
        let determinant = xx * yy - self.xy * self.xy;
        if !determinant.is_normal() {
            return 1.0;
        }

        let [mean_x, mean_y] = self.mean;
        let x = place[0] - mean_x;
        let y = place[1] - mean_y;
        1.0 - (mean_x * (yy * x - self.xy * y) + mean_y * (xx * y - self.xy * x)) / determinant
    }
}

#[test]
fn a_linear_function_is_interpolated_between_rows_that_are_far_apart() {
    let linear = |[x, y, _]: Point| [1.0 + 2.0 * x - 3.0 * y];
    let points: Vec<Point> =
        (0..505).map(|k| [0.01 * f64::from(k % 101), 0.25 * f64::from(k / 101), 0.0]).collect();
    let table = Scattered::new(&points, points.iter().copied().map(linear).collect());

    for place in [[0.503, 0.3, 0.0], [0.0, 0.9, 0.0], [0.777, 0.49, 0.0], points[17]] {
        let [found] = table.at(place, [0.0, 0.0, 1.0]);
        assert!((found - linear(place)[0]).abs() < 2e-3, "{found} at {place:?}");
    }
}
