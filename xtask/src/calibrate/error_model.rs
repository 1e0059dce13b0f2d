//! The scales s of the error model, fitted on the unit sphere.
//!
//! In that model a wavenumber k on nodes h apart has the relative error (kh/s)^max(p, 2). Each run
//! gives one s from its true error.

use std::f64::consts::{PI, SQRT_2};

use anyhow::Result;
use marching::largest;
use surface::vector::{norm, scale};
use surface::{Order, Point};
use tdie::{Problem, Settings, Source, Wall};
use tdie_tests::shapes::Shape;
use tdie_tests::sphere::{Listener, Pulse, scattered};
use tdie_tests::{largest_difference, monopole, relative_error};

use super::measurement::{Measurement, Value};
use crate::experiments::automatic::WALLS;

const PROBES: [Point; 3] = [[1.3, 0.1, 0.8], [0.0, 0.0, -1.5], [0.2, -0.3, 1.6]];
/// Of the far field and of the probes on the wall: lit, grazed and in the shadow.
const DIRECTIONS: [Point; 3] = [[0.1, 0.2, 1.0], [1.0, 0.3, 0.1], [-0.2, 0.1, -1.0]];
/// The width of a pulse whose wavelengths set the error.
const SHORT: f64 = 0.7;
/// The width of a pulse so long that the shape or the source sets it.
const LONG: f64 = 4.0;
/// How far below the wall the nearby sources lie.
const DEPTHS: [f64; 2] = [0.3, 0.5];
/// The solver takes a curved wall for a feature of this many radii of curvature.
const RADII: f64 = 2.5;

fn power(order: usize) -> f64 {
    order.max(2) as f64
}

/// The s at which the model gives `error`, for the product `kh`.
fn scale_for(order: usize, kh: f64, error: f64) -> f64 {
    kh / error.powf(1.0 / power(order))
}

/// The one wavenumber that the model gives the same error as a Gaussian of this `width`. With
/// P = max(p, 2), the mean of k^2P over its energy spectrum is (2P − 1)!!/(2 width²)^P.
fn effective_wavenumber(order: usize, width: f64) -> f64 {
    let double_factorial: f64 = (1..=order.max(2)).map(|n| (2 * n - 1) as f64).product();
    double_factorial.powf(0.5 / power(order)) / (SQRT_2 * width)
}

fn pulse(width: f64) -> Pulse {
    Pulse { delay: 1.5 + 7.5 * width, width }
}

/// A plane pulse on the sphere, with `count`² patches on each of its six faces.
fn sphere(wall: Wall, order: usize, count: usize, pulse: Pulse) -> Problem {
    let spacing = 1.001 * (4.0 * PI / 6.0).sqrt() / (count * order) as f64;
    Shape::Sphere
        .problem(wall, pulse.delay + 2.5 * pulse.width + 2.0)
        .source(Source::plane([0.0, 0.0, -1.0], pulse.signal()))
        .probes(PROBES)
        .sample_step(0.125 * pulse.width)
        .settings(Settings::default().order(order).spacing(spacing))
}

/// The scales of one run of the short pulse.
struct WaveScales {
    /// At the probes or in the far field, whichever is worse.
    in_fluid: f64,
    on_wall: f64,
}

fn wave_scales(wall: Wall, order: usize, count: usize) -> Result<WaveScales> {
    let (pulse, on_wall) = (pulse(SHORT), DIRECTIONS.map(|to| scale(to, 1.0 / norm(to))));
    let problem = sphere(wall, order, count, pulse).probes(on_wall).far_field(DIRECTIONS);
    let solution = problem.plan()?.run()?;
    let kh = effective_wavenumber(order, SHORT) * solution.resolution().spacing;
    let scale_at = |listeners: [Listener; 3], signals: [&[f64]; 3]| {
        let exact = listeners.map(|at| pulse.through(solution.times(), |k| scattered(wall, k, at)));
        let exact = exact.concat();
        scale_for(order, kh, largest_difference(&signals.concat(), &exact) / largest(&exact))
    };
    let probes = |first: usize| [0, 1, 2].map(|k| solution.scattered(first + k));
    let far = scale_at(DIRECTIONS.map(Listener::Towards), [0, 1, 2].map(|k| solution.far_field(k)));
    Ok(WaveScales {
        in_fluid: scale_at(PROBES.map(Listener::At), probes(0)).min(far),
        on_wall: scale_at(on_wall.map(Listener::At), probes(PROBES.len())),
    })
}

/// The scales of the long pulse on one grid, with 1/k the size of the feature.
struct FeatureScales {
    curvature: f64,
    sources: Vec<f64>,
}

fn feature_scales(wall: Wall, order: usize, count: usize) -> Result<FeatureScales> {
    let pulse = pulse(LONG);
    // A plan made for the plane wave keeps its even grid, which the solver would refine near a source.
    let plan = sphere(wall, order, count, pulse).plan()?;
    let (plane, spacing) = (plan.run()?, plan.resolution().spacing);
    let series = |at| pulse.through(plane.times(), |k| scattered(wall, k, Listener::At(at)));
    let curvature = scale_for(order, spacing / RADII, relative_error(&plane, &PROBES.map(series)));
    let source_scale = |depth: f64| {
        let position = scale(PROBES[0], (1.0 - depth) / norm(PROBES[0]));
        let solution = plan.run_with(&[Source::interior(position, pulse.signal())])?;
        let exact = PROBES.map(|probe| monopole(&solution, &pulse.signal(), position, probe));
        Ok(scale_for(order, spacing / depth, relative_error(&solution, &exact)))
    };
    let sources = DEPTHS.into_iter().map(source_scale).collect::<Result<_>>()?;
    Ok(FeatureScales { curvature, sources })
}

/// Patches along a face's side for the coarsest, a middle and the finest grid of 384 to 3,456 nodes.
fn counts(order: usize) -> Vec<usize> {
    let (least, most) = (8_usize.div_ceil(order), 24 / order);
    vec![least, (least + most) / 2, most]
}

pub fn run() -> Result<Vec<Measurement>> {
    let (mut soft, mut other, mut on_wall) = (Vec::new(), Vec::new(), Vec::new());
    let (mut curvature, mut sources) = (Vec::new(), Vec::new());
    for order in 1..=Order::MAX {
        let (mut soft_scales, mut other_scales) = (Vec::new(), Vec::new());
        for (_, wall) in WALLS {
            for count in counts(order) {
                let scales = wave_scales(wall, order, count)?;
                let table = if wall == Wall::Soft { &mut soft_scales } else { &mut other_scales };
                table.push(scales.in_fluid);
                on_wall.extend((wall == Wall::Soft).then_some(scales.on_wall));
            }
        }
        soft.push(soft_scales);
        other.push(other_scales);
        for wall in [Wall::Soft, Wall::Hard] {
            let scales = feature_scales(wall, order, counts(order)[0])?;
            curvature.push(scales.curvature);
            sources.extend(scales.sources);
        }
    }
    let table = |constant: &str, scales, walls: &str| {
        let how = format!(
            "{walls} of 384 to 3,456 nodes at each order against the Mie series, at probes or in \
             the far field, whichever is worse"
        );
        Measurement::new(constant, Value::Means(scales), how)
    };
    let grids = "the coarsest soft and hard sphere of each order";
    Ok(vec![
        table("SOFT", soft, "soft spheres"),
        table("OTHER", other, "hard and absorbing spheres"),
        Measurement::new(
            "The scale for a probe on a soft wall",
            Value::Mean(on_wall),
            "the soft spheres above, at three probes on the wall",
        ),
        Measurement::new(
            "The scale for features, from curvature",
            Value::Mean(curvature),
            format!("a plane pulse of width {LONG} on {grids}, with 1/k = {RADII} radii"),
        ),
        Measurement::new(
            "The scale for features, from nearby sources",
            Value::Mean(sources),
            format!("a monopole with that pulse at depths 1/k = {DEPTHS:?} inside {grids}"),
        ),
    ])
}

#[test]
fn the_effective_wavenumber_has_the_moment_of_the_spectrum() {
    let rule = quadrature::GaussRule::new(80);
    let moment = |n: i32| {
        let energy = |k: f64| (-(k * SHORT).powi(2)).exp();
        rule.on(0.0, 15.0).map(|k| k.weight * k.at.powi(n) * energy(k.at)).sum::<f64>()
    };
    let wavenumber = (moment(10) / moment(0)).powf(0.1);
    assert!((effective_wavenumber(5, SHORT) / wavenumber - 1.0).abs() < 1e-12);
}
