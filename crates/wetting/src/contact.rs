//! Making what almost touches share its vertices and edges.
//!
//! Two faces that lie on each other then have one outline, which seals the gap between them. They
//! need not have the same triangles within it. Whatever this step misses is still cut exactly by
//! the next, so it can leave a narrow gap open but cannot spoil the surface.

mod imprint;
mod marks;
mod meetings;
mod reach;
mod snap;

use surface::mesh::Mend;

use crate::fineness::Fineness;
use crate::soup::Soup;
pub use reach::HAIRLINE;
use reach::Reaches;
use snap::Closures;

/// Closes the narrow gaps and cracks of a soup. Returns them, each after the index of its shape.
pub fn close_gaps(soup: &mut Soup, fineness: &Fineness) -> Vec<(usize, Mend)> {
    let reaches = Reaches::new(soup, fineness);
    let pairs = reaches.near_pairs(soup);
    let mut closures = Closures::default();

    snap::move_onto_walls(soup, &pairs, &reaches, &mut closures);
    snap::weld(soup, &pairs, &reaches, &mut closures);
    let marks = meetings::find(soup, &pairs, &reaches, &mut closures);

    reaches.settle_grains(soup, &pairs);
    imprint::split_faces(soup, &marks);
    closures.into_mends()
}
