//! Pictures of a head from its two sides, with a ring around each ear.

use std::collections::{HashMap, HashSet};

use tdie_solver::Point;
use tdie_solver::surface::vector::{bounds, cross, distance, dot, sub, unit};

use super::facets::Triangle;
use super::grid::{CIRCLE_POINTS, circle_angle};
use super::head::Head;
use super::side::Side;
use crate::plot::{Axis, Figure, Frame, Ink, Layer, Stroke, Xy};

/// Corners within a cube of this share of the head's diagonal are drawn as one. A free choice: that
/// is about 3 mm, and a smaller cube shows more of the pinna in a larger page.
const DETAIL: f64 = 0.008;
/// A triangle is drawn if its normal has more than this towards the eye. A free choice: merging
/// corners tilts some a little away, and they would leave holes.
const LEAST_FACING: f64 = -0.1;

// These are free choices, which change only how the picture looks.
/// The direction of the light when the head is seen from the left: from the front and from above.
const LIGHT: Point = [0.35, 0.8, 0.48];
/// The lightness of a triangle in the shade, in percent.
const AMBIENT_LIGHTNESS: f64 = 45.0;
/// The lightness that full light adds, in percent.
const DIRECT_LIGHTNESS: f64 = 42.0;
/// The radius of the ring around an ear, in millimetres.
const RING_RADIUS: f64 = 5.0;

/// The head from the side of each ear that it solves.
pub fn side_views(head: &Head) -> Vec<Figure> {
    let triangles = simplified(&head.triangles);
    let view = |&side: &Side| side_view(&triangles, head.ears[side.index()].centre, side);
    head.sides.iter().map(view).collect()
}

/// The `triangles` from one `side`, with a ring around its `ear`.
fn side_view(triangles: &[Triangle], ear: Point, side: Side) -> Figure {
    let x_label = match side {
        Side::Left => "−x (mm)",
        Side::Right => "x (mm)",
    };
    let title = format!("The head from the {side}");
    let mut figure = Figure::new(title, Axis::linear(x_label), Axis::linear("z (mm)"));
    figure.frame = Frame::Equal;

    let nearness =
        |triangle: &Triangle| side.sign() * triangle.iter().map(|corner| corner[1]).sum::<f64>();
    let mut back_to_front = triangles.to_vec();
    back_to_front.sort_by(|a, b| nearness(a).total_cmp(&nearness(b)));
    figure.layers.extend(back_to_front.into_iter().filter_map(|triangle| shaded(triangle, side)));

    let [x, y] = projected(ear, side);
    let angles = (0..=CIRCLE_POINTS).map(|k| circle_angle(k).to_radians());
    let ring = angles.map(|angle| [x + RING_RADIUS * angle.cos(), y + RING_RADIUS * angle.sin()]);
    figure.curve(format!("{side} ear"), Stroke::Solid, Ink::Series(side.index()), ring);
    figure
}

/// Where a point in metres appears from one `side`, in millimetres.
fn projected([x, _, z]: Point, side: Side) -> Xy {
    [-side.sign() * 1e3 * x, 1e3 * z]
}

/// The shape of a triangle as it is seen from one `side`, unless it faces away.
fn shaded(triangle: Triangle, side: Side) -> Option<Layer> {
    let [a, b, c] = triangle;
    let normal = unit(cross(sub(b, a), sub(c, a)))?;
    if side.sign() * normal[1] <= LEAST_FACING {
        return None;
    }

    let light = [LIGHT[0], LIGHT[1] * side.sign(), LIGHT[2]];
    let lightness = AMBIENT_LIGHTNESS + DIRECT_LIGHTNESS * dot(normal, light).max(0.0);
    Some(Layer::Shape {
        corners: triangle.map(|corner| projected(corner, side)).to_vec(),
        fill: format!("hsl(30 15% {lightness:.0}%)"),
    })
}

/// Fewer triangles that look alike. All corners in one cube of a grid move to the first of them,
/// and triangles that then collapse or repeat are dropped.
fn simplified(triangles: &[Triangle]) -> Vec<Triangle> {
    let [low, high] = bounds(triangles.iter().flatten().copied());
    let cube_side = DETAIL * distance(low, high);
    let cube_of = |point: Point| point.map(|x| (x / cube_side).floor() as i64);

    let mut first_corners = HashMap::new();
    let mut seen = HashSet::new();
    let mut kept = Vec::new();
    for triangle in triangles {
        let [a, b, c] = triangle.map(cube_of);
        let collapses = a == b || b == c || c == a;
        if !collapses && seen.insert([a, b, c]) {
            kept.push(
                triangle.map(|corner| *first_corners.entry(cube_of(corner)).or_insert(corner)),
            );
        }
    }
    kept
}
