//! Checking a user's targets against a grid, and placing their mirror images.

use surface::vector::{add_scaled, distance, dot, scale, unit};
use surface::{Image, Node, Point};

use super::causality::Causality;
use super::checked_target::{CheckedTarget, Receiver, Slope, TargetKind};
use super::layers::Layers;
use super::options::NearRule;
use super::target::{Place, Target};
use crate::Error;
use crate::limits::{MAX_DELAY, MAX_SLOPE_OFFSET};

/// The radius, in steps, of the sphere on which directions are placed to be grouped as points are.
/// It is a free choice: a larger sphere makes groups narrower in angle, and more numerous.
const DIRECTION_RADIUS: f64 = 32.0;

impl CheckedTarget {
    /// The `targets`, and then all of them again for each further image.
    pub fn all(
        layers: &Layers,
        targets: &[Target],
        causality: Causality,
    ) -> Result<Vec<Self>, Error> {
        layers.check_options()?;

        let centre = layers.in_steps(layers.grid.extent().centre);
        let mut all = Vec::with_capacity(layers.images.len() * targets.len());
        for image in 0..layers.images.len() {
            for (row, target) in targets.iter().enumerate() {
                let checked = Self::new(layers, target, image, all.len(), causality)
                    .filter(|checked| checked.delay(centre).abs() < MAX_DELAY)
                    .ok_or(Error::Target(row))?;
                check_local_terms(layers, target)?;
                all.push(checked);
            }
        }
        Ok(all)
    }

    /// The target's point after one more reflection.
    pub fn mirrored(&self, layers: &Layers, image: &Image) -> Self {
        let position = image.point(scale(self.position, layers.step));
        Self { position: layers.in_steps(position), ..*self }
    }

    /// One `image` of a target, or `None` if the target is out of range.
    fn new(
        layers: &Layers,
        target: &Target,
        image: usize,
        index: usize,
        causality: Causality,
    ) -> Option<Self> {
        let (position, kind) = locate(layers, target.place, &layers.images[image])?;

        let equation_node = target.node_index();
        let node = equation_node.filter(|&node| is_own_image(layers, node, image));
        // The singular rule needs the node's exact position, which a reflection would round.
        let position = match node {
            Some(node) => layers.in_steps(layers.grid.nodes()[node].position),
            None => position,
        };

        let advance = match target.place {
            Place::Point { advance, .. } => advance / layers.step,
            _ => 0.0,
        };
        Some(Self {
            index,
            position,
            kind,
            node,
            equation_node,
            image,
            // A negated target's whole row is negated later, which restores the sign of its jump.
            jump: if image == 0 { target.sign() * target.jump } else { 0.0 },
            is_confined: target.is_confined
                && equation_node.is_some()
                && causality == Causality::Causal,
            is_inner_limit: matches!(target.place, Place::InnerLimit(_)),
            advance,
        })
    }
}

/// Refuses a jump or a damping of a density that is not part of the state.
fn check_local_terms(layers: &Layers, target: &Target) -> Result<(), Error> {
    let has_local_term = target.jump != 0.0 || target.damping != 0.0;
    match target.node_index() {
        Some(node) if has_local_term && !layers.has_column(node) => Err(Error::NoColumn { node }),
        _ => Ok(()),
    }
}

/// The derivative along the normal of a `node`, in its `mirror` image.
fn slope_at(layers: &Layers, node: &Node, mirror: &Image) -> Slope {
    let extent = layers.grid.extent().radius / layers.step;
    Slope { direction: mirror.vector(node.normal), offset: MAX_SLOPE_OFFSET * extent.min(1.0) }
}

/// Whether an `image` leaves a node in place, as the reflection in a plane does to a wall in it.
fn is_own_image(layers: &Layers, node: usize, image: usize) -> bool {
    let grid = layers.grid;
    let normal = grid.nodes()[node].normal;

    // The bits of an image's index are the planes that it is reflected in.
    let is_in_own_plane =
        || image.is_power_of_two() && dot(layers.images[image].vector(normal), normal) < 0.0;
    image == 0 || (grid.patches()[grid.patch_of(node)].is_in_plane() && is_in_own_plane())
}

/// The position and the kind of the `mirror` image of a `place`, or `None` if it is out of range.
fn locate(layers: &Layers, place: Place, mirror: &Image) -> Option<(Point, TargetKind)> {
    let nodes = layers.grid.nodes();
    let step = layers.step;
    let is_adaptive = layers.rule == NearRule::Adaptive;
    let image_of = |point: Point| layers.in_steps(mirror.point(point));
    // The centred spline reads up to q + 1 steps after its own time.
    let look_ahead = (layers.degree.half_width() + 1) as f64 * step;

    match place {
        Place::Node(node) => Some((image_of(nodes.get(node)?.position), TargetKind::Point)),
        Place::Slope(node) => {
            let node = nodes.get(node)?;
            let kind = TargetKind::Slope(slope_at(layers, node, mirror));
            is_adaptive.then_some((image_of(node.position), kind))
        }
        Place::Dual { node, depth, factor } => {
            let node = nodes.get(node)?;
            let inner = Receiver {
                position: image_of(add_scaled(node.position, -depth, node.normal)),
                extra_delay: depth / step,
                weight: factor,
            };
            let is_valid = is_adaptive && depth > 0.0 && depth <= 0.5 * step && factor.is_finite();
            is_valid.then_some((image_of(node.position), TargetKind::Dual(inner)))
        }
        Place::Point { position, advance } => {
            let point = mirror.point(position);
            let reads_only_past =
                || nodes.iter().all(|node| distance(node.position, point) > advance + look_ahead);
            let is_valid = advance == 0.0 || (advance > 0.0 && reads_only_past());
            is_valid.then_some((image_of(position), TargetKind::Point))
        }
        Place::InnerLimit(position) => {
            is_adaptive.then_some((image_of(position), TargetKind::Point))
        }
        Place::Direction { direction, delay } => {
            let given = unit(direction)?;
            let unit = mirror.vector(given);
            // A plane that misses the origin shifts the image, and so its far field in time.
            let delay = delay - dot(given, mirror.point([0.0; 3]));
            let reads_only_past =
                nodes.iter().all(|node| dot(unit, node.position) < delay - look_ahead);
            let kind = TargetKind::Direction { unit, delay: delay / step, step };
            reads_only_past.then_some((scale(unit, DIRECTION_RADIUS), kind))
        }
    }
}
