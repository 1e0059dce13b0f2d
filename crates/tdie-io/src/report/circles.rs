//! Finding the receivers that lie on a circle.

use std::f64::consts::{PI, TAU};
use std::ops::Range;

use tdie_solver::Point;
use tdie_solver::surface::vector::{add, add_scaled, cross, distance, dot, norm, scale, sub, unit};

use super::kind::Kind;
use crate::scene::Scene;

/// The most circles of one kind that are drawn. A free choice: each adds two figures to the page.
const MOST_CIRCLES: usize = 4;
/// The fewest receivers that count as a circle. A free choice: any three points lie on one, and so
/// do the corners of any rectangle.
const LEAST_MEMBERS: usize = 5;
/// How far a point may lie off a circle, over its radius. Derived: tables often have three digits,
/// which are wrong by up to this share.
const TOLERANCE: f64 = 5e-3;
/// The largest radius, over the longer of the chords that fix the circle. A free choice: a line of
/// probes lies on a vast circle but for rounding, and this takes arcs down to about 11°.
const LARGEST_RADIUS: f64 = 5.0;
/// Added to each angle, so that rounding cannot take the first member's from 0 to a whole turn. A
/// free choice: it only has to exceed that rounding.
const ANGLE_SLACK: f64 = 1e-9;
/// A circle is whole if the gap that closes it is under this many mean gaps. A free choice: evenly
/// spaced receivers leave one, and this forgives uneven ones without closing a real arc.
const WIDEST_CLOSING_GAP: f64 = 2.0;

/// A receiver on a circle.
#[derive(Clone, Copy)]
pub struct Member {
    /// The index of the receiver among those of its kind.
    pub receiver: usize,
    /// The angle from the circle's [origin](Circle::origin), in radians.
    pub angle: f64,
    /// The way from the circle's centre to the receiver.
    pub arm: Point,
}

/// Receivers on a circle, or on an arc of one.
pub struct Circle {
    /// The receivers, by increasing angle.
    pub members: Vec<Member>,
    /// The receiver from which the angles count.
    pub origin: usize,
    /// Whether the receivers go all the way round, and do not only form an arc.
    pub is_whole: bool,
}

impl Circle {
    /// The circle through all receivers of a `kind`, or else each that one table of the scene gave.
    pub fn all(scene: &Scene, kind: Kind) -> Vec<Self> {
        let points = kind.points(scene);
        if let Some(circle) = Self::through(&points, 0..points.len()) {
            return vec![circle];
        }
        let groups = kind.groups(scene).iter().cloned();
        groups.filter_map(|group| Self::through(&points, group)).take(MOST_CIRCLES).collect()
    }

    /// The circle through one `group` of the `receivers`, if they lie on one.
    fn through(receivers: &[Point], group: Range<usize>) -> Option<Self> {
        let points = receivers.get(group.clone()).filter(|points| points.len() >= LEAST_MEMBERS)?;

        // The circle through the ends of two chords a and b has its centre at
        // (|a|² b − |b|² a) × (a × b) / (2 |a × b|²) from their common end.
        let [a, b] = widest_chords(points)?;
        let normal = cross(a, b);
        let offset = cross(add_scaled(scale(b, dot(a, a)), -dot(b, b), a), normal);
        let centre = add(points[0], scale(offset, 0.5 / dot(normal, normal)));
        let axis = unit(normal)?;
        let radius = distance(points[0], centre);
        if radius >= LARGEST_RADIUS * norm(b) {
            return None;
        }

        let first_arm = sub(points[0], centre);
        let quarter_turn = cross(axis, first_arm);
        let mut members = Vec::new();
        for (receiver, &point) in group.zip(points) {
            let arm = sub(point, centre);
            let is_on_circle = dot(arm, axis).hypot(norm(arm) - radius) < TOLERANCE * radius;
            if !is_on_circle {
                return None;
            }
            let angle = dot(arm, quarter_turn).atan2(dot(arm, first_arm));
            members.push(Member { receiver, angle: (angle + ANGLE_SLACK).rem_euclid(TAU), arm });
        }

        members.sort_by(|a, b| a.angle.total_cmp(&b.angle));
        let widest_gap = WIDEST_CLOSING_GAP * TAU / members.len() as f64;
        let is_whole = TAU - members.last()?.angle < widest_gap;
        Some(Self { origin: members[0].receiver, members, is_whole })
    }

    /// The circle with its angles counted from one `member`, up to half a turn each way if it is
    /// whole.
    pub fn counted_from(mut self, member: Member) -> Self {
        for Member { angle, .. } in &mut self.members {
            *angle -= member.angle;
            if self.is_whole {
                *angle = (*angle + PI + ANGLE_SLACK).rem_euclid(TAU) - PI;
            }
        }

        self.members.sort_by(|a, b| a.angle.total_cmp(&b.angle));
        Self { origin: member.receiver, ..self }
    }
}

/// Two chords from the first point: to some later one, and to the one halfway there. They are those
/// that span the largest triangle, which fixes the circle best.
fn widest_chords(points: &[Point]) -> Option<[Point; 2]> {
    let area = |&[a, b]: &[Point; 2]| norm(cross(a, b));
    let pairs = (2..points.len()).map(|last| [last / 2, last].map(|k| sub(points[k], points[0])));
    pairs.max_by(|one, other| area(one).total_cmp(&area(other)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_offset_arc_has_its_angles() {
        let angle = |k: usize| 0.4 * k as f64;
        let point = |k| [5.0, 1.0 + 2.0 * angle(k).cos(), 2.0 * angle(k).sin()];
        let arc: Vec<Point> = (0..7).map(point).collect();

        let circle = Circle::through(&arc, 0..7).unwrap();
        assert!(!circle.is_whole);
        for member in circle.members {
            assert!((member.angle - angle(member.receiver)).abs() < 1e-8);
        }
    }

    #[test]
    fn a_line_is_no_circle() {
        let line: Vec<Point> = (0..7).map(|k| scale([0.1, 0.7, 0.3], f64::from(k))).collect();
        assert!(Circle::through(&line, 0..7).is_none());
    }
}
