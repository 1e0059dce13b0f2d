//! A mesh whose rim lies in a plane, and which reaches behind that.
//!
//! The plane divides the fluid. In front, the mesh leaves walls that stand on the plane or lie in
//! it. Behind, it makes a small room, which the opening in the plane closes as a lid.

use surface::mesh::Mend;
use surface::{Error, Plane};

use crate::contact::HAIRLINE;
use crate::edges::Edges;
use crate::frame::add_baffled_frame;
use crate::mending::{Holes, Surroundings, seal};
use crate::skin::{Cover, Skin};
use crate::soup::{Face, Role, Soup, area, centroid, diameter};
use crate::space::{Aspect, Flood, Space};

/// Whether the faces of a `soup` have some of their rim in a `plane`, and reach behind it.
pub fn is_recessed(soup: &Soup, plane: &Plane) -> bool {
    let reach = HAIRLINE * diameter(soup.bounds());
    let height = |vertex: usize| plane.height(soup.vertices[vertex]);
    let lies_in_plane = |ends: [usize; 2]| ends.iter().all(|&end| height(end).abs() <= reach);

    soup.faces.iter().flat_map(|face| face.corners).any(|corner| height(corner) < -reach)
        && Edges::of(soup).border().any(|side| lies_in_plane(side.edge))
}

/// The skin of a `soup` that [is recessed](is_recessed) in the plane with the index `baffle`, and
/// what was mended in it.
pub fn recess(
    mut soup: Soup,
    baffle: usize,
    holes: Holes,
    surroundings: Surroundings,
) -> Result<(Skin, Vec<Mend>), Error> {
    let Surroundings { planes, fineness, .. } = surroundings;
    let mut others = planes.to_vec();
    let plane = others.remove(baffle);

    add_baffled_frame(&mut soup, planes, baffle);
    let mends = seal(&mut soup, holes, &others, &fineness);

    // The plane has the outlines of the faces that lie in it by now, and so stands for them.
    let in_plane = take_faces_in(&plane, &mut soup);
    let space = Space::new(&soup);
    let baffle = Baffle { index: baffle, plane, space: &space, flush: Cover::new(&in_plane) };

    let behind = baffle.solid_cell();
    let is_opening = |front: Aspect| {
        baffle.holds(front)
            && baffle.cover(front).is_none()
            && space.cell(front.opposite()) != behind
    };
    let flood = Flood::through(&space, &[space.open_cell()], is_opening);
    baffle.check_closed(&flood, behind)?;

    let bounds_fluid =
        |&own: &Aspect| flood.is_wet(own) && (baffle.holds(own) || !flood.is_wet(own.opposite()));
    let aspects: Vec<Aspect> = space.pieces().flatten().filter(bounds_fluid).collect();
    let recast = |aspect, face| baffle.recast(aspect, face);
    Ok((Skin::of_aspects(&soup, &space, &aspects, planes, recast), mends))
}

/// Takes from a `soup` its own faces that lie in a `plane`.
fn take_faces_in(plane: &Plane, soup: &mut Soup) -> Soup {
    let is_in_plane = |face: &Face| {
        let mut heights = soup.points(face).into_iter().map(|point| plane.height(point));
        !face.role.is_frame() && heights.all(|height| height.abs() <= face.grain)
    };
    let (taken, kept) = soup.faces.iter().partition(|face| is_in_plane(face));

    soup.faces = kept;
    Soup { vertices: soup.vertices.clone(), faces: taken }
}

/// The plane that a mesh is recessed in, among the pieces of a space.
struct Baffle<'a> {
    index: usize,
    plane: Plane,
    space: &'a Space,
    /// The faces of the mesh that lie in the plane.
    flush: Cover<'a>,
}

impl Baffle<'_> {
    /// Whether an aspect is a piece of the plane.
    fn holds(&self, aspect: Aspect) -> bool {
        self.space.face(aspect).role == Role::Plane(self.index)
    }

    /// The face of the mesh that lies on a piece of the plane.
    fn cover(&self, aspect: Aspect) -> Option<&Face> {
        self.flush.foremost(self.space.points(aspect), self.space.face(aspect).slack)
    }

    /// Whether the cell that an aspect faces lies behind the plane.
    fn is_behind(&self, aspect: Aspect) -> bool {
        if self.holds(aspect) {
            aspect == Aspect::both(aspect.piece())[1]
        } else {
            self.plane.height(centroid(self.space.points(aspect))) < 0.0
        }
    }

    /// The cell that lies behind the plane, around all recesses.
    fn solid_cell(&self) -> usize {
        let fronts = self.space.pieces().map(|[front, _]| front);
        let far = fronts.filter(|&front| self.space.face(front).role == Role::Behind);
        let size = |&front: &Aspect| area(self.space.points(front));

        let largest = far.max_by(|a, b| size(a).total_cmp(&size(b)));
        self.space.cell(largest.expect("the frame has sides behind the plane"))
    }

    /// Refuses a face that has fluid on both sides, or that leaves the plane with the cell `behind`
    /// on both sides, as the wall of a recess with a hole does.
    fn check_closed(&self, flood: &Flood, behind: usize) -> Result<(), Error> {
        for aspects @ [front, _] in self.space.pieces() {
            let face = self.space.face(front);
            let points = self.space.points(front);
            let is_sliver = area(points) <= face.slack * diameter(points);
            if face.role.is_frame() || is_sliver {
                continue;
            }

            let leaves_plane = points.iter().any(|&own| self.plane.height(own).abs() <= face.grain);
            let is_buried = aspects.iter().all(|&own| self.space.cell(own) == behind);
            if (is_buried && leaves_plane) || aspects.iter().all(|&own| flood.is_wet(own)) {
                return Err(Error::OpenRecess(centroid(points)));
            }
        }
        Ok(())
    }

    /// The `face` of a wet `aspect`, in the role that its place gives it.
    fn recast(&self, aspect: Aspect, face: Face) -> Face {
        let plane = self.index as u8;
        let with_role = |role, origin| Face { role: Role::Baffled(role), origin, ..face };
        let is_behind = self.is_behind(aspect);

        if !self.holds(aspect) {
            let is_recess = is_behind && !self.space.face(aspect).role.is_frame();
            let origin = self.space.face(aspect).origin;
            return if is_recess { with_role(surface::Role::Recess(plane), origin) } else { face };
        }

        match (self.cover(aspect), is_behind) {
            (Some(cover), false) => with_role(surface::Role::Flush(plane), cover.origin),
            (Some(cover), true) => with_role(surface::Role::Recess(plane), cover.origin),
            (None, true) => with_role(surface::Role::Lid(plane), face.origin),
            (None, false) => face,
        }
    }
}
