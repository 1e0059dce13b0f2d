//! The files that a run writes.

mod fields;
mod folder;
mod npy;
mod sound;
mod summary;
mod tables;
mod vtk;

use std::time::Instant;

use tdie::Solution;

use crate::crew::Lead;
use crate::failure::Failure;
use crate::progress::warn;
use crate::report::{self, Movie, polar_figure};
use crate::store::Saved;
use crate::transfer::Transfer;
pub use folder::{Earlier, Folder};
pub use summary::{Status, Summary};

/// A solution, and all that its outputs are made from.
pub struct Results<'a> {
    pub solution: &'a Solution,
    pub saved: &'a Saved<'a>,
    pub lead: &'a Lead<'a>,
    pub status: Status,
    /// Those that were shown already.
    pub warnings: Vec<String>,
    pub started: Instant,
}

impl Results<'_> {
    /// Writes everything, the cheapest first. Returns a line that says where the report is.
    pub fn write(mut self, folder: &Folder) -> Result<String, Failure> {
        let (began, scene) = (Instant::now(), self.lead.scene);
        folder.remove_results()?;
        tables::write_signals(folder, self.solution)?;
        // Samples may be too far apart for a spectrum, and the solver's own steps never are.
        let dense = match scene.outputs.sample_step {
            Some(step) if step > self.solution.resolution().step => {
                self.saved.replay(|stored| self.saved.evaluator.signals(None, stored.values()))?
            }
            _ => self.solution.clone(),
        };
        let transfer = scene
            .signal
            .as_ref()
            .filter(|_| self.status != Status::Unstable)
            .and_then(|signal| Transfer::new(signal, &dense));
        if let Some(transfer) = &transfer {
            tables::write_transfer(folder, transfer)?;
        }
        let polar = polar_figure(&scene.outputs.far_field.points, &dense, transfer.as_ref());
        if let Some(figure) = &polar {
            folder.write_text("polar.svg", &figure.svg())?;
        }
        if let Some(wav) = scene.outputs.wav {
            for warning in sound::write(folder, wav, &dense)? {
                warn(&warning);
                self.warnings.push(warning);
            }
        }
        let mut movie = Movie::new(scene);
        fields::write(&self, folder, &mut movie)?;

        let summary = Summary::new(&self, transfer.as_ref(), began);
        folder.write_text(
            "report.html",
            &report::page(&self, &summary, &dense, transfer.as_ref(), polar, &movie),
        )?;
        summary.write(folder)?;
        Ok(format!("the report is {}", folder.path().join("report.html").display()))
    }
}
