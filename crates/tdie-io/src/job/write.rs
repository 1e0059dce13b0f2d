//! Writing all outputs of a solution, the cheapest first.

use std::time::Instant;

use tdie_solver::{BandLimit, NoTransfer, Transfer};

use crate::error::Error;
use crate::folder::Folder;
use crate::monitor::{Event, Monitor};
use crate::outcome::{Outcome, Status};
use crate::output::{Backscatter, Results, Summary, Verdict, fields, sound, spectra, tables};
use crate::report::{Movie, Page, far_field_polar};

/// Without a tolerance, the end of the record may change a field by this before a warning says so.
const TAIL_ERROR: f64 = 1e-2;

pub fn write_outputs(
    mut results: Results,
    folder: &Folder,
    monitor: &mut dyn Monitor,
) -> Result<Outcome, Error> {
    let (began, scene) = (Instant::now(), results.scene);
    folder.remove_results()?;
    tables::write_signals(folder, &results.solution)?;
    let transfer = transfer(&mut results, monitor);
    let verdict = Verdict::new(&results, transfer.as_ref());
    let is_cut = transfer
        .as_ref()
        .is_some_and(|t| matches!(t.limit(), BandLimit::Record | BandLimit::LateEcho));
    if let Some(transfer) = &transfer {
        tables::write_transfer(
            folder,
            transfer,
            &results.solution,
            scene.outputs.frequencies.as_deref(),
        )?;
        if scene.separation.backscatter {
            Backscatter::of(&[&results.solution], scene)
                .iter()
                .try_for_each(|own| own.write(folder))?;
        }
        verdict.band.iter().filter(|_| is_cut).for_each(|band| results.warn(band, monitor));
    }
    // Samples may be too far apart for a plot or a sound, and the solver's own steps never are.
    let dense = match scene.problem.sample_interval() {
        Some(step) if step > results.solution.resolution().step => {
            results.solution.at_every_step().map_err(|error| scene.explain(error))?
        }
        _ => results.solution.clone(),
    };
    if let Some(figure) = far_field_polar(scene, &dense, transfer.as_ref()) {
        folder.write_text("polar.svg", &figure.svg())?;
    }
    if let Some(wav) = scene.outputs.wav {
        for warning in sound::write(folder, wav, &dense)? {
            results.warn(warning, monitor);
        }
        if dense.has_automatic_signal()
            && let Some(warning) = sound::write_impulses(folder, wav, &dense)?
        {
            results.warn(warning, monitor);
        }
    }
    let is_room = scene.problem.enclosure().is_some() && transfer.is_some();
    let decays = is_room.then(|| results.solution.decays().ok()).flatten().unwrap_or_default();
    if !decays.is_empty() {
        tables::write_decays(folder, &decays)?;
    }
    let movie = write_fields(&mut results, folder, monitor)?;

    let summary = Summary::new(&results, transfer.as_ref(), began);
    let page = Page {
        results: &results,
        summary: &summary,
        verdict: &verdict,
        dense: &dense,
        transfer: transfer.as_ref(),
        decays: &decays,
        movie,
    };
    folder.write_text("report.html", &page.html())?;
    summary.write(folder)?;
    monitor.event(Event::Note(&verdict.error));
    verdict.band.iter().filter(|_| !is_cut).for_each(|band| monitor.event(Event::Note(band)));
    let Results { solution, status, warnings, .. } = results;
    Ok(Outcome {
        solution,
        status,
        warnings,
        report: folder.path().join("report.html"),
        sources: Vec::new(),
    })
}

/// The transfer functions. If there are none, the monitor learns why.
fn transfer(results: &mut Results, monitor: &mut dyn Monitor) -> Option<Transfer> {
    let cause = match results.solution.transfer() {
        Err(NoTransfer::NoReceiver) => return None,
        _ if results.status == Status::Unstable => "the solution grew".to_owned(),
        Err(cause) => cause.to_string(),
        Ok(transfer) => return Some(transfer),
    };
    results.warn(format_args!("transfer.csv is left out: {cause}"), monitor);
    None
}

/// Writes slices, boxes and walls, and returns what the report shows of them.
fn write_fields(
    results: &mut Results,
    folder: &Folder,
    monitor: &mut dyn Monitor,
) -> Result<Movie, Error> {
    let (outputs, mut movie) = (&results.scene.outputs, Movie::new(results));
    let has_spectra = !outputs.field_frequencies.is_empty();
    if outputs.has_too_many_frames(results.end()) {
        let step = results.scene.units.time(results.frame_step());
        results.warn(
            format_args!(
                "frames are {step} apart, to stay within 100000: give an end for closer ones"
            ),
            monitor,
        );
    }
    for (index, field) in outputs.lattices.iter().enumerate() {
        let mut has_values = false;
        if outputs.has_frames() {
            fields::write_lattice(results, folder, index, monitor, |frame, total| {
                has_values = has_values || total.iter().any(|value| !value.is_nan());
                movie.add_slice(field, frame, total);
            })?;
        }
        if has_spectra {
            let spectra = spectra::write_lattice(results, folder, index)?;
            has_values = spectra[0].total.iter().any(|value| !value.is_nan());
            movie.add_slice_spectra(field, &spectra);
            warn_of_tail(results, &field.name, spectra.iter().map(|at| at.tail_error), monitor);
        }
        if !has_values {
            let name = &field.name;
            results.warn(
                format_args!(
                    "{name} lies wholly inside a body or behind a plane, so it has no values: move it into the fluid"
                ),
                monitor,
            );
        }
    }
    if outputs.wall && outputs.has_frames() {
        fields::write_wall(results, folder, monitor)?;
    }
    if outputs.wall && has_spectra {
        let spectra = spectra::write_wall(results, folder)?;
        warn_of_tail(results, "wall", spectra.iter().map(|at| at.tail_error), monitor);
    }
    movie.add_walls(results)?;
    Ok(movie)
}

/// The run ends when its probes have converged, and a field may ring where there is none.
fn warn_of_tail(
    results: &mut Results,
    name: &str,
    errors: impl Iterator<Item = f64>,
    monitor: &mut dyn Monitor,
) {
    let error = errors.fold(0.0, f64::max);
    if error > results.scene.problem.tolerance().unwrap_or(TAIL_ERROR) {
        results.warn(
            format_args!("{name} still rings at the end of the run, which may change it by {error:.1e}: put a probe in it, and solve again"),
            monitor,
        );
    }
}
