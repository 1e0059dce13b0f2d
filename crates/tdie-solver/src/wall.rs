//! The kinds of wall, and which one each patch has.

use surface::{Body, Grid};

use crate::fault::not_negative;
use crate::{Fault, Obstacle};

/// How a wall answers the sound that meets it.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
#[non_exhaustive]
pub enum Wall {
    /// The pressure vanishes.
    #[default]
    Soft,
    /// The wall is rigid: the normal velocity vanishes.
    Hard,
    /// The wall reacts locally: ∂u/∂n = (β/c) ∂u/∂t.
    Impedance {
        /// β = ρc/Z. Zero is rigid, and 1 absorbs all sound that arrives head-on.
        admittance: f64,
    },
}

impl Wall {
    /// None for a soft wall, whose equation is of another kind.
    pub(crate) fn admittance(self) -> Option<f64> {
        match self {
            Self::Soft => None,
            Self::Hard => Some(0.0),
            Self::Impedance { admittance } => Some(admittance),
        }
    }
}

/// The index of a body's part, found by its name in any letter case if no name is equal.
pub(crate) fn find_part(body: &Body, name: &str) -> Result<usize, Fault> {
    let known = body.surface().parts();
    let alike = || known.iter().position(|part| part.to_lowercase() == name.to_lowercase());
    let found = known.iter().position(|part| part == name).or_else(alike);
    found.ok_or_else(|| Fault::NoSuchPart { name: name.to_owned(), known })
}

/// The walls of one obstacle.
#[derive(Debug)]
pub(crate) struct Walls {
    whole: Wall,
    parts: Vec<(usize, Wall)>,
}

impl Walls {
    pub fn new(obstacle: &Obstacle, body: &Body) -> Result<Self, Fault> {
        let mut walls = Self { whole: obstacle.wall, parts: Vec::new() };
        not_negative("admittance", obstacle.wall.admittance().unwrap_or(0.0))?;
        for (name, wall) in &obstacle.parts {
            let admittance =
                obstacle.wall.admittance().and(wall.admittance()).ok_or(Fault::SoftPart)?;
            not_negative("admittance", admittance)?;
            walls.parts.push((find_part(body, name)?, *wall));
        }
        Ok(walls)
    }

    /// The wall of each patch of a grid. Of two parts that hold a patch, the later counts.
    pub fn of_patches(walls: &[Self], bodies: &[Body], grid: &Grid) -> Vec<Wall> {
        let wall = |(index, patch): (usize, &surface::Patch)| {
            let body = grid.body_of(index);
            let holds = |(part, _): &&(usize, Wall)| {
                bodies[body].surface().is_in_part(patch.chart(), *part)
            };
            walls[body].parts.iter().rfind(holds).map_or(walls[body].whole, |&(_, wall)| wall)
        };
        grid.patches().iter().enumerate().map(wall).collect()
    }
}
