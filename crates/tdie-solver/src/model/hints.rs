//! Advice on obstacles that a cheaper kind of body could stand for.

use std::f64::consts::{PI, TAU};

use surface::Role;

use super::interfaces::{Boundaries, Interface};
use crate::faults::Warning;
use crate::problem::Geometry;

/// A solid is thin if its thickness is below this part of the field's scale.
///
/// Derived: a sheet in its place moves each face by half of that, which changes the field by 3%.
const THIN: f64 = 0.03;

/// The least area of a plate, over the square of its diagonal. A free choice, which leaves out
/// rods.
const PLATE_AREA: f64 = 0.2;

/// A fluid is a gas to the one around it if its impedance ρc is below this part of that one's.
///
/// Derived: a wave that meets it head-on is then reflected as by a soft wall, to within 2%.
const GAS_IMPEDANCE: f64 = 0.01;

/// The waves in a body set its grid once their wavenumber times its radius is above this.
///
/// Free choice: below it, the shape alone needs about as many nodes.
const LEAST_PHASE: f64 = 3.0;

/// What decides whether an obstacle draws a hint.
pub(super) struct Adviser<'a> {
    pub geometry: &'a Geometry,
    pub boundaries: &'a Boundaries,
    /// The root mean square of the wavenumbers in the slowest fluid that touches each body.
    pub wavenumbers: Vec<f64>,
    pub tolerance: f64,
}

impl Adviser<'_> {
    /// The hints for all obstacles.
    pub fn hints(&self) -> Vec<Warning> {
        let main_walls = self.boundaries.interfaces.iter().filter(|own| own.part.is_none());

        let hint = |interface: &Interface| match interface.role {
            Role::Wall => self.thin_solid(interface),
            Role::Envelope => self.nearly_soft(interface),
            _ => None,
        };
        main_walls.filter_map(hint).collect()
    }

    fn thin_solid(&self, interface: &Interface) -> Option<Warning> {
        let geometry = self.geometry;
        let body = &geometry.bodies[interface.body];
        let is_one_solid = geometry.members.of(interface.body).len() == 1
            && !body.is_enclosure()
            && body.roles().all(|role| role == Role::Wall);

        // A slab that lies on a plane has only one wetted face.
        if !is_one_solid || !body.planes_met().is_empty() {
            return None;
        }

        let area = geometry.solids.area(interface.body);
        let thickness = 2.0 * geometry.solids.volume(interface.body) / area;
        let scale = geometry.radius(interface.body).min(self.wavenumbers[interface.body].recip());
        let is_plate =
            area > PLATE_AREA * (2.0 * geometry.solids.closed_ball(interface.body).radius).powi(2);

        let hint = Warning::ThinSolid { obstacle: interface.obstacle, thickness };
        (is_plate && thickness < THIN * scale).then_some(hint)
    }

    fn nearly_soft(&self, interface: &Interface) -> Option<Warning> {
        let inner = interface.law.fluid_behind()?;
        let outer = self.boundaries.domain(interface.front).fluid;
        let radius = self.geometry.radius(interface.body);
        if inner.impedance() > GAS_IMPEDANCE * outer.impedance() {
            return None;
        }

        // A bubble that resonates at f₀ differs from a soft ball by about (f₀/f)².
        let volume = self.geometry.solids.volume(interface.body);
        let stiffness = 4.0 * PI * radius * inner.density / (volume * outer.density);
        let frequency = inner.sound_speed * (stiffness / self.tolerance).sqrt() / TAU;

        let wavenumber = self.wavenumbers[interface.body];
        let pays =
            wavenumber * radius > LEAST_PHASE && wavenumber * inner.sound_speed > TAU * frequency;
        pays.then_some(Warning::NearlySoft { obstacle: interface.obstacle, frequency })
    }
}
