//! Whether the sources of a scene add or are solved each by itself, and their backscatter.

use std::collections::BTreeMap;

use tdie_solver::{Point, Problem, Sweep};

use super::diagnostic::Diagnostic;
use super::keys::{self, SourceKind};
use super::sources::directions;

/// Whether the sources of a scene add, and whether their target strength is wanted.
#[derive(Debug, Clone, Default)]
pub struct Separation {
    /// Whether each source is solved by itself.
    pub each_source: bool,
    /// Whether the far field gains a direction back towards each plane wave.
    pub backscatter: bool,
    /// For each source, the index of the table that gave it.
    pub tables: Vec<usize>,
    /// The direction of each source that is a plane wave.
    pub directions: Vec<Point>,
    /// Whether the sources are cases to compare, whose sum means nothing.
    pub are_alternatives: bool,
    /// The highest frequency of each source that has one of its own, by the source's index.
    pub limits: BTreeMap<usize, f64>,
}

impl Separation {
    pub fn read(scene: &keys::Scene) -> Result<Self, Diagnostic> {
        let backscatter = &scene.output.backscatter;
        let mut separation = Self {
            each_source: scene.output.each_source,
            backscatter: backscatter.value,
            are_alternatives: backscatter.value,
            ..Self::default()
        };

        for (index, table) in scene.source.iter().enumerate() {
            if let SourceKind::Plane(wave) = &table.variant {
                let directions = directions(table, wave, &scene.plane)?;
                separation.each_source |= wave.directions.is_some();
                separation.are_alternatives |= wave.directions.is_some();
                separation.tables.extend(std::iter::repeat_n(index, directions.len()));
                separation.directions.extend(directions);
            } else if separation.backscatter {
                return Err(table.refuse(
                    "only a plane wave has a target strength: remove this source, or `backscatter`",
                ));
            } else {
                separation.tables.push(index);
            }
        }

        if separation.backscatter && !separation.each_source && separation.tables.len() > 1 {
            return Err(backscatter
                .refuse("sources that add have no target strength: set each_source = true"));
        }

        for (source, &table) in separation.tables.iter().enumerate() {
            let Some(limit) = &scene.source[table].common.max_frequency else { continue };
            if !separation.each_source {
                return Err(limit.refuse(
                    "sources that add share their frequencies: set each_source = true, or remove this",
                ));
            }
            separation.limits.insert(source, limit.value);
        }
        Ok(separation)
    }

    /// The sweep over the sources of `problem`.
    pub fn sweep(&self, problem: &Problem) -> Sweep {
        let mut sweep = Sweep::new(problem.clone());
        for (&source, &highest) in &self.limits {
            sweep = sweep.up_to(source, highest);
        }
        if self.backscatter { sweep.backscatter() } else { sweep }
    }
}
