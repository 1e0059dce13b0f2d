//! Grouping points into spatially compact sets by recursive bisection.

use surface::{Ball, Point, split_in_space};

/// The largest radius of a group, in steps. It bounds the range of delays between two groups, and
/// keeps the whole delays of a close cluster below 256, which the far sum stores in a byte.
const MAX_RADIUS: f64 = 64.0;

/// Divides `items` into compact groups of `size`, or fewer where they lie far apart.
pub(crate) fn compact_groups(
    items: &mut [usize],
    size: usize,
    position: &impl Fn(&usize) -> Point,
) -> Vec<Vec<usize>> {
    let count = match items.len() {
        0 => return Vec::new(),
        len if len > size => len.div_ceil(size) / 2 * size,
        len if len > 1 && Ball::around_points(items.iter().map(position)).radius > MAX_RADIUS => {
            len / 2
        }
        _ => return vec![items.to_vec()],
    };
    let (left, right) = split_in_space(items, count, position);
    let mut groups = compact_groups(left, size, position);
    groups.extend(compact_groups(right, size, position));
    groups
}
