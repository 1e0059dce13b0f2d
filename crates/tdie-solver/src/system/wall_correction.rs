//! Nyström interpolation for probes at a wall that is not soft.
//!
//! Such a probe sees the density's polynomial, whose error between the nodes is far above that of any
//! integral of it. The total field just inside the wall should vanish, and is that error with the
//! opposite sign. Adding it leaves the value that the integral equation itself gives.

use std::f64::consts::PI;

use surface::Point;

use crate::problem::Scheme;
use crate::resolution::DiscreteProblem;

/// A probe whose correction would have less than this weight goes without.
const LEAST_WEIGHT: f64 = 0.2;

#[derive(Debug, Clone, Copy)]
pub(crate) struct WallCorrection {
    pub probe: usize,
    /// The nearest point of the wall, in the solver's coordinates.
    pub foot: Point,
    /// The error varies from node to node, so its field decays that fast above the wall.
    pub weight: f64,
}

impl WallCorrection {
    pub fn all(discrete: &DiscreteProblem) -> Vec<Self> {
        let (obstacles, resolution) = (&discrete.problem().obstacles, &discrete.resolution);
        let probes = discrete
            .checked
            .wall_probes
            .iter()
            .filter(|at| !obstacles[at.body].condition.is_soft())
            .filter(|at| discrete.checked.geometry.bodies[at.body].flush_plane().is_none());
        probes
            .map(|at| Self {
                probe: at.probe,
                foot: at.foot,
                weight: (-PI * at.height / resolution.spacing).exp(),
            })
            .filter(|correction| {
                correction.weight > LEAST_WEIGHT && resolution.scheme == Scheme::Auto
            })
            .collect()
    }
}
