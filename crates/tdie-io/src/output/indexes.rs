//! The tables that say what each number in the name of a column or a folder stands for.

use std::io::Write;

use tdie_solver::Point;
use tdie_solver::surface::vector::unit;

use super::csv::text_cell;
use crate::angles::spherical;
use crate::error::Error;
use crate::folder::Folder;
use crate::scene::Scene;

/// Writes `receiver_index.csv`, if the scene has probes or directions.
pub fn write_receivers(folder: &Folder, scene: &Scene) -> Result<(), Error> {
    let probes = scene.problem.probe_points();
    let directions = scene.problem.far_field_directions();
    if probes.is_empty() && directions.is_empty() {
        return Ok(());
    }

    let place = |point: Point| {
        [point, spherical(point)]
            .as_flattened()
            .iter()
            .map(|number| format!("{number:?}"))
            .collect::<Vec<_>>()
            .join(",")
    };

    folder.write("receiver_index.csv", |file| {
        writeln!(file, "kind,index,name,x,y,z,azimuth,elevation,radius")?;
        for (index, &probe) in probes.iter().enumerate() {
            writeln!(
                file,
                "probe,{index},{},{}",
                text_cell(&scene.probe_name(index)),
                place(probe)
            )?;
        }
        for (index, &direction) in directions.iter().enumerate() {
            let name = text_cell(&format!("direction {index}"));
            writeln!(
                file,
                "direction,{index},{name},{}",
                place(unit(direction).unwrap_or(direction))
            )?;
        }
        Ok(())
    })
}

/// Writes `source_index.csv`, with the name of each source of a sweep.
pub fn write_sources(folder: &Folder, scene: &Scene) -> Result<(), Error> {
    folder.write("source_index.csv", |file| {
        writeln!(file, "index,name")?;
        for index in 0..scene.solutions() {
            writeln!(file, "{index},{}", text_cell(&scene.source_name(index)))?;
        }
        Ok(())
    })
}
