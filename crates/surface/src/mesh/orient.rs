//! Joining facets across their edges into shells that face outward.

use super::Error;
use super::edges::{Side, edges, sides};
use super::facet::Facet;
use super::soup::Soup;
use crate::Point;
use crate::vector::{distance, dot, norm, scale, sub};

/// A facet whose height is below this fraction of its length has no area. Mesh files in single
/// precision hold about seven digits.
const FLAT: f64 = 1e-7;

/// Facets of which exactly two meet at each edge, but for any open ones.
pub struct Closed {
    facets: Vec<Facet>,
    is_empty: Vec<bool>,
    sides: Vec<Side>,
    open: Vec<Side>,
}

/// Numbered shells that face outward.
pub struct Oriented {
    pub facets: Vec<Facet>,
    /// For each shell, how many of its facets were turned.
    pub flips: Vec<usize>,
    /// How many facets were dropped for having no area.
    pub empty: usize,
    /// Points along the open sides.
    pub openings: Vec<Point>,
}

#[derive(Clone, Copy)]
struct Neighbour {
    facet: u32,
    faces_same_way: bool,
}

/// The facet across each side.
type Neighbours = [Option<Neighbour>; 4];

impl Closed {
    pub fn new(soup: &Soup, may_be_open: bool) -> Result<Self, Error> {
        let facets: Vec<Facet> =
            soup.facets.iter().map(|raw| Facet::new(raw, &soup.vertices)).collect();
        let mut sides = sides(soup);
        // A flat sliver may be all that closes the gap at a T-junction, so it stays for the check,
        // unless it is attached to no facet that has an area.
        let is_empty: Vec<bool> = facets.iter().map(has_no_area).collect();
        let mut stray = vec![false; facets.len()];
        for side in edges(&sides).filter(|edge| edge.len() != 2).flatten() {
            stray[side.facet()] = is_empty[side.facet()];
        }
        sides.retain(|side| !stray[side.facet()]);
        if is_empty.iter().all(|&empty| empty) {
            return Err(Error::Empty);
        }
        let faulty = |is_faulty: fn(usize) -> bool| {
            let mut faulty = edges(&sides).filter(|edge| is_faulty(edge.len()));
            faulty.next().map(|first| (1 + faulty.count(), along(&first[0], &facets, 0.5)))
        };
        if let Some((count, near)) = faulty(|sides| sides > 2) {
            return Err(Error::NonManifold { count, near });
        }
        if let Some((count, near)) = faulty(|sides| sides == 1).filter(|_| !may_be_open) {
            return Err(Error::Open { count, near });
        }
        let open: Vec<Side> =
            edges(&sides).filter(|edge| edge.len() == 1).map(|edge| edge[0]).collect();
        sides.retain(|side| open.binary_search(side).is_err());
        Ok(Self { facets, is_empty, sides, open })
    }

    pub fn orient(self) -> Result<Oriented, Error> {
        let Self { mut facets, is_empty, sides, open } = self;
        let points =
            |side| [0.5, 0.0, 0.25, 0.75, 1.0].map(|fraction| along(side, &facets, fraction));
        let openings = open.iter().flat_map(points).collect();
        let mut is_open = vec![false; facets.len()];
        open.iter().for_each(|side| is_open[side.facet()] = true);
        let neighbours = neighbours(sides, &facets)?;
        let flips = turn_outward(&mut facets, &neighbours, &is_empty, &is_open)?;
        let mut verdicts = is_empty.iter();
        facets.retain(|_| verdicts.next() == Some(&false));
        Ok(Oriented { empty: is_empty.len() - facets.len(), facets, flips, openings })
    }
}

fn has_no_area(facet: &Facet) -> bool {
    let length = |ends: [quadrature::Point; 2]| {
        distance(facet.frame(ends[0]).position, facet.frame(ends[1]).position)
    };
    norm(facet.area_vector()) <= FLAT * facet.shape.sides().map(length).fold(0.0, f64::max).powi(2)
}

/// The point at `fraction` of the way along a side, from its lesser vertex.
fn along(side: &Side, facets: &[Facet], fraction: f64) -> Point {
    let facet = &facets[side.facet()];
    let corners = facet.shape.corners();
    let (from, to) = (corners[side.index()], corners[(side.index() + 1) % corners.len()]);
    let fraction = if side.ascending { fraction } else { 1.0 - fraction };
    facet.frame([0, 1].map(|k| from[k] + fraction * (to[k] - from[k]))).position
}

fn neighbours(sides: Vec<Side>, facets: &[Facet]) -> Result<Vec<Neighbours>, Error> {
    let mut neighbours = vec![[None; 4]; facets.len()];
    for [a, b] in sides.as_chunks().0 {
        let (point, length) =
            (along(a, facets, 0.4), distance(along(a, facets, 0.0), along(a, facets, 1.0)));
        if distance(point, along(b, facets, 0.4)) > 1e-4 * length + 1e-14 * norm(point) {
            return Err(Error::Crack(point));
        }
        let faces_same_way = a.ascending != b.ascending;
        for (own, other) in [(a, b), (b, a)] {
            neighbours[own.facet()][own.index()] =
                Some(Neighbour { facet: other.facet() as u32, faces_same_way });
        }
    }
    Ok(neighbours)
}

/// Numbers the shells and turns their facets outward, or in an open shell like most of the others. Returns how many were turned in each.
fn turn_outward(
    facets: &mut [Facet],
    neighbours: &[Neighbours],
    is_empty: &[bool],
    is_open: &[bool],
) -> Result<Vec<usize>, Error> {
    let centre = |facet: &Facet| facet.frame(facet.shape.centre()).position;
    let mut like_seed: Vec<Option<bool>> = vec![None; facets.len()];
    let mut flips = Vec::new();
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
            for neighbour in neighbours[index].iter().flatten() {
                let wanted = like == neighbour.faces_same_way;
                match like_seed[neighbour.facet as usize].replace(wanted) {
                    None => members.push((neighbour.facet as usize, wanted)),
                    Some(found) if found != wanted => return Err(Error::NoInside(origin)),
                    Some(_) => {}
                }
            }
        }
        if members.iter().any(|&(index, _)| is_open[index]) {
            volume =
                members.iter().map(|&(_, like)| if like { 1.0 } else { -1.0 }).sum::<f64>() + 0.5;
        } else if volume.abs() <= 1e-9 * area.powf(1.5) {
            return Err(Error::NoInside(origin));
        }
        let mut turned = 0;
        for (index, like) in members {
            facets[index].shell = flips.len() as u32;
            if like != (volume > 0.0) {
                facets[index].flip();
                turned += usize::from(!is_empty[index]);
            }
        }
        flips.push(turned);
    }
    Ok(flips)
}
