use anyhow::Result;
use tdie_cli::plot::{Axis, Figure, Ink, Xy};

use crate::experiments::published::{COUPLING, Interior, Panels, Ring};
use crate::findings::Findings;
use crate::fit::{order, plot_convergence};
use crate::lab::Lab;

/// The pulse, and with it the largest error, has passed by then.
const END: f64 = 11.0;

fn error(lab: &Lab, panels: Panels, step: f64) -> Result<f64> {
    Ok(lab.run(&Interior { panels, step, end: END, coupling: COUPLING })?.error())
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
            let finest = match p {
                4 => lab.size.pick(15, 18, 36),
                6 => lab.size.pick(12, 12, 24),
                _ => lab.size.pick(9, 12, 18),
            };
            let (label, expected) = (format!("order {p}"), p as f64);
            let grids: Vec<Panels> =
                (6..=finest).step_by(3).map(|around| Panels { ring, order: p, around }).collect();
            let by_spacing: Vec<Xy> = lab.each(&grids, |&panels| {
                let spacing = panels.spacing()?;
                Ok([spacing, error(lab, panels, spacing)?])
            })?;
            plot_convergence(&mut in_space, &label, Ink::Series(index), &by_spacing, p, 0.0);
            let what = format!("Order in h on the {name}, p = {p}");
            findings.claim(
                what,
                p.to_string(),
                order(&by_spacing, 0.0),
                expected - 1.0..=1.5 * expected,
            );

            let steps: Vec<f64> = (0..4)
                .map(|k| 0.11 * 2_f64.powf(f64::from(k + lab.size.pick(1, 1, 0)) / 2.0))
                .collect();
            let mut by_step =
                lab.each(&steps, |&step| Ok([step, error(lab, grids[grids.len() - 1], step)?]))?;
            by_step.retain(|point| point[1].is_finite());
            // Below this the grid, not the step, sets the error.
            let floor = 3.0 * by_spacing[by_spacing.len() - 1][1];
            plot_convergence(&mut in_time, &label, Ink::Series(index), &by_step, p, floor);
            let what = format!("Order in Δt on the {name}, 2q = {}", p - 2);
            findings.claim(
                what,
                p.to_string(),
                order(&by_step, floor),
                expected - 1.25..=expected + 1.25,
            );
        }
        findings.figure(format!("{name}-step"), in_time);
        findings.figure(format!("{name}-spacing"), in_space);
    }
    findings.note(
        "Runs end at t = 11, just after the pulse, so the slow growth that limits the cruller's step does not \
         hide the order. The paper refines h along curves where h sets the error. We take Δt = h, where both \
         errors have order p. On coarse grids the quadrature's error, of order 2p, steepens the slope in h.",
    );
    Ok(findings)
}
