//! From an `[[obstacle]]` table to an [`Obstacle`].

use tdie_solver::surface::mesh::Mesh;
use tdie_solver::surface::{Cruller, Cuboid, Cylinder, Disc, Ellipsoid, Rectangle, Surface, Torus};
use tdie_solver::{Fault, Obstacle, Wall};

use super::diagnostic::Diagnostic;
use super::files::Files;
use super::keys::{self, Boundary, Shape};
use super::kinds::{Placed, PlainOrTable};
use super::materials::material;
use crate::formula::Parametric;

/// The obstacle of a table, with its place and its walls.
pub fn obstacle(table: &Placed<keys::Obstacle>, files: &mut Files) -> Result<Obstacle, Diagnostic> {
    let body = &table.common;
    let mut obstacle = shaped(table, files)?.center(body.center).scale(body.scale);
    if let Some(rotation) = &body.rotation {
        obstacle = obstacle.rotation(rotation.axis, rotation.degrees.to_radians());
    }
    if body.enclosure {
        obstacle = obstacle.enclosure();
    }
    if body.sheet {
        obstacle = obstacle.sheet();
    }

    for part in &body.part {
        obstacle = with_part(obstacle, part, table, files)?;
    }
    with_wall(obstacle, table, files)
}

/// The obstacle with its shape alone.
fn shaped(table: &Placed<keys::Obstacle>, files: &mut Files) -> Result<Obstacle, Diagnostic> {
    let refuse = |error| table.refuse(error);
    Ok(match &table.variant {
        Shape::Torus(keys) => {
            let torus = Torus::new(keys.major_radius, keys.minor_radius).map_err(refuse)?;
            panelled(Obstacle::new(torus), keys.panels)
        }
        Shape::Cruller(keys) => {
            let torus = Torus::new(keys.major_radius, keys.minor_radius).map_err(refuse)?;
            let cruller = Cruller::new(torus, keys.ripple_height, keys.ripple_counts);
            panelled(Obstacle::new(cruller.map_err(refuse)?), keys.panels)
        }
        Shape::Sphere(keys) => Obstacle::new(Ellipsoid::sphere(keys.radius).map_err(refuse)?),
        Shape::Ellipsoid(keys) => Obstacle::new(Ellipsoid::new(keys.semi_axes).map_err(refuse)?),
        Shape::Cuboid(keys) => Obstacle::new(Cuboid::new(keys.size).map_err(refuse)?),
        Shape::Cylinder(keys) => {
            Obstacle::new(Cylinder::new(keys.radius, keys.height).map_err(refuse)?)
        }
        Shape::Disc(keys) => Obstacle::new(Disc::new(keys.radius).map_err(refuse)?),
        Shape::Rectangle(keys) => Obstacle::new(Rectangle::new(keys.size).map_err(refuse)?),
        Shape::Parametric(keys) => {
            let formula = |text: &Placed<String>| text.item.formula(&["u", "v"]);
            let surface = Parametric([formula(&keys.x)?, formula(&keys.y)?, formula(&keys.z)?]);
            panelled(Obstacle::new(surface), keys.panels)
        }
        Shape::Mesh(keys) => {
            let obstacle = Obstacle::new(mesh(keys, &table.common, files)?);
            if keys.fill_holes { obstacle.fill_holes() } else { obstacle }
        }
    })
}

fn panelled(obstacle: Obstacle, panels: Option<[usize; 2]>) -> Obstacle {
    match panels {
        Some(counts) => obstacle.panels(counts),
        None => obstacle,
    }
}

/// The mesh in a file, with the parts that the scene adds to it.
fn mesh(keys: &keys::Mesh, body: &keys::Body, files: &mut Files) -> Result<Mesh, Diagnostic> {
    let mut mesh = files.mesh(&keys.file, body)?;
    for region in &keys.region {
        let name = &region.name;
        if mesh.parts().iter().any(|part| part.to_lowercase() == name.to_lowercase()) {
            return Err(region
                .refuse(format_args!("the mesh has a part `{name}` already: take another name")));
        }
        mesh = mesh.with_part_around(name, region.center, region.radius);
    }
    Ok(mesh)
}

fn is_sheet(table: &keys::Obstacle) -> bool {
    table.common.sheet || matches!(table.variant, Shape::Disc(_) | Shape::Rectangle(_))
}

fn with_part(
    mut obstacle: Obstacle,
    part: &Placed<keys::Part>,
    table: &keys::Obstacle,
    files: &mut Files,
) -> Result<Obstacle, Diagnostic> {
    let name = &part.name;
    if part.sheet {
        obstacle = obstacle.sheet_part(name);
    }

    match (&part.admittance, &part.transfer_impedance) {
        (None, None) if part.sheet => Ok(obstacle),
        (None, None) => {
            Err(part.refuse("a part needs `admittance`, `sheet` or `transfer_impedance`"))
        }
        (&Some(PlainOrTable::Plain(admittance)), None) => {
            Ok(obstacle.part(name, Wall::Impedance { admittance }))
        }
        (Some(PlainOrTable::Table(own)), None) => {
            Ok(obstacle.part_material(name, material(own, files)?))
        }
        (Some(_), Some(given)) => {
            Err(given.refuse("a part has `admittance` or `transfer_impedance`, not both"))
        }
        (None, Some(given)) => {
            // The single faces of a room are sheets without the key.
            check_permeable(given, part.sheet || is_sheet(table) || table.common.enclosure)?;
            Ok(obstacle.part_transfer_impedance(name, given.resistance, given.mass))
        }
    }
}

/// Refuses a `given` transfer impedance that lets all sound pass, or that is not a sheet's.
fn check_permeable(
    given: &Placed<keys::TransferImpedance>,
    is_sheet: bool,
) -> Result<(), Diagnostic> {
    if !is_sheet {
        Err(given.refuse("only a sheet has a transfer impedance: set sheet = true"))
    } else if given.resistance == 0.0 && given.mass == 0.0 {
        Err(given.refuse(Fault::NoTransferImpedance))
    } else {
        Ok(())
    }
}

fn with_wall(
    obstacle: Obstacle,
    table: &keys::Obstacle,
    files: &mut Files,
) -> Result<Obstacle, Diagnostic> {
    let keys::Body { boundary, admittance, transfer_impedance, fluid, .. } = &table.common;

    if let Some(fluid) = fluid {
        if boundary.item.span.is_some() || admittance.is_some() || transfer_impedance.is_some() {
            return Err(fluid.refuse(
                "a body of another fluid has no wall: leave out `fluid`, or else `boundary`, \
                 `admittance` and `transfer_impedance`",
            ));
        }
        return Ok(obstacle.fluid(fluid.sound_speed, fluid.density));
    }

    if let Some(given) = transfer_impedance {
        check_permeable(given, is_sheet(table))?;
        if !matches!(boundary.value, Boundary::Hard) || admittance.is_some() {
            return Err(
                given.refuse("only a hard sheet has a transfer impedance: set boundary = \"hard\"")
            );
        }
        return Ok(obstacle.transfer_impedance(given.resistance, given.mass));
    }

    match (boundary.value, admittance) {
        (Boundary::Soft, None) => Ok(obstacle),
        (Boundary::Hard, None) => Ok(obstacle.wall(Wall::Hard)),
        (Boundary::Impedance, Some(given)) => Ok(match &given.value {
            &PlainOrTable::Plain(admittance) => obstacle.wall(Wall::Impedance { admittance }),
            PlainOrTable::Table(table) => obstacle.material(material(table, files)?),
        }),
        (Boundary::Impedance, None) => {
            Err(boundary.refuse("an impedance wall needs `admittance`, which is ρc/Z"))
        }
        (Boundary::Soft | Boundary::Hard, Some(admittance)) => {
            Err(admittance.refuse("this wall has no admittance: set boundary = \"impedance\""))
        }
    }
}
