//! The paper's plane pulse on the cruller: snapshots, decay and self-convergence.

use anyhow::Result;
use marching::largest;
use tdie_io::plot::{Axis, Field, Figure, Frame, Ink, Layer, Palette, Stroke, Xy};

use crate::bounds::about;
use crate::experiments::published::{PlaneWave, Scattering};
use crate::findings::Findings;
use crate::fit::{median, order, plot_convergence, rate};
use crate::lab::{Lab, Size};

const SNAPSHOTS: [f64; 2] = [3.2, 7.0];

fn slice_figure(time: f64, values: &[Option<f64>]) -> Figure {
    let peak = largest(&values.iter().flatten().copied().collect::<Vec<_>>());
    let mut figure = Figure::new(
        format!("Total field on y = 0 at t = {time}"),
        Axis::linear("x"),
        Axis::linear("z"),
    );
    figure.frame = Frame::Equal;
    let [x, y] = PlaneWave::slice();
    let corners = vec![[-2.0, -1.5], [2.0, -1.5], [2.0, 1.5], [-2.0, 1.5]];
    figure.layers.push(Layer::Shape { corners, fill: "#999".to_owned() });
    let field =
        Field { x, y, values: values.iter().map(|value| value.unwrap_or(f64::NAN)).collect() };
    figure.layers.push(Layer::Image {
        field,
        range: [-peak, peak],
        palette: Palette::Diverging,
        label: "u".to_owned(),
    });
    figure.curve("probe", Stroke::Marked, Ink::Black, [[-0.2, 1.0]]);
    figure
}

/// The rate at which the peaks of each span of 2 decay, once the pulse has left.
fn decay_rate(points: &[Xy]) -> f64 {
    let peak = |start: f64| {
        let span = points.iter().filter(|point| (start..start + 2.0).contains(&point[0]));
        [start, span.map(|point| point[1].abs()).fold(0.0, f64::max)]
    };
    -rate([6.0, 8.0, 10.0, 12.0, 14.0].map(peak))
}

fn median_error(run: &Scattering, finest: &Scattering) -> f64 {
    let pairs = run.signal.iter().zip(&finest.signal).filter(|(a, _)| (1.0..=9.0).contains(&a[0]));
    median(pairs.map(|(a, b)| (a[1] - b[1]).abs()))
}

pub fn run(lab: &Lab) -> Result<Findings> {
    let mut findings = Findings::default();
    let long = lab.run(&PlaneWave {
        around: lab.size.pick(12, 15, 27),
        end: 16.0,
        snapshots: &SNAPSHOTS,
    })?;
    for (time, values) in SNAPSHOTS.into_iter().zip(&long.snapshots) {
        findings.figure(format!("slice-{time}"), slice_figure(time, values));
    }
    let mut signal = Figure::new(
        "Total field at (−0.2, 0, 1)",
        Axis::linear("t").between(0.0, 10.0),
        Axis::linear("u"),
    );
    signal.curve("total field", Stroke::Solid, Ink::Series(0), long.signal.clone());
    findings.figure("signal", signal);
    let mut decay =
        Figure::new("Decay", Axis::linear("t"), Axis::log("magnitude").between(1e-7, 2.0));
    decay.curve(
        "field at the probe",
        Stroke::Solid,
        Ink::Series(0),
        long.signal.iter().map(|&[t, u]| [t, u.abs()]),
    );
    decay.curve("mean |μ|", Stroke::Solid, Ink::Series(1), long.density.clone());
    findings.figure("decay", decay);
    let field_rate = decay_rate(&long.signal);
    findings.report("Decay rate of the signal", "exponential", field_rate);
    findings.claim(
        "Decay rate of the density over that",
        "the same",
        decay_rate(&long.density) / field_rate,
        about(1.0),
    );

    let sizes: &[usize] =
        lab.size.pick(&[6, 9, 12, 15], &[9, 12, 15, 27, 30], &[6, 9, 12, 15, 18, 21, 24, 27, 30]);
    let plans: Vec<PlaneWave> =
        sizes.iter().map(|&around| PlaneWave { around, end: 9.0, snapshots: &[] }).collect();
    let runs = lab.run_all(&plans)?;
    let (coarser, finest) = (&runs[..runs.len() - 1], &runs[runs.len() - 1]);
    let errors: Vec<Xy> =
        coarser.iter().map(|run| [run.spacing, median_error(run, finest)]).collect();
    let title = format!("Against {} panels around", sizes[sizes.len() - 1]);
    let mut convergence =
        Figure::new(title, Axis::log("h = Δt"), Axis::log("median error over 1 ≤ t ≤ 9"));
    plot_convergence(
        &mut convergence,
        "total field at the probe",
        Ink::Series(0),
        &errors,
        6.0,
        0.0,
    );
    findings.figure("convergence", convergence);
    // From the spline's pointwise order, 2q + 1, to whatever rounds to p.
    findings.claim("Order of self-convergence", "6", order(&errors, 0.0), 5.0..=6.5);
    if lab.size != Size::Quick {
        let what = "Median error of 27 × 18 against 30 × 20";
        findings.claim(what, "2.5e-6", errors[errors.len() - 1][1], 0.0..=2.5e-6);
        findings.note(
            "The median error is the difference of two runs at times between their steps, and the paper \
             does not say how it interpolates there. So its figure is taken as an upper bound.",
        );
    }
    findings.note("The first panel is centred on φ = θ = 0, as in the paper's figures.");
    Ok(findings)
}
