//! Advice on obstacles that a cheaper kind of body could stand for.

use std::f64::consts::{PI, TAU};

use surface::Role;

use super::checked::Model;
use super::interfaces::Interface;
use crate::faults::Warning;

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

/// The hints for all obstacles of a model that has a tolerance.
pub(crate) fn hints(model: &Model) -> Vec<Warning> {
    let Some(tolerance) = model.problem.tolerance() else { return Vec::new() };
    let main_walls = model.boundaries.interfaces.iter().filter(|own| own.part.is_none());

    let hint = |interface: &Interface| match interface.role {
        Role::Wall => thin_solid(interface, model),
        Role::Envelope => nearly_soft(interface, model, tolerance),
        _ => None,
    };
    main_walls.filter_map(hint).collect()
}

fn thin_solid(interface: &Interface, model: &Model) -> Option<Warning> {
    let geometry = &model.geometry;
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
    let scale = geometry.radius(interface.body).min(model.wavenumber_at(interface.body).recip());
    let is_plate =
        area > PLATE_AREA * (2.0 * geometry.solids.closed_ball(interface.body).radius).powi(2);

    let hint = Warning::ThinSolid { obstacle: interface.obstacle, thickness };
    (is_plate && thickness < THIN * scale).then_some(hint)
}

fn nearly_soft(interface: &Interface, model: &Model, tolerance: f64) -> Option<Warning> {
    let inner = interface.law.fluid_behind()?;
    let outer = model.boundaries.domain(interface.front).fluid;
    let radius = model.geometry.radius(interface.body);
    if inner.impedance() > GAS_IMPEDANCE * outer.impedance() {
        return None;
    }

    // A bubble that resonates at f₀ differs from a soft ball by about (f₀/f)².
    let volume = model.geometry.solids.volume(interface.body);
    let stiffness = 4.0 * PI * radius * inner.density / (volume * outer.density);
    let frequency = inner.sound_speed * (stiffness / tolerance).sqrt() / TAU;

    let wavenumber = model.wavenumber_at(interface.body);
    let pays =
        wavenumber * radius > LEAST_PHASE && wavenumber * inner.sound_speed > TAU * frequency;
    pays.then_some(Warning::NearlySoft { obstacle: interface.obstacle, frequency })
}
