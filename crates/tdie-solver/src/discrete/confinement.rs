//! Which nodes lie where sound is trapped: in a gap, a thin body or a tight corner.
//!
//! There an echo returns within a few steps, before the filters of distant sources can act on it.
//! Such confined nodes read their neighbours through a dissipative spline, which costs more and is
//! of lower order. As a smooth wall is refined, none remain, but a sheet is confined all over.
//! So is the envelope of a fluid that holds sound in.

use surface::vector::{distance, dot, scale, sub};
use surface::{Image, Node, Point, Role};

use super::discrete_problem::DiscreteProblem;
use crate::model::{DomainId, DrivenWalls};
use crate::problem::Source;

/// The longest delay of an echo that confines a node, in steps.
///
/// Measured: `cargo xtask convergence flat-wall` gives the growth that remains on both sides of it.
/// The last digit keeps a regular grid from having nodes exactly at the limit.
const REACH: f64 = 7.003;

/// The cosine of the angle of incidence from which a wall sends an echo, and is not just grazed.
///
/// Derived: a chord of length r meets a sphere of radius R at a cosine r/2R. So this confines the
/// inside of a sphere up to a radius of a little over [`REACH`] steps.
const FACING: f64 = 0.453;

/// Another body's echo cannot sustain a mode if its radius over its distance is below this.
///
/// Free choice: that ratio bounds the echo, so a round trip then loses 90% at least.
const FAINT: f64 = 0.1;

/// The ratio of two fluids' impedances from which their envelope holds sound in.
///
/// Free choice: a wave that meets it head-on is then reflected with the factor ½.
const MISMATCH: f64 = 3.0;

/// The shares that confined nodes have.
#[derive(Debug, Clone, Copy)]
pub(crate) struct ConfinedShares {
    pub of_area: f64,
    /// Their share of the sound. That is the share of the area, or more if a source lies among
    /// them, as one in an ear does. By reciprocity, a probe counts as a source.
    pub of_sound: f64,
}

impl ConfinedShares {
    /// How far the sound gathers on confined nodes: 0 if it is even, and 1 if they have all of it.
    pub fn concentration(self) -> f64 {
        if self.of_area < 1.0 { (self.of_sound - self.of_area) / (1.0 - self.of_area) } else { 0.0 }
    }
}

impl DiscreteProblem {
    /// For each node, whether it is confined.
    pub fn confined_nodes(&self) -> &[bool] {
        self.nodes_where(&self.confined, |node| self.is_confined(node))
    }

    /// Whether any node is confined, which limits the order in time.
    pub fn has_confined_nodes(&self) -> bool {
        self.confined_nodes().contains(&true)
    }

    fn is_confined(&self, node: usize) -> bool {
        if !self.recipe.is_stabilised {
            return false;
        }

        // At order 1 the plain rule starts two nodes away. An absorbing wall magnifies the aliased
        // echoes of that.
        let patch = self.grid.patch_of(node);
        if self.grid.order_of(patch).get() == 1 && self.formulation(patch).peak_admittance > 0.0 {
            return true;
        }

        let interface = self.interface(patch);
        let has_echo_in = |domain| {
            let images = &self.domain(domain).local_images;
            images
                .iter()
                .enumerate()
                .any(|(index, image)| self.has_echo(node, domain, image, index > 0))
        };
        interface.role == Role::Sheet
            || self.holds_sound(patch)
            || interface.domains().any(has_echo_in)
    }

    /// Whether a patch bounds another fluid in which waves that graze it hardly decay.
    ///
    /// A slower fluid reflects them totally, and one of a very different impedance nearly so.
    fn holds_sound(&self, patch: usize) -> bool {
        let interface = self.interface(patch);
        let Some(inner) = interface.law.fluid_behind() else { return false };
        let outer = self.domain(interface.front).fluid;

        let ratio = inner.impedance() / outer.impedance();
        inner.sound_speed < outer.sound_speed || ratio.max(ratio.recip()) > MISMATCH
    }

    /// Whether one `image` of any wall of a `domain` returns a prompt echo to a node.
    fn has_echo(&self, node: usize, domain: DomainId, image: &Image, is_mirrored: bool) -> bool {
        let grid = &self.grid;
        let geometry = &self.model.geometry;
        let reach = REACH * self.step_length_in(domain);
        let own_patch = grid.patch_of(node);

        // The image of a wall faces the node as the wall itself faces the image of the node.
        let position = image.point(grid.nodes()[node].position);
        let facing = self.interface(own_patch).facings(domain)[0];
        let normal = scale(image.vector(grid.nodes()[node].normal), facing);

        let reflects = |&patch: &usize| {
            let body = grid.body_of(patch);
            let is_other = is_mirrored || body != grid.body_of(own_patch);
            let is_faint =
                is_other && geometry.radius(body) < FAINT * grid.ball(patch).gap(position);

            // The images stand for the plane that a flush wall lies in, but not within a recess.
            let interface = self.interface(patch);
            let closes_recess = matches!(interface.role, Role::Lid(_)) && interface.front == domain;
            !is_faint && (closes_recess || !grid.patches()[patch].is_in_plane())
        };
        let echoes = |patch: usize| {
            self.interface(patch).facings(domain).iter().any(|&facing| {
                let turned = |other: &Node| Node { normal: scale(other.normal, facing), ..*other };
                let mut others = grid.nodes()[grid.nodes_of(patch)].iter().map(turned);
                others.any(|other| returns_echo(&other, position, normal, reach))
            })
        };

        grid.patches_near(position, 0.0, reach).into_iter().filter(reflects).any(echoes)
    }

    /// How much the confined nodes count for.
    pub fn confined_shares(&self) -> ConfinedShares {
        let of_area = self.confined_share(|_| 1.0);
        if of_area == 0.0 {
            return ConfinedShares { of_area, of_sound: 0.0 };
        }

        let model = &self.model;
        let sources = &model.sources.list;
        let of_walls = sources.iter().map(|source| self.share_of_moving_wall(source));

        let monopoles = sources.iter().filter_map(Source::monopole);
        let monopoles = monopoles.map(|position| model.geometry.local(position));
        let probes = model.near_probes.iter().map(|probe| probe.centre);
        let of_points = monopoles.chain(probes).map(|point| self.share_of_point(point));

        ConfinedShares { of_area, of_sound: of_walls.chain(of_points).fold(of_area, f64::max) }
    }

    /// The confined part of the wall that a source moves, or zero if it moves none.
    fn share_of_moving_wall(&self, source: &Source) -> f64 {
        let moving @ DrivenWalls::Moving { .. } = source.driven_walls(&self.model.geometry) else {
            return 0.0;
        };

        let moves = self.patches_driven(moving);
        self.confined_share(|node| if moves[self.grid.patch_of(node)] { 1.0 } else { 0.0 })
    }

    /// The part of a point's sound on the walls that falls on confined nodes.
    fn share_of_point(&self, point: Point) -> f64 {
        self.confined_share(|node| {
            let range = distance(self.grid.nodes()[node].position, point);
            range.max(self.step_length()).powi(-2)
        })
    }

    /// The part of the integral of `intensity` over the walls that confined nodes have.
    fn confined_share(&self, intensity: impl Fn(usize) -> f64) -> f64 {
        let is_confined = self.confined_nodes();
        let mut confined = 0.0;
        let mut total = f64::MIN_POSITIVE;

        for (index, node) in self.grid.nodes().iter().enumerate() {
            let power = node.weight * intensity(index);
            total += power;
            if is_confined[index] {
                confined += power;
            }
        }

        confined / total
    }
}

/// Whether the wall at `other` is within `reach` of a node, and faces it or lies back to back.
fn returns_echo(other: &Node, position: Point, normal: Point, reach: f64) -> bool {
    let offset = sub(position, other.position);
    let range_squared = dot(offset, offset);
    if range_squared >= reach * reach {
        return false;
    }

    let height = dot(other.normal, offset);
    let faces_node = height > 0.0 && height * height > FACING * FACING * range_squared;
    faces_node || dot(other.normal, normal) < -FACING
}
