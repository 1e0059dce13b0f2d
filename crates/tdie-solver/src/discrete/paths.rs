//! The times that sound takes from the sources to the receivers, directly or by way of one wall.

use std::ops::Range;

use rayon::prelude::*;
use surface::Point;
use surface::vector::{add, distance, dot, scale, unit};

use super::discrete_problem::DiscreteProblem;
use crate::faults::Warning;
use crate::model::Sources;

/// About this many nodes stand for the walls, and at least one for each body. This is a free
/// choice: more place an echo better, and each costs a distance for every probe.
const SAMPLED_NODES: usize = 400;

/// Two bodies flutter if their centres are this many times the sum of their radii apart. This is a
/// free choice: the echoes of closer bodies overlap, and leave no silence that could deceive.
const FAR_APART: f64 = 2.0;

/// The range that holds nothing, from which a [`hull`] grows.
const EMPTY: Range<f64> = f64::INFINITY..f64::NEG_INFINITY;

/// Sound that goes to and fro between two bodies that are far apart.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Flutter {
    /// The time between two echoes.
    pub period: f64,
    /// The size of an echo over that of the one before, if both bodies reflect all sound.
    pub decay: f64,
}

/// What straight rays tell of when the receivers hear the sources.
#[derive(Debug, Clone)]
pub(crate) struct Paths {
    /// The least and the greatest delay from the sources' signal to any receiver. The range is
    /// empty if there is no receiver.
    pub delays: Range<f64>,
    /// The echoes between distant bodies, between which a record may fall silent.
    pub flutter: Vec<Flutter>,
    /// The warning about the first probe that no echo reaches before the end.
    pub unreached: Option<Warning>,
}

impl Paths {
    pub fn new(discrete: &DiscreteProblem, sources: &Sources) -> Self {
        let problem = discrete.problem();
        let speed = problem.sound_speed;
        let bodies = sampled_bodies(discrete);
        let points = bodies.par_iter().flatten();
        let reflectors: Vec<_> = points.map(|&at| Reflector::new(at, sources, speed)).collect();

        let probes = problem.probes.par_iter();
        let mut lengths: Vec<_> = probes.map(|&at| to_probe(at, sources, &reflectors)).collect();
        for direction in problem.far_field.iter().filter_map(|&direction| unit(direction)) {
            // The far field counts its distances from the origin.
            lengths.push(by_way_of(&reflectors, |position| -dot(direction, position)));
        }
        let lengths = hull(lengths);

        Self {
            delays: lengths.start / speed..lengths.end / speed,
            flutter: flutter(discrete, &bodies),
            unreached: first_unreached(&problem.probes, &reflectors, speed, sources.end),
        }
    }
}

/// A point of a wall, with the sound that reaches it.
struct Reflector {
    position: Point,
    /// The least and the greatest distance that the sources' waves travel to it.
    lengths: Range<f64>,
    /// When the first wave is audible there.
    onset: f64,
}

impl Reflector {
    fn new(position: Point, sources: &Sources, sound_speed: f64) -> Self {
        let mut lengths = EMPTY;
        let mut onset = f64::INFINITY;

        for image in &sources.domain.images {
            for (source, own_onset) in sources.list.iter().zip(&sources.onsets) {
                // A source that moves a wall, or gives its data, has no way to go.
                let way = source.path_to(image.point(position)).unwrap_or(0.0);
                let length = way + sound_speed * source.drive.delay;
                lengths = hull([lengths, length..length]);
                onset = onset.min(own_onset + length / sound_speed);
            }
        }
        Self { position, lengths, onset }
    }
}

/// The lengths of the paths from the sources to a `probe`, with one reflection at a wall or none.
fn to_probe(probe: Point, sources: &Sources, reflectors: &[Reflector]) -> Range<f64> {
    let speed = sources.domain.fluid.sound_speed;
    let mut lengths = by_way_of(reflectors, |position| distance(position, probe));

    for image in &sources.domain.images {
        for delay in sources.list.iter().filter_map(|own| own.delay_to(image.point(probe), speed)) {
            lengths = hull([lengths, speed * delay..speed * delay]);
        }
    }
    lengths
}

/// The lengths of the paths by way of the `reflectors`, if `onward` gives the rest from each.
fn by_way_of(reflectors: &[Reflector], onward: impl Fn(Point) -> f64) -> Range<f64> {
    hull(reflectors.iter().map(|reflector| {
        let rest = onward(reflector.position);
        reflector.lengths.start + rest..reflector.lengths.end + rest
    }))
}

/// The least range that holds all of `ranges`.
fn hull(ranges: impl IntoIterator<Item = Range<f64>>) -> Range<f64> {
    ranges.into_iter().fold(EMPTY, |all, one| all.start.min(one.start)..all.end.max(one.end))
}

/// The warning about the first of the `probes` that hears no echo by the `end`.
fn first_unreached(
    probes: &[Point],
    reflectors: &[Reflector],
    sound_speed: f64,
    end: f64,
) -> Option<Warning> {
    // If no wave reaches a wall in time, the sources have a warning of their own.
    if reflectors.iter().all(|reflector| reflector.onset > end) {
        return None;
    }

    let arrival = |probe: Point| {
        let times =
            reflectors.iter().map(|at| at.onset + distance(at.position, probe) / sound_speed);
        times.fold(f64::INFINITY, f64::min)
    };
    let probe = probes.par_iter().position_first(|&probe| arrival(probe) > end)?;
    Some(Warning::ProbeNotReached { probe, arrival: arrival(probes[probe]) })
}

/// Some nodes of each body, and then of each of their images, in the problem's coordinates.
fn sampled_bodies(discrete: &DiscreteProblem) -> Vec<Vec<Point>> {
    let grid = &discrete.grid;
    let geometry = &discrete.model.geometry;

    // The stride is odd, so that it seldom picks the same node of every patch.
    let stride = (grid.nodes().len() / SAMPLED_NODES) | 1;
    let mut bodies = vec![Vec::new(); geometry.bodies.len()];
    for patch in 0..grid.patches().len() {
        let points = &mut bodies[grid.body_of(patch)];
        for node in grid.nodes_of(patch) {
            if node % stride == 0 || points.is_empty() {
                points.push(grid.nodes()[node].position);
            }
        }
    }

    let mut with_images = Vec::new();
    for image in &geometry.images {
        for points in &bodies {
            with_images.push(points.iter().map(|&at| geometry.global(image.point(at))).collect());
        }
    }
    with_images
}

/// The flutter between the largest body and each of the sampled `bodies` that is far from it.
fn flutter(discrete: &DiscreteProblem, bodies: &[Vec<Point>]) -> Vec<Flutter> {
    let geometry = &discrete.model.geometry;
    let own_bodies = geometry.bodies.len();
    let radius_of = |body: usize| geometry.radius(body % own_bodies);

    let largest =
        (0..own_bodies).max_by(|&a, &b| radius_of(a).total_cmp(&radius_of(b))).unwrap_or(0);
    let centre = mean(&bodies[largest]);
    let radius = radius_of(largest);

    let mut flutter = Vec::new();
    for (other, points) in bodies.iter().enumerate() {
        let apart = distance(mean(points), centre);
        if apart > FAR_APART * (radius + radius_of(other)) {
            // Each of the two echoes in a period falls as the body's radius over the distance.
            flutter.push(Flutter {
                period: 2.0 * apart / discrete.problem().sound_speed,
                decay: radius * radius_of(other) / (apart * apart),
            });
        }
    }
    flutter
}

fn mean(points: &[Point]) -> Point {
    scale(points.iter().copied().fold([0.0; 3], add), 1.0 / points.len() as f64)
}
