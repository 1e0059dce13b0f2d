//! From the walls of several shapes to the skin of what lies outside all their solids.

use surface::mesh::Mend;
use surface::{Point, Side};

use crate::contact::close_gaps;
use crate::frame::add_frame;
use crate::mending::{Surroundings, drop_flaps};
use crate::skin::Skin;
use crate::soup::Soup;
use crate::space::{Flood, Space};

/// The least volume of a chamber, over that of the largest.
///
/// A free choice: it tells a chamber from the film between two faces that lie on each other, in
/// which a probe on a wall might be found.
const LEAST_CHAMBER: f64 = 1e-3;

/// The skin of a `soup` of walls, and what was mended, each after the index of its shape. The
/// `fluid` is inside if a room is among the shapes.
pub fn join(mut soup: Soup, fluid: Side, surroundings: Surroundings) -> (Skin, Vec<(usize, Mend)>) {
    let Surroundings { planes, fineness, witnesses } = surroundings;
    let first_shape = soup.faces[0].origin.shape;
    add_frame(&mut soup, planes);
    let mut mends = close_gaps(&mut soup, &fineness);

    let space = Space::new(&soup);
    let cells = match fluid {
        Side::Outward => vec![space.open_cell()],
        Side::Inward => chambers(&space, witnesses),
    };

    let mut skin = Skin::new(&soup, &space, &Flood::new(&space, &cells), planes);
    mends.extend(drop_flaps(&mut skin).into_iter().map(|mend| (first_shape, mend)));
    (skin, mends)
}

/// The cells of a room that lie in no solid and hold a witness, or else the largest. Solids seal
/// any other, so it is silent.
fn chambers(space: &Space, witnesses: &[Point]) -> Vec<usize> {
    // All that is outside the room is its solid, so the fluid lies in one solid fewer than that.
    let depths = space.depths();
    let is_fluid = |&cell: &usize| depths[cell] == Some(-1);
    let by_volume = |&a: &usize, &b: &usize| space.volumes[a].total_cmp(&space.volumes[b]);
    let Some(largest) = (0..depths.len()).filter(is_fluid).max_by(by_volume) else {
        return Vec::new();
    };

    let is_large = |&cell: &usize| space.volumes[cell] >= LEAST_CHAMBER * space.volumes[largest];
    let held = space.cells_at(witnesses).into_iter().flatten();
    let mut cells: Vec<usize> = held.filter(is_fluid).filter(is_large).collect();
    cells.sort_unstable();
    cells.dedup();

    if cells.is_empty() { vec![largest] } else { cells }
}
