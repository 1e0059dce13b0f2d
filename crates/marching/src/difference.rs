//! High differences in time, which keep a sawtooth and all but remove a smooth signal.

use dspline::extrapolation_weights;

/// The weights of ((1 − z⁻¹)/2)^`order`, from lag 0. Its gain at ω radians a step is sin^`order`(ω/2).
pub(crate) fn high_difference(order: usize) -> Vec<f64> {
    let scale = 0.5_f64.powi(order as i32);
    [scale]
        .into_iter()
        .chain(extrapolation_weights(order).into_iter().map(|weight| -scale * weight))
        .collect()
}
