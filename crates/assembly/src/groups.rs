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
    bisected(items, size, MAX_RADIUS, position)
}

/// The same for groups of at most this `radius`.
pub(crate) fn bisected(
    items: &mut [usize],
    size: usize,
    radius: f64,
    position: &impl Fn(&usize) -> Point,
) -> Vec<Vec<usize>> {
    let count = match items.len() {
        0 => return Vec::new(),
        len if len > size => len.div_ceil(size) / 2 * size,
        len if len > 1 && Ball::around_points(items.iter().map(position)).radius > radius => {
            len / 2
        }
        _ => return vec![items.to_vec()],
    };
    let (left, right) = split_in_space(items, count, position);
    let mut groups = bisected(left, size, radius, position);
    groups.extend(bisected(right, size, radius, position));
    groups
}

/// `items` in an order in which each `size` of them are compact, and so is each half of those, and so on.
pub(crate) fn in_nested_order(
    mut items: Vec<usize>,
    size: usize,
    position: &impl Fn(&usize) -> Point,
) -> Vec<usize> {
    if size < 2 {
        return items;
    }
    let groups = bisected(&mut items, size, f64::INFINITY, position);
    groups.into_iter().flat_map(|group| in_nested_order(group, size / 2, position)).collect()
}

/// A position to group by, if results depend on the groups. On a symmetric grid, rounding would decide
/// between equal coordinates or extents, and a slight skew leaves none equal.
pub(crate) fn skewed([x, y, z]: Point) -> Point {
    [
        x + 1.7e-4 * y + 2.9e-5 * z,
        1.001 * y + 1.3e-4 * z + 3.7e-5 * x,
        1.002 * z + 1.9e-4 * x + 4.3e-5 * y,
    ]
}

/// The first items of all `rows`, then their second ones, and so on while each has one.
pub(crate) fn transposed<I: Iterator>(rows: impl IntoIterator<Item = I>) -> Vec<Vec<I::Item>> {
    let mut rows: Vec<I> = rows.into_iter().collect();
    let column = || {
        rows.iter_mut()
            .map(Iterator::next)
            .collect::<Option<Vec<_>>>()
            .filter(|column| !column.is_empty())
    };
    std::iter::from_fn(column).collect()
}
