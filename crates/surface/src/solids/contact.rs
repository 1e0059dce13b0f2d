//! Where two surfaces meet, by splitting pairs of pieces until a plane separates them.

use super::shell::Shell;
use crate::spatial::BallTree;
use crate::vector::{cross, distance, dot, sub, unit};
use crate::{Ball, Patch, Piece, Point};

/// Shells closer than this fraction of the smaller one's size touch. Mesh files in single precision
/// hold about seven digits.
const TOUCH: f64 = 1e-6;
/// Neighbouring patches of a shell always touch, so a self-intersection counts only if it is deeper
/// than this fraction of the shell's size.
const SELF_CROSSING: f64 = 1e-4;

/// A point where two shells touch or cross, or where one crosses itself.
pub(crate) fn find_contact(a: &Shell, b: &Shell) -> Option<Point> {
    if !a.is_near(b.bounds) && !b.is_near(a.bounds) {
        return None;
    }
    let same = std::ptr::eq(a, b);
    let clearance = a.size().min(b.size()) * if same { -SELF_CROSSING } else { TOUCH };
    let tree = BallTree::new(&b.facets.iter().map(|facet| facet.ball).collect::<Vec<_>>());
    let pieces: Vec<Piece> = b.facets.iter().map(|facet| Piece::whole(&facet.patch)).collect();
    for (index, facet) in a.facets.iter().enumerate() {
        let mut candidates = Vec::new();
        let reach = 1.1 * facet.ball.radius;
        tree.search(
            |ball: &Ball| ball.gap(facet.ball.centre) < reach + 0.1 * ball.radius,
            |k| candidates.push(k),
        );
        let own = Piece::whole(&facet.patch);
        for other in candidates.into_iter().filter(|&other| !same || other > index) {
            let patches = [&facet.patch, &b.facets[other].patch];
            if let Some(point) = contact_point(patches, [own, pieces[other]], clearance) {
                return Some(point);
            }
        }
    }
    None
}

fn contact_point(patches: [&Patch; 2], whole: [Piece; 2], clearance: f64) -> Option<Point> {
    let mut pairs = vec![whole];
    while let Some(pair) = pairs.pop() {
        let sags = pair.map(|piece| piece.sag() + twist(&piece));
        if is_separated(pair.map(|piece| piece.corners()), clearance + sags[0] + sags[1]) {
            continue;
        }
        let rougher = usize::from(sags[1] > sags[0]);
        if sags[rougher] < 0.25 * clearance.abs() {
            let smaller = usize::from(pair[1].ball().radius < pair[0].ball().radius);
            return Some(pair[smaller].ball().centre);
        }
        pairs.extend(pair[rougher].split(patches[rougher]).map(|part| {
            let mut pair = pair;
            pair[rougher] = part;
            pair
        }));
    }
    None
}

fn normal([a, b, c, d]: [Point; 4]) -> Point {
    cross(sub(c, a), sub(d, b))
}

/// How far the corners are from lying in one plane.
fn twist(piece: &Piece) -> f64 {
    let corners = piece.corners();
    let across = |normal| dot(normal, sub(corners[1], corners[0])).abs();
    unit(normal(corners)).map_or(distance(corners[0], corners[1]), across)
}

/// The separating-axis test: whether the polygons are more than `gap` apart along some axis.
fn is_separated(polygons: [[Point; 4]; 2], gap: f64) -> bool {
    let normals = polygons.map(normal);
    let sides = polygons.map(|corners| [0, 1, 2, 3].map(|k| sub(corners[(k + 1) % 4], corners[k])));
    let in_plane = (0..2).flat_map(|k| sides[k].map(|side| cross(side, normals[k])));
    let crossed = sides[0].into_iter().flat_map(|a| sides[1].map(|b| cross(a, b)));
    normals.into_iter().chain(in_plane).chain(crossed).filter_map(unit).any(|axis| {
        let [a, b] = polygons.map(|corners| {
            let along = corners.map(|corner| dot(sub(corner, polygons[0][0]), axis));
            [along.into_iter().fold(f64::MAX, f64::min), along.into_iter().fold(f64::MIN, f64::max)]
        });
        b[0] - a[1] > gap || a[0] - b[1] > gap
    })
}
