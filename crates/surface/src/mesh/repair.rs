//! From loose facets to closed shells that face outward: the repairs, in their order.

mod closure;
mod edges;
mod junctions;
mod nesting;
mod orient;
mod redundant;
mod tolerance;
mod weld;

use super::facet::Facet;
use super::shells::Making;
use super::soup::{Holes, InnerShells, LooseFacets, Soup};
use super::{Error, Mesh, Repair};
use closure::Closed;
use orient::Oriented;
pub use weld::{weld_close, weld_equal};

/// How often each repair was made.
#[derive(Default)]
struct Counts {
    assumed_complete: usize,
    welded: usize,
    empty: usize,
    repeated: usize,
    junctions: usize,
    inner_shells: usize,
    flipped: usize,
}

impl Counts {
    /// The repairs that were made at all.
    fn into_repairs(self) -> Vec<Repair> {
        let mut repairs = Vec::new();
        let mut report = |kind: fn(usize) -> Repair, count: usize| {
            if count > 0 {
                repairs.push(kind(count));
            }
        };

        report(Repair::AssumedComplete, self.assumed_complete);
        report(Repair::Welded, self.welded);
        report(Repair::DroppedEmpty, self.empty);
        report(Repair::DroppedRepeated, self.repeated);
        report(Repair::MendedJunctions, self.junctions);
        report(Repair::DroppedInnerShells, self.inner_shells);
        report(Repair::Flipped, self.flipped);
        repairs
    }
}

/// Makes a mesh of the facets that were read, or says why they bound no solid.
pub fn repair(mut soup: Soup) -> Result<Mesh, Error> {
    let mut counts = Counts::default();
    if soup.is_end_missing {
        if soup.facets.is_empty() {
            return Err(Error::Truncated("a facet"));
        }
        counts.assumed_complete = soup.facets.len();
    }

    counts.welded = weld::weld_equal(&mut soup);
    let oriented = close(&mut soup, &mut counts).and_then(orient::orient);
    let (mut shells, making) = match oriented {
        Ok(shells) => (shells, Making::Repaired),
        Err(fault) => kept_loose(explained(fault, &soup), &soup)?,
    };
    let Soup { parts, budget, rules, mends, .. } = soup;

    counts.empty += shells.empty_facets;
    if rules.inner_shells == InnerShells::Dropped {
        counts.inner_shells = nesting::drop_inner_shells(&mut shells, budget)?;
    }
    counts.flipped = shells.flips.iter().sum();

    let mesh = Mesh {
        parts: parts.finish(shells.facets.iter().map(|facet| facet.parts)),
        facets: shells.facets,
        repairs: counts.into_repairs(),
        openings: shells.openings,
        mends,
        making,
    };
    budget.admit(mesh.footprint())?;
    Ok(mesh)
}

/// The facets as they are, if the rules allow that and the `fault` is only in how they meet.
///
/// A file that seems to lack facets is still refused, since no mending could restore those.
fn kept_loose(fault: Error, soup: &Soup) -> Result<(Oriented, Making), Error> {
    let near = match fault {
        _ if soup.rules.loose_facets == LooseFacets::Refused => return Err(fault),
        Error::Open { near, .. } | Error::NonManifold { near, .. } => near,
        Error::Crack(near) | Error::NoInside(near) => near,
        _ => return Err(fault),
    };

    let facets = soup.facets.iter().map(|raw| Facet::new(raw, &soup.vertices)).collect();
    let as_given = Oriented { facets, flips: Vec::new(), empty_facets: 0, openings: Vec::new() };
    Ok((as_given, Making::Loose(near)))
}

/// Adds the likely cause to the fault of an open surface, if the file shows one.
fn explained(fault: Error, soup: &Soup) -> Error {
    match (fault, soup.incompleteness) {
        (Error::Open { count, near }, Some(cause)) => Error::Incomplete { count, near, cause },
        (fault, _) => fault,
    }
}

/// Repairs the facets until two meet at each edge.
///
/// T-junctions are mended only if the surface does not close without that, so that the facets of a
/// sound mesh stay as its file has them.
fn close(soup: &mut Soup, counts: &mut Counts) -> Result<Closed, Error> {
    tidy(soup, tolerance::for_welding(soup), counts)?;
    let mut fault = match Closed::new(soup, Holes::Refused) {
        Err(fault @ (Error::Open { .. } | Error::NonManifold { .. })) => fault,
        closed_or_hopeless => return closed_or_hopeless,
    };

    // The least tolerance that closes the surface disturbs its fine features the least.
    for reach in tolerance::for_junctions(soup) {
        tidy(soup, reach, counts)?;
        counts.empty += junctions::drop_slivers(soup, reach);
        counts.junctions += junctions::split_at_junctions(soup, reach)?;

        match Closed::new(soup, Holes::Refused) {
            Ok(closed) => return Ok(closed),
            // The fault that is reported should be one that could not be mended.
            Err(remaining) if is_milder(&remaining, &fault) => fault = remaining,
            Err(_) => {}
        }
    }

    match soup.rules.holes {
        Holes::Allowed => Closed::new(soup, Holes::Allowed),
        Holes::Refused => Err(fault),
    }
}

/// Whether a fault is nearer to a closed surface than an earlier one. Any edge with too many facets
/// is worse than all edges with too few.
fn is_milder(fault: &Error, earlier: &Error) -> bool {
    use Error::{NonManifold, Open};

    match (fault, earlier) {
        (Open { .. }, NonManifold { .. }) => true,
        (Open { count, .. }, Open { count: before, .. })
        | (NonManifold { count, .. }, NonManifold { count: before, .. }) => count < before,
        _ => false,
    }
}

/// Welds the loose corners within `reach` of each other, and drops the facets that add nothing.
fn tidy(soup: &mut Soup, reach: f64, counts: &mut Counts) -> Result<(), Error> {
    counts.welded += weld::weld_close(soup, reach)?;
    counts.empty += redundant::drop_collapsed(soup);
    counts.repeated += redundant::drop_repeated(soup)?;
    Ok(())
}
