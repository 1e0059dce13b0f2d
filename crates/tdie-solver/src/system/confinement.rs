//! Which nodes lie where sound is trapped within a few steps: in a gap, a thin body or a tight corner.
//!
//! There an echo returns before the filters of distant sources can act on it. Such nodes read their
//! neighbours through a dissipative spline, which costs more and is of order 6 at most. As a smooth
//! wall is refined, none remain.

use surface::Node;
use surface::vector::{dot, norm, sub};

use crate::problem::Scheme;
use crate::resolution::DiscreteProblem;

/// The longest delay, in steps, of an echo that confines a node. `cargo xtask convergence flat-wall`
/// measures the growth that remains on both sides of it.
const REACH: f64 = 7.003;
/// The cosine of the angle of incidence from which a wall sends an echo, and is not just grazed. It
/// confines the inside of a sphere up to a radius of about `REACH` steps.
const FACING: f64 = 0.453;
/// Another body's radius over its distance bounds its echo. One this faint cannot sustain a mode.
const FAINT: f64 = 0.1;

pub(super) fn is_confined(discrete: &DiscreteProblem, node: usize) -> bool {
    let (grid, reach) = (&discrete.grid, REACH * discrete.step_length());
    let own = grid.nodes()[node];
    let returns_echo = |other: &Node| {
        let offset = sub(own.position, other.position);
        let range = norm(offset);
        range < reach
            && (dot(other.normal, offset) > FACING * range
                || dot(other.normal, own.normal) < -FACING)
    };
    // At order 1 the plain rule starts two nodes away, and an absorbing wall magnifies its aliased echoes.
    let aliases = grid.order_of(grid.patch_of(node)).get() == 1
        && discrete.condition(grid.patch_of(node)).admittance() > Some(0.0);
    let is_faint = |patch: usize| {
        let (body, range) = (grid.body_of(patch), grid.ball(patch).gap(own.position));
        body != grid.body_of(grid.patch_of(node))
            && discrete.checked.geometry.radius(body) < FAINT * range
    };
    let has_echo =
        |patch| !is_faint(patch) && grid.nodes()[grid.nodes_of(patch)].iter().any(returns_echo);
    discrete.resolution.scheme == Scheme::Auto
        && (aliases || grid.patches_near(own.position, 0.0, reach).into_iter().any(has_echo))
}
