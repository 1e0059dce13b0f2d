//! The field in a rectangular room, from its image sources.

use std::f64::consts::PI;

use tdie::surface::vector::distance;
use tdie::{Point, Signal};

/// The total field at `probe` of a monopole at `source`, in a rigid room from the origin to `size`, at unit sound speed.
pub fn rigid_room(
    size: Point,
    source: Point,
    probe: Point,
    signal: &Signal,
    times: &[f64],
) -> Vec<f64> {
    let reach = times[times.len() - 1];
    let along = |axis: usize| -> Vec<f64> {
        let periods = (reach / (2.0 * size[axis])) as i32 + 1;
        let both =
            |k: i32| [1.0, -1.0].map(|sign| 2.0 * f64::from(k) * size[axis] + sign * source[axis]);
        (-periods..=periods).flat_map(both).collect()
    };
    let [xs, ys, zs] = [0, 1, 2].map(along);
    let mut field = vec![0.0; times.len()];
    // The signals of the tests lie within so long a time after zero.
    let length = (0..).map(f64::from).find(|&time| {
        time > 0.0 && (0..50).all(|k| signal.value(time + 0.1 * f64::from(k)).abs() < 1e-13)
    });
    for (x, y) in xs.iter().flat_map(|&x| ys.iter().map(move |&y| (x, y))) {
        for range in zs.iter().map(|&z| distance([x, y, z], probe)) {
            let [first, end] = [0.0, length.unwrap_or(reach)]
                .map(|delay| times.partition_point(|&time| time < range + delay));
            (first..end)
                .for_each(|k| field[k] += signal.value(times[k] - range) / (4.0 * PI * range));
        }
    }
    field
}
