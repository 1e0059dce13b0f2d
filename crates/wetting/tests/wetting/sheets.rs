//! Sheets that meet solids and each other, and recesses.

use std::sync::Arc;

use surface::mesh::Import;
use surface::{Cuboid, Grid, Order, Placement, Plane, Rectangle, Role, Sizing, Tiling};
use wetting::{Shape, Wetted};

use crate::common::{shape_at, wetted};

/// The area of all patches that have a `role`.
fn area_of(role: Role, wetted: &Wetted) -> f64 {
    let order = Order::new(2).unwrap();
    let tilings = wetted.bodies.iter().map(|body| Tiling::new(body, &Sizing::new(order)).unwrap());
    let grid = Grid::new(tilings.collect(), order).unwrap();

    let patches = (0..grid.patches().len()).filter(|&own| grid.patches()[own].role() == role);
    patches.flat_map(|patch| &grid.nodes()[grid.nodes_of(patch)]).map(|node| node.weight).sum()
}

#[track_caller]
fn assert_areas(wetted: &Wetted, expected: &[(Role, f64)]) {
    for &(role, area) in expected {
        let found = area_of(role, wetted);
        assert!((found - area).abs() < 1e-6, "{role:?} has the area {found}, not {area}");
    }
}

#[test]
fn a_sheet_ends_where_it_enters_a_solid() {
    let cube = shape_at(Cuboid::new([1.0; 3]).unwrap(), [0.0; 3]);
    let fin = shape_at(Rectangle::new([3.0, 0.5]).unwrap(), [0.2, 0.1, 0.1]);

    assert_areas(&wetted(&[cube, fin], &[], 1e-3), &[(Role::Wall, 6.0), (Role::Sheet, 1.0)]);
}

#[test]
fn sheets_that_overlap_in_one_plane_count_once() {
    let square = |x| shape_at(Rectangle::new([1.0, 1.0]).unwrap(), [x, 0.0, 0.0]);

    assert_areas(&wetted(&[square(0.0), square(0.25)], &[], 1e-3), &[(Role::Sheet, 1.25)]);
}

#[test]
fn a_pit_gets_a_lid_and_keeps_what_rises_before_the_plane() {
    // A pit of unit depth has a floor at z = −1, and a ridge around it that is 0.1 high.
    let ring = |half: f64, z: f64| {
        [[-half, -half, z], [half, -half, z], [half, half, z], [-half, half, z]]
    };
    let corners = [ring(0.5, -1.0), ring(0.5, 0.1), ring(0.7, 0.1), ring(0.7, 0.0)].concat();
    let mut faces = vec![[0, 1, 2, 3]];
    for first in [0, 4, 8] {
        for [from, to] in [[0, 1], [1, 2], [2, 3], [3, 0]] {
            faces.push([first + from, first + 4 + from, first + 4 + to, first + to]);
        }
    }
    let mesh = Import::default().among_planes().polygons(&corners, &faces).unwrap();
    let pit = Shape::new(Arc::new(mesh), Placement::default()).recessed_in(vec![0]);

    let floor = Plane::new([0.0; 3], [0.0, 0.0, 1.0]).unwrap();
    let ridge = 4.0 * 0.1 + (1.4 * 1.4 - 1.0) + 4.0 * 1.4 * 0.1;
    let expected = [(Role::Recess(0), 5.0), (Role::Lid(0), 1.0), (Role::Wall, ridge)];
    assert_areas(&wetted(&[pit], &[floor], 1e-3), &expected);
}
