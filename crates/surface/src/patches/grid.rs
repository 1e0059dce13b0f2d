//! The quadrature nodes of all patches, with look-ups between nodes, patches and bodies.

use std::ops::Range;

use quadrature::{Element, Order};

use crate::spatial::BallTree;
use crate::vector::{dot, is_finite, sub};
use crate::{Ball, Error, Node, Patch, Point, Tiling};

/// The patches of some bodies, and the nodes of each patch in turn.
///
/// Methods that take the index of a patch or a node may panic if it is out of range.
#[derive(Debug, Clone)]
pub struct Grid {
    order: Order,
    elements: Elements,
    patches: Vec<Patch>,
    /// Where each patch's nodes start, and where the last one's end.
    starts: Vec<usize>,
    nodes: Vec<Node>,
    /// The ball of each patch.
    balls: Vec<Ball>,
    /// The tree over those balls.
    tree: BallTree,
    extent: Ball,
    bodies: Vec<BodyPatches>,
}

/// The patches of one body.
#[derive(Debug, Clone)]
struct BodyPatches {
    patches: Range<usize>,
    /// The counts along u and v, if the patches are panels.
    panels: Option<[usize; 2]>,
}

/// The reference element of each patch. Patches of the same shape and order share one.
#[derive(Debug, Clone)]
struct Elements {
    distinct: Vec<Element>,
    /// For each patch, an index into the `distinct` ones. Two shapes and eight orders fit a byte.
    indices: Vec<u8>,
}

impl Elements {
    fn new(patches: &[Patch], of_grid: Order) -> Self {
        let mut kinds = Vec::new();
        let mut indices = Vec::with_capacity(patches.len());
        for patch in patches {
            let kind = (patch.shape(), patch.order(of_grid));
            let index = kinds.iter().position(|&known| known == kind).unwrap_or(kinds.len());
            if index == kinds.len() {
                kinds.push(kind);
            }
            indices.push(index as u8);
        }

        let distinct = kinds.into_iter().map(|(shape, order)| Element::new(shape, order)).collect();
        Self { distinct, indices }
    }

    #[inline]
    fn of(&self, patch: usize) -> &Element {
        &self.distinct[usize::from(self.indices[patch])]
    }
}

impl Grid {
    /// Lays nodes of the given order on the patches of each body.
    pub fn new(tilings: Vec<Tiling>, order: Order) -> Result<Self, Error> {
        let mut patches = Vec::new();
        let mut bodies = Vec::new();
        for tiling in tilings {
            let first = patches.len();
            patches.extend(tiling.patches);
            bodies.push(BodyPatches { patches: first..patches.len(), panels: tiling.panels });
        }

        let elements = Elements::new(&patches, order);
        let mut nodes = Vec::new();
        let mut starts = vec![0];
        for (index, patch) in patches.iter().enumerate() {
            nodes.extend(elements.of(index).nodes().iter().map(|&sample| patch.node(sample)));
            starts.push(nodes.len());
        }

        let is_degenerate = |node: &&Node| !is_finite(node.position) || !is_finite(node.normal);
        if let Some(node) = nodes.iter().find(is_degenerate) {
            return Err(Error::Degenerate(node.position));
        }

        let balls: Vec<Ball> = patches.iter().map(Patch::ball).collect();
        let tree = BallTree::new(&balls);
        let extent = Ball::around_points(nodes.iter().map(|node| node.position));
        Ok(Self { order, elements, patches, starts, nodes, balls, tree, extent, bodies })
    }

    /// The order, p. Small patches of a [graded](Tiling::graded) tiling may have
    /// [a lower one](Grid::order_of).
    pub fn order(&self) -> Order {
        self.order
    }

    /// The order of one patch.
    #[inline]
    pub fn order_of(&self, patch: usize) -> Order {
        self.patches[patch].order(self.order)
    }

    /// All nodes.
    pub fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    /// All patches, body by body.
    pub fn patches(&self) -> &[Patch] {
        &self.patches
    }

    /// The reference nodes and basis of a patch.
    #[inline]
    pub fn element(&self, patch: usize) -> &Element {
        self.elements.of(patch)
    }

    /// The indices of a patch's nodes.
    #[inline]
    pub fn nodes_of(&self, patch: usize) -> Range<usize> {
        self.starts[patch]..self.starts[patch + 1]
    }

    /// The patch that holds a node.
    pub fn patch_of(&self, node: usize) -> usize {
        self.starts.partition_point(|&start| start <= node) - 1
    }

    /// The body that a patch covers, as an index into the tilings given.
    pub fn body_of(&self, patch: usize) -> usize {
        self.bodies.partition_point(|body| body.patches.end <= patch)
    }

    /// The index of the first patch of each body.
    pub fn first_patches(&self) -> impl Iterator<Item = usize> {
        self.bodies.iter().filter_map(|body| body.patches.clone().next())
    }

    /// The [ball](Patch::ball) of a patch.
    pub fn ball(&self, patch: usize) -> Ball {
        self.balls[patch]
    }

    /// The patches whose balls come within `margin` plus `radii` of their own radius of `point`.
    pub fn patches_near(&self, point: Point, radii: f64, margin: f64) -> Vec<usize> {
        self.tree.find(|ball| ball.gap(point) < radii * ball.radius + margin)
    }

    /// The panel counts of a patch's body, if it was cut into [panels](crate::Body::panels).
    pub fn panels(&self, patch: usize) -> Option<[usize; 2]> {
        self.bodies[self.body_of(patch)].panels
    }

    /// The panel that lies `offset` panels along u and v from `patch`, if it is a panel.
    pub fn panel_beside(&self, patch: usize, offset: [isize; 2]) -> Option<usize> {
        let body = &self.bodies[self.body_of(patch)];
        let [columns, rows] = body.panels?;
        let index = patch - body.patches.start;

        // The grid of panels is periodic both ways.
        let column = ((index % columns) as isize + offset[0]).rem_euclid(columns as isize);
        let row = ((index / columns) as isize + offset[1]).rem_euclid(rows as isize);
        Some(body.patches.start + column as usize + columns * row as usize)
    }

    /// The area, by this grid's rule.
    pub fn area(&self) -> f64 {
        self.nodes.iter().map(|node| node.weight).sum()
    }

    /// The enclosed volume, by this grid's rule. The volume of an enclosure counts as negative, and
    /// sheets and recesses have none.
    pub fn volume(&self) -> f64 {
        // Each node's area is the base of a cone, whose apex all nodes of its body share.
        let mut volume = 0.0;
        for (index, patch) in self.patches.iter().enumerate() {
            if !patch.role().has_inside() {
                continue;
            }

            let apex = patch.body().apex(self.extent.centre);
            for node in &self.nodes[self.nodes_of(index)] {
                volume += node.weight * dot(sub(node.position, apex), node.normal) / 3.0;
            }
        }
        volume
    }

    /// The mean node spacing (h): the square root of the area per node, as in section 3.3 of the
    /// paper.
    pub fn spacing(&self) -> f64 {
        (self.area() / self.nodes.len() as f64).sqrt()
    }

    /// A ball around all nodes.
    pub fn extent(&self) -> Ball {
        self.extent
    }
}
