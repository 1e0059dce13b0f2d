//! Mending T-junctions, where corners of some facets lie on a side of another.

use std::collections::BTreeMap;

use super::Error;
use super::edges::{Side, edges, open_sides, sides};
use super::soup::{RawFacet, Soup};
use super::weld::{CLOSE, size};
use crate::spatial::BallTree;
use crate::vector::{cross, distance, dot, norm, sub};
use crate::{Ball, Point};

/// A point is never on a side if it is farther from it than this fraction of the side's length.
const STRAIGHT: f64 = 0.02;

/// How far rounding may have moved a vertex off a side: that of six significant digits or of six
/// decimals, in the vertex and in the side's ends. It is at most a thousandth of the mesh's size.
pub fn rounding(soup: &Soup) -> f64 {
    let largest = soup.first_corners().flatten().fold(0.0, |largest: f64, x| largest.max(x.abs()));
    let size = size(soup);
    (2e-5 * largest).max(2e-6).max(CLOSE * size).min(1e-3 * size)
}

/// Drops the triangles thinner than `reach` that lie at a faulty edge, or next to another such,
/// and returns how many. Cutting a polygon with a corner on a straight side leaves them.
pub fn drop_slivers(soup: &mut Soup, reach: f64) -> usize {
    let is_sliver = |facet: &RawFacet| {
        let (1, &[a, b, c]) = (facet.degree, facet.corners()) else { return false };
        let [a, b, c] = [a, b, c].map(|corner| soup.point(corner));
        let length = distance(a, b).max(distance(b, c)).max(distance(c, a));
        norm(cross(sub(b, a), sub(c, a))) <= length * reach.min(STRAIGHT * length)
    };
    let sides = sides(soup);
    let mut is_dropped = vec![false; soup.facets.len()];
    let mut suspects: Vec<usize> =
        edges(&sides).filter(|edge| edge.len() != 2).flatten().map(Side::facet).collect();
    while let Some(suspect) = suspects.pop() {
        if is_dropped[suspect] || !is_sliver(&soup.facets[suspect]) {
            continue;
        }
        is_dropped[suspect] = true;
        let corners = soup.facets[suspect].corners();
        for [a, b] in [0, 1, 2].map(|k| [corners[k], corners[(k + 1) % 3]]) {
            let ends = [a.min(b), a.max(b)];
            let edge = &sides[sides.partition_point(|side| side.ends < ends)..];
            suspects.extend(edge.iter().take(2).filter(|side| side.ends == ends).map(Side::facet));
        }
    }
    let mut verdicts = is_dropped.iter();
    soup.facets.retain(|_| verdicts.next() == Some(&false));
    is_dropped.len() - soup.facets.len()
}

/// Cuts each flat facet at the loose vertices within `reach` of its open sides, and returns how
/// many junctions that mends.
pub fn split_at_junctions(soup: &mut Soup, reach: f64) -> Result<usize, Error> {
    let junctions = find_junctions(soup, reach)?;
    let count = junctions.values().flatten().map(Vec::len).sum();
    for (index, on_sides) in junctions {
        let RawFacet { parts, .. } = soup.facets[index];
        let triangles = cut(soup, soup.facets[index].corners(), &on_sides);
        soup.facets[index] = RawFacet::flat(&triangles[0], parts);
        triangles[1..].iter().try_for_each(|part| soup.add_facet(RawFacet::flat(part, parts)))?;
    }
    Ok(count)
}

/// For each facet that has any, the vertices on each of its sides, in order around it.
fn find_junctions(soup: &Soup, reach: f64) -> Result<BTreeMap<usize, [Vec<u32>; 4]>, Error> {
    let (open, mut budget) = (open_sides(soup), soup.budget);
    let mut loose: Vec<u32> = open.iter().flat_map(|side| side.ends).collect();
    loose.sort_unstable();
    loose.dedup();
    budget.charge(loose.len(), 250)?;
    let ball = |&vertex: &u32| Ball { centre: soup.point(vertex), radius: 0.0 };
    let tree = BallTree::new(&loose.iter().map(ball).collect::<Vec<_>>());

    let (mut junctions, mut count) = (BTreeMap::<usize, [Vec<u32>; 4]>::new(), 0);
    for side in open.iter().filter(|side| soup.facets[side.facet()].degree == 1) {
        let corners = soup.facets[side.facet()].corners();
        let ends = [0, 1].map(|k| soup.point(corners[(side.index() + k) % corners.len()]));
        let reach = reach.min(STRAIGHT * distance(ends[0], ends[1]));
        let mut found = Vec::new();
        tree.search(
            |ball| foot(ends, ball.centre).1 <= ball.radius + reach,
            |k| found.push((foot(ends, soup.point(loose[k])).0, loose[k])),
        );
        found.retain(|(along, vertex)| 0.0 < *along && *along < 1.0 && !corners.contains(vertex));
        if !found.is_empty() {
            count += found.len();
            budget.admit_facets(soup.facets.len() + count)?;
            budget.charge(found.len(), 250)?;
            found.sort_by(|a, b| a.0.total_cmp(&b.0));
            junctions.entry(side.facet()).or_default()[side.index()] =
                found.into_iter().map(|(_, vertex)| vertex).collect();
        }
    }
    Ok(junctions)
}

/// How far along a segment its nearest point to `point` is, from 0 to 1, and how far from `point`.
fn foot([from, to]: [Point; 2], point: Point) -> (f64, f64) {
    let (side, arm) = (sub(to, from), sub(point, from));
    let along = (dot(arm, side) / dot(side, side)).clamp(0.0, 1.0);
    (along, distance(arm, side.map(|x| along * x)))
}

/// Triangles that cover a facet and have a corner at each vertex on its sides. Each cut runs to the
/// opposite corner, so no triangle lies along a side.
fn cut(soup: &Soup, corners: &[u32], on_sides: &[Vec<u32>; 4]) -> Vec<[u32; 3]> {
    let length = |a: u32, b: u32| distance(soup.point(a), soup.point(b));
    let corner = |k: usize| corners[k % corners.len()];
    let side = |k: usize| &on_sides[k % corners.len()][..];
    let mut waiting = match *corners {
        [a, b, c, d] => {
            let first = usize::from(length(b, d) < length(a, c));
            let half = |k| ([k, k + 1, k + 2].map(corner), [side(k), side(k + 1), &[]]);
            vec![half(first), half(first + 2)]
        }
        _ => vec![([0, 1, 2].map(corner), [0, 1, 2].map(side))],
    };
    let mut triangles = Vec::new();
    while let Some((mut corners, mut sides)) = waiting.pop() {
        let span = |&k: &usize| length(corners[k], corners[(k + 1) % 3]);
        let divided = (0..3).filter(|&k| !sides[k].is_empty());
        let Some(longest) = divided.max_by(|a, b| span(a).total_cmp(&span(b))) else {
            triangles.push(corners);
            continue;
        };
        corners.rotate_left(longest);
        sides.rotate_left(longest);
        let ([a, b, c], [on_ab, on_bc, on_ca]) = (corners, sides);
        let middle = on_ab.len() / 2;
        waiting.push(([a, on_ab[middle], c], [&on_ab[..middle], &[], on_ca]));
        waiting.push(([on_ab[middle], b, c], [&on_ab[middle + 1..], on_bc, &[]]));
    }
    triangles
}
