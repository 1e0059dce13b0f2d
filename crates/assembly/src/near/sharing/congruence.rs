//! Pairs of a patch and a target that a rigid motion or a reflection maps onto each other. Such
//! pairs have the same weights.

use std::collections::HashMap;

use surface::Point;
use surface::vector::{add_scaled, distance, dot, norm, scale, sub, unit};

use crate::near::task::{Rule, Task};
use crate::potential::{CheckedTarget, Receiver, SourcePoint};
use crate::{Layers, parallel};

/// Lengths are equal if they differ by less than about this, over a patch's radius. It is a free
/// choice well above the rounding of a coordinate, and well below the error of any grid.
const RESOLUTION: f64 = 1.0 / (1_u64 << 36) as f64;

/// The largest number that is rounded to the resolution. It is derived: 1e8 · 2³⁶ is below 2⁶³.
const LARGEST_ROUNDED: f64 = 1e8;

/// Patches are compared in full only if their corners round alike to this. It is a free choice: a
/// finer one would round more equal patches apart, and a coarser one compare more unequal ones.
const COARSE_RESOLUTION: f64 = 1.0 / (1 << 20) as f64;

/// A patch is compared in full with no more than so many others. It is a free choice that bounds
/// the time when many patches are almost alike, at the price of missing some that are alike.
const MOST_COMPARED: usize = 8;

/// The fewest nodes of a patch that shares its weights. It is a free choice between memory and
/// time: a smaller patch reads its own few weights sooner than it follows a pointer.
const LEAST_NODES: usize = 9;

/// A patch's own coordinates, in which its radius is 1.
#[derive(Debug, Clone, Copy)]
struct LocalFrame {
    /// The patch's centre, in steps.
    origin: Point,
    /// Two unit tangents, and the normal into the fluid.
    axes: [Point; 3],
    /// In steps.
    radius: f64,
}

impl LocalFrame {
    /// `None` if the patch has no tangents at its centre.
    fn new(layers: &Layers, patch: usize) -> Option<Self> {
        let grid = layers.grid;
        let surface = &grid.patches()[patch];
        let frame = surface.frame(surface.shape().centre());

        let along = unit(frame.along_u)?;
        let across = unit(add_scaled(frame.along_v, -dot(frame.along_v, along), along))?;
        let normal = unit(frame.area_vector())?;
        let outward = dot(normal, grid.nodes()[grid.nodes_of(patch).start].normal).signum();

        Some(Self {
            origin: layers.in_steps(frame.position),
            axes: [along, across, scale(normal, outward)],
            radius: grid.ball(patch).radius / layers.step,
        })
    }

    fn vector(&self, vector: Point) -> Point {
        self.axes.map(|axis| dot(axis, vector))
    }

    fn point(&self, point: Point) -> Point {
        scale(self.vector(sub(point, self.origin)), 1.0 / self.radius)
    }

    fn source(&self, source: &SourcePoint) -> SourcePoint {
        SourcePoint {
            position: self.point(source.position),
            dipole: self.vector(source.dipole),
            ..*source
        }
    }

    /// The position, the weight and the extra delay of a receiver, in units of the resolution.
    /// `None` if they are too large for that.
    fn rounded(&self, receiver: &Receiver) -> Option<[i64; 5]> {
        let [x, y, z] = self.point(receiver.position);
        let numbers = [x, y, z, receiver.weight, receiver.extra_delay / self.radius];
        let fits = numbers.iter().all(|number| number.abs() < LARGEST_ROUNDED);
        fits.then(|| numbers.map(|number| (number / RESOLUTION).round() as i64))
    }
}

/// A patch as it looks in its own frame.
struct LocalPatch<'a> {
    frame: LocalFrame,
    corners: Vec<Point>,
    is_graded: [bool; 2],
    is_singular: bool,
    /// The patch's nodes, still in the grid's coordinates.
    nodes: &'a [SourcePoint],
}

/// What congruent patches have in common, and most others do not.
#[derive(PartialEq, Eq, Hash)]
struct Outline {
    nodes: usize,
    is_graded: [bool; 2],
    is_singular: bool,
    /// The corners and the logarithm of the radius, in units of the coarse resolution.
    rounded: Vec<i64>,
}

impl<'a> LocalPatch<'a> {
    /// `None` if the patch is not to share its weights.
    fn new(layers: &Layers, sources: &'a [SourcePoint], patch: usize) -> Option<Self> {
        let nodes = &sources[layers.grid.nodes_of(patch)];
        if !layers.is_source(patch) || nodes.len() < LEAST_NODES {
            return None;
        }

        let surface = &layers.grid.patches()[patch];
        let frame = LocalFrame::new(layers, patch)?;
        let corner = |&at| frame.point(layers.in_steps(surface.point(at)));
        let corners = surface.shape().corners().iter().map(corner).collect();
        let is_singular = layers.singular_axes(patch).is_some();
        Some(Self { frame, corners, is_graded: surface.place().is_graded, is_singular, nodes })
    }

    fn outline(&self) -> Outline {
        let numbers = self.corners.as_flattened().iter().copied().chain([self.frame.radius.ln()]);
        Outline {
            nodes: self.nodes.len(),
            is_graded: self.is_graded,
            is_singular: self.is_singular,
            rounded: numbers.map(|number| (number / COARSE_RESOLUTION).round() as i64).collect(),
        }
    }

    /// Whether `other`, which has the same outline, matches corner for corner and node for node.
    fn is_congruent_to(&self, other: &Self) -> bool {
        let mut corners = self.corners.iter().zip(&other.corners);
        let mut nodes = self.nodes.iter().zip(other.nodes);
        (self.frame.radius / other.frame.radius - 1.0).abs() <= RESOLUTION
            && corners.all(|(&ours, &theirs)| distance(ours, theirs) <= RESOLUTION)
            && nodes.all(|(ours, theirs)| {
                are_alike(self.frame.source(ours), other.frame.source(theirs))
            })
    }
}

/// Whether two sources have the same position and strengths.
fn are_alike(ours: SourcePoint, theirs: SourcePoint) -> bool {
    let strength = norm(ours.dipole) + ours.a.abs() + ours.b.abs();
    let difference = distance(ours.dipole, theirs.dipole)
        + (ours.a - theirs.a).abs()
        + (ours.b - theirs.b).abs();
    distance(ours.position, theirs.position) <= RESOLUTION && difference <= RESOLUTION * strength
}

/// All that the weights of a task depend on.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) struct Configuration {
    /// The first patch that is congruent to the task's.
    class: usize,
    rule: Rule,
    /// The target's delay line.
    line: usize,
    /// The target's receivers, [rounded](LocalFrame::rounded) in the patch's frame.
    receivers: [[i64; 5]; 2],
    /// The direction of its slope in that frame, in units of the resolution.
    direction: Option<[i64; 3]>,
}

/// A patch that is congruent to another.
#[derive(Debug, Clone, Copy)]
struct Member {
    /// The first of the congruent patches.
    class: usize,
    frame: LocalFrame,
}

/// The classes of congruent patches of a grid.
#[derive(Debug, Default)]
pub(crate) struct Congruences {
    /// One for each patch, or none at all if no two are congruent.
    members: Vec<Option<Member>>,
}

impl Congruences {
    pub fn new(layers: &Layers, sources: &[SourcePoint]) -> Self {
        let patches = 0..layers.grid.patches().len();
        let local = parallel::map(patches, |patch| LocalPatch::new(layers, sources, patch));

        let mut members = vec![None; local.len()];
        let mut classes_by_outline: HashMap<Outline, Vec<(usize, &LocalPatch)>> = HashMap::new();
        for (patch, own) in local.iter().enumerate() {
            let Some(own) = own else { continue };
            let classes = classes_by_outline.entry(own.outline()).or_default();
            if let Some(&(class, first)) =
                classes.iter().find(|(_, first)| own.is_congruent_to(first))
            {
                members[class] = Some(Member { class, frame: first.frame });
                members[patch] = Some(Member { class, frame: own.frame });
            } else if classes.len() < MOST_COMPARED {
                classes.push((patch, own));
            }
        }

        if members.iter().all(Option::is_none) { Self::default() } else { Self { members } }
    }

    /// Whether no two patches are congruent.
    pub fn is_empty(&self) -> bool {
        self.members.is_empty()
    }

    fn member(&self, patch: usize) -> Option<&Member> {
        self.members.get(patch)?.as_ref()
    }

    /// The other patches that are congruent to this one.
    pub fn peers(&self, patch: usize) -> Vec<usize> {
        let Some(&Member { class, .. }) = self.member(patch) else { return Vec::new() };
        let is_peer = |&other: &usize| {
            other != patch && self.member(other).is_some_and(|member| member.class == class)
        };
        (class..self.members.len()).filter(is_peer).collect()
    }

    /// `None` if the task cannot share its weights. Only the equations of nodes do, and only under
    /// a special rule.
    pub fn configuration(&self, task: Task, target: &CheckedTarget) -> Option<Configuration> {
        if target.equation_node.is_none() || task.rule == Rule::Plain {
            return None;
        }

        let Member { class, frame } = self.member(task.patch)?;
        let mut receivers = [[0; 5]; 2];
        for (rounded, receiver) in receivers.iter_mut().zip(target.near_receivers()) {
            *rounded = frame.rounded(&receiver)?;
        }
        let in_frame = target.slope_direction().map(|own| frame.vector(own));
        let direction = in_frame.map(|own| own.map(|x| (x / RESOLUTION).round() as i64));

        Some(Configuration {
            class: *class,
            rule: task.rule,
            line: target.line(),
            receivers,
            direction,
        })
    }
}
