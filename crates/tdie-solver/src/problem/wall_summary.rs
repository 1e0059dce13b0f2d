//! The list of a problem's walls, for a user to check.

use super::description::Problem;
use super::wall::Wall;
use crate::faults::Subject;
use crate::formulation::{Admittance, WallLaw};

/// One wall of a problem: that of an obstacle, of one of its parts, or of a plane.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct WallSummary {
    /// The obstacle or the plane.
    pub owner: Subject,
    /// The name of the part, if this is a part's own wall.
    pub part: Option<String>,
    /// The kind of wall. There is none for a [material](crate::Material), or if sound passes
    /// through.
    pub wall: Option<Wall>,
    /// Whether the obstacle or the part was given as a sheet.
    pub is_sheet: bool,
    /// The resistance and the mass of a sheet that has a transfer impedance.
    pub transfer_impedance: Option<[f64; 2]>,
    /// The sound speed and the density of a body of another fluid.
    pub fluid: Option<[f64; 2]>,
    /// Whether the obstacle is a recess in a plane.
    pub is_recess: bool,
    /// For an obstacle's main wall, the area that planes drop from the whole obstacle. Else zero.
    pub dropped_area: f64,
}

impl Problem {
    /// The walls of each obstacle and its parts in turn, and then those of the planes.
    ///
    /// Nothing counts as dropped from obstacles that are refused.
    pub fn walls(&self) -> Vec<WallSummary> {
        let geometry = self.geometry().ok();
        let mut walls = Vec::new();

        for (index, obstacle) in self.obstacles.iter().enumerate() {
            let outline = geometry.as_ref().and_then(|geometry| geometry.outlines[index].as_ref());
            let dropped_area = outline.map_or(0.0, |outline| outline.cut(&|_| true).dropped_area());

            let owner = Subject::Obstacle(index);
            let is_recess = geometry.as_ref().is_some_and(|geometry| {
                let body = geometry.members.body_of(index);
                geometry.chambers.iter().any(|own| own.body == body && own.plane.is_some())
            });
            let main = WallSummary::new(owner, &*obstacle.law);
            walls.push(WallSummary {
                dropped_area,
                is_sheet: obstacle.is_sheet,
                is_recess,
                ..main
            });

            let of_part = |name: &String, law: &dyn WallLaw| WallSummary {
                part: Some(name.clone()),
                is_sheet: obstacle.is_sheet || obstacle.sheet_parts.contains(name),
                ..WallSummary::new(owner, law)
            };
            walls.extend(obstacle.parts.iter().map(|part| of_part(&part.name, &*part.law)));

            let has_main_wall =
                |&name: &&String| obstacle.parts.iter().all(|part| part.name != *name);
            let others = obstacle.sheet_parts.iter().filter(has_main_wall);
            walls.extend(others.map(|name| of_part(name, &*obstacle.law)));
        }

        for (index, plane) in self.planes.iter().enumerate() {
            walls.push(WallSummary::new(Subject::Plane(index), &*plane.wall.law()));
        }
        walls
    }
}

impl WallSummary {
    fn new(owner: Subject, law: &dyn WallLaw) -> Self {
        let wall = match law.admittance() {
            Admittance::Infinite => Some(Wall::Soft),
            Admittance::Constant(0.0) => Some(Wall::Hard),
            Admittance::Constant(admittance) => Some(Wall::Impedance { admittance }),
            Admittance::Dispersive | Admittance::Transmitting => None,
        };

        Self {
            owner,
            part: None,
            wall,
            is_sheet: false,
            transfer_impedance: law.transfer_impedance(),
            fluid: law.fluid_behind().map(|fluid| [fluid.sound_speed, fluid.density]),
            is_recess: false,
            dropped_area: 0.0,
        }
    }
}
