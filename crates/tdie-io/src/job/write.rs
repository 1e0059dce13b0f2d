//! Writing all outputs of a solution, the cheapest first.

use std::time::Instant;

use tdie_solver::{BandLimit, Decay, NoTransfer, Quantities, Solution, Transfer};

use crate::error::Error;
use crate::folder::Folder;
use crate::monitor::{Event, Monitor};
use crate::outcome::{Outcome, Status};
use crate::output::sound::Sound;
use crate::output::{
    Backscatter, Figures, Results, Summary, Verdict, arrays, fields, figure_tables, indexes, sound,
    spectra, tables,
};
use crate::report::{Movie, Page, far_field_polar};
use crate::scene::MAX_FRAMES;

/// In a scene without a tolerance, the share by which the end of the record may change a field
/// before a warning says so. A free choice: a hundredth is about 0.1 dB, which no picture shows.
const TAIL_ERROR: f64 = 1e-2;

/// The name of the report, in a folder of results.
pub const REPORT: &str = "report.html";

/// Replaces the outputs and the report in `folder` by those of `results`.
pub fn write_outputs(
    mut results: Results,
    folder: &Folder,
    monitor: &mut dyn Monitor,
) -> Result<Outcome, Error> {
    let began = Instant::now();
    folder.remove_results()?;
    tables::write_signals(folder, &results.solution)?;
    indexes::write_receivers(folder, results.scene)?;

    let transfer = transfer(&mut results, monitor);
    let transfer = transfer.as_ref();
    let verdict = Verdict::new(&results, transfer);
    if let Some(transfer) = transfer {
        write_transfer(&results, transfer, folder)?;
    }

    // The band is a warning if a longer run would widen it, and else only a note.
    let is_band_cut = transfer.is_some_and(is_cut_by_the_end);
    if is_band_cut && let Some(band) = &verdict.band {
        results.warn(band, monitor);
    }

    let figures = write_figures(&mut results, folder, monitor)?;
    let modes = if transfer.is_some() { results.solution.modes() } else { Vec::new() };
    figure_tables::write_modes(folder, &modes)?;

    let dense = dense_solution(&results)?;
    if let Some(figure) = far_field_polar(results.scene, &dense, transfer) {
        folder.write_text("polar.svg", &figure.svg())?;
    }
    let sound = write_sound(&mut results, &dense, folder, monitor)?;
    let decays = if transfer.is_some() { write_decays(&results, folder)? } else { Vec::new() };
    let movie = write_fields(&mut results, folder, monitor)?;

    let summary = Summary::new(&results, transfer, sound, began);
    let page = Page {
        results: &results,
        summary: &summary,
        verdict: &verdict,
        dense: &dense,
        transfer,
        figures: &figures,
        decays: &decays,
        modes: &modes,
        movie,
    };
    folder.write_text(REPORT, &page.html())?;
    summary.write(folder)?;

    monitor.event(Event::Note(&verdict.error));
    if !is_band_cut && let Some(band) = &verdict.band {
        monitor.event(Event::Note(band));
    }
    let Results { scene, solution, status, warnings, .. } = results;
    Ok(Outcome {
        solution,
        status,
        warnings,
        report: folder.path().join(REPORT),
        sources: Vec::new(),
        arrays: arrays::of(&figures, &modes),
        probe_names: scene.probe_names(),
        name: scene.source.map(|_| scene.source_name(0)),
    })
}

/// The transfer functions. If receivers are left without them, the monitor learns why.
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

/// Whether it is the end of the record that limits the band of the transfer functions.
fn is_cut_by_the_end(transfer: &Transfer) -> bool {
    matches!(transfer.limit(), BandLimit::Record | BandLimit::LateEcho)
}

/// Writes the transfer functions, and the target strength that follows from them.
fn write_transfer(results: &Results, transfer: &Transfer, folder: &Folder) -> Result<(), Error> {
    let Results { scene, solution, .. } = results;
    tables::write_transfer(folder, transfer, solution, scene.outputs.frequencies.as_deref())?;

    if scene.separation.backscatter
        && let Some(backscatter) = Backscatter::of(&[solution], scene)
    {
        backscatter.write(folder)?;
    }
    Ok(())
}

/// Writes the levels and the other figures that the scene asks for, and returns them.
fn write_figures(
    results: &mut Results,
    folder: &Folder,
    monitor: &mut dyn Monitor,
) -> Result<Figures, Error> {
    let scene = results.scene;
    if results.status == Status::Unstable || scene.problem.frequency_list().is_empty() {
        return Ok(Figures::default());
    }

    let figures = match Quantities::of([&results.solution]) {
        Ok(quantities) => Figures::new(scene, &quantities),
        Err(NoTransfer::NoReceiver) => Figures::default(),
        Err(cause) => Figures::left_out(cause),
    };
    figure_tables::write(folder, &figures, scene.outputs.frequencies.as_deref())?;

    for warning in &figures.warnings {
        results.warn(warning, monitor);
    }
    Ok(figures)
}

/// The solution at least as often as the solver's own steps. The samples that a scene asks for may
/// be too far apart for a plot or a sound.
fn dense_solution(results: &Results) -> Result<Solution, Error> {
    let Results { scene, solution, .. } = results;
    match scene.problem.sample_interval() {
        Some(interval) if interval > solution.resolution().step => {
            solution.at_every_step().map_err(|error| scene.explain(error))
        }
        _ => Ok(solution.clone()),
    }
}

/// Writes the WAV files, if the scene asks for them, and returns how they are scaled.
fn write_sound(
    results: &mut Results,
    dense: &Solution,
    folder: &Folder,
    monitor: &mut dyn Monitor,
) -> Result<Sound, Error> {
    let Some(wav) = results.scene.outputs.wav else { return Ok(Sound::default()) };

    let mut warnings = Vec::new();
    let probes = sound::write(folder, wav, dense, &mut warnings)?;
    let impulses = if dense.has_automatic_signal() {
        sound::write_impulses(folder, wav, dense, &mut warnings)?
    } else {
        None
    };

    for warning in warnings {
        results.warn(warning, monitor);
    }
    Ok(Sound { probes, impulses })
}

/// Writes how the sound in a room decays, and returns that for the report. Other scenes have none.
fn write_decays(results: &Results, folder: &Folder) -> Result<Vec<Decay>, Error> {
    if results.scene.problem.enclosure().is_none() {
        return Ok(Vec::new());
    }

    let decays = results.solution.decays().unwrap_or_default();
    if !decays.is_empty() {
        tables::write_decays(folder, &decays)?;
    }
    Ok(decays)
}

/// Writes slices, boxes and walls, and returns what the report shows of them.
fn write_fields(
    results: &mut Results,
    folder: &Folder,
    monitor: &mut dyn Monitor,
) -> Result<Movie, Error> {
    let outputs = &results.scene.outputs;
    let mut movie = Movie::new(results);
    if outputs.has_too_many_frames(results.end()) {
        let step = results.scene.units.time(results.frame_step());
        let warning = format!(
            "frames are {step} apart, to stay within {MAX_FRAMES}: give an end for closer ones"
        );
        results.warn(warning, monitor);
    }

    for index in 0..outputs.lattices.len() {
        write_lattice(results, index, &mut movie, folder, monitor)?;
    }
    if outputs.wall {
        write_wall(results, folder, monitor)?;
    }
    movie.add_walls(results)?;
    Ok(movie)
}

/// Writes the slice or the box with this index, in time and at its frequencies.
fn write_lattice(
    results: &mut Results,
    index: usize,
    movie: &mut Movie,
    folder: &Folder,
    monitor: &mut dyn Monitor,
) -> Result<(), Error> {
    let outputs = &results.scene.outputs;
    let lattice = &outputs.lattices[index];
    let name = &lattice.name;

    // A point that is not in the fluid has NaN for its value.
    let mut reaches_fluid = false;
    if outputs.has_frames() {
        fields::write_lattice(results, folder, index, monitor, |frame, total| {
            reaches_fluid = reaches_fluid || total.iter().any(|value| !value.is_nan());
            movie.add_slice(lattice, frame, total);
        })?;
    }
    if !outputs.field_frequencies.is_empty() {
        let spectra = spectra::write_lattice(results, folder, index)?;
        reaches_fluid = spectra[0].total.iter().any(|value| !value.is_nan());
        movie.add_slice_spectra(lattice, &spectra);
        warn_of_tail(results, name, spectra.iter().map(|field| field.tail_error), monitor);
    }

    if !reaches_fluid {
        let warning = format!(
            "{name} lies wholly inside a body or behind a plane, so it has no values: move it into \
             the fluid"
        );
        results.warn(warning, monitor);
    }
    Ok(())
}

/// Writes the pressure on the walls, in time and at its frequencies.
fn write_wall(
    results: &mut Results,
    folder: &Folder,
    monitor: &mut dyn Monitor,
) -> Result<(), Error> {
    let outputs = &results.scene.outputs;
    if outputs.has_frames() {
        fields::write_wall(results, folder, monitor)?;
    }
    if !outputs.field_frequencies.is_empty() {
        let spectra = spectra::write_wall(results, folder)?;
        warn_of_tail(results, "wall", spectra.iter().map(|field| field.tail_error), monitor);
    }
    Ok(())
}

/// Warns if the field called `name` was cut off while it still rang. A run ends when its probes
/// have converged, and a field may ring where there is no probe.
fn warn_of_tail(
    results: &mut Results,
    name: &str,
    tail_errors: impl Iterator<Item = f64>,
    monitor: &mut dyn Monitor,
) {
    let error = tail_errors.fold(0.0, f64::max);
    if error > results.scene.problem.tolerance().unwrap_or(TAIL_ERROR) {
        let warning = format!(
            "{name} still rings at the end of the run, which may change it by {error:.1e}: put a \
             probe in it, and solve again"
        );
        results.warn(warning, monitor);
    }
}
