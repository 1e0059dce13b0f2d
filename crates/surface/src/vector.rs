//! Arithmetic on [`Point`]s.

use crate::Point;

/// a + b.
#[inline]
pub fn add(a: Point, b: Point) -> Point {
    [a[0] + b[0], a[1] + b[1], a[2] + b[2]]
}

/// a − b.
#[inline]
pub fn sub(a: Point, b: Point) -> Point {
    [a[0] - b[0], a[1] - b[1], a[2] - b[2]]
}

/// `factor` times a.
#[inline]
pub fn scale(a: Point, factor: f64) -> Point {
    [a[0] * factor, a[1] * factor, a[2] * factor]
}

/// a + `factor` times b.
#[inline]
pub fn add_scaled(a: Point, factor: f64, b: Point) -> Point {
    add(a, scale(b, factor))
}

/// a · b.
#[inline]
pub fn dot(a: Point, b: Point) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

/// a × b.
#[inline]
pub fn cross(a: Point, b: Point) -> Point {
    [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
}

/// |a|.
#[inline]
pub fn norm(a: Point) -> f64 {
    dot(a, a).sqrt()
}

/// |a − b|.
#[inline]
pub fn distance(a: Point, b: Point) -> f64 {
    norm(sub(a, b))
}

/// a / |a|, unless a is zero or not finite.
pub fn unit(a: Point) -> Option<Point> {
    // Dividing by the largest component first keeps the squares in range.
    let largest = a.iter().fold(0.0, |largest: f64, x| largest.max(x.abs()));
    let a = a.map(|x| x / largest);
    is_finite(a).then(|| scale(a, 1.0 / norm(a)))
}

/// Whether every component is finite.
#[inline]
pub fn is_finite(a: Point) -> bool {
    a.iter().all(|x| x.is_finite())
}

/// The least and the greatest corner of the box around `points`.
pub fn bounds(points: impl IntoIterator<Item = Point>) -> [Point; 2] {
    points.into_iter().fold([[f64::INFINITY; 3], [f64::NEG_INFINITY; 3]], |[low, high], point| {
        [[0, 1, 2].map(|k| low[k].min(point[k])), [0, 1, 2].map(|k| high[k].max(point[k]))]
    })
}

/// Whether two unit vectors are within 25 degrees of pointing opposite ways.
pub fn are_opposite(a: Point, b: Point) -> bool {
    dot(a, b) < -0.9
}

/// The angle between two vectors of any length, from 0 to π.
pub(crate) fn angle_between(a: Point, b: Point) -> f64 {
    norm(cross(a, b)).atan2(dot(a, b))
}
