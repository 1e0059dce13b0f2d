//! The field in a rigid rectangular room, as the sum of its modes.

use std::f64::consts::PI;

use tdie::surface::vector::norm;
use tdie::{Complex64, Point, Signal};

/// The time by which a signal must have ended, and the wavenumber above which it must hold nothing.
pub const SIGNAL_END: f64 = 16.0;
const HIGHEST: f64 = 10.0;

/// The total field at `probe` of a monopole at `source`, in a room from the origin to `size` with unit sound speed, at `times` after the signal.
pub fn rigid_room(
    size: Point,
    source: Point,
    probe: Point,
    signal: &Signal,
    times: &[f64],
) -> Vec<f64> {
    let samples: Vec<[f64; 2]> = (0..=1600)
        .map(|k| SIGNAL_END * f64::from(k) / 1600.0)
        .map(|t| [t, signal.value(t) * SIGNAL_END / 1600.0])
        .collect();
    let along = |axis: usize| {
        (0..).map(move |n| f64::from(n) * PI / size[axis]).take_while(|&k| k < HIGHEST)
    };
    let mut field = vec![0.0; times.len()];
    for waves in along(0).flat_map(|x| along(1).flat_map(move |y| along(2).map(move |z| [x, y, z])))
    {
        let shape = |axis: usize| {
            let weight = if waves[axis] == 0.0 { 1.0 } else { 2.0 } / size[axis];
            weight * (waves[axis] * source[axis]).cos() * (waves[axis] * probe[axis]).cos()
        };
        // The mean pressure is the limit of a mode of no frequency.
        let (k, strength) = (norm(waves).max(1e-7), shape(0) * shape(1) * shape(2));
        let spectrum: Complex64 =
            samples.iter().map(|&[time, value]| value * Complex64::cis(-k * time)).sum();
        field.iter_mut().zip(times).for_each(|(sum, time)| {
            *sum += strength * (spectrum * Complex64::cis(k * time)).im / k
        });
    }
    field
}
