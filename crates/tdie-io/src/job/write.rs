//! Writing all outputs of a solution, the cheapest first.

use std::time::Instant;

use tdie_solver::NoTransfer;

use crate::error::Error;
use crate::folder::Folder;
use crate::monitor::Monitor;
use crate::outcome::{Outcome, Status};
use crate::output::{Results, Summary, fields, sound, tables};
use crate::report::{Movie, Page, polar_figure};

pub fn write_outputs(
    mut results: Results,
    folder: &Folder,
    monitor: &mut dyn Monitor,
) -> Result<Outcome, Error> {
    let (began, scene, saved) = (Instant::now(), results.scene, results.saved);
    folder.remove_results()?;
    tables::write_signals(folder, &results.solution)?;
    // Samples may be too far apart for a spectrum, and the solver's own steps never are.
    let dense = match scene.problem.sample_interval() {
        Some(step) if step > results.solution.resolution().step => {
            saved.replay(|stored| saved.evaluator.signals(None, stored.values()))?
        }
        _ => results.solution.clone(),
    };
    let transfer = if results.status == Status::Unstable {
        Err(NoTransfer::Truncated)
    } else {
        dense.transfer()
    }
    .ok();
    if let Some(transfer) = &transfer {
        tables::write_transfer(folder, transfer, &dense)?;
    }
    let polar = polar_figure(scene.problem.far_field_directions(), &dense, transfer.as_ref());
    if let Some(figure) = &polar {
        folder.write_text("polar.svg", &figure.svg())?;
    }
    if let Some(wav) = scene.outputs.wav {
        for warning in sound::write(folder, wav, &dense)? {
            results.warn(warning, monitor);
        }
    }
    let mut movie = Movie::new(scene);
    for (index, field) in scene.outputs.lattices.iter().enumerate() {
        fields::write_lattice(&results, folder, index, monitor, |frame, total| {
            movie.add_slice(field, frame, total)
        })?;
    }
    if scene.outputs.wall {
        fields::write_wall(&results, folder, monitor)?;
    }
    saved.replay(|stored| movie.add_walls(&saved.evaluator, stored.values()))?;

    let summary = Summary::new(&results, transfer.as_ref(), began);
    let page = Page {
        results: &results,
        summary: &summary,
        dense: &dense,
        transfer: transfer.as_ref(),
        polar,
        movie,
    };
    folder.write_text("report.html", &page.html())?;
    summary.write(folder)?;
    let Results { solution, status, warnings, .. } = results;
    Ok(Outcome { solution, status, warnings, report: folder.path().join("report.html") })
}
