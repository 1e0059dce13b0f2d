//! From loose facets to closed shells that face outward: the repairs, in their order.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use quadrature::Shape;

use super::junctions::{drop_slivers, rounding, split_at_junctions};
use super::nesting::depths;
use super::orient::{Closed, Oriented};
use super::soup::{RawFacet, Soup};
use super::weld::{CLOSE, size, weld_close, weld_equal};
use super::{Error, Mesh, Repair};

/// How often each repair was made before the surface closed.
#[derive(Default)]
struct Counts {
    welded: usize,
    empty: usize,
    repeated: usize,
    junctions: usize,
}

pub fn repair(mut soup: Soup) -> Result<Mesh, Error> {
    let facets_read = if soup.is_end_missing { soup.facets.len() } else { 0 };
    let mut counts = Counts { welded: weld_equal(&mut soup), ..Counts::default() };
    let closed =
        close(&mut soup, &mut counts).map_err(|error| match (error, soup.incompleteness) {
            (Error::Open { count, near }, Some(cause)) => Error::Incomplete { count, near, cause },
            (Error::Empty, _) if soup.is_end_missing && facets_read == 0 => {
                Error::Truncated("a facet")
            }
            (error, _) => error,
        })?;
    let Soup { parts, budget, .. } = soup;
    let mut shells = closed.orient()?;
    let depths = depths(&shells.facets, shells.flips.len(), budget)?;
    let inner = keep_outermost(&mut shells, &depths);

    let Oriented { facets, flips, empty, openings } = shells;
    let made = |kind: fn(usize) -> Repair, count| (count > 0).then(|| kind(count));
    let repairs = [
        made(Repair::AssumedComplete, facets_read),
        made(Repair::Welded, counts.welded),
        made(Repair::DroppedEmpty, counts.empty + empty),
        made(Repair::DroppedRepeated, counts.repeated),
        made(Repair::MendedJunctions, counts.junctions),
        made(Repair::DroppedInnerShells, inner),
        made(Repair::Flipped, flips.iter().sum()),
    ];
    let parts = parts.finish(facets.iter().map(|facet| facet.parts));
    let mesh = Mesh { facets, repairs: repairs.into_iter().flatten().collect(), parts, openings };
    budget.admit(mesh.footprint())?;
    Ok(mesh)
}

/// Mends T-junctions only if the surface does not close without that, so that the facets of a
/// sound mesh stay as its file has them.
fn close(soup: &mut Soup, counts: &mut Counts) -> Result<Closed, Error> {
    tidy(soup, CLOSE * size(soup), counts)?;
    let mut fault = match Closed::new(soup, false) {
        Err(fault @ (Error::Open { .. } | Error::NonManifold { .. })) => fault,
        settled => return settled,
    };
    // The least tolerance that closes the surface disturbs its fine features the least.
    let rounding = rounding(soup);
    for reach in [0.02 * rounding, rounding] {
        tidy(soup, reach, counts)?;
        counts.empty += drop_slivers(soup, reach);
        counts.junctions += split_at_junctions(soup, reach)?;
        match Closed::new(soup, false) {
            Ok(closed) => return Ok(closed),
            // The fault that is reported should be one that could not be mended.
            Err(left) if faulty_edges(&left) < faulty_edges(&fault) => fault = left,
            Err(_) => {}
        }
    }
    if soup.may_be_open { Closed::new(soup, true) } else { Err(fault) }
}

/// The edges with too many facets, then those with too few.
fn faulty_edges(fault: &Error) -> [usize; 2] {
    match *fault {
        Error::NonManifold { count, .. } => [count, 0],
        Error::Open { count, .. } => [0, count],
        _ => [usize::MAX; 2],
    }
}

fn tidy(soup: &mut Soup, reach: f64, counts: &mut Counts) -> Result<(), Error> {
    counts.welded += weld_close(soup, reach)?;
    counts.empty += drop_collapsed(soup);
    counts.repeated += drop_repeated(soup)?;
    Ok(())
}

/// A facet's different corners in order, filled up with `u32::MAX`.
fn distinct(facet: &RawFacet) -> [u32; 4] {
    let mut distinct = [u32::MAX; 4];
    for (k, corner) in facet.corners().iter().enumerate() {
        if !distinct.contains(corner) {
            distinct[k] = *corner;
        }
    }
    distinct.sort_unstable();
    distinct
}

/// Drops facets with fewer than three corners, and makes triangles of flat ones with three.
fn drop_collapsed(soup: &mut Soup) -> usize {
    let before = soup.facets.len();
    soup.facets.retain(|facet| distinct(facet)[2] != u32::MAX);
    for facet in
        soup.facets.iter_mut().filter(|facet| facet.shape == Shape::Square && facet.degree == 1)
    {
        let corners = facet.corners();
        if let Some(k) = (0..4).find(|&k| corners[k] == corners[(k + 1) % 4]) {
            *facet = RawFacet::flat(&[&corners[..k], &corners[k + 1..]].concat(), facet.parts);
        }
    }
    before - soup.facets.len()
}

/// Gmsh 2.2 lists a facet once for each of its groups, so the groups of repeats are merged.
fn drop_repeated(soup: &mut Soup) -> Result<usize, Error> {
    let before = soup.facets.len();
    let (mut seen, mut kept) = (HashMap::<[u32; 4], u32>::with_capacity(before), 0);
    for index in 0..before {
        match seen.entry(distinct(&soup.facets[index])) {
            Entry::Occupied(first) => {
                let first = *first.get() as usize;
                let both = [first, index].map(|k| soup.facets[k].parts);
                soup.facets[first].parts = soup.parts.union(both, &mut soup.budget)?;
            }
            Entry::Vacant(slot) => {
                slot.insert(kept as u32);
                soup.facets.swap(kept, index);
                kept += 1;
            }
        }
    }
    soup.facets.truncate(kept);
    Ok(before - kept)
}

/// Drops the shells that sound from outside cannot reach, and returns how many.
fn keep_outermost(shells: &mut Oriented, depths: &[usize]) -> usize {
    let mut flips = Vec::new();
    let renumber = |(&depth, &turned): (&usize, &usize)| {
        let number = flips.len() as u32;
        flips.extend((depth == 0).then_some(turned));
        number
    };
    let numbers: Vec<u32> = depths.iter().zip(&shells.flips).map(renumber).collect();
    shells.facets.retain(|facet| depths[facet.shell as usize] == 0);
    shells.facets.shrink_to_fit();
    shells.facets.iter_mut().for_each(|facet| facet.shell = numbers[facet.shell as usize]);
    shells.flips = flips;
    depths.len() - shells.flips.len()
}
