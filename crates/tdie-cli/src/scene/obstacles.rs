//! The `[[obstacle]]` tables.

use tdie::Obstacle;
use tdie::surface::{Cruller, Torus};

use super::{Complaint, Item};

pub fn obstacle(table: &Item) -> Result<Obstacle, Complaint> {
    let mut obstacle = shape(table)?
        .center(table.need("center")?.point()?)
        .scale(table.need("scale")?.positive()?);
    if let Some(rotation) = table.get("rotation") {
        let degrees = rotation.need("degrees")?.number()?;
        obstacle = obstacle.rotation(rotation.need("axis")?.point()?, degrees.to_radians());
    }
    if let Some(panels) = table.get("panels") {
        obstacle = obstacle.panels(panels.array(Item::count)?);
    }
    Ok(obstacle)
}

fn shape(table: &Item) -> Result<Obstacle, Complaint> {
    let length = |key| table.need(key)?.positive();
    let refuse = |error| table.complain(error);
    let torus = || Torus::new(length("major_radius")?, length("minor_radius")?).map_err(refuse);
    let shape = table.need("shape")?;
    Ok(match shape.text()? {
        "torus" => Obstacle::new(torus()?),
        "cruller" => {
            let height = table.need("ripple_height")?.number()?;
            let counts = table.need("ripple_counts")?.array(Item::whole)?;
            Obstacle::new(Cruller::new(torus()?, height, counts).map_err(refuse)?)
        }
        _ => return Err(shape.expected("a shape")),
    })
}
