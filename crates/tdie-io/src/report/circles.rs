//! Finding the receivers that lie on a circle.

use std::f64::consts::TAU;
use std::ops::Range;

use tdie_solver::Point;
use tdie_solver::surface::vector::{add, add_scaled, cross, distance, dot, norm, scale, sub, unit};

use super::receivers::Kind;
use crate::scene::Scene;

const MAX_CIRCLES: usize = 4;
/// How far a point may lie off a circle, over its radius. Tables often have three digits.
const ROUNDING: f64 = 5e-3;

pub struct Circle {
    /// Indices of receivers, each with its angle in radians from the first, in increasing order.
    pub members: Vec<(usize, f64)>,
}

impl Circle {
    /// The circles of five or more receivers: all of a kind, or else those that one table gave.
    pub fn all(scene: &Scene, kind: Kind) -> Vec<Self> {
        let points = kind.points(scene);
        let groups = scene.receiver_groups()[kind as usize].iter().cloned();
        match Self::through(&points, 0..points.len()) {
            Some(circle) => vec![circle],
            None => {
                groups.filter_map(|group| Self::through(&points, group)).take(MAX_CIRCLES).collect()
            }
        }
    }

    fn through(all: &[Point], group: Range<usize>) -> Option<Self> {
        let points = all.get(group.clone()).filter(|points| points.len() >= 5)?;
        let chords = (2..points.len()).map(|k| [k / 2, k].map(|k| sub(points[k], points[0])));
        let [a, b] =
            chords.max_by(|[a, b], [c, d]| norm(cross(*a, *b)).total_cmp(&norm(cross(*c, *d))))?;
        let normal = cross(a, b);
        let offset = cross(add_scaled(scale(b, dot(a, a)), -dot(b, b), a), normal);
        let centre = add(points[0], scale(offset, 0.5 / dot(normal, normal)));
        let (axis, first, radius) =
            (unit(normal)?, sub(points[0], centre), distance(points[0], centre));
        // A line of probes lies on a vast circle, but for rounding.
        (radius < 5.0 * norm(b)).then_some(())?;
        let member = |(index, &point): (usize, &Point)| {
            let arm = sub(point, centre);
            let angle =
                (dot(arm, cross(axis, first)).atan2(dot(arm, first)) + 1e-9).rem_euclid(TAU);
            (dot(arm, axis).hypot(norm(arm) - radius) < ROUNDING * radius).then_some((index, angle))
        };
        let mut members: Vec<_> = group.zip(points).map(member).collect::<Option<_>>()?;
        members.sort_by(|a, b| a.1.total_cmp(&b.1));
        Some(Self { members })
    }

    /// Whether it has no gap, as an arc has.
    pub fn is_whole(&self) -> bool {
        self.members
            .last()
            .is_some_and(|(_, angle)| TAU - angle < 2.0 * TAU / self.members.len() as f64)
    }
}

#[test]
fn an_offset_arc_has_its_angles_and_a_line_has_none() {
    let arc: Vec<Point> = (0..7)
        .map(|k| 0.4 * f64::from(k))
        .map(|a| [5.0, 1.0 + 2.0 * a.cos(), 2.0 * a.sin()])
        .collect();
    let circle = Circle::through(&arc, 0..7).unwrap();
    assert!(
        !circle.is_whole()
            && circle.members.iter().all(|&(k, angle)| (angle - 0.4 * k as f64).abs() < 1e-8)
    );
    let line: Vec<Point> = (0..7).map(|k| scale([0.1, 0.7, 0.3], f64::from(k))).collect();
    assert!(Circle::through(&line, 0..7).is_none());
}
