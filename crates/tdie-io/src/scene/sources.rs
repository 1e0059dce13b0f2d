//! From the `[[source]]` tables to [`Source`]s.

use serde_json::Value as Json;
use tdie_solver::{Pattern, Point, Region, Signal, Source};

use super::circle;
use super::diagnostic::Diagnostic;
use super::files::Files;
use super::keys::{self, SourceKind};
use super::kinds::{Placed, PlainOrTable};
use super::patterns::pattern;
use super::quantities::NEEDS_SI;
use super::signals::signal;

/// The most `directions` of one plane wave. A free choice: it covers the sphere every 2° or so, and
/// bounds the folders that a slip can make.
const MAX_DIRECTIONS: usize = 10_000;

/// The most sources of all tables together. A free choice: in a sweep each is a folder of results,
/// and so many take an hour to write.
const MAX_SOURCES: usize = 100_000;

/// The sources of all tables, for a run that lasts until `end`.
pub fn sources(
    scene: &keys::Scene,
    end: f64,
    files: &mut Files,
) -> Result<Vec<Source>, Diagnostic> {
    // A checkpoint lists the files of the signals last, since an evaluation may change those.
    let patterns = scene.source.iter().map(|table| pattern(table, files));
    let patterns: Vec<Option<Pattern>> = patterns.collect::<Result<_, _>>()?;

    let mut first_signal = FirstSignal::default();
    let mut sources = Vec::new();

    for (table, pattern) in scene.source.iter().zip(patterns) {
        let signal = match &table.common.signal {
            Some(given) => first_signal.shared(given.item.to_json(), signal(given, end, files)?),
            None => Signal::automatic(),
        };

        let plain = match &table.variant {
            SourceKind::Plane(wave) => directions(table, wave, &scene.plane)?
                .into_iter()
                .map(|direction| Source::plane_through(wave.origin, direction, signal.clone()))
                .collect(),
            SourceKind::Point(keys) => vec![Source::point(keys.position, signal)],
            SourceKind::Interior(keys) => vec![Source::interior(keys.position, signal)],
            SourceKind::Velocity(wall) => {
                vec![shaped(Source::velocity(region(wall), signal), wall, pattern)]
            }
            SourceKind::Acceleration(wall) => {
                vec![shaped(Source::acceleration(region(wall), signal), wall, pattern)]
            }
        };
        check_level(&table.common, files)?;
        sources.extend(driven(plain, &table.common));

        if sources.len() > MAX_SOURCES {
            return Err(table.refuse(format_args!(
                "with this there are too many sources, past the limit of {MAX_SOURCES} in all: \
                 take fewer, or split the scene"
            )));
        }
    }
    Ok(sources)
}

/// The direction of each plane wave that a `table` gives as `wave`.
///
/// A circle of directions leaves out the waves that would come from behind the `planes`.
pub fn directions(
    table: &Placed<keys::Source>,
    wave: &keys::PlaneWave,
    planes: &[Placed<keys::Plane>],
) -> Result<Vec<Point>, Diagnostic> {
    let many = match (wave.direction, &wave.directions) {
        (Some(direction), None) => return Ok(vec![direction]),
        (None, Some(many)) => many,
        (Some(_), Some(many)) => {
            return Err(many.refuse("give `direction` or `directions`, not both"));
        }
        (None, None) => {
            return Err(table.refuse(
                "`source` of kind `plane` needs `direction`: the way that the wave travels",
            ));
        }
    };

    let out_of_range = || many.refuse(format_args!("give from 1 to {MAX_DIRECTIONS} directions"));
    let directions = match &many.value {
        PlainOrTable::Plain(list) => list.clone(),
        PlainOrTable::Table(circle) if circle.points > MAX_DIRECTIONS => return Err(out_of_range()),
        PlainOrTable::Table(circle) => circle::directions(circle)?
            .filter(|&direction| !circle::comes_from_behind(direction, planes))
            .collect(),
    };
    match directions.len() {
        1..=MAX_DIRECTIONS => Ok(directions),
        _ => Err(out_of_range()),
    }
}

/// A `source` that moves a `wall`, with the shape of its motion.
fn shaped(mut source: Source, wall: &keys::MovingWall, pattern: Option<Pattern>) -> Source {
    if let Some(direction) = wall.direction {
        source = source.direction(direction);
    }
    match pattern {
        Some(pattern) => source.pattern(pattern),
        None => source,
    }
}

fn check_level(drive: &keys::Drive, files: &Files) -> Result<(), Diagnostic> {
    match &drive.level {
        Some(level) if drive.gain.item.span.is_some() => {
            Err(level.refuse("give `gain` or `level`, not both"))
        }
        Some(level) if files.si_fluid.is_none() => Err(level.refuse(NEEDS_SI)),
        _ => Ok(()),
    }
}

/// The `sources` of one table with its `drive`. If there are several, their names are numbered.
fn driven(sources: Vec<Source>, drive: &keys::Drive) -> impl Iterator<Item = Source> {
    let is_lone = sources.len() == 1;

    sources.into_iter().enumerate().map(move |(index, source)| {
        let source = match &drive.level {
            Some(level) => source.level(level.value),
            None => source.gain(drive.gain.value),
        };
        match &drive.name {
            Some(name) if is_lone => source.named(&name.value),
            Some(name) => source.named(format!("{} {index}", name.value)),
            None => source,
        }
        .delay(drive.delay)
    })
}

fn region(wall: &keys::MovingWall) -> Region {
    match &wall.part {
        Some(name) => Region::part(wall.obstacle, name),
        None => Region::obstacle(wall.obstacle),
    }
}

/// The first signal of a scene, with the keys that gave it.
///
/// A transfer function needs one signal for all sources, and the solver knows that two formulas or
/// recordings are equal only if they are clones.
#[derive(Default)]
struct FirstSignal(Option<(Json, Signal)>);

impl FirstSignal {
    /// A clone of the first signal if that had the same `keys`, or else `own`.
    fn shared(&mut self, keys: Json, own: Signal) -> Signal {
        let (first_keys, first) = self.0.get_or_insert_with(|| (keys.clone(), own.clone()));
        if *first_keys == keys { first.clone() } else { own }
    }
}
