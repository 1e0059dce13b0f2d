//! The surface of the fluid's cells.

mod glued;
mod labels;
mod sheets;
mod slivers;

use surface::Plane;

use crate::soup::{Face, Role, Soup};
use crate::space::{Aspect, Flood, Space};
use glued::Glued;
pub use labels::Cover;

/// The faces that have the fluid in front of them.
pub struct Skin {
    /// Those with a solid behind them. They close up, but along the planes.
    pub walls: Soup,
    /// Those with fluid behind them too. They are loose, unless they are meant to be sheets.
    pub sheets: Soup,
}

impl Skin {
    /// The skin of a `flood`, in the `space` of a `soup`.
    pub fn new(soup: &Soup, space: &Space, flood: &Flood, planes: &[Plane]) -> Self {
        let cover = Cover::new(soup);
        let mut glued = glued_walls(space, &flood.walls(), &cover);
        sheets::add(&mut glued, flood.sheets(), &cover);

        Self::of_glued(glued, space, planes)
    }

    /// The skin that some `aspects` make, which must close up. `recast` may change the face of
    /// each.
    pub fn of_aspects(
        soup: &Soup,
        space: &Space,
        aspects: &[Aspect],
        planes: &[Plane],
        recast: impl Fn(Aspect, Face) -> Face,
    ) -> Self {
        let mut glued = glued_walls(space, aspects, &Cover::new(soup));
        put_into_planes(&mut glued.soup, planes);
        for (face, &aspect) in glued.soup.faces.iter_mut().zip(aspects) {
            *face = recast(aspect, *face);
        }

        Self::of_glued(glued, space, planes)
    }

    fn of_glued(mut glued: Glued, space: &Space, planes: &[Plane]) -> Self {
        slivers::remove(&mut glued, space);
        put_into_planes(&mut glued.soup, planes);

        let Soup { vertices, faces } = glued.into_soup();
        let own = faces.into_iter().filter(|face| !face.role.is_frame());
        let (sheets, walls) = own.partition(|face| face.role.is_single());

        Self {
            walls: Soup { vertices: vertices.clone(), faces: walls },
            sheets: Soup { vertices, faces: sheets },
        }
    }

    /// The walls and the sheets together.
    pub fn faces(&self) -> Soup {
        let mut soup = self.walls.clone();
        soup.append(&self.sheets);
        soup
    }
}

/// The `walls`, each with the origin of what covers it. All but the frame's have the role of a
/// wall.
fn glued_walls(space: &Space, walls: &[Aspect], cover: &Cover) -> Glued {
    let mut glued = Glued::new(space, walls);
    cover.relabel(&mut glued.soup);

    for face in glued.soup.faces.iter_mut().filter(|face| !face.role.is_frame()) {
        face.role = Role::Wall;
    }
    glued
}

/// Moves the corners of the faces in each plane exactly into it.
fn put_into_planes(soup: &mut Soup, planes: &[Plane]) {
    for face in &soup.faces {
        if let Role::Plane(index) = face.role {
            for corner in face.corners {
                soup.vertices[corner] = planes[index].foot(soup.vertices[corner]);
            }
        }
    }
}
