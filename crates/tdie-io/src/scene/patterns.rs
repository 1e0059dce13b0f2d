//! From the `pattern` of a source to a [`Pattern`].

use tdie_solver::Pattern;
use tdie_solver::surface::vector::scale;

use super::diagnostic::Diagnostic;
use super::files::{Files, Hint, Unconverted};
use super::keys::{self, SourceKind};
use super::kinds::PlainOrTable;
use crate::input::table::{Amplitudes, Motion, read_motion};

/// The pattern of a `source`, if it has one.
pub fn pattern(source: &keys::Source, files: &mut Files) -> Result<Option<Pattern>, Diagnostic> {
    let (SourceKind::Velocity(wall) | SourceKind::Acceleration(wall)) = &source.variant else {
        return Ok(None);
    };
    let Some(given) = &wall.pattern else { return Ok(None) };

    Ok(Some(match &given.value {
        PlainOrTable::Plain(_) => {
            let formula = given.item.formula(&["x", "y", "z"])?;
            Pattern::function(move |point| formula.value(point))
        }
        PlainOrTable::Table(table) => tabulated(table, files)?,
    }))
}

fn tabulated(keys: &keys::PatternTable, files: &mut Files) -> Result<Pattern, Diagnostic> {
    let file = files.data(&keys.file)?;
    let columns = Hint { key: "columns", value: keys.columns.as_deref() };
    let Motion { points, amplitudes, reading } = file.table(columns, read_motion)?;

    let hint = Hint { key: "scale", value: keys.scale.as_deref().copied() };
    let factor = files.note_table(&file, reading, hint, Unconverted::Refuse)?;
    let points: Vec<_> = points.into_iter().map(|point| scale(point, factor)).collect();

    let pattern = match amplitudes {
        Amplitudes::Values(values) => Pattern::values(&points, &values),
        Amplitudes::Vectors(vectors) => Pattern::vectors(&points, &vectors),
    };
    pattern.map_err(|fault| file.refuse(fault))
}
