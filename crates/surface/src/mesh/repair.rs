//! From loose facets to closed shells that face outward.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use quadrature::Shape;

use super::facet::Facet;
use super::soup::Soup;
use super::weld::{weld_close, weld_equal};
use super::{Error, Mesh, Repair};
use crate::Point;
use crate::vector::{distance, dot, norm, scale, sub};

/// A facet whose height is below this fraction of its length has no area. Mesh files in single
/// precision hold about seven digits.
const FLAT: f64 = 1e-7;

/// One side of one facet.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Side {
    /// Its vertices, the lesser first.
    ends: [usize; 2],
    facet: usize,
    index: usize,
    ascending: bool,
}

pub fn repair(mut soup: Soup) -> Result<Mesh, Error> {
    let mut welded = weld_equal(&mut soup);
    let loose: Vec<usize> =
        edges(&sides(&soup)).filter(|edge| edge.len() == 1).flat_map(|edge| edge[0].ends).collect();
    welded += weld_close(&mut soup, &loose);
    let mut empty = drop_collapsed(&mut soup);
    let repeated = drop_repeated(&mut soup);

    let mut facets: Vec<Facet> =
        soup.facets.iter().map(|raw| Facet::new(raw, &soup.vertices)).collect();
    let mut sides = sides(&soup);
    // A flat sliver may be all that closes the gap at a T-junction, so it stays for the check,
    // unless it is attached to no facet that has an area.
    let is_empty: Vec<bool> = facets.iter().map(has_no_area).collect();
    let mut stray = vec![false; facets.len()];
    for side in edges(&sides).filter(|edge| edge.len() != 2).flatten() {
        stray[side.facet] = is_empty[side.facet];
    }
    sides.retain(|side| !stray[side.facet]);
    if is_empty.iter().all(|&empty| empty) {
        return Err(Error::Empty);
    }
    let neighbours = neighbours(&sides, &facets)?;
    let flips = orient(&mut facets, &neighbours, &is_empty)?;

    let mut keep = is_empty.iter().map(|empty| !empty);
    facets.retain(|_| keep.next() == Some(true));
    empty += is_empty.len() - facets.len();
    let counts = [welded, empty, repeated, flips];
    let kinds = [Repair::Welded, Repair::DroppedEmpty, Repair::DroppedRepeated, Repair::Flipped];
    let repairs = kinds
        .into_iter()
        .zip(counts)
        .filter(|(_, count)| *count > 0)
        .map(|(kind, count)| kind(count));
    Ok(Mesh { facets, repairs: repairs.collect(), parts: soup.parts })
}

/// Every side that has a length, sorted so that those of one edge are together.
fn sides(soup: &Soup) -> Vec<Side> {
    let mut sides = Vec::new();
    for (facet, corners) in soup.facets.iter().map(|facet| facet.corners()).enumerate() {
        for index in 0..corners.len() {
            let (a, b) = (corners[index], corners[(index + 1) % corners.len()]);
            sides.extend((a != b).then_some(Side {
                ends: [a.min(b), a.max(b)],
                facet,
                index,
                ascending: a < b,
            }));
        }
    }
    sides.sort_unstable();
    sides
}

fn edges(sides: &[Side]) -> impl Iterator<Item = &[Side]> {
    sides.chunk_by(|a, b| a.ends == b.ends)
}

fn distinct(corners: &[usize]) -> Vec<usize> {
    let mut corners = corners.to_vec();
    corners.sort_unstable();
    corners.dedup();
    corners
}

/// Drops facets with fewer than three corners, and makes triangles of flat ones with three.
fn drop_collapsed(soup: &mut Soup) -> usize {
    let before = soup.facets.len();
    soup.facets.retain(|facet| distinct(facet.corners()).len() >= 3);
    for facet in
        soup.facets.iter_mut().filter(|facet| facet.shape == Shape::Square && facet.degree == 1)
    {
        if let Some(k) = (0..4).find(|&k| facet.nodes[k] == facet.nodes[(k + 1) % 4]) {
            facet.nodes.remove(k);
            facet.shape = Shape::Triangle;
        }
    }
    before - soup.facets.len()
}

/// Gmsh 2.2 lists a facet once for each of its groups, so the groups of repeats are merged.
fn drop_repeated(soup: &mut Soup) -> usize {
    let all = std::mem::take(&mut soup.facets);
    let (before, mut seen) = (all.len(), HashMap::<Vec<usize>, usize>::new());
    for facet in all {
        match seen.entry(distinct(facet.corners())) {
            Entry::Occupied(first) => soup.facets[*first.get()].parts.extend(facet.parts),
            Entry::Vacant(slot) => {
                slot.insert(soup.facets.len());
                soup.facets.push(facet);
            }
        }
    }
    before - soup.facets.len()
}

fn has_no_area(facet: &Facet) -> bool {
    let length = |ends: [quadrature::Point; 2]| {
        distance(facet.frame(ends[0]).position, facet.frame(ends[1]).position)
    };
    norm(facet.area_vector()) <= FLAT * facet.shape.sides().map(length).fold(0.0, f64::max).powi(2)
}

/// The point at `fraction` of the way along a side, from its lesser vertex.
fn along(side: &Side, facets: &[Facet], fraction: f64) -> Point {
    let facet = &facets[side.facet];
    let corners = facet.shape.corners();
    let (from, to) = (corners[side.index], corners[(side.index + 1) % corners.len()]);
    let fraction = if side.ascending { fraction } else { 1.0 - fraction };
    facet.frame([0, 1].map(|k| from[k] + fraction * (to[k] - from[k]))).position
}

#[derive(Clone, Copy)]
struct Neighbour {
    facet: usize,
    faces_same_way: bool,
}

fn neighbours(sides: &[Side], facets: &[Facet]) -> Result<Vec<Vec<Neighbour>>, Error> {
    let faulty = |is_faulty: fn(usize) -> bool| {
        let mut faulty = edges(sides).filter(|edge| is_faulty(edge.len()));
        faulty.next().map(|first| (1 + faulty.count(), along(&first[0], facets, 0.5)))
    };
    if let Some((count, near)) = faulty(|sides| sides > 2) {
        return Err(Error::NonManifold { count, near });
    }
    if let Some((count, near)) = faulty(|sides| sides == 1) {
        return Err(Error::Open { count, near });
    }
    let mut neighbours = vec![Vec::new(); facets.len()];
    for [a, b] in sides.as_chunks().0 {
        let (point, length) =
            (along(a, facets, 0.4), distance(along(a, facets, 0.0), along(a, facets, 1.0)));
        if distance(point, along(b, facets, 0.4)) > 1e-4 * length + 1e-14 * norm(point) {
            return Err(Error::Crack(point));
        }
        let faces_same_way = a.ascending != b.ascending;
        neighbours[a.facet].push(Neighbour { facet: b.facet, faces_same_way });
        neighbours[b.facet].push(Neighbour { facet: a.facet, faces_same_way });
    }
    Ok(neighbours)
}

/// Numbers the shells and turns their facets outward. Returns how many facets were turned.
fn orient(
    facets: &mut [Facet],
    neighbours: &[Vec<Neighbour>],
    is_empty: &[bool],
) -> Result<usize, Error> {
    let centre = |facet: &Facet| facet.frame(facet.shape.centre()).position;
    let mut like_seed: Vec<Option<bool>> = vec![None; facets.len()];
    let (mut flips, mut shell) = (0, 0);
    for seed in 0..facets.len() {
        if like_seed[seed].is_some() || is_empty[seed] {
            continue;
        }
        let origin = centre(&facets[seed]);
        let (mut members, mut next) = (vec![(seed, true)], 0);
        let (mut volume, mut area) = (0.0, 0.0);
        like_seed[seed] = Some(true);
        while let Some(&(index, like)) = members.get(next) {
            next += 1;
            let area_vector = scale(facets[index].area_vector(), if like { 1.0 } else { -1.0 });
            volume += dot(area_vector, sub(centre(&facets[index]), origin)) / 3.0;
            area += norm(area_vector);
            for neighbour in &neighbours[index] {
                let wanted = like == neighbour.faces_same_way;
                match like_seed[neighbour.facet].replace(wanted) {
                    None => members.push((neighbour.facet, wanted)),
                    Some(found) if found != wanted => return Err(Error::NoInside(origin)),
                    Some(_) => {}
                }
            }
        }
        if volume.abs() <= 1e-9 * area.powf(1.5) {
            return Err(Error::NoInside(origin));
        }
        for (index, like) in members {
            facets[index].shell = shell;
            if like != (volume > 0.0) {
                facets[index].flip();
                flips += usize::from(!is_empty[index]);
            }
        }
        shell += 1;
    }
    Ok(flips)
}
