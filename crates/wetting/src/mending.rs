//! From the facets of one mesh, in any state, to walls that face the fluid.
//!
//! No orientation is trusted. The fluid is the cell that reaches infinity, or in a room one of
//! those that do not.

mod crumbs;
mod folds;
mod holes;

use surface::mesh::Mend;
use surface::{Error, Plane, Point, Side};

use crate::contact::close_gaps;
use crate::edges::Edges;
use crate::fineness::Fineness;
use crate::frame::add_frame;
use crate::skin::Skin;
use crate::soup::{Soup, centroid};
use crate::space::{Flood, Space};
pub use crumbs::{CRUMB_SHARE, Crumbs, drop_flaps};
pub use holes::Holes;

/// The least volume of a room, over that of the largest cell in its mesh.
///
/// A free choice: with less, a source that is buried in the furniture would be taken to be meant.
const LEAST_ROOM: f64 = 0.1;

/// What all shapes lie among.
#[derive(Clone, Copy)]
pub struct Surroundings<'a> {
    pub planes: &'a [Plane],
    pub fineness: Fineness,
    /// Points that are meant to lie in the fluid.
    pub witnesses: &'a [Point],
}

/// What may be done to one mesh.
#[derive(Clone, Copy)]
pub struct Mending {
    pub fluid: Side,
    pub holes: Holes,
    pub crumbs: Crumbs,
}

/// The skin of a `soup` of loose faces, and what was mended in it.
pub fn mend(
    mut soup: Soup,
    mending: Mending,
    surroundings: Surroundings,
) -> Result<(Skin, Vec<Mend>), Error> {
    let Surroundings { planes, fineness, witnesses } = surroundings;

    let mut mends = folds::smooth(&mut soup);
    add_frame(&mut soup, planes);
    mends.extend(seal(&mut soup, mending.holes, planes, &fineness));

    let space = Space::new(&soup);
    let fluid = match mending.fluid {
        Side::Outward => space.open_cell(),
        Side::Inward => room(&space, witnesses)?,
    };

    let mut skin = Skin::new(&soup, &space, &Flood::new(&space, &[fluid]), planes);
    if mending.crumbs == Crumbs::Dropped && fineness.simplifies() {
        mends.extend(crumbs::drop_closed(&mut skin.walls, &fineness));
    }
    mends.extend(match mending.fluid {
        Side::Outward => drop_flaps(&mut skin),
        Side::Inward => crumbs::keep_as_sheets(&mut skin, &fineness),
    });
    Ok((skin, mends))
}

/// Closes the gaps of a `soup` that has its frame, and caps its `holes` in front of the `planes`.
pub fn seal(soup: &mut Soup, holes: Holes, planes: &[Plane], fineness: &Fineness) -> Vec<Mend> {
    let of_gaps = |soup: &mut Soup| close_gaps(soup, fineness).into_iter().map(|(_, mend)| mend);
    let mut mends: Vec<Mend> = of_gaps(soup).collect();

    let caps = holes::cap(soup, holes, planes);
    if !caps.is_empty() {
        mends.extend(caps);
        mends.extend(of_gaps(soup));
    }
    mends
}

/// The cell of a room's mesh that holds most of the `witnesses`, or else the largest.
fn room(space: &Space, witnesses: &[Point]) -> Result<usize, Error> {
    let open = space.open_cell();
    let depths = space.depths();
    let closed = || (0..depths.len()).filter(|&cell| cell != open && depths[cell].is_some());
    let largest = closed().map(|cell| space.volumes[cell]).fold(0.0, f64::max);

    // If the room leaks, only its furniture is closed, and its own walls lie in the open.
    let in_open = Flood::new(space, &[open]).sheets();
    let held = space.cells_at(witnesses);
    let votes = |cell: usize| held.iter().filter(|&&own| own == Some(cell)).count();
    let candidates = closed().filter(|&cell| space.volumes[cell] >= LEAST_ROOM * largest);
    let best = candidates.max_by(|&a, &b| {
        votes(a).cmp(&votes(b)).then(space.volumes[a].total_cmp(&space.volumes[b]))
    });

    match best {
        Some(cell) if votes(cell) > 0 || in_open.total_area().powf(1.5) < largest => Ok(cell),
        _ => Err(not_closed(&in_open)),
    }
}

/// The refusal of some `sheets`. It points at the longest edge at which they end.
pub fn not_closed(sheets: &Soup) -> Error {
    let edges = Edges::of(sheets);
    let longest =
        edges.border().max_by(|a, b| sheets.length(a.edge).total_cmp(&sheets.length(b.edge)));

    let near = match (longest, sheets.faces.first()) {
        (Some(side), _) => {
            let [from, to] = side.edge.map(|end| sheets.vertices[end]);
            [0, 1, 2].map(|axis| 0.5 * (from[axis] + to[axis]))
        }
        (None, Some(face)) => centroid(sheets.points(face)),
        (None, None) => return Error::NoVolume,
    };
    Error::Open(near)
}
