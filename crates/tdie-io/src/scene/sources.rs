//! The `[[source]]` tables.

use tdie_solver::surface::vector::{dot, norm};
use tdie_solver::{Point, Region, Signal, Source};

use super::diagnostic::Diagnostic;
use super::files::Files;
use super::item::Item;
use super::receivers::{circle, normals};
use crate::input::table::{Samples, read_samples};
use crate::input::wav;

/// A table in milliseconds that is this many times longer than the run was not meant as it stands.
const MAX_UNUSED: f64 = 30.0;

const MAX_DIRECTIONS: usize = 10_000;

/// The directions of a plane wave's table, if it gives many. A circle leaves out those that come from behind `planes`.
pub fn directions(table: &Item, planes: &[Item]) -> Result<Option<Vec<Point>>, Diagnostic> {
    let Some(item) = table.get("directions") else { return Ok(None) };
    if table.get("direction").is_some() {
        return Err(item.refuse("give `direction` or `directions`, not both"));
    }
    let directions: Vec<Point> = match item.list() {
        Ok(list) => list.iter().map(Item::point).collect::<Result<_, _>>()?,
        Err(_) => {
            let normals = normals(planes)?;
            let arrives = |&direction: &Point| {
                normals.iter().all(|&normal| dot(normal, direction) <= 1e-9 * norm(normal))
            };
            circle(item, [0.0; 3], 1.0)?.take(MAX_DIRECTIONS + 1).filter(arrives).collect()
        }
    };
    match directions.len() {
        1..=MAX_DIRECTIONS => Ok(Some(directions)),
        _ => Err(item.refuse(format_args!("give from 1 to {MAX_DIRECTIONS} directions"))),
    }
}

/// The sources of each table.
pub fn sources(
    tables: &[Item],
    planes: &[Item],
    end: f64,
    files: &mut Files,
) -> Result<Vec<Vec<Source>>, Diagnostic> {
    let mut first = None;
    let mut read = |table: &Item| {
        let signal = match table.get("signal") {
            None => Signal::automatic(),
            Some(given) => {
                let own = signal(given, end, files)?;
                // The solver knows that two formulas or recordings are equal only if they are clones.
                let (keys, shared) = first.get_or_insert_with(|| (given.to_json(), own.clone()));
                if *keys == given.to_json() { shared.clone() } else { own }
            }
        };
        let Some(directions) = directions(table, planes)? else {
            return Ok(vec![source(table, signal)?]);
        };
        let origin = table.need("origin")?.point()?;
        Ok(directions
            .into_iter()
            .map(|direction| Source::plane_through(origin, direction, signal.clone()))
            .collect())
    };
    tables.iter().map(&mut read).collect()
}

fn source(table: &Item, signal: Signal) -> Result<Source, Diagnostic> {
    let point = |key| table.need(key)?.point();
    let kind = table.need("kind")?;
    Ok(match kind.text()? {
        "plane" if table.get("direction").is_none() => {
            return Err(table.refuse(
                "`source` of kind `plane` needs `direction`: the way that the wave travels",
            ));
        }
        "plane" => Source::plane_through(point("origin")?, point("direction")?, signal),
        "point" => Source::point(point("position")?, signal),
        "interior" => Source::interior(point("position")?, signal),
        "velocity" => Source::velocity(region(table)?, signal),
        "acceleration" => Source::acceleration(region(table)?, signal),
        _ => return Err(kind.expected("a kind of source")),
    })
}

fn region(table: &Item) -> Result<Region, Diagnostic> {
    let obstacle = table.need("obstacle")?.index()?;
    Ok(match table.optional("part", Item::text)? {
        Some(name) => Region::part(obstacle, name),
        None => Region::obstacle(obstacle),
    })
}

fn signal(table: &Item, end: f64, files: &mut Files) -> Result<Signal, Diagnostic> {
    let (delay, positive) = (|| table.need("delay")?.number(), |key| table.need(key)?.positive());
    let kind = table.need("kind")?;
    let signal = match kind.text()? {
        "gaussian" => Signal::gaussian(delay()?, positive("width")?),
        "ricker" => Signal::ricker(delay()?, positive("frequency")?),
        "burst" => Signal::burst(delay()?, positive("width")?, positive("frequency")?),
        "chirp" => Signal::chirp(
            delay()?,
            positive("duration")?,
            table.need("frequencies")?.array(Item::number)?,
        ),
        "samples" => samples(table, end, files)?,
        "formula" => {
            let formula = table.need("value")?.formula(&["t"])?;
            Signal::function(move |time| formula.value([time, 0.0]))
        }
        _ => return Err(kind.expected("a kind of signal")),
    };
    Ok(signal.amplitude(table.need("amplitude")?.number()?))
}

fn samples(table: &Item, end: f64, files: &mut Files) -> Result<Signal, Diagnostic> {
    let (file, delay) = (files.data(table.need("file")?)?, table.need("delay")?.number()?);
    let is_wav = wav::is_wav(&file.bytes)
        || file.path.extension().is_some_and(|e| e.eq_ignore_ascii_case("wav"));
    let (times, values): (Vec<f64>, Vec<f64>) = if is_wav {
        if let Some(key) = ["columns", "time_scale"].iter().find_map(|key| table.get(key)) {
            return Err(key.refuse("this is for a table, and the file is a WAV file: remove it"));
        }
        let recording = wav::read(&file.bytes, table.optional("channel", Item::index)?)
            .map_err(|cause| file.refuse(cause))?;
        (
            (0..recording.values.len()).map(|k| delay + k as f64 / recording.rate).collect(),
            recording.values,
        )
    } else {
        let Samples { times, values, reading } = file.table(table, "columns", read_samples)?;
        let outlasts_run = times[times.len() - 1] - times[0] > MAX_UNUSED * end;
        let scale = files.note_table(&file, reading, table, "time_scale", outlasts_run)?;
        (times.iter().map(|time| delay + scale * time).collect(), values)
    };
    Signal::samples(&times, values, table.optional("band_limit", Item::positive)?)
        .map_err(|fault| file.refuse(fault))
}
