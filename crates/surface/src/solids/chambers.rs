//! The regions of fluid that lie behind an envelope, or in a recess.

use super::location::Solids;
use super::shell::Shell;
use crate::{Ball, Point, Role};

/// The fluid that one body holds apart from the rest.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Chamber {
    /// The index of the body.
    pub body: usize,
    /// The index of the plane that it is a recess in. Without one, it is the inside of an envelope.
    pub plane: Option<usize>,
}

impl Shell {
    /// The chamber that the shell bounds, if it bounds one.
    pub fn chamber(&self) -> Option<Chamber> {
        let has_chamber = matches!(self.role, Role::Envelope | Role::Recess(_));
        has_chamber.then(|| Chamber { body: self.body, plane: self.role.plane() })
    }

    /// Whether a point lies in the shell's chamber. The wall of a recess belongs to that, and an
    /// envelope to the fluid around it.
    pub fn holds(&self, point: Point) -> bool {
        let is_recess = self.role.plane().is_some();
        let is_inside = || self.winding(point).map_or(is_recess, |winding| winding.abs() > 0.5);

        self.chamber().is_some() && self.is_near([point; 2]) && is_inside()
    }
}

impl Solids {
    /// All chambers, in the order of their bodies.
    pub fn chambers(&self) -> Vec<Chamber> {
        let mut chambers: Vec<Chamber> = self.shells.iter().filter_map(Shell::chamber).collect();
        chambers.dedup();
        chambers
    }

    /// The innermost chamber that holds a `point`, whether or not a solid lies there.
    pub fn chamber_at(&self, point: Point) -> Option<Chamber> {
        self.innermost_chamber(point, None)
    }

    /// For each shell of a `body`, the innermost chamber of another body that holds it.
    pub fn chambers_around(&self, body: usize) -> impl Iterator<Item = Option<Chamber>> {
        let shells = self.shells_of(body).iter();
        shells.map(move |shell| self.innermost_chamber(shell.any_point(), Some(body)))
    }

    /// A ball around a `body`, and around the mirror images that close it.
    pub fn closed_ball(&self, body: usize) -> Ball {
        Ball::around(self.shells_of(body).iter().map(Shell::ball))
    }

    fn innermost_chamber(&self, point: Point, except: Option<usize>) -> Option<Chamber> {
        let near = self.shells_meeting(Ball { centre: point, radius: 0.0 });
        let shells = near.into_iter().map(|index| &self.shells[index]);
        let holders = shells.filter(|shell| Some(shell.body) != except && shell.holds(point));

        holders.min_by(|a, b| a.size().total_cmp(&b.size()))?.chamber()
    }
}
