//! Truths about any scene, by which its solution is checked.

use std::f64::consts::{PI, TAU};

use cpu_time::ProcessTime;
use quadrature::GaussRule;
use serde::{Deserialize, Serialize};
use tdie::surface::vector::{add, distance};
use tdie::{Complex64, Error, Point, Problem, Settings, Signal, Solution, Source};
use tdie::{Transfer, Wall};
use tdie_tests::relative_error;

use super::dice::Dice;
use super::log::Log;
use super::scene::{SOUND_SPEED, Scene};

/// The tolerance of a reference run, over the default. A free choice: its own error then blurs the
/// one that it measures by a tenth.
const REFERENCE_SHARE: f64 = 0.1;

/// A reference shows the true error if its estimate is below this part of the other's. A free
/// choice: its own error is then about a sixteenth of the estimate that it judges.
const TRUE_SHARE: f64 = 0.25;

/// The latitudes of the rule that integrates over the far field. Derived: it is exact to the degree
/// 23, and the intensity of two bodies has the degree 2kR = 14 at most.
const LATITUDES: usize = 12;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Oracle {
    /// Outside a body, the field that the walls get from a monopole inside it is the monopole's
    /// own.
    Interior,
    /// The same holds for a signal in time, whose default tolerance is 30 times as tight.
    InteriorSignal,
    /// A source and a probe may change places.
    Reciprocity,
    /// A hard plane acts as the mirror images of the bodies and of the source do.
    Mirror,
    /// A rigid motion of the whole scene changes nothing.
    Motion,
    /// Bodies without loss scatter the energy that they take from a plane wave.
    Energy,
    /// A tighter tolerance gives the same answer. That shows the error at a body's resonances.
    Tighter,
}

/// What an oracle has found, in the norm of the tolerance. Where two solves are compared, the
/// estimate and the tolerance are the sums of theirs.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub struct Comparison {
    pub error: f64,
    pub estimate: f64,
    pub tolerance: f64,
    /// Whether the error is the true one. Otherwise it is a lower bound, since two errors may
    /// cancel.
    pub is_true_error: bool,
}

/// Solves problems, and adds up the processor time that they took, and that was forecast.
pub struct Tally {
    pub log: Log,
    pub seconds: f64,
    pub forecast_seconds: f64,
}

/// A solution by frequency.
struct Response {
    transfer: Transfer,
    estimate: f64,
    tolerance: f64,
}

impl Tally {
    fn solve(&mut self, problem: &Problem) -> Result<Solution, Error> {
        let forecasts = problem.forecast()?;
        self.forecast_seconds += forecasts.iter().map(|run| run.processor_seconds).sum::<f64>();
        self.forecast_seconds += forecasts.last().map_or(0.0, |run| run.mesh_seconds);

        let started = ProcessTime::now();
        let solution = problem.solve_observed(&mut self.log);
        self.seconds += started.elapsed().as_secs_f64();
        solution
    }

    fn respond(&mut self, scene: &Scene, problem: Problem) -> Result<Response, Error> {
        let problem = problem.frequencies(scene.frequencies.iter().copied());
        let solution = self.solve(&problem)?;

        Ok(Response {
            transfer: solution.transfer().expect("the problem has frequencies and receivers"),
            estimate: solution.error_estimate().unwrap_or(0.0),
            tolerance: problem.tolerance().unwrap_or(0.0),
        })
    }

    /// The response at a scene's probes to point sources at these `positions`.
    fn of_points(&mut self, scene: &Scene, positions: &[Point]) -> Result<Response, Error> {
        let sources = positions.iter().map(|&at| Source::point(at, Signal::automatic()));
        self.respond(scene, sources.fold(probed(scene), Problem::source))
    }
}

fn probed(scene: &Scene) -> Problem {
    scene.problem().probes(scene.probes.iter().copied())
}

impl Response {
    /// The largest error at so many `probes`, if `exact` gives the truth by probe and by row.
    fn error(&self, probes: usize, exact: impl Fn(usize, usize) -> Complex64) -> f64 {
        let mut worst: f64 = 0.0;
        for (row, [scale, _]) in self.transfer.error_scales().iter().enumerate() {
            for probe in 0..probes {
                worst =
                    worst.max((self.transfer.probe(probe)[row] - exact(probe, row)).norm() / scale);
            }
        }
        worst
    }

    fn against(&self, other: &Self, probes: usize) -> Comparison {
        Comparison {
            error: self.error(probes, |probe, row| other.transfer.probe(probe)[row]),
            estimate: self.estimate + other.estimate,
            tolerance: self.tolerance + other.tolerance,
            is_true_error: false,
        }
    }
}

impl Oracle {
    pub fn compare(
        self,
        scene: &Scene,
        dice: &mut Dice,
        tally: &mut Tally,
    ) -> Result<Comparison, Error> {
        let source = scene.point_in_fluid(dice);
        match self {
            Self::Interior => interior(scene, tally),
            Self::InteriorSignal => interior_signal(scene, tally),
            Self::Reciprocity => reciprocity(scene, tally),
            Self::Mirror => mirror(scene, source, tally),
            Self::Motion => motion(scene, source, dice, tally),
            Self::Energy => energy(scene, dice.direction(), tally),
            Self::Tighter => tighter(scene, source, tally),
        }
    }
}

fn interior(scene: &Scene, tally: &mut Tally) -> Result<Comparison, Error> {
    let position = scene.solids[0].center;
    let source = Source::interior(position, Signal::automatic());
    let response = tally.respond(scene, probed(scene).source(source))?;

    let images = scene.images(position);
    let exact = |probe: usize, row: usize| {
        let wavenumber = TAU * scene.frequencies[row] / SOUND_SPEED;
        let of_image = |&(image, sign): &(Point, f64)| {
            let range = distance(image, scene.probes[probe]);
            sign * Complex64::cis(-wavenumber * range) / (4.0 * PI * range)
        };
        images.iter().map(of_image).sum()
    };

    let Response { estimate, tolerance, .. } = response;
    let error = response.error(scene.probes.len(), exact);
    Ok(Comparison { error, estimate, tolerance, is_true_error: true })
}

fn interior_signal(scene: &Scene, tally: &mut Tally) -> Result<Comparison, Error> {
    // A Ricker wavelet has a hundredth of its peak at 2.8 times its own frequency.
    let frequency = scene.frequencies[scene.frequencies.len() - 1] / 2.8;
    let signal = Signal::ricker(2.0 / frequency, frequency);
    let position = scene.solids[0].center;
    let problem = probed(scene).source(Source::interior(position, signal.clone()));
    let solution = tally.solve(&problem)?;

    let images = scene.images(position);
    let exact_at = |probe: Point, time: f64| {
        let of_image = |&(image, sign): &(Point, f64)| {
            let range = distance(image, probe);
            sign * signal.value(time - range / SOUND_SPEED) / (4.0 * PI * range)
        };
        images.iter().map(of_image).sum()
    };
    let exact =
        |&probe: &Point| solution.times().iter().map(|&time| exact_at(probe, time)).collect();

    Ok(Comparison {
        error: relative_error(&solution, &scene.probes.iter().map(exact).collect::<Vec<_>>()),
        estimate: solution.error_estimate().unwrap_or(0.0),
        tolerance: problem.tolerance().unwrap_or(0.0),
        is_true_error: true,
    })
}

fn reciprocity(scene: &Scene, tally: &mut Tally) -> Result<Comparison, Error> {
    let mut from_to = |source: usize, probe: usize| {
        let mut heard = scene.clone();
        heard.probes = vec![scene.probes[probe]];
        tally.of_points(&heard, &[scene.probes[source]])
    };
    Ok(from_to(0, 1)?.against(&from_to(1, 0)?, 1))
}

fn mirror(scene: &Scene, source: Point, tally: &mut Tally) -> Result<Comparison, Error> {
    let mut half = scene.clone();
    half.planes[0].wall = Wall::Hard;

    let mut whole = scene.clone();
    whole.planes.clear();
    whole.solids.push(scene.solids[0].mirrored());
    let sources: Vec<Point> = half.images(source).into_iter().map(|(image, _)| image).collect();

    let of_half = tally.of_points(&half, &[source])?;
    Ok(of_half.against(&tally.of_points(&whole, &sources)?, scene.probes.len()))
}

fn motion(
    scene: &Scene,
    source: Point,
    dice: &mut Dice,
    tally: &mut Tally,
) -> Result<Comparison, Error> {
    let rotation = dice.rotation();
    let reach = dice.log_within(0.1..100.0);
    let shift = dice.point(-reach..reach);

    let at_rest = tally.of_points(scene, &[source])?;
    let moved =
        tally.of_points(&scene.moved(rotation, shift), &[add(rotation.of(source), shift)])?;
    Ok(at_rest.against(&moved, scene.probes.len()))
}

fn tighter(scene: &Scene, source: Point, tally: &mut Tally) -> Result<Comparison, Error> {
    let problem = probed(scene).source(Source::point(source, Signal::automatic()));
    let usual = tally.respond(scene, problem.clone())?;

    let settings = Settings::default().tolerance(REFERENCE_SHARE * usual.tolerance);
    let reference = tally.respond(scene, problem.settings(settings))?;

    // The choice must not depend on the difference itself, which would favour large errors.
    let is_true_error = reference.estimate < TRUE_SHARE * usual.estimate;
    let comparison = usual.against(&reference, scene.probes.len());
    let estimate = if is_true_error { usual.estimate } else { comparison.estimate };
    Ok(Comparison { is_true_error, estimate, ..comparison })
}

/// The optical theorem: ∫ |F|² dΩ = −(4π/k) Im F, with the last F in the wave's own `direction`.
fn energy(scene: &Scene, direction: Point, tally: &mut Tally) -> Result<Comparison, Error> {
    let mut directions = vec![direction];
    let mut weights = vec![0.0];
    for latitude in GaussRule::new(LATITUDES).on(-1.0, 1.0) {
        for longitude in 0..2 * LATITUDES {
            let (sin, cos) = (PI * longitude as f64 / LATITUDES as f64).sin_cos();
            let across = (1.0 - latitude.at.powi(2)).sqrt();
            directions.push([across * cos, across * sin, latitude.at]);
            weights.push(latitude.weight * PI / LATITUDES as f64);
        }
    }

    let problem = scene.problem().source(Source::plane(direction, Signal::automatic()));
    let Response { transfer, estimate, tolerance } =
        tally.respond(scene, problem.far_field(directions))?;

    let mut error: f64 = 0.0;
    for (row, frequency) in scene.frequencies.iter().enumerate() {
        let forward = 4.0 * PI * SOUND_SPEED / (TAU * frequency);
        let integral = |power: i32| -> f64 {
            let sizes = (0..weights.len()).map(|index| transfer.far_field(index)[row].norm());
            sizes.zip(&weights).map(|(size, weight)| weight * size.powi(power)).sum()
        };
        let defect = integral(2) + forward * transfer.far_field(0)[row].im;

        // An error ε of the far field changes the defect by at most ε (2 ∫ |F| dΩ + 4π/k).
        let [_, scale] = transfer.error_scales()[row];
        error = error.max(defect.abs() / (scale * (2.0 * integral(1) + forward)));
    }
    Ok(Comparison { error, estimate, tolerance, is_true_error: false })
}
