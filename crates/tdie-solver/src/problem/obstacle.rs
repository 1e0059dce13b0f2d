//! A surface with its place and its walls.

use std::fmt;
use std::sync::Arc;

use surface::vector::sub;
use surface::{Placement, Point, Side, Surface};
use wetting::Shape;

use super::part_names::find_part;
use super::wall::Wall;
use crate::faults::{Combination, Fault};
use crate::formulation::{Fluid, Lined, Permeable, SecondFluid, WallLaw};
use crate::materials::Material;

/// A solid, a [sheet](Obstacle::sheet) or a body of [another fluid](Obstacle::fluid). It is scaled
/// and rotated about its own origin, which then moves to its centre.
///
/// Obstacles may touch and overlap. The fluid is what lies outside all of them.
#[derive(Clone)]
pub struct Obstacle {
    pub(crate) surface: Arc<dyn Surface>,
    pub(crate) center: Point,
    scale: f64,
    axis: Point,
    radians: f64,
    fluid: Side,
    fills_holes: bool,
    pub(crate) is_sheet: bool,
    /// The names of the parts that are sheets.
    pub(crate) sheet_parts: Vec<String>,
    pub(crate) panels: Option<[usize; 2]>,
    /// The wall wherever no part has one of its own.
    pub(crate) law: Arc<dyn WallLaw>,
    pub(crate) parts: Vec<PartWall>,
}

/// A named part of a surface, with a wall of its own.
#[derive(Debug, Clone)]
pub(crate) struct PartWall {
    pub name: String,
    pub law: Arc<dyn WallLaw>,
}

impl Obstacle {
    /// A sound-soft body with this surface, which may be an `Arc<dyn Surface>`.
    pub fn new(surface: impl Surface) -> Self {
        Self {
            is_sheet: surface.is_sheet(),
            sheet_parts: Vec::new(),
            surface: Arc::new(surface),
            center: [0.0; 3],
            scale: 1.0,
            axis: [0.0, 0.0, 1.0],
            radians: 0.0,
            fluid: Side::Outward,
            fills_holes: false,
            panels: None,
            law: Wall::Soft.law(),
            parts: Vec::new(),
        }
    }

    /// Where the shape's origin goes.
    pub fn center(self, center: Point) -> Self {
        Self { center, ..self }
    }

    /// Multiplies the shape's lengths.
    pub fn scale(self, scale: f64) -> Self {
        Self { scale, ..self }
    }

    /// Turns the shape about `axis`, by the right-hand rule.
    pub fn rotation(self, axis: Point, radians: f64) -> Self {
        Self { axis, radians, ..self }
    }

    /// Cuts a doubly periodic shape into exactly these panels, (n_φ, n_θ), whatever the spacing.
    pub fn panels(self, counts: [usize; 2]) -> Self {
        Self { panels: Some(counts), ..self }
    }

    /// The kind of wall.
    pub fn wall(self, wall: Wall) -> Self {
        Self { law: wall.law(), ..self }
    }

    /// Another wall for one of the surface's [parts](Surface::parts). Neither may be soft.
    pub fn part(mut self, name: impl Into<String>, wall: Wall) -> Self {
        self.parts.push(PartWall { name: name.into(), law: wall.law() });
        self
    }

    /// A wall that depends on the frequency.
    pub fn material(self, material: Material) -> Self {
        Self { law: Arc::new(Lined(material)), ..self }
    }

    /// A wall that depends on the frequency, for one of the surface's [parts](Obstacle::part).
    pub fn part_material(mut self, name: impl Into<String>, material: Material) -> Self {
        self.parts.push(PartWall { name: name.into(), law: Arc::new(Lined(material)) });
        self
    }

    /// Gives the surface no thickness, and fluid on both sides. It may then be open.
    ///
    /// Both faces have the obstacle's wall. A mesh is [imported](surface::mesh::Import::sheets) as
    /// sheets, and one that moves does so towards where its normals point.
    pub fn sheet(self) -> Self {
        Self { is_sheet: true, ..self }
    }

    /// Makes a [sheet](Obstacle::sheet) of one of the surface's [parts](Obstacle::part).
    pub fn sheet_part(mut self, name: impl Into<String>) -> Self {
        self.sheet_parts.push(name.into());
        self
    }

    /// Makes the obstacle a sheet that sound passes through.
    ///
    /// The jump in pressure over the velocity through it is `resistance` + iω `mass`, where the
    /// mass is that of a unit area. One of the two may be zero.
    pub fn transfer_impedance(self, resistance: f64, mass: f64) -> Self {
        Self { law: Arc::new(Permeable { resistance, mass }), ..self }.sheet()
    }

    /// Gives a [transfer impedance](Obstacle::transfer_impedance) to one of the surface's parts.
    pub fn part_transfer_impedance(
        mut self,
        name: impl Into<String>,
        resistance: f64,
        mass: f64,
    ) -> Self {
        let name = name.into();
        self.parts
            .push(PartWall { name: name.clone(), law: Arc::new(Permeable { resistance, mass }) });
        self.sheet_part(name)
    }

    /// Fills the body with another fluid, in place of any wall.
    ///
    /// Other obstacles, sources and probes may lie in it, but no obstacle may touch its surface.
    pub fn fluid(self, sound_speed: f64, density: f64) -> Self {
        Self { law: Arc::new(SecondFluid(Fluid { sound_speed, density })), ..self }
    }

    /// Caps every opening of a mesh. Without this only pinholes are, and larger ones are refused.
    pub fn fill_holes(self) -> Self {
        Self { fills_holes: true, ..self }
    }

    /// Puts the fluid inside the body, as in a room. All other obstacles must reach into it.
    ///
    /// A mesh that was [imported as a room](surface::mesh::Import::room) may hold its furniture.
    pub fn enclosure(self) -> Self {
        Self { fluid: Side::Inward, ..self }
    }

    pub(crate) fn is_enclosure(&self) -> bool {
        self.fluid == Side::Inward
    }

    pub(crate) fn is_soft(&self) -> bool {
        self.law.admittance().is_soft()
    }

    /// The obstacle's place, in coordinates about `origin`.
    pub(crate) fn placement(&self, origin: Point) -> Result<Placement, surface::Error> {
        let turned = Placement::default().scaled(self.scale)?.rotated(self.axis, self.radians)?;
        turned.moved(sub(self.center, origin))
    }

    /// The obstacle's shape, in coordinates about `origin`. It may be a recess in any of the
    /// `baffles`.
    pub(super) fn shape(&self, origin: Point, baffles: &[usize]) -> Result<Shape, Fault> {
        self.check_kinds()?;
        let placement = self.placement(origin).map_err(|error| error.moved(origin))?;
        let sheet_parts = self.sheet_parts.iter().map(|name| find_part(&*self.surface, name));

        let mut shape = Shape::new(self.surface.clone(), placement)
            .fluid(self.fluid)
            .sheet_parts(sheet_parts.collect::<Result<_, _>>()?)
            .recessed_in(baffles.to_vec());
        if self.is_sheet {
            shape = shape.sheet();
        }
        if self.law.fluid_behind().is_some() {
            shape = shape.penetrable();
        }
        if self.fills_holes {
            shape = shape.fill_holes();
        }

        // A soft speck scatters in proportion to its size, and a hard one to its volume.
        Ok(if self.is_soft() { shape.keep_crumbs() } else { shape })
    }

    /// Refuses an obstacle that is two things at once.
    fn check_kinds(&self) -> Result<(), Fault> {
        let holds_fluid = self.law.fluid_behind().is_some();
        let has_parts = !self.parts.is_empty() || !self.sheet_parts.is_empty();

        if holds_fluid && (self.is_sheet || has_parts) {
            Err(Combination::FluidWithWalls.into())
        } else if holds_fluid && self.is_enclosure() {
            Err(Combination::FluidEnclosure.into())
        } else if self.is_sheet && self.is_enclosure() {
            Err(Combination::SheetEnclosure.into())
        } else if self.is_sheet && self.fills_holes {
            Err(Combination::FilledSheet.into())
        } else {
            Ok(())
        }
    }
}

impl fmt::Debug for Obstacle {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Obstacle").field("center", &self.center).finish_non_exhaustive()
    }
}
