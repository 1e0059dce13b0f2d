//! The scales s of the error model, fitted on the unit sphere.
//!
//! In that model a wavenumber k on nodes h apart has the relative error (kh/s)^P, where P is
//! max(p, 2). Each run gives one s from its true error.

use std::f64::consts::SQRT_2;

use anyhow::Result;
use marching::largest;
use surface::vector::{norm, scale};
use surface::{Order, Point};
use tdie::{Source, Wall};
use tdie_tests::sphere::{Listener, scattered};
use tdie_tests::{largest_difference, monopole, relative_error};

use super::measurement::{Measurement, Value};
use crate::experiments::scatter::{Scatter, WALLS};

/// Probes in the fluid: one aside, one in the shadow, and one in front.
const PROBES: [Point; 3] = [[1.3, 0.1, 0.8], [0.0, 0.0, -1.5], [0.2, -0.3, 1.6]];

/// The directions of the far field and of the probes on the wall: lit, grazed and in the shadow.
const DIRECTIONS: [Point; 3] = [[0.1, 0.2, 1.0], [1.0, 0.3, 0.1], [-0.2, 0.1, -1.0]];

/// The width of a pulse whose wavelengths set the error.
const SHORT: f64 = 0.7;

/// The width of a pulse so long that the shape or the source sets the error.
const LONG: f64 = 4.0;

/// How far below the wall the nearby sources lie.
const DEPTHS: [f64; 2] = [0.3, 0.5];

/// The solver takes a curved wall for a feature of this many radii of curvature.
const RADII: f64 = 2.5;

/// The coarsest grid has at least this many nodes along each face's side, which gives 384 in all.
const FEWEST_ALONG: usize = 8;

/// The finest grid has at most this many nodes along each face's side, which gives 3,456 in all.
const MOST_ALONG: usize = 24;

/// The scales that the runs have given so far.
#[derive(Default)]
struct Samples {
    /// For each order, the scales of waves in the fluid around soft walls.
    soft: Vec<Vec<f64>>,
    /// For each order, the scales of waves in the fluid around other walls.
    other: Vec<Vec<f64>>,
    /// For the orders 4, 6 and 8 with 2q = p − 2, the scales around soft walls and around others.
    soft_splines: Vec<Vec<f64>>,
    other_splines: Vec<Vec<f64>>,
    /// The scales of waves at probes on a wall that is not soft.
    on_wall: Vec<f64>,
    /// The scales of the wall's curvature.
    curvature: Vec<f64>,
    /// The scales of sources near the wall.
    sources: Vec<f64>,
}

pub fn run() -> Result<Vec<Measurement>> {
    let mut samples = Samples::default();
    for order in 1..=Order::MAX {
        let [soft, other] = samples.of_waves(order, None)?;
        samples.soft.push(soft);
        samples.other.push(other);

        samples.add_features(Wall::Soft, order)?;
        samples.add_features(Wall::Hard, order)?;
    }

    for order in [4, 6, 8] {
        let [soft, other] = samples.of_waves(order, Some(order - 2))?;
        samples.soft_splines.push(soft);
        samples.other_splines.push(other);
    }
    Ok(samples.measurements())
}

impl Samples {
    /// The scales of the short pulse at one order and on three grids, for soft walls and for
    /// others. The spline has the solver's own `degree` unless one is given.
    fn of_waves(&mut self, order: usize, degree: Option<usize>) -> Result<[Vec<f64>; 2]> {
        let mut soft = Vec::new();
        let mut other = Vec::new();
        for (_, wall) in WALLS {
            for cuts in grids(order) {
                let WaveScales { in_fluid, on_wall } = wave_scales(wall, order, degree, cuts)?;
                if wall == Wall::Soft {
                    soft.push(in_fluid);
                } else {
                    other.push(in_fluid);
                    self.on_wall.extend(degree.is_none().then_some(on_wall));
                }
            }
        }

        Ok([soft, other])
    }

    /// Adds the scales of the long pulse on the coarsest grid. There 1/k is the size of a feature.
    fn add_features(&mut self, wall: Wall, order: usize) -> Result<()> {
        let scatter = Scatter::on_unit_sphere(wall, LONG, order, grids(order)[0]);
        let plan = scatter.problem_without_probes().probes(PROBES).plan()?;
        let spacing = plan.resolution().spacing;

        let solution = plan.run()?;
        let error = relative_error(&solution, &PROBES.map(|at| scatter.exact(&solution, at)));
        self.curvature.push(scale_for(order, spacing / RADII, error));

        // The plane wave's plan keeps its even grid, which the solver would refine near a source.
        let signal = scatter.pulse().signal();
        for depth in DEPTHS {
            let position = scale(PROBES[0], (1.0 - depth) / norm(PROBES[0]));
            let solution = plan.run_with(&[Source::interior(position, signal.clone())])?;
            let exact = PROBES.map(|probe| monopole(&solution, &signal, position, probe));
            self.sources.push(scale_for(order, spacing / depth, relative_error(&solution, &exact)));
        }
        Ok(())
    }

    fn measurements(self) -> Vec<Measurement> {
        let waves = "of 384 to 3,456 nodes at each order against the Mie series, at probes or in \
            the far field, whichever is worse";
        let coarsest = "the coarsest soft and hard sphere of each order";
        vec![
            Measurement::new(
                "SOFT_SCALES",
                Value::Means(self.soft),
                format!("soft spheres {waves}"),
            ),
            Measurement::new(
                "OTHER_SCALES",
                Value::Means(self.other),
                format!("hard and absorbing spheres {waves}"),
            ),
            Measurement::new(
                "SOFT_SPLINE_SCALES",
                Value::Means(self.soft_splines),
                "the same soft spheres with 2q = p − 2",
            ),
            Measurement::new(
                "OTHER_SPLINE_SCALES",
                Value::Means(self.other_splines),
                "the same other spheres with 2q = p − 2",
            ),
            Measurement::new(
                "The scale for a probe on a wall",
                Value::Mean(self.on_wall),
                "the hard and absorbing spheres above, at three probes on the wall",
            ),
            Measurement::new(
                "The scale for features, from curvature",
                Value::Mean(self.curvature),
                format!("a plane pulse of width {LONG} on {coarsest}, with 1/k = {RADII} radii"),
            ),
            Measurement::new(
                "The scale for features, from nearby sources",
                Value::Mean(self.sources),
                format!("a monopole with that pulse at depths 1/k = {DEPTHS:?} inside {coarsest}"),
            ),
        ]
    }
}

/// The patches along a face's side on the coarsest grid, a middle one and the finest.
fn grids(order: usize) -> [usize; 3] {
    let fewest = FEWEST_ALONG.div_ceil(order);
    let most = MOST_ALONG / order;
    [fewest, fewest.midpoint(most), most]
}

/// The scales of one run of the short pulse.
struct WaveScales {
    /// The scale at the probes or in the far field, whichever is worse.
    in_fluid: f64,
    /// The scale at probes on the wall.
    on_wall: f64,
}

fn wave_scales(wall: Wall, order: usize, degree: Option<usize>, cuts: usize) -> Result<WaveScales> {
    let scatter = Scatter::on_unit_sphere(wall, SHORT, order, cuts);
    let on_wall = DIRECTIONS.map(|direction| scale(direction, 1.0 / norm(direction)));
    let mut problem = scatter.problem_without_probes().probes(PROBES).probes(on_wall);
    if let Some(degree) = degree {
        problem = problem.settings(scatter.refinement.settings().spline_degree(degree));
    }
    let solution = problem.far_field(DIRECTIONS).plan()?.run()?;

    let kh = effective_wavenumber(order, SHORT) * solution.resolution().spacing;
    let series = |at| scatter.pulse().through(solution.times(), |k| scattered(wall, k, at));
    let scale_at = |listeners: [Listener; 3], signals: [&[f64]; 3]| {
        let exact = listeners.map(series).concat();
        scale_for(order, kh, largest_difference(&signals.concat(), &exact) / largest(&exact))
    };

    let near = scale_at(PROBES.map(Listener::At), [0, 1, 2].map(|k| solution.scattered(k)));
    let far = scale_at(DIRECTIONS.map(Listener::Towards), [0, 1, 2].map(|k| solution.far_field(k)));
    let on_wall = scale_at(on_wall.map(Listener::At), [3, 4, 5].map(|k| solution.scattered(k)));
    Ok(WaveScales { in_fluid: near.min(far), on_wall })
}

/// P, the model's power at this order.
fn power(order: usize) -> usize {
    order.max(2)
}

/// The s at which the model gives this `error`, for the product `kh`.
fn scale_for(order: usize, kh: f64, error: f64) -> f64 {
    kh / error.powf(1.0 / power(order) as f64)
}

/// The one wavenumber to which the model gives the same error as to a Gaussian of this `width`.
///
/// The mean of k^2P over the Gaussian's energy spectrum is (2P − 1)!!/(2 width²)^P.
pub fn effective_wavenumber(order: usize, width: f64) -> f64 {
    let double_factorial: f64 = (1..=power(order)).map(|n| (2 * n - 1) as f64).product();
    double_factorial.powf(0.5 / power(order) as f64) / (SQRT_2 * width)
}

#[test]
fn the_effective_wavenumber_has_the_moment_of_the_spectrum() {
    let rule = quadrature::GaussRule::new(80);
    let energy = |k: f64| (-(k * SHORT).powi(2)).exp();
    let moment =
        |n: i32| rule.on(0.0, 15.0).map(|k| k.weight * k.at.powi(n) * energy(k.at)).sum::<f64>();

    let wavenumber = (moment(10) / moment(0)).powf(0.1);
    assert!((effective_wavenumber(5, SHORT) / wavenumber - 1.0).abs() < 1e-12);
}
