//! Which cell holds a point, by the parity of the pieces that a ray from it crosses.
//!
//! Parity needs no order along the ray, so faces that lie on each other cannot confuse it.

use std::collections::BTreeSet;

use surface::Point;
use surface::vector::{cross, sub};

use super::exact::{Arrangement, covers};
use crate::boxes::{Boxes, around};

/// For each of some `points`, the cells whose walls a ray from it along z crosses an odd number of
/// times. `cells` has the cell in front of each piece, and the one behind it.
pub fn crossed_cells(
    arrangement: &Arrangement,
    cells: &[[usize; 2]],
    points: &[Point],
) -> Vec<BTreeSet<usize>> {
    let boxes = Boxes::new(points.iter().map(|&point| [point; 2]));
    let mut odd = vec![BTreeSet::new(); points.len()];

    for (piece, sides) in arrangement.pieces.iter().zip(cells) {
        let corners = piece.corners.map(|corner| arrangement.jittered(corner));
        let [[x, y, _], high] = around(corners, 0.0);

        for index in boxes.meeting([[x, y, f64::MIN], high]) {
            if covers(corners, points[index]) && is_above(corners, points[index]) {
                for &cell in sides {
                    if !odd[index].insert(cell) {
                        odd[index].remove(&cell);
                    }
                }
            }
        }
    }
    odd
}

/// Whether a triangle whose shadow covers that of a `point` lies above it there.
fn is_above(corners: [Point; 3], point: Point) -> bool {
    let arms = corners.map(|corner| sub(corner, point));
    let weight = |k: usize| cross(arms[(k + 1) % 3], arms[(k + 2) % 3])[2].abs();

    (0..3).map(|k| weight(k) * arms[k][2]).sum::<f64>() > 0.0
}
