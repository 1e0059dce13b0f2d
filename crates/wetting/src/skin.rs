//! The surface of the fluid's cells.

mod glued;
mod labels;
mod slivers;

use surface::Plane;

use crate::soup::{Face, Role, Soup};
use crate::space::{Aspect, Space};
use glued::Glued;

/// The faces that have the fluid in front of them.
pub struct Skin {
    /// Those with a solid behind them. They close up, but along the planes.
    pub walls: Soup,
    /// Those with fluid behind them too.
    pub sheets: Soup,
}

impl Skin {
    /// The skin of the cells that are fluid, in the `space` of a `soup`.
    pub fn new(
        soup: &Soup,
        space: &Space,
        is_fluid: &dyn Fn(usize) -> bool,
        planes: &[Plane],
    ) -> Self {
        let is_wet = |aspect: Aspect| is_fluid(space.cell(aspect));
        let aspects = (0..space.piece_count()).flat_map(Aspect::both);
        let walls: Vec<Aspect> =
            aspects.filter(|&own| is_wet(own) && !is_wet(own.opposite())).collect();

        let mut glued = Glued::new(space, &walls);
        labels::choose(&mut glued.soup, soup);
        slivers::remove(&mut glued, space);

        Self { walls: without_frame(glued.into_soup(), planes), sheets: sheets(space, is_fluid) }
    }
}

/// The pieces that have fluid on both sides.
pub fn sheets(space: &Space, is_fluid: &dyn Fn(usize) -> bool) -> Soup {
    let is_sheet = |aspects: &[Aspect; 2]| aspects.iter().all(|&own| is_fluid(space.cell(own)));
    let pieces = (0..space.piece_count()).map(Aspect::both).filter(is_sheet);
    let faces = pieces.map(|[front, _]| Face { role: Role::Loose, ..space.face(front) });

    Soup { vertices: space.vertices().to_vec(), faces: faces.collect() }
}

/// The faces that are not the frame's, as walls whose rims lie exactly in the planes.
fn without_frame(mut soup: Soup, planes: &[Plane]) -> Soup {
    for face in &soup.faces {
        if let Role::Plane(index) = face.role {
            for corner in face.corners {
                soup.vertices[corner] = planes[index].foot(soup.vertices[corner]);
            }
        }
    }

    soup.faces.retain(|face| !face.role.is_frame());
    for face in &mut soup.faces {
        face.role = Role::Wall;
    }
    soup
}
