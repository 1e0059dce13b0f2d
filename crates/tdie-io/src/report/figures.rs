//! The report's plots of signals.

use tdie_solver::fourier::{padded_length, spectrum};
use tdie_solver::{Solution, Transfer};

use crate::levels::{decibels, phases};
use crate::plot::{Axis, Figure, Ink, Stroke, Xy};
use crate::scene::Scene;

const MAX_CURVES: usize = 8;
/// Pairs of points in a curve, about two for each pixel.
const BUCKETS: usize = 1000;

/// At most the least and the greatest point of each bucket, which draws the same.
fn thinned(points: Vec<Xy>) -> Vec<Xy> {
    if points.len() <= 2 * BUCKETS {
        return points;
    }
    let extremes = |bucket: &[Xy]| {
        let by_value = |a: &&Xy, b: &&Xy| a[1].total_cmp(&b[1]);
        let mut pair = [bucket.iter().min_by(by_value), bucket.iter().max_by(by_value)]
            .map(|point| *point.unwrap_or(&bucket[0]));
        pair.sort_by(|a, b| a[0].total_cmp(&b[0]));
        pair
    };
    points.chunks(points.len().div_ceil(BUCKETS)).flat_map(extremes).collect()
}

/// A figure of up to [`MAX_CURVES`] of `count` signals, spread evenly.
fn family(
    mut figure: Figure,
    name: impl Fn(usize) -> String,
    count: usize,
    x: &[f64],
    y: impl Fn(usize) -> Vec<f64>,
) -> Option<Figure> {
    for (ink, index) in (0..count).step_by(count.div_ceil(MAX_CURVES).max(1)).enumerate() {
        let points = x.iter().zip(y(index)).map(|(&x, y)| [x, y]).collect();
        figure.curve(name(index), Stroke::Solid, Ink::Series(ink), thinned(points));
    }
    (count > 0 && x.len() > 1).then_some(figure)
}

fn spectra(scene: &Scene, dense: &Solution) -> Option<Figure> {
    let (step, length) = (*dense.times().get(1)?, padded_length(dense.times().len()));
    let resolved = dense.resolution().highest_frequency;
    let frequencies: Vec<f64> = (0..=length / 2)
        .map(|k| k as f64 / (length as f64 * step))
        .take_while(|&f| f < 2.5 * resolved)
        .collect();
    let sizes = |probe| {
        spectrum(dense.total(probe).iter().copied(), step, length)
            .iter()
            .map(|a| a.norm())
            .collect()
    };
    let figure = Figure::new(
        "Spectra of the total field",
        Axis::linear("frequency"),
        Axis::log("amplitude"),
    );
    let mut figure = family(figure, |k| scene.probe_name(k), dense.probes(), &frequencies, sizes)?;
    figure.curve(
        "four digits up to here",
        Stroke::Guide,
        Ink::Black,
        [[resolved, 1e-200], [resolved, 1e200]],
    );
    Some(figure)
}

fn decay(solution: &Solution) -> Option<Figure> {
    let steps = solution.diagnostics();
    let peak = steps
        .iter()
        .map(|step| step.density_max)
        .filter(|size| size.is_finite())
        .fold(0.0, f64::max);
    let least = steps.last()?.density_mean.clamp(1e-14 * peak, 1e-3 * peak);
    let mut figure = Figure::new(
        "Decay of the density",
        Axis::linear("t"),
        Axis::log("magnitude").between(0.1 * least, 3.0 * peak),
    );
    let mut draw = |label, ink, part: fn(&tdie_solver::Diagnostic) -> f64| {
        figure.curve(
            label,
            Stroke::Solid,
            Ink::Series(ink),
            thinned(steps.iter().map(|step| [step.time, part(step)]).collect()),
        );
    };
    draw("largest density", 0, |step| step.density_max);
    draw("mean density", 1, |step| step.density_mean);
    draw("largest data", 2, |step| step.data_max);
    (peak > 0.0).then_some(figure)
}

pub fn all(
    scene: &Scene,
    solution: &Solution,
    dense: &Solution,
    transfer: Option<&Transfer>,
) -> Vec<Figure> {
    let in_time = |title| Figure::new(title, Axis::linear("t"), Axis::linear("pressure"));
    let (probes, times) = (dense.probes(), dense.times());
    let in_frequency = |title, unit, part: fn(&[_]) -> Vec<f64>| {
        let (transfer, figure) =
            (transfer?, Figure::new(title, Axis::linear("frequency"), Axis::linear(unit)));
        family(
            figure,
            |k| scene.probe_name(k),
            probes,
            transfer.frequencies(),
            |k| part(transfer.probe(k)),
        )
    };
    let far = Figure::new("Far field", Axis::linear("t"), Axis::linear("pressure × distance"));
    let figures = [
        family(
            in_time("Total field"),
            |k| scene.probe_name(k),
            probes,
            times,
            |k| dense.total(k).to_vec(),
        ),
        family(
            in_time("Scattered field"),
            |k| scene.probe_name(k),
            probes,
            times,
            |k| dense.scattered(k).to_vec(),
        ),
        spectra(scene, dense),
        decay(solution),
        in_frequency("Transfer function: probe over source", "dB", |ratios| {
            ratios.iter().copied().map(decibels).collect()
        }),
        in_frequency("Its phase", "radians", phases),
        family(
            far,
            |k| format!("direction {k}"),
            dense.directions(),
            times,
            |k| dense.far_field(k).to_vec(),
        ),
    ];
    figures.into_iter().flatten().collect()
}
