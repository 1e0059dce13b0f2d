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
    /// One for each shape and order that occurs.
    elements: Vec<Element>,
    /// For each patch, an index into the `elements`.
    element_indices: Vec<u8>,
    patches: Vec<Patch>,
    /// Where each patch's nodes start, and where the last one's end.
    starts: Vec<usize>,
    nodes: Vec<Node>,
    balls: Vec<Ball>,
    tree: BallTree,
    extent: Ball,
    bodies: Vec<BodyPatches>,
}

#[derive(Debug, Clone)]
struct BodyPatches {
    patches: Range<usize>,
    panels: Option<[usize; 2]>,
}

impl Grid {
    /// Lays nodes of the given order on the patches of each body.
    pub fn new(tilings: Vec<Tiling>, order: Order) -> Result<Self, Error> {
        let (mut patches, mut bodies) = (Vec::new(), Vec::new());
        for tiling in tilings {
            let first = patches.len();
            patches.extend(tiling.patches);
            bodies.push(BodyPatches { patches: first..patches.len(), panels: tiling.panels });
        }
        let mut kinds = Vec::new();
        let index_of_kind = |patch: &Patch| {
            let kind = (patch.shape(), patch.order(order));
            let index = kinds.iter().position(|&known| known == kind).unwrap_or(kinds.len());
            kinds.extend((index == kinds.len()).then_some(kind));
            index as u8
        };
        let element_indices = patches.iter().map(index_of_kind).collect();
        let balls: Vec<Ball> = patches.iter().map(Patch::ball).collect();
        let mut grid = Self {
            order,
            elements: kinds.into_iter().map(|(shape, order)| Element::new(shape, order)).collect(),
            element_indices,
            patches,
            starts: vec![0],
            nodes: Vec::new(),
            tree: BallTree::new(&balls),
            balls,
            extent: Ball { centre: [0.0; 3], radius: 0.0 },
            bodies,
        };
        for (index, patch) in grid.patches.iter().enumerate() {
            let samples = grid.element(index).nodes();
            let nodes: Vec<Node> = samples.iter().map(|&sample| patch.node(sample)).collect();
            grid.nodes.extend(nodes);
            grid.starts.push(grid.nodes.len());
        }
        match grid.nodes.iter().find(|node| !is_finite(node.position) || !is_finite(node.normal)) {
            Some(node) => Err(Error::Degenerate(node.position)),
            None => {
                let extent = Ball::around_points(grid.nodes.iter().map(|node| node.position));
                Ok(Self { extent, ..grid })
            }
        }
    }

    /// The order, p. Small patches of a [graded](Tiling::graded) tiling may have [a lower one](Grid::order_of).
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
        &self.elements[usize::from(self.element_indices[patch])]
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
        let mut found = Vec::new();
        let near = |ball: &Ball| ball.gap(point) < radii * ball.radius + margin;
        self.tree.search(near, |patch| found.push(patch));
        found
    }

    /// The panel counts of a patch's body, if it was cut into [panels](crate::Body::panels).
    pub fn panels(&self, patch: usize) -> Option<[usize; 2]> {
        self.bodies[self.body_of(patch)].panels
    }

    /// The panel that lies `offset` panels along u and v from `patch`, if it is a panel.
    pub fn panel_beside(&self, patch: usize, offset: [isize; 2]) -> Option<usize> {
        let body = &self.bodies[self.body_of(patch)];
        let (counts, index) = (body.panels?, patch - body.patches.start);
        let place = [index % counts[0], index / counts[0]];
        let [i, j] = [0, 1].map(|k| (place[k] as isize + offset[k]).rem_euclid(counts[k] as isize));
        Some(body.patches.start + i as usize + counts[0] * j as usize)
    }

    /// The area, by this grid's rule.
    pub fn area(&self) -> f64 {
        self.nodes.iter().map(|node| node.weight).sum()
    }

    /// The enclosed volume, by this grid's rule. That of an enclosure counts as negative.
    pub fn volume(&self) -> f64 {
        let centre = self.extent().centre;
        let cones = self.patches.iter().enumerate().flat_map(|(index, patch)| {
            let apex = patch.body().apex(centre);
            let cone =
                move |node: &Node| node.weight * dot(sub(node.position, apex), node.normal) / 3.0;
            self.nodes[self.nodes_of(index)].iter().map(cone)
        });
        cones.sum()
    }

    /// The mean node spacing (h): the square root of the area per node.
    pub fn spacing(&self) -> f64 {
        (self.area() / self.nodes.len() as f64).sqrt()
    }

    /// A ball around all nodes.
    pub fn extent(&self) -> Ball {
        self.extent
    }
}
