//! Doubts about a head's size, place, orientation and facets.
//!
//! The limits here are free choices: generous bounds on human heads, in metres. Tighter ones would
//! catch more slips, and warn of more heads that are right.

use std::ops::Range;

use tdie_solver::surface::vector::{add, bounds, distance, norm, sub};

use super::ears::FoundEar;
use super::facets::{Axis, Triangle, first_crossing};
use super::side::Side;

/// The distances between the ears, from a baby's to beyond any adult's.
const EAR_DISTANCES: Range<f64> = 0.08..0.22;
/// The largest angle between the y axis and the line through the ears, in degrees.
const MOST_TURN: f64 = 10.0;
/// The most that the distance between the ears can be, over the head's length.
const WIDEST_SHAPE: f64 = 1.1;
/// The least width of the back of the head, over that of its front, where the nose is.
const NARROWEST_BACK: f64 = 0.5;
/// The width of an end of the head is taken within this distance of its tip, which is less than a
/// nose is long.
const END_DEPTH: f64 = 0.012;
/// The ends of the head are sought within this height of the ears, which leaves out the shoulders.
const END_HEIGHT: f64 = 0.05;
/// The largest distance between the origin and the point midway between the ears.
const MOST_OFFSET: f64 = 0.015;
/// The largest distance between the origin and the middle of the head's length. Ears lie near that
/// middle, but not at it.
const MOST_OFFSET_ALONG: f64 = 0.04;
/// The largest area of an ear, in square metres. A canal's entrance has about 0.6 cm².
const LARGEST_EAR: f64 = 3e-4;

/// The facets of a pinna lie within this distance of its canal.
const PINNA_RADIUS: f64 = 0.02;
/// The most that the facets of one pinna can be wider than the other's, as a factor. A graded mesh
/// has 5 to 10, and the two sides of an even scan differ by a few percent.
const MOST_COARSENESS: f64 = 2.5;

/// A warning for each thing that looks wrong, if the ears on these `sides` are solved.
pub fn doubts(triangles: &[Triangle], ears: &[FoundEar; 2], sides: &[Side]) -> Vec<String> {
    let mut doubts = Vec::new();

    let width = distance(ears[0].centre, ears[1].centre);
    if !EAR_DISTANCES.contains(&width) {
        doubts.push(format!(
            "the ears are {:.0} mm apart, which no human's are: check the unit and the ears",
            1e3 * width
        ));
    }

    if let Some(sign) = sign_of_turn(triangles, ears) {
        doubts.push(format!(
            "the head looks turned, so the directions may be wrong. \
             The nose belongs on +x and the left ear on +y, but {sign}. Give the nose and both ears \
             to have it turned"
        ));
    }

    if let Some(sign) = sign_of_shift(triangles, ears) {
        doubts.push(format!(
            "the head looks off centre, so the distances and delays may be wrong. \
             The origin belongs between the ears, but {sign}"
        ));
    }

    for &side in sides {
        let ear = &ears[side.index()];
        if ear.area > LARGEST_EAR {
            doubts.push(format!(
                "the responses are means over the {:.0} cm² of {:?}, which is more than an ear \
                 canal: mark fewer or smaller facets",
                1e4 * ear.area,
                ear.part
            ));
        }

        let own = facet_width(triangles, ear);
        let other = facet_width(triangles, &ears[1 - side.index()]);
        if own > MOST_COARSENESS * other {
            doubts.push(format!(
                "the {side} ear has facets of {:.1} mm and the other of {:.1} mm, so its responses \
                 lack the pinna's detail: solve only the other ear, or give a mesh for each",
                1e3 * own,
                1e3 * other
            ));
        }
    }
    doubts
}

/// The mean width of the facets around an `ear`. The nearest facet counts even if it is far.
fn facet_width(triangles: &[Triangle], ear: &FoundEar) -> f64 {
    let gap = |triangle: &Triangle| {
        triangle.iter().map(|&corner| distance(corner, ear.centre)).fold(f64::INFINITY, f64::min)
    };
    let reach = triangles.iter().map(gap).fold(f64::INFINITY, f64::min).max(PINNA_RADIUS);

    let near = triangles.iter().filter(|triangle| gap(triangle) <= reach);
    let widths: Vec<f64> =
        near.map(|&[a, b, c]| (distance(a, b) + distance(b, c) + distance(c, a)) / 3.0).collect();
    widths.iter().sum::<f64>() / widths.len() as f64
}

/// What suggests that the head is turned, if anything does.
fn sign_of_turn(triangles: &[Triangle], [left, right]: &[FoundEar; 2]) -> Option<String> {
    let across = sub(left.centre, right.centre);
    let width = norm(across);
    let turn = (across[1] / width).acos().to_degrees();

    if turn > MOST_TURN {
        Some(format!("the line from the right ear to the left is {turn:.0}° from +y"))
    } else if ends(triangles).is_some_and(|[front, back]| width > WIDEST_SHAPE * (front + back)) {
        Some("it is wider along y than long along x".to_owned())
    } else if width_of_end(triangles, -1.0) < NARROWEST_BACK * width_of_end(triangles, 1.0) {
        Some("its pointed end is on −x".to_owned())
    } else {
        None
    }
}

/// What suggests that the head is off centre, if anything does.
fn sign_of_shift(triangles: &[Triangle], [left, right]: &[FoundEar; 2]) -> Option<String> {
    let offset = 0.5 * norm(add(left.centre, right.centre));
    let offset_along = ends(triangles).map(|[front, back]| 0.5 * (front - back).abs());

    if offset > MOST_OFFSET {
        Some(format!("it is {:.0} mm from there", 1e3 * offset))
    } else if offset_along.is_none_or(|offset| offset > MOST_OFFSET_ALONG) {
        Some("it is far from the middle along x".to_owned())
    } else {
        None
    }
}

/// The distances from the origin to the front and the back of the head, if the x axis meets both.
fn ends(triangles: &[Triangle]) -> Option<[f64; 2]> {
    Some([first_crossing(triangles, Axis::X, 1.0)?, first_crossing(triangles, Axis::X, -1.0)?])
}

/// The width of the head's end along x, on the side of `sign`, at about the height of the ears.
fn width_of_end(triangles: &[Triangle], sign: f64) -> f64 {
    let points = triangles.iter().flatten().copied().filter(|point| point[2].abs() < END_HEIGHT);
    let tip = points.clone().map(|point| sign * point[0]).fold(f64::MIN, f64::max);

    let [low, high] = bounds(points.filter(|point| sign * point[0] > tip - END_DEPTH));
    high[1] - low[1]
}

#[test]
fn only_a_coarse_ear_that_is_solved_draws_a_warning() {
    let ear = |y: f64| FoundEar {
        part: String::new(),
        around: None,
        centre: [0.0, y, 0.0],
        area: 1e-5,
        place: String::new(),
    };
    let facet = |y: f64, width: f64| [[0.0, y, 0.0], [width, y, 0.0], [0.0, y, width]];
    let triangles = [facet(0.07, 1e-3), facet(-0.07, 1e-2)];

    let is_doubted = |side| {
        let doubts = doubts(&triangles, &[ear(0.07), ear(-0.07)], &[side]);
        doubts.iter().any(|doubt| doubt.contains("has facets of"))
    };
    assert_eq!(Side::BOTH.map(is_doubted), [false, true]);
}
