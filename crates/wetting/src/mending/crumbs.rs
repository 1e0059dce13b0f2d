//! Dropping the specks and flaps that a scan has around its surface.

use std::collections::{BTreeMap, HashSet};

use surface::Ball;
use surface::mesh::{Flaw, Mend};

use crate::edges::Edges;
use crate::fineness::Fineness;
use crate::skin::Skin;
use crate::soup::{Role, Soup};

/// The largest area of a closed crumb, over that of the largest shell.
///
/// A free choice: it is a hundredth of the body across.
pub const CRUMB_SHARE: f64 = 1e-4;

/// The largest area of a flap, and of all flaps together, over that of the walls.
///
/// Free choices: a flap may be a few facets of a scan. With more, a sheet that is meant would be
/// lost.
const FLAP_SHARE: f64 = 1e-3;
const ALL_FLAPS_SHARE: f64 = 1e-2;

/// What becomes of tiny closed shells.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Crumbs {
    Dropped,
    Kept,
}

/// The faces that hang together by their edges.
struct Island {
    faces: Vec<usize>,
    area: f64,
    ball: Ball,
}

impl Island {
    /// The islands of a soup, from the smallest.
    fn all(soup: &Soup) -> Vec<Self> {
        let mut members: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
        for (face, group) in Edges::of(soup).groups(|_, _, _| true).into_iter().enumerate() {
            members.entry(group).or_default().push(face);
        }

        let island = |faces: Vec<usize>| {
            let own = faces.iter().map(|&face| &soup.faces[face]);
            let ball = Ball::around_points(own.clone().flat_map(|face| soup.points(face)));
            Self { area: own.map(|face| soup.area(face)).sum(), ball, faces }
        };
        let mut islands: Vec<Self> = members.into_values().map(island).collect();
        islands.sort_by(|a, b| a.area.total_cmp(&b.area));
        islands
    }

    /// The mend that drops the island. Its depth is the volume over the area of a ball.
    fn as_mend(&self) -> Mend {
        let Ball { centre, radius } = self.ball;
        Mend::new(Flaw::Crumb, centre, 2.0 * radius, radius / 3.0, self.area)
    }
}

/// Drops tiny shells of the `walls`, as far as the tolerance allows. One that lies in other parts
/// than the largest shell was named for a reason, and stays.
pub fn drop_closed(walls: &mut Soup, fineness: &Fineness) -> Vec<Mend> {
    let islands = Island::all(walls);
    let Some(main) = islands.last() else { return Vec::new() };
    let label = |&face: &usize| walls.faces[face].origin.label;
    let main_labels: HashSet<usize> = main.faces.iter().map(label).collect();

    let mut mends = Vec::new();
    let mut dropped = Vec::new();
    let mut error: f64 = 0.0;
    for island in islands.iter().take_while(|island| island.area <= CRUMB_SHARE * main.area) {
        let with_it = error.hypot(fineness.error_of(&[island.as_mend()], main.area));
        let is_plain = island.faces.iter().all(|face| main_labels.contains(&label(face)));

        if is_plain && with_it <= fineness.negligible_error() {
            error = with_it;
            mends.push(island.as_mend());
            dropped.extend(&island.faces);
        }
    }

    drop_faces(walls, &dropped);
    mends
}

/// Drops the small, loose sheets of a `skin`, and all that are narrower than their grain. Only the
/// former are reported.
pub fn drop_flaps(skin: &mut Skin) -> Vec<Mend> {
    let wall_area = skin.walls.total_area();
    let mut dropped_area = 0.0;

    drop_sheets(&mut skin.sheets, |flap| {
        dropped_area += flap.area;
        flap.area <= FLAP_SHARE * wall_area && dropped_area <= ALL_FLAPS_SHARE * wall_area
    })
}

/// Makes sheets of the loose faces in the `skin` of a room, but for those that the tolerance lets
/// go.
pub fn keep_as_sheets(skin: &mut Skin, fineness: &Fineness) -> Vec<Mend> {
    let wall_area = skin.walls.total_area();
    let mut error: f64 = 0.0;

    let mends = drop_sheets(&mut skin.sheets, |flap| {
        error = error.hypot(fineness.error_of(&[*flap], wall_area));
        fineness.simplifies() && error <= fineness.negligible_error()
    });
    for face in &mut skin.sheets.faces {
        face.role = Role::Sheet;
    }
    mends
}

/// Drops the slivers among some `sheets`, and each loose island whose mend passes the test
/// `may_go`. That is asked from the smallest on.
fn drop_sheets(sheets: &mut Soup, mut may_go: impl FnMut(&Mend) -> bool) -> Vec<Mend> {
    let mut mends = Vec::new();
    let mut dropped = Vec::new();

    for island in Island::all(sheets) {
        let is_loose = island.faces.iter().all(|&face| sheets.faces[face].role == Role::Loose);
        let is_sliver =
            island.area <= 2.0 * island.ball.radius * sheets.faces[island.faces[0]].slack;

        if is_sliver {
            dropped.extend(island.faces);
        } else if is_loose && may_go(&island.as_mend()) {
            mends.push(island.as_mend());
            dropped.extend(island.faces);
        }
    }

    drop_faces(sheets, &dropped);
    mends
}

fn drop_faces(soup: &mut Soup, dropped: &[usize]) {
    let dropped: HashSet<usize> = dropped.iter().copied().collect();
    let kept = (0..soup.faces.len()).filter(|face| !dropped.contains(face));
    soup.faces = kept.map(|face| soup.faces[face]).collect();
}
