//! The target strength of plane waves, by frequency.

use std::io::Write;

use tdie_solver::Solution;

use crate::error::Error;
use crate::folder::Folder;
use crate::levels::decibels;
use crate::scene::Scene;

pub struct Backscatter {
    /// In increasing order.
    pub frequencies: Vec<f64>,
    /// For each source and frequency, in decibels re one unit of length.
    pub strengths: Vec<Vec<f64>>,
    /// The frequencies of the file, in the order that the scene gives.
    rows: Vec<f64>,
}

impl Backscatter {
    /// From the last direction of each solution's far field, on the band that all have. There is none if they share none.
    pub fn of(solutions: &[&Solution], scene: &Scene) -> Option<Self> {
        let transfers = solutions
            .iter()
            .map(|solution| solution.transfer().ok())
            .collect::<Option<Vec<_>>>()?;
        let is_shared =
            |f: &f64| transfers.iter().all(|own| (own.band()[0]..=own.band()[1]).contains(f));
        let frequencies: Vec<f64> =
            transfers[0].frequencies().iter().copied().filter(is_shared).collect();
        let strengths = |solution: &&Solution| {
            let transfer = solution.transfer_at(&frequencies).ok()?;
            Some(
                transfer
                    .far_field(solution.directions() - 1)
                    .iter()
                    .copied()
                    .map(decibels)
                    .collect(),
            )
        };
        let strengths = solutions.iter().map(strengths).collect::<Option<_>>()?;
        Some(Self {
            rows: scene.outputs.frequencies.clone().unwrap_or(frequencies.clone()),
            frequencies,
            strengths,
        })
    }

    pub fn write(&self, folder: &Folder) -> Result<(), Error> {
        folder.write("backscatter.csv", |file| {
            write!(file, "frequency")?;
            (0..self.strengths.len()).try_for_each(|source| write!(file, ",strength_{source}"))?;
            for frequency in &self.rows {
                let row = self.frequencies.partition_point(|other| other < frequency);
                write!(file, "\n{frequency:?}")?;
                self.strengths.iter().try_for_each(|own| write!(file, ",{:?}", own[row]))?;
            }
            writeln!(file)
        })
    }
}
