//! The turn and the shift that bring a head's nose onto +x, and its ears onto the y axis.

use tdie_solver::Point;
use tdie_solver::surface::vector::{add, cross, dot, norm, scale, sub, unit};

use super::options::refused;
use crate::error::Error;

/// The least distance of the nose from the line through the ears, over that between the ears. A
/// free choice: a human's is about 0.8, and nearer points would leave the turn to chance.
const LEAST_NOSE: f64 = 0.1;

/// A rigid motion from the mesh's coordinates to the head's, both in metres.
#[derive(Debug, Clone, Copy)]
pub struct Placement {
    /// The point midway between the ears.
    origin: Point,
    /// The directions to the front, to the left and upward.
    axes: [Point; 3],
}

impl Placement {
    pub fn new(left: Point, right: Point, nose: Point) -> Result<Self, Error> {
        let origin = scale(add(left, right), 0.5);
        let across = sub(left, right);
        let upward = cross(sub(nose, origin), across);

        let is_clear = norm(upward) >= LEAST_NOSE * dot(across, across);
        match unit(across).zip(unit(upward)) {
            Some((left, up)) if is_clear => Ok(Self { origin, axes: [cross(left, up), left, up] }),
            _ => Err(refused(
                "the nose lies on the line through the ears: give its tip, in the unit of the mesh",
            )),
        }
    }

    /// Where a `point` of the mesh goes.
    pub fn moved(&self, point: Point) -> Point {
        self.axes.map(|axis| dot(axis, sub(point, self.origin)))
    }

    /// The axis of the turn, and its angle in degrees.
    pub fn turn(&self) -> (Point, f64) {
        let [[xx, xy, xz], [yx, yy, yz], [zx, zy, zz]] = self.axes;

        // Each row is a multiple of the turn's quaternion, and the longest loses the fewest digits.
        let rows = [
            [1.0 + xx + yy + zz, zy - yz, xz - zx, yx - xy],
            [zy - yz, 1.0 + xx - yy - zz, xy + yx, xz + zx],
            [xz - zx, xy + yx, 1.0 - xx + yy - zz, yz + zy],
            [yx - xy, xz + zx, yz + zy, 1.0 - xx - yy + zz],
        ];
        let longest = (0..rows.len()).max_by(|&a, &b| rows[a][a].total_cmp(&rows[b][b]));
        let [scalar, vector @ ..] = rows[longest.unwrap_or(0)];

        let degrees = 2.0 * norm(vector).atan2(scalar).to_degrees();
        (unit(vector).unwrap_or([0.0, 0.0, 1.0]), degrees)
    }
}

#[test]
fn a_head_that_faces_backward_is_turned_half_way_round() {
    let placement = Placement::new([1.0, -1.0, 5.0], [1.0, 1.0, 5.0], [-1.0, 0.0, 5.0]).unwrap();

    assert_eq!(placement.moved([-1.0, 0.0, 5.0]), [2.0, 0.0, 0.0]);
    assert_eq!(placement.moved([1.0, -1.0, 6.0]), [0.0, 1.0, 1.0]);
    assert_eq!(placement.turn(), ([0.0, 0.0, 1.0], 180.0));
}
