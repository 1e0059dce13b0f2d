//! How the density behaves in time for each of the paper's four couplings (a, b).

use anyhow::Result;
use tdie::Coupling;
use tdie_io::plot::{Axis, Figure, Ink, Stroke, Xy};

use crate::bounds::{about, order_of_magnitude, printed};
use crate::experiments::published::{Interior, Panels, PaperShape, Trace, TraceStep};
use crate::findings::Findings;
use crate::fit::{rate, slope};
use crate::lab::Lab;

/// Each (a, b), and the largest error of the authors' program with it.
const CASES: [(Coupling, f64); 4] = [
    (Coupling { a: 0.0, b: 0.0 }, 2.2e-4),
    (Coupling { a: 1.0, b: 0.0 }, 5.6e-6),
    (Coupling { a: 0.0, b: 2.0 }, 5.0e-6),
    (Coupling { a: 1.0, b: 2.0 }, 6.0e-6),
];

fn density(trace: &Trace, from: f64, to: f64) -> Vec<Xy> {
    let steps = trace.steps.iter().filter(|step| (from..to).contains(&step.time));
    steps.map(|step| [step.time, step.density]).collect()
}

fn extremes(points: &[Xy]) -> Xy {
    points
        .iter()
        .fold([f64::INFINITY, 0.0], |[low, high], point| [low.min(point[1]), high.max(point[1])])
}

pub fn run(lab: &Lab) -> Result<Findings> {
    let mut findings = Findings::default();
    let panels = Panels { shape: PaperShape::Torus, order: 6, around: 9 };
    let traces = lab.run_all(&CASES.map(|(coupling, _)| Interior {
        panels,
        step: 0.1,
        end: 27.0,
        coupling,
        method: None,
    }))?;

    let steepening =
        slope(density(&traces[0], 20.0, 27.0)) / slope(density(&traces[0], 13.0, 20.0));
    findings.claim(
        "(0, 0): slope of max μ after t = 20 over that before",
        "linear growth",
        steepening,
        about(1.0),
    );
    let [low, high] = extremes(&density(&traces[1], 20.0, 27.0));
    findings.report("(1, 0): greatest over least max μ after t = 20", "tends to 1", high / low);
    let [low, high] = extremes(&density(&traces[2], 20.0, 27.0));
    findings.claim(
        "(0, 2): greatest max μ after t = 20",
        "oscillation of about 0.1",
        high,
        order_of_magnitude(0.1),
    );
    findings.report("(0, 2): greatest over least max μ after t = 20", "oscillation", high / low);
    let decay = rate(density(&traces[3], 12.0, 27.0));
    findings.report("(1, 2): growth rate of max μ after t = 12", "exponential decay", decay);
    let [_, high] = extremes(&density(&traces[3], 19.0, 27.0));
    findings.claim(
        "(1, 2): greatest max μ after t = 19 over the largest error",
        "μ has dropped to the size of the error",
        high / traces[3].error(),
        0.0..=10.0,
    );

    for ((Coupling { a, b }, theirs), trace) in CASES.into_iter().zip(&traces) {
        let in_paper = if a == 0.0 { None } else { Some(if b == 0.0 { "4e-5" } else { "5e-6" }) };
        let expected =
            format!("{}; its program gives {theirs:e}", in_paper.unwrap_or("not printed"));
        findings.claim(
            format!("({a}, {b}): largest error"),
            expected,
            trace.error(),
            printed(theirs, 2),
        );
        if (a, b) == (1.0, 0.0) {
            findings.differs(
                "The paper's error of 4e-5 for (1, 0) appears neither here nor in its own program.",
            );
        }
        let size = Axis::log("magnitude").between(1e-14, 100.0);
        let mut figure = Figure::new(format!("a = {a}, b = {b}"), Axis::linear("t"), size);
        let mut draw = |label, ink, part: fn(&TraceStep) -> f64| {
            figure.curve(
                label,
                Stroke::Solid,
                ink,
                trace.steps.iter().map(|step| [step.time, part(step).abs()]),
            );
        };
        draw("u at the probe", Ink::Series(0), |step| step.field);
        draw("its error", Ink::Black, |step| step.error);
        draw("max μ", Ink::Series(1), |step| step.density);
        draw("max g", Ink::Series(2), |step| step.data);
        findings.figure(format!("a{a}-b{b}"), figure);
    }
    Ok(findings)
}
