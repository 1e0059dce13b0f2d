//! The tables that an `admittance` may be.

use tdie_solver::Material;

use super::diagnostic::Diagnostic;
use super::files::Files;
use super::item::Item;
use crate::input::table::{Admittances, read_admittances};

/// The keys of each form. The first selects it.
const FORMS: [&[&str]; 3] =
    [&["file", "columns", "frequency_scale"], &["resistivity", "thickness"], &["absorption"]];

pub fn material(table: &Item, files: &mut Files) -> Result<Material, Diagnostic> {
    let given: Vec<_> =
        FORMS.iter().filter(|keys| keys.iter().any(|key| table.get(key).is_some())).collect();
    let [keys] = given[..] else {
        return Err(table.refuse("a material has just one of these: `file`, `resistivity` with `thickness`, or `absorption`"));
    };
    let first = table.need(keys[0])?;
    match keys[0] {
        "file" => {
            let file = files.data(first)?;
            let Admittances { rows, reading } = file.table(table, "columns", read_admittances)?;
            let scale = files.note_table(&file, reading, table, "frequency_scale", true)?;
            Material::table(rows.into_iter().map(|(frequency, value)| (scale * frequency, value)))
                .map_err(|fault| file.refuse(fault))
        }
        "resistivity" => Material::porous(first.positive()?, table.need("thickness")?.positive()?)
            .map_err(|fault| table.refuse(fault)),
        _ => {
            let rows = first
                .list()?
                .iter()
                .map(|row| row.array::<f64, 2>(Item::number).map(<(f64, f64)>::from));
            Material::absorption(rows.collect::<Result<Vec<_>, _>>()?)
                .map_err(|fault| first.refuse(fault))
        }
    }
}
