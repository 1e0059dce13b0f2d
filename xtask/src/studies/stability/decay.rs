//! When noise counts as decaying.

use std::f64::consts::PI;

use anyhow::Result;
use tdie::{Complex64, Wall};

use crate::bounds::not_positive;
use crate::experiments::noise::{Body, Growth, Noise, Patches};
use crate::experiments::solver_constants::{INNER_WEIGHT, LEAST_INNER_WEIGHT};
use crate::findings::Findings;
use crate::fit::greatest;
use crate::lab::Lab;

/// A rigid cavity runs this many times as long as other bodies. A free choice: its Helmholtz
/// resonance has a period of up to 150 steps, and the rate must be taken over several.
pub const RINGING_FACTOR: usize = 10;

/// The least decay in a step. It excludes a neutral mode, whose fitted rate can have either sign.
/// A free choice: a wider margin would also exclude modes that truly decay, but slowly.
const MARGIN: f64 = 1e-3;

/// The part of the [`interior_decay`] that a wide body must show. That follows a ray in the unit
/// sphere, and the cube's lowest wave is faster. A free choice: a neutral mode has none of it.
const THEORY_SHARE: f64 = 0.5;

/// The size of a run on noise.
#[derive(Clone, Copy)]
pub struct Effort {
    /// The least number of nodes.
    pub nodes: usize,
    pub steps: usize,
}

impl Effort {
    /// A run of this size.
    pub fn run(self, body: Body, wall: Wall, patches: Patches) -> Noise {
        Noise { body, wall, patches, nodes: self.nodes, steps: self.steps }
    }

    /// A run on each of the `grids`, which is [longer](RINGING_FACTOR) in a rigid cavity.
    pub fn runs(self, body: Body, wall: Wall, grids: &[Patches]) -> Vec<Noise> {
        let factor = if is_rigid_cavity(body, wall) { RINGING_FACTOR } else { 1 };
        let effort = Self { steps: factor * self.steps, ..self };
        grids.iter().map(|&patches| effort.run(body, wall, patches)).collect()
    }
}

fn is_rigid_cavity(body: Body, wall: Wall) -> bool {
    matches!((body, wall), (Body::Hollow(_), Wall::Hard))
}

/// Records the claim that noise decays at this `rate`, by the [`MARGIN`] where that applies.
fn claim_decay(what: String, body: Body, rate: f64, findings: &mut Findings) {
    let allowed = match body {
        // A cavity's own resonances decay more slowly than the margin.
        Body::Hollow(_) => not_positive(),
        _ => f64::NEG_INFINITY..=-MARGIN,
    };
    findings.claim(what, "negative", rate, allowed);
}

/// Judges the worst of some `runs`, which share a body and a wall, and returns the rate of each.
pub fn judge_grids(
    lab: &Lab,
    runs: &[Noise],
    wall_name: &str,
    findings: &mut Findings,
) -> Result<Vec<f64>> {
    let body = runs[0].body;
    let rates: Vec<f64> = lab.run_all(runs)?.into_iter().map(Growth::rate).collect();

    let what = format!("Largest growth rate: {}, {wall_name}", body.name());
    claim_decay(what, body, greatest(rates.iter().copied()), findings);
    Ok(rates)
}

/// Records the claim that noise decays at this `rate` on a wide body, as fast as theory has it.
///
/// Unless the wall is soft, the decay in a step of a spurious wave inside falls as Δt³. So on a
/// fine grid it is below any fixed margin.
pub fn claim_decay_inside(
    what: String,
    run: &Noise,
    rate: f64,
    findings: &mut Findings,
) -> Result<()> {
    let least = (THEORY_SHARE * interior_decay(run.wall, run.step()?)).min(MARGIN);
    findings.claim(what, "negative", rate, f64::NEG_INFINITY..=-least);
    Ok(())
}

/// The decay in a step of the lowest spurious wave inside the unit sphere, whose wavenumber is π.
///
/// The equation's inner point reflects it with the factor (1 − α)/(1 − α z⁻¹), once in each
/// diameter, which takes 2/Δt steps. A soft wall has no inner point, and lets the wave leave.
fn interior_decay(wall: Wall, step: f64) -> f64 {
    let alpha = match wall {
        Wall::Hard => INNER_WEIGHT,
        Wall::Impedance { admittance } => LEAST_INNER_WEIGHT.max(INNER_WEIGHT / (1.0 + admittance)),
        _ => return f64::INFINITY,
    };
    let reflection = (1.0 - alpha) / (1.0 - alpha * Complex64::cis(-PI * step)).norm();
    -reflection.ln() * step / 2.0
}
