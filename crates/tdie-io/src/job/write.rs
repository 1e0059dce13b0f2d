//! Writing all outputs of a solution, the cheapest first.

use std::time::Instant;

use tdie_solver::{BandLimit, NoTransfer, Solution, Transfer};

use crate::error::Error;
use crate::folder::Folder;
use crate::monitor::{Event, Monitor};
use crate::outcome::{Outcome, Status};
use crate::output::{Results, Summary, fields, sound, tables};
use crate::report::{Movie, Page, polar_figure};
use crate::units;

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
    let transfer = transfer(&mut results, &dense, monitor);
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
        let mut has_values = false;
        fields::write_lattice(&results, folder, index, monitor, |frame, total| {
            has_values = has_values || total.iter().any(|value| !value.is_nan());
            movie.add_slice(field, frame, total);
        })?;
        if !has_values {
            results.warn(
                format_args!(
                    "{} lies wholly inside a body, so it has no values: move it into the fluid",
                    field.name
                ),
                monitor,
            );
        }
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

/// The transfer functions. If there are none, or their band is cut short, the monitor learns why.
fn transfer(
    results: &mut Results,
    dense: &Solution,
    monitor: &mut dyn Monitor,
) -> Option<Transfer> {
    let cause = match dense.transfer() {
        Err(NoTransfer::NoReceiver) => return None,
        _ if results.status == Status::Unstable => "the solution grew".to_owned(),
        Err(cause) => cause.to_string(),
        Ok(transfer) => {
            let [low, high] = transfer.band().map(units::number);
            let band = format!(
                "transfer.csv covers the frequencies from {low} to {high}: {}",
                transfer.limit()
            );
            match transfer.limit() {
                BandLimit::Record | BandLimit::LateEcho => results.warn(band, monitor),
                _ => monitor.event(Event::Note(&band)),
            }
            return Some(transfer);
        }
    };
    results.warn(format_args!("transfer.csv is left out: {cause}"), monitor);
    None
}
