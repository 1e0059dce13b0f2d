use anyhow::Result;
use dspline::{Degree, interpolate};
use marching::largest;
use tdie_cli::plot::{Axis, Figure, Ink, Xy};

use crate::experiments::published::{COUPLING, Interior, Panels, Ring, Trace};
use crate::findings::Findings;
use crate::fit::{order, plot_convergence};
use crate::lab::Lab;

/// The pulse, and with it the largest error, has passed by then.
const END: f64 = 11.0;

fn trace(lab: &Lab, panels: Panels, step: f64) -> Result<Trace> {
    lab.run(&Interior { panels, step, end: END, coupling: COUPLING })
}

/// The largest difference from a run with a smaller step on the same grid, which leaves out the
/// grid's own error. It is infinite for a run that grew.
fn step_error(run: &Trace, finer: &Trace) -> Result<f64> {
    let (times, errors): (Vec<f64>, Vec<f64>) =
        finer.steps.iter().map(|s| (s.time, s.error)).unzip();
    let steps = || run.steps.iter().filter(|step| (1.0..END - 1.0).contains(&step.time));
    let grid_errors = interpolate(
        &times,
        &errors,
        Degree::new(8)?,
        &steps().map(|s| s.time).collect::<Vec<_>>(),
    )?;
    let differences: Vec<f64> =
        steps().zip(grid_errors).map(|(step, grid)| step.error - grid).collect();
    Ok(if run.grew { f64::INFINITY } else { largest(&differences) })
}

pub fn run(lab: &Lab) -> Result<Findings> {
    let mut findings = Findings::default();
    for ring in Ring::BOTH {
        let name = ring.name();
        let errors = || Axis::log("largest error");
        let mut in_time =
            Figure::new(format!("The {name}: convergence in Δt"), Axis::log("Δt"), errors());
        let mut in_space = Figure::new(
            format!("The {name}: convergence in h, with Δt = h"),
            Axis::log("h"),
            errors(),
        );
        for (index, p) in [4, 6, 8].into_iter().enumerate().take(lab.size.pick(1, 3, 3)) {
            let (label, expected) = (format!("order {p}"), p as f64);
            let finest = lab.size.pick(15, 72 / p, 144 / p);
            let grids: Vec<Panels> =
                (6..=finest).step_by(3).map(|around| Panels { ring, order: p, around }).collect();
            let by_spacing: Vec<Xy> = lab.each(&grids, |&panels| {
                let spacing = panels.spacing()?;
                Ok([spacing, trace(lab, panels, spacing)?.error()])
            })?;
            plot_convergence(&mut in_space, &label, Ink::Series(index), &by_spacing, expected, 0.0);
            let what = format!("Order in h on the {name}, p = {p}");
            findings.claim(
                what,
                p.to_string(),
                order(&by_spacing, 0.0),
                expected - 1.0..=1.5 * expected,
            );

            let around = lab.size.pick(12, (64 / p).min(15), 96 / p);
            let panels = Panels { ring, order: p, around };
            let least = 0.9 * panels.spacing()?;
            let finer = trace(lab, panels, least)?;
            let steps: Vec<f64> = (0..6)
                .map(|k| 1.6 * least * (0.45 / (1.6 * least)).powf(f64::from(k) / 5.0))
                .collect();
            let mut by_step = lab.each(&steps, |&step| {
                Ok([step, step_error(&trace(lab, panels, step)?, &finer)?])
            })?;
            by_step.retain(|point| point[1].is_finite());
            plot_convergence(&mut in_time, &label, Ink::Series(index), &by_step, expected, 0.0);
            let what = format!("Order in Δt on the {name}, 2q = {}", p - 2);
            let measured = order(&by_step, 0.0);
            findings.claim(what, p.to_string(), measured, expected - 1.25..=expected + 1.25);
            if measured < expected - 0.5 {
                findings.differs(
                    "The order in Δt comes out nearer 2q + 1 than 2q + 2. The likely cause is that of the Volterra \
                     study: the nodes do not resolve the spline, so its pointwise error does not average out.",
                );
            }
        }
        findings.figure(format!("{name}-step"), in_time);
        findings.figure(format!("{name}-spacing"), in_space);
    }
    findings.note(
        "Runs end at t = 11, just after the pulse, so the slow growth that limits the cruller's step does not \
         hide the order. The error in Δt is the difference from a run with Δt = 0.9 h on the same grid. \
         The paper refines h along curves where h sets the error. We take Δt = h, where both \
         errors have order p. On coarse grids the quadrature's error, of order 2p, steepens the slope in h.",
    );
    Ok(findings)
}
