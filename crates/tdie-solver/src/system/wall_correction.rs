//! Nyström interpolation for probes at a wall.
//!
//! Such a probe sees the density's polynomial, whose error between the nodes is far above that of
//! any integral of it. But the total field is known on a soft wall, and vanishes just inside any
//! other. What the quadrature finds there beyond that is the error. Taking it off leaves the value
//! that the integral equation itself gives.

use std::f64::consts::PI;

use assembly::Target;
use surface::Point;

use super::excitation::Excitation;
use crate::discrete::DiscreteProblem;
use crate::recipe::Quadrature;

/// A probe whose correction would have less than this weight goes without.
///
/// Free choice: such a probe is half a spacing above the wall, and each correction costs a target.
const LEAST_WEIGHT: f64 = 0.2;

/// The correction of one probe, from the field at the nearest point of the wall.
#[derive(Debug, Clone, Copy)]
pub(crate) struct WallCorrection {
    pub probe: usize,
    /// The nearest point of the wall, in the solver's coordinates.
    foot: Point,
    /// The part of the error at the foot that reaches the probe.
    weight: f64,
    is_soft: bool,
}

impl WallCorrection {
    /// The corrections of all probes that need one.
    pub(super) fn all(discrete: &DiscreteProblem) -> Vec<Self> {
        if discrete.recipe.quadrature == Quadrature::Polar {
            return Vec::new();
        }

        let model = &discrete.model;
        let mut corrections = Vec::new();
        for at in &model.wall_probes {
            // The error varies from node to node, so its field decays as exp(−π height/h).
            let weight = (-PI * at.height / discrete.resolution.spacing).exp();

            // A flush wall has no double layer, and so no such error. Behind a sheet nothing
            // vanishes.
            let geometry = &model.geometry;
            let has_inside = geometry.bodies[at.body].flush_plane().is_none()
                && geometry.role_near(at.body, at.foot).has_inside();
            let is_in_main = geometry.chamber_at(model.problem.probes[at.probe]).is_none();

            if weight > LEAST_WEIGHT && has_inside && is_in_main {
                corrections.push(Self {
                    probe: at.probe,
                    foot: at.foot,
                    weight: at.sign * weight,
                    is_soft: at.is_soft,
                });
            }
        }

        corrections
    }

    /// Where the total field is known.
    pub(super) fn target(&self) -> Target {
        if self.is_soft { Target::point(self.foot) } else { Target::inner_limit(self.foot) }
    }

    /// What the probe gains at `time`, given the `scattered` field at the correction's target.
    pub fn value(&self, excitation: &Excitation, time: f64, scattered: f64) -> f64 {
        let foot = excitation.discrete.model.geometry.global(self.foot);
        let total = excitation.sources.incident_at(foot, time) + scattered;

        if self.is_soft {
            self.weight * (excitation.sources.soft_wall_pressure(foot, time) - total)
        } else {
            // The double layer jumps by the density, so its error has the other sign inside.
            self.weight * total
        }
    }
}
