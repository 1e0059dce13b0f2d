//! The `[[obstacle]]` tables.

use tdie_solver::surface::mesh::Mesh;
use tdie_solver::surface::{Cruller, Cuboid, Cylinder, Ellipsoid, Surface, Torus};
use tdie_solver::{Obstacle, Wall};

use super::diagnostic::Diagnostic;
use super::files::Files;
use super::item::{Item, Value};
use super::materials::material;
use crate::formula::Parametric;

pub fn obstacle(table: &Item, files: &mut Files) -> Result<Obstacle, Diagnostic> {
    let mut obstacle = shape(table, files)?
        .center(table.need("center")?.point()?)
        .scale(table.need("scale")?.positive()?);
    if let Some(rotation) = table.get("rotation") {
        let degrees = rotation.need("degrees")?.number()?;
        obstacle = obstacle.rotation(rotation.need("axis")?.point()?, degrees.to_radians());
    }
    if let Some(panels) = table.get("panels") {
        obstacle = obstacle.panels(panels.array(Item::count)?);
    }
    if table.need("enclosure")?.flag()? {
        obstacle = obstacle.enclosure();
    }
    for part in table.tables("part")? {
        let (name, admittance) = (part.need("name")?.text()?, part.need("admittance")?);
        obstacle = match admittance.value {
            Value::Number(admittance) => obstacle.part(name, Wall::Impedance { admittance }),
            _ => obstacle.part_material(name, material(admittance, files)?),
        };
    }
    with_wall(obstacle, table, files)
}

fn with_wall(obstacle: Obstacle, table: &Item, files: &mut Files) -> Result<Obstacle, Diagnostic> {
    let boundary = table.need("boundary")?;
    match (boundary.text()?, table.get("admittance")) {
        ("impedance", Some(&Item { value: Value::Number(admittance), .. })) => {
            Ok(obstacle.wall(Wall::Impedance { admittance }))
        }
        ("impedance", Some(admittance)) => Ok(obstacle.material(material(admittance, files)?)),
        ("impedance", None) => {
            Err(boundary.refuse("an impedance wall needs `admittance`, which is ρc/Z"))
        }
        (_, Some(admittance)) => {
            Err(admittance.refuse("this wall has no admittance: set boundary = \"impedance\""))
        }
        ("hard", None) => Ok(obstacle.wall(Wall::Hard)),
        (_, None) => Ok(obstacle),
    }
}

fn shape(table: &Item, files: &mut Files) -> Result<Obstacle, Diagnostic> {
    let length = |key| table.need(key)?.positive();
    let lengths = |key| table.need(key)?.array(Item::positive);
    let refuse = |error| table.refuse(error);
    let torus = || Torus::new(length("major_radius")?, length("minor_radius")?).map_err(refuse);
    let shape = table.need("shape")?;
    Ok(match shape.text()? {
        "torus" => Obstacle::new(torus()?),
        "cruller" => {
            let height = table.need("ripple_height")?.number()?;
            let counts = table.need("ripple_counts")?.array(Item::whole)?;
            Obstacle::new(Cruller::new(torus()?, height, counts).map_err(refuse)?)
        }
        "sphere" => Obstacle::new(Ellipsoid::sphere(length("radius")?).map_err(refuse)?),
        "ellipsoid" => Obstacle::new(Ellipsoid::new(lengths("semi_axes")?).map_err(refuse)?),
        "box" => Obstacle::new(Cuboid::new(lengths("size")?).map_err(refuse)?),
        "cylinder" => {
            Obstacle::new(Cylinder::new(length("radius")?, length("height")?).map_err(refuse)?)
        }
        "parametric" => {
            let formula = |key| table.need(key)?.formula(&["u", "v"]);
            Obstacle::new(Parametric([formula("x")?, formula("y")?, formula("z")?]))
        }
        "mesh" => {
            let mesh = files.mesh(table.need("file")?, length("scale")?)?;
            Obstacle::new(table.tables("region")?.iter().try_fold(mesh, with_region)?)
        }
        _ => return Err(shape.expected("a shape")),
    })
}

fn with_region(mesh: Mesh, table: &Item) -> Result<Mesh, Diagnostic> {
    let name = table.need("name")?.text()?;
    if mesh.parts().iter().any(|part| part.to_lowercase() == name.to_lowercase()) {
        return Err(
            table.refuse(format_args!("the mesh has a part `{name}` already: take another name"))
        );
    }
    Ok(mesh.with_part_around(
        name,
        table.need("center")?.point()?,
        table.need("radius")?.positive()?,
    ))
}
