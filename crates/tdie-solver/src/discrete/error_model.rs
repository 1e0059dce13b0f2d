//! A model of the discretisation error, which needs no solution.

use surface::Order;

use crate::model::{Model, Spectrum};

/// The usual c Δt over the longest spacing of the nodes.
///
/// Measured: steps below 0.4 of that spacing are unstable on small bodies, by
/// `cargo xtask calibrate courant`. Aliased echoes add up on wide walls, and the rest is for those.
pub(crate) const COURANT: f64 = 0.75;

/// The order in time of the dissipative spline that confined nodes take.
pub(crate) const CONFINED_ORDER: i32 = 4;

/// The factor by which the model may understate an error, as a fraction.
///
/// Free choice: the model is fitted on a sphere, and is only rough for other shapes.
pub(crate) const MODEL_MARGIN: f64 = 0.3;

/// The scale at each order if all walls are soft.
///
/// Measured by `cargo xtask calibrate error-model`, against the Mie series for a plane pulse on a
/// sphere. Orders 4 and 6 take no more than the next order, whose spline they share, and whose
/// error they have on coarse grids. Order 2 takes about half, since its samples gain from their
/// symmetry.
const SOFT_SCALES: [f64; Order::MAX] = [3.5, 9.0, 6.2, 4.2, 4.2, 3.3, 3.3, 3.0];

/// The scale at each order if any wall is not soft. It is measured as the [`SOFT_SCALES`] are.
const OTHER_SCALES: [f64; Order::MAX] = [2.6, 3.2, 2.8, 2.3, 2.3, 1.8, 1.8, 1.75];

/// The scales of grids whose spline sets their error: of the orders 4, 6 and 8 with 2q = p − 2.
///
/// Measured by `cargo xtask calibrate error-model`, on soft walls and on others.
const SOFT_SPLINE_SCALES: [f64; 3] = [3.2, 3.1, 2.7];
const OTHER_SPLINE_SCALES: [f64; 3] = [1.4, 1.6, 1.45];

/// The largest scale for values at single points of a wall.
///
/// Derived: interpolation at p Gauss nodes errs by about 2 (pkh/4)ᵖ/p!, which gives 1.6 from p = 4
/// on.
const POINTWISE_SCALE: f64 = 1.6;

/// The scale for a shape's curvature and for nearby sources.
///
/// Measured by `cargo xtask calibrate error-model`.
const FEATURE_SCALE: f64 = 1.7;

/// The longest spacing of a nearly even grid over its mean spacing, to which the scales refer.
///
/// Free choice: it is a low value, so that the error in time is not understated.
const EVEN_GRID: f64 = 1.1;

/// The scale of the confined spline on soft walls.
///
/// Measured on a cone by `cargo xtask calibrate edges`.
const CONFINED_SOFT_SCALE: f64 = 2.3;

/// The scale of the confined spline on other walls, which magnify its error where they are thin.
///
/// Measured on a mug by `cargo xtask calibrate edges`, and rounded up, since that blames the spline
/// for all of the error.
const CONFINED_OTHER_SCALE: f64 = 1.2;

/// A wave of wavenumber k on nodes h apart has a relative error of about (k h / `scale`)^`power`.
#[derive(Debug, Clone, Copy)]
pub(crate) struct ErrorModel {
    scale: f64,
    power: i32,
}

impl ErrorModel {
    /// The error of patches of this `order`, at the usual step.
    pub fn in_space(order: Order, model: &Model) -> Self {
        let scales = if model.is_all_soft() { SOFT_SCALES } else { OTHER_SCALES };
        Self::at_receivers(order, scales[order.get() - 1], model)
    }

    /// The error of a grid with this `scale` in the fluid, where the model's receivers are.
    fn at_receivers(order: Order, scale: f64, model: &Model) -> Self {
        // A picture of a wall, or a probe on a soft one, has the density's error at single points.
        let probes_soft_wall = model.wall_probes.iter().any(|at| at.is_soft);
        if model.problem.resolves_walls || probes_soft_wall {
            Self::of_order(order, scale.min(POINTWISE_SCALE))
        } else {
            Self::of_order(order, scale)
        }
    }

    /// The error of a spline of this `degree`, with c Δt in place of h.
    ///
    /// Its order is 2q + 2, so it errs as the patches of that order do at their usual step.
    pub fn in_time(degree: usize, model: &Model) -> Self {
        let order = Order::new((degree + 2).min(Order::MAX)).unwrap_or(Order::LOWEST);
        let scales = if model.is_all_soft() { SOFT_SPLINE_SCALES } else { OTHER_SPLINE_SCALES };
        let in_space = Self::at_receivers(order, scales[(degree / 2).clamp(1, 3) - 1], model);

        Self { scale: EVEN_GRID * COURANT * in_space.scale, ..in_space }
    }

    /// The error of a step that is longer than all delays, with c Δt in place of h.
    ///
    /// The one-sided start of the spline of degree 4 then spans the whole body.
    pub fn in_long_steps() -> Self {
        Self { scale: 1.0, power: 4 }
    }

    /// The error of the spline of confined nodes, with c Δt in place of h.
    pub fn confined(model: &Model) -> Self {
        let scale = if model.is_all_soft() { CONFINED_SOFT_SCALE } else { CONFINED_OTHER_SCALE };
        Self { scale, power: CONFINED_ORDER }
    }

    /// The error in space alone, of a field that varies over a length 1/k.
    pub fn for_features(order: Order) -> Self {
        Self::of_order(order, FEATURE_SCALE)
    }

    /// One node at the centre of a patch is the midpoint rule, so order 1 converges as order 2.
    fn of_order(order: Order, scale: f64) -> Self {
        Self { scale, power: order.get().max(2) as i32 }
    }

    /// The k h at which the error is `error`.
    pub fn phase(&self, error: f64) -> f64 {
        self.scale * error.powf(1.0 / f64::from(self.power))
    }

    /// The largest h/c at which every one of `spectra` has at most this error.
    pub fn interval(&self, spectra: &[Spectrum], error: f64) -> f64 {
        let limits = spectra.iter().map(|spectrum| spectrum.limit_for(error, self.power));
        self.scale / limits.fold(0.0, f64::max)
    }

    /// The largest h at which the waves that a model carries have at most this error.
    pub fn spacing(&self, model: &Model, error: f64) -> f64 {
        model.problem.sound_speed * self.interval(&model.sources.carried, error)
    }

    /// The largest error of any of `spectra` at h/c = `interval`.
    pub fn error(&self, spectra: &[Spectrum], interval: f64) -> f64 {
        let limit = self.scale / interval;
        spectra.iter().map(|spectrum| spectrum.error(limit, self.power)).fold(0.0, f64::max)
    }
}
