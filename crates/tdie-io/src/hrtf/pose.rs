//! Doubts about a head's size, place and orientation. The figures are generous bounds on human heads, in metres.

use tdie_solver::surface::vector::{add, bounds, norm, sub};

use super::ears::FoundEar;
use super::facets::{Triangle, first_crossing};

const EAR_DISTANCES: std::ops::Range<f64> = 0.08..0.22;
const MOST_TURN_DEGREES: f64 = 10.0;
const MOST_OFFSET: f64 = 0.015;
/// Ears lie near the middle of a head's length, but not at it.
const MOST_OFFSET_ALONG: f64 = 0.04;
/// An ear canal's entrance has about 0.6 cm².
const LARGEST_EAR: f64 = 3e-4;

/// The width of the head within 12 mm of its end along x, on the side of `sign`, at about the height of the ears.
fn width_of_end(triangles: &[Triangle], sign: f64) -> f64 {
    let points = || triangles.iter().flatten().copied().filter(|point| point[2].abs() < 0.05);
    let end = points().map(|point| sign * point[0]).fold(f64::MIN, f64::max);
    let [low, high] = bounds(points().filter(|point| sign * point[0] > end - 0.012));
    high[1] - low[1]
}

pub fn doubts(triangles: &[Triangle], ears: &[FoundEar; 2]) -> Vec<String> {
    let (across, middle) =
        (sub(ears[0].centre, ears[1].centre), add(ears[0].centre, ears[1].centre));
    let (width, offset) = (norm(across), 0.5 * norm(middle));
    let turn = (across[1] / width).acos().to_degrees();
    let ends = first_crossing(triangles, 0, 1.0).zip(first_crossing(triangles, 0, -1.0));
    let turned = "the head looks turned, so the directions may be wrong. The nose belongs on +x and the left ear on +y";
    let shifted = "the head looks off centre, so the distances and delays may be wrong. The origin belongs between the ears";
    let mut doubts = Vec::new();
    if !EAR_DISTANCES.contains(&width) {
        doubts.push(format!(
            "the ears are {:.0} mm apart, which no human's are: check the unit and the ears",
            1e3 * width
        ));
    }
    if turn > MOST_TURN_DEGREES {
        doubts.push(format!(
            "{turned}, but the line from the right ear to the left is {turn:.0}° from +y"
        ));
    } else if ends.is_some_and(|(front, back)| width > 1.1 * (front + back)) {
        doubts.push(format!("{turned}, but it is wider along y than long along x"));
    } else if width_of_end(triangles, -1.0) < 0.5 * width_of_end(triangles, 1.0) {
        doubts.push(format!("{turned}, but its pointed end is on −x"));
    }
    if offset > MOST_OFFSET {
        doubts.push(format!("{shifted}, but it is {:.0} mm from there", 1e3 * offset));
    } else if ends.is_none_or(|(front, back)| 0.5 * (front - back).abs() > MOST_OFFSET_ALONG) {
        doubts.push(format!("{shifted}, but it is far from the middle along x"));
    }
    let large = ears.iter().filter(|ear| ear.area > LARGEST_EAR);
    doubts.extend(large.map(|ear| format!("the responses are means over the {:.0} cm² of {:?}, which is more than an ear canal: mark fewer or smaller facets", 1e4 * ear.area, ear.part)));
    doubts
}
