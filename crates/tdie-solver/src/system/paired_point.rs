//! The point behind a node with which its equation is paired: its depth δ and its weight α.
//!
//! The equation w(x, t) = α w(x − δn, t − δ/c) is exact for every δ and α, since w vanishes inside
//! the body. They are chosen so that a spurious wave inside is absorbed.

use surface::Role;
use surface::vector::{norm, scale};

use crate::discrete::DiscreteProblem;
use crate::faults::{Fault, Refusal, Subject};

/// The full depth δ, over c Δt.
///
/// Derived: sound from the node then reaches the point a whole step late, counting the delay δ/c.
/// The spline is exact there, and any other depth loses an order in time.
const DEPTH: f64 = 0.5;

/// The greatest depth in a thin body, over its thickness.
///
/// Free choice: below ½ the point stays nearer to its own wall than to the opposite one.
const THIN_DEPTH: f64 = 0.4;

/// The weight α at full depth, on a rigid wall.
///
/// Free choice: with 1, a constant field inside would not decay. A smaller weight reflects more of
/// a spurious wave, by the factor (1 − α)/(1 − α z⁻¹).
const WEIGHT: f64 = 0.85;

/// How fast α falls in a thin place as the nodes there get closer than a step.
///
/// Set by a trial, and it affects only the conditioning of the current step. A 5° wedge takes 37
/// iterations with it, and over 60 with an eighth of it.
const FINER_WEIGHT: f64 = 4.0;

/// The least thickness, over c Δt or the spacing of the nodes.
///
/// Free choice: the terms of the two sides cancel to this fraction, which costs five digits.
const THINNEST: f64 = 1e-5;

/// A point behind a node, in the solid.
#[derive(Debug, Clone, Copy)]
pub(super) struct PairedPoint {
    /// The distance δ behind the node.
    pub depth: f64,
    /// The weight α of the field there.
    pub weight: f64,
}

impl PairedPoint {
    /// The point for a node at which the body has this `thickness`, which may be infinite.
    pub fn new(discrete: &DiscreteProblem, node: usize, thickness: f64) -> Result<Self, Refusal> {
        let reach = reach(discrete, node);
        let patch = discrete.grid.patch_of(node);
        let mut depth_ratio = 1.0;
        let mut exponent = 1.0;

        if thickness < full_thickness(reach) {
            let spacing = narrowest_spacing(discrete, node);
            if thickness < THINNEST * reach.min(spacing) {
                let fault = Fault::TooThin { near: discrete.node(node).position, thickness };
                return Err(Subject::Obstacle(discrete.interface(patch).obstacle).refuse(fault));
            }

            // A shallower point keeps the same condition, ∂w/∂n + (∂w/∂t)/c + constant · w = 0, if
            // ln α shrinks with δ. But towards an edge δ shrinks with the spacing. If α rose to 1
            // there, a constant inside would be nearly free.
            depth_ratio = thickness / full_thickness(reach);
            exponent = depth_ratio * (FINER_WEIGHT * (reach / spacing - 1.0)).max(1.0);
        }

        // An absorbing wall's own term leads a grazing wave by a quarter period. The delay of the
        // paired point must not add to that.
        let on_rigid_wall = WEIGHT.powf(exponent);
        let lowered = on_rigid_wall / (1.0 + discrete.formulation(patch).peak_admittance);

        // Without any weight, the inside of a nearly soft body would be free to ring.
        let weight =
            lowered.max(discrete.discretisation.least_paired_weight * on_rigid_wall / WEIGHT);
        Ok(Self { depth: DEPTH * reach * depth_ratio, weight })
    }
}

/// The distance from a node to the wall behind it, which may be a mirror image's.
///
/// The search ends where the paired point has its full depth, and then gives that distance.
pub(super) fn thickness(discrete: &DiscreteProblem, node: usize) -> f64 {
    let grid = &discrete.grid;
    let own = grid.nodes()[node];
    let limit = full_thickness(reach(discrete, node));

    // The field of a domain vanishes beyond its own walls, whatever others lie there.
    let domain = discrete.interface(grid.patch_of(node)).front;
    let is_wall = |patch: usize| {
        let interface = discrete.interface(patch);
        match interface.role {
            Role::Sheet => false,
            Role::Lid(_) => interface.front == domain,
            _ => !interface.facings(domain).is_empty(),
        }
    };

    let mut thickness = limit;
    for (index, image) in discrete.domain(domain).local_images.iter().enumerate() {
        let position = image.point(own.position);
        let inward = image.vector(scale(own.normal, -1.0));
        let own_patch = (index == 0).then(|| grid.patch_of(node));

        if let Some(distance) = grid.thickness_among(position, inward, own_patch, limit, is_wall) {
            thickness = thickness.min(distance);
        }
    }

    thickness
}

/// The length that scales a node's equation: c Δt, or the body's diameter if that is less.
pub(super) fn reach(discrete: &DiscreteProblem, node: usize) -> f64 {
    let interface = discrete.interface(discrete.grid.patch_of(node));
    let diameter = 2.0 * discrete.model.geometry.radius(interface.body);
    discrete.step_length_in(interface.front).min(diameter)
}

/// The least thickness at which the paired point has its full depth.
fn full_thickness(reach: f64) -> f64 {
    reach * DEPTH / THIN_DEPTH
}

/// The spacing of the nodes about a node, in the direction in which it is least.
fn narrowest_spacing(discrete: &DiscreteProblem, node: usize) -> f64 {
    let grid = &discrete.grid;
    let patch = grid.patch_of(node);
    let place = grid.element(patch).nodes()[node - grid.nodes_of(patch).start].at;
    let frame = grid.patches()[patch].frame(place);

    // The reference cell is 2 wide. The height of a parallelogram is its area over its base.
    let width = 2.0 * norm(frame.area_vector()) / norm(frame.along_u).max(norm(frame.along_v));
    width / grid.order_of(patch).get() as f64
}
