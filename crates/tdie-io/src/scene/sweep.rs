//! Sources that are solved each by itself, and their backscatter.

use tdie_solver::{Point, Problem, Sweep};

use super::diagnostic::Diagnostic;
use super::item::Item;
use super::sources::directions;

/// Whether the sources of a scene add, and whether their target strength is wanted.
#[derive(Debug, Clone, Default)]
pub struct Separation {
    pub each_source: bool,
    pub backscatter: bool,
    /// For each source, the index of its table.
    pub tables: Vec<usize>,
    /// The direction of each source that is a plane wave.
    pub directions: Vec<Point>,
}

impl Separation {
    pub fn read(root: &Item) -> Result<Self, Diagnostic> {
        let output = root.need("output")?;
        let (each_source, backscatter) = (output.need("each_source")?, output.need("backscatter")?);
        let mut found = Self {
            each_source: each_source.flag()?,
            backscatter: backscatter.flag()?,
            ..Self::default()
        };
        for (index, table) in root.tables("source")?.iter().enumerate() {
            let many = directions(table, root.tables("plane")?)?;
            found.each_source |= many.is_some();
            found.tables.extend(std::iter::repeat_n(index, many.as_ref().map_or(1, Vec::len)));
            found.directions.extend(
                many.into_iter().flatten().chain(table.optional("direction", Item::point)?),
            );
            if found.backscatter && found.directions.len() < found.tables.len() {
                return Err(table.refuse(
                    "only a plane wave has a target strength: remove this source, or `backscatter`",
                ));
            }
        }
        if found.backscatter && !found.each_source && found.tables.len() > 1 {
            return Err(backscatter
                .refuse("sources that add have no target strength: set each_source = true"));
        }
        Ok(found)
    }

    pub fn sweep(&self, problem: &Problem) -> Sweep {
        let sweep = Sweep::new(problem.clone());
        if self.backscatter { sweep.backscatter() } else { sweep }
    }
}
