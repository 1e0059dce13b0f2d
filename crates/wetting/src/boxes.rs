//! Searching among items by the boxes around them.

use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};
use surface::Point;
use surface::vector::bounds;

/// The least and the greatest corner of a box.
pub type Bounds = [Point; 2];

pub struct Boxes(RTree<GeomWithData<Rectangle<Point>, usize>>);

impl Boxes {
    /// The search among items with these boxes, which are numbered in their order.
    pub fn new(boxes: impl Iterator<Item = Bounds>) -> Self {
        let item = |(index, [low, high]): (usize, Bounds)| {
            GeomWithData::new(Rectangle::from_corners(low, high), index)
        };
        Self(RTree::bulk_load(boxes.enumerate().map(item).collect()))
    }

    /// The items whose boxes meet this one, in no particular order.
    pub fn meeting(&self, [low, high]: Bounds) -> impl Iterator<Item = usize> {
        self.0.locate_in_envelope_intersecting(AABB::from_corners(low, high)).map(|item| item.data)
    }
}

/// The box around some points, with a `margin` on all sides.
pub fn around(points: impl IntoIterator<Item = Point>, margin: f64) -> Bounds {
    let [low, high] = bounds(points);
    [low.map(|x| x - margin), high.map(|x| x + margin)]
}
