//! The error to expect of a grid, before any run.

use surface::Order;

use crate::Wall;
use crate::setup::Setup;
use crate::spectrum::Spectrum;

/// The time step over the time that sound takes between the farthest neighbouring nodes. The
/// shapes of the stability study grow below about 0.5.
pub(crate) const COURANT: f64 = 0.75;

/// A wave of wavenumber k on nodes h apart has a relative error of about (k h / `scale`)^`power`.
#[derive(Debug, Clone, Copy)]
pub(crate) struct ErrorModel {
    scale: f64,
    power: i32,
}

impl ErrorModel {
    /// Fitted to the Mie series for a plane pulse on a sphere of 400 to 3,500 nodes, at probes and in
    /// the far field, whichever is worse.
    pub fn of(order: Order, setup: &Setup) -> Self {
        const SOFT: [f64; Order::MAX] = [4.0, 8.0, 6.0, 3.2, 4.0, 3.1, 3.0, 2.7];
        const OTHER: [f64; Order::MAX] = [2.2, 3.6, 2.3, 1.4, 2.0, 1.6, 1.8, 1.45];
        let scales = if setup.problem.obstacles.iter().all(|obstacle| obstacle.wall == Wall::Soft) {
            SOFT
        } else {
            OTHER
        };
        // A probe on a wall sees the density's error at one point, where any other sees an average.
        let at_wall = if setup.has_wall_probe { 1.6 } else { f64::INFINITY };
        Self { scale: scales[order.get() - 1].min(at_wall), power: order.get().max(2) as i32 }
    }

    /// For a shape's curvature and for nearby sources, whose error is one of space alone.
    pub fn for_features(order: Order) -> Self {
        Self { scale: 1.7, power: order.get().max(2) as i32 }
    }

    /// The k h at which the error is `error`.
    pub fn phase(&self, error: f64) -> f64 {
        self.scale * error.powf(1.0 / f64::from(self.power))
    }

    /// The time between nodes that carries every one of `spectra` with this error.
    pub fn interval(&self, spectra: &[Spectrum], error: f64) -> f64 {
        self.scale / spectra.iter().map(|s| s.limit_for(error, self.power)).fold(0.0, f64::max)
    }

    /// The error with nodes `interval` apart in time.
    pub fn error(&self, spectra: &[Spectrum], interval: f64) -> f64 {
        spectra.iter().map(|s| s.error(self.scale / interval, self.power)).fold(0.0, f64::max)
    }
}
