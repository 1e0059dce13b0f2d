//! The recurrence of each material, for a grid, a step and a spline.

use rayon::prelude::*;
use surface::Grid;
use surface::vector::{dot, sub};

use crate::discrete::WallGrid;
use crate::materials::{Clearance, Recurrence, Sector, design_recurrence};
use crate::model::Model;

/// The width, in steps, below which the fluid between two walls is a gap.
///
/// Measured by `cargo xtask convergence materials`: a wider one is as stable as an open wall.
const WIDEST_GAP: f64 = 1.5;

/// The distance, in steps, within which the other wall of a gap has a node.
///
/// Derived: it lies across the gap, and up to a step along it each way.
const SEARCH_RADIUS: f64 = 2.1;

/// The least cosine between the normal of one wall of a gap, and the reverse of the other's.
///
/// Free choice: a wedge that is wider than 45° lets its waves out.
const PARALLEL: f64 = 0.7;

/// The recurrences of the model's materials, on these `walls`.
pub(super) fn choose_recurrences(
    model: &Model,
    walls: &WallGrid,
    step: f64,
    degree: usize,
) -> Vec<Recurrence> {
    let materials = model.boundaries.material_indices().into_iter().enumerate();
    let lined: Vec<(usize, usize)> =
        materials.filter_map(|(interface, material)| Some((interface, material?))).collect();

    let design = |&(interface, material): &(usize, usize)| {
        let fit = &model.materials[material];
        let clearance = clearance(model, walls, interface, step * model.problem.sound_speed);
        design_recurrence(&fit.model, fit.band, step, Sector { degree, clearance })
    };
    lined.par_iter().map(design).collect()
}

/// What faces the wall with the index `interface`, where it is narrowest.
fn clearance(model: &Model, walls: &WallGrid, interface: usize, step_length: f64) -> Clearance {
    let grid = &walls.grid;
    let patches = (0..grid.patches().len()).filter(|&patch| walls.interfaces[patch] == interface);
    let mut nodes = patches.flat_map(|patch| grid.nodes_of(patch));

    if nodes.any(|node| lies_in_gap(model, grid, node, step_length)) {
        Clearance::Gap
    } else {
        Clearance::Open
    }
}

/// Whether a wall, or the mirror image of one, lies just in front of a node.
fn lies_in_gap(model: &Model, grid: &Grid, node: usize, step_length: f64) -> bool {
    let own = grid.nodes()[node];
    let radius = SEARCH_RADIUS * step_length;

    model.geometry.images.iter().any(|mirror| {
        let position = mirror.point(own.position);
        let normal = mirror.vector(own.normal);

        let patches = grid.patches_near(position, 0.0, radius).into_iter();
        let mut others = patches.flat_map(|patch| &grid.nodes()[grid.nodes_of(patch)]);
        others.any(|other| {
            let offset = sub(other.position, position);
            let width = dot(offset, normal);

            let is_in_front = 0.0 < width && width < WIDEST_GAP * step_length;
            let is_near = dot(offset, offset) < radius * radius;
            is_in_front && is_near && dot(other.normal, normal) < -PARALLEL
        })
    })
}
