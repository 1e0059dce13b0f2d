//! Validating a set of bodies, and locating points among them by winding numbers.

use std::f64::consts::PI;

use quadrature::{GaussRule, Sample, Shape};

use super::contact::find_contact;
use super::shell::Shell;
use crate::spatial::BallTree;
use crate::vector::{add_scaled, bounds, distance, dot, scale, sub};
use crate::{Ball, Body, Error, Node, Piece, Point};

/// A point closer to a shell than this fraction of the shell's size lies on it. Mesh files in
/// single precision hold about seven digits.
pub(super) const ON_WALL: f64 = 1e-6;

/// Where a point lies. Bodies count from 0 in the order given.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Location {
    /// In the fluid.
    Outside,
    /// On the wall of this body, to within a millionth of its size.
    OnWall(usize),
    /// Inside this body, or outside it if it is an enclosure.
    Inside(usize),
}

/// Bodies that are known to be proper solids, apart from each other.
#[derive(Debug, Clone)]
pub struct Solids {
    /// In the order of their bodies.
    pub(super) shells: Vec<Shell>,
    /// Of the shells.
    pub(super) tree: BallTree,
    /// The indices of the shells that hold the fluid.
    enclosures: Vec<usize>,
    rule: Vec<Sample>,
    ball: Ball,
}

impl Solids {
    /// Refuses bodies that touch, overlap, lie inside each other or pass through themselves. The
    /// error comes with the index of a body at fault.
    pub fn new(bodies: &[Body]) -> Result<Self, (usize, Error)> {
        let mut shells = Vec::new();
        for (index, body) in bodies.iter().enumerate() {
            shells.extend(Shell::all(index, body).map_err(|error| (index, error))?);
        }
        let points = shells
            .iter()
            .flat_map(|shell| &shell.facets)
            .flat_map(|facet| Piece::whole(&facet.patch).points());
        let mut ball = Ball::around_points(points.collect::<Vec<_>>().into_iter());
        // A facet bulges a little between its points.
        ball.radius *= 1.02;
        let tree = BallTree::new(&shells.iter().map(Shell::ball).collect::<Vec<_>>());
        let enclosures = (0..shells.len()).filter(|&k| shells[k].is_enclosure).collect();
        let solids =
            Self { shells, tree, enclosures, ball, rule: GaussRule::new(3).product(Shape::Square) };
        for (index, shell) in solids.shells.iter().enumerate() {
            let crossing = || {
                let contact =
                    shell.pinch(&bodies[shell.body]).or_else(|| find_contact(shell, shell));
                contact.or_else(|| solids.double_cover(shell))
            };
            if let Some(near) =
                bodies[shell.body].surface().may_cross_itself().then(crossing).flatten()
            {
                return Err((shell.body, Error::SelfIntersection(near)));
            }
            let enclosures = solids.enclosures.iter().filter(|&&other| other != index);
            for outer in enclosures.map(|&other| &solids.shells[other]) {
                let is_beyond = matches!(
                    solids.locate_in(outer, shell.facets[0].ball.centre),
                    Location::Inside(_)
                );
                if is_beyond && find_contact(outer, shell).is_none() {
                    return Err((shell.body, Error::OutsideEnclosure(outer.body)));
                }
            }
            for earlier in
                solids.shells_meeting(shell.ball()).into_iter().take_while(|&other| other < index)
            {
                let earlier = &solids.shells[earlier];
                let nested = || {
                    [(shell, earlier), (earlier, shell)].into_iter().find_map(|(inner, outer)| {
                        let point = inner.facets[0].ball.centre;
                        (solids.locate_in(outer, point) != Location::Outside).then_some(point)
                    })
                };
                if let Some(near) = find_contact(earlier, shell).or_else(nested) {
                    return Err((
                        shell.body,
                        Error::Overlap { bodies: [earlier.body, shell.body], near },
                    ));
                }
            }
        }
        Ok(solids)
    }

    /// Where `point` lies. It is decided by the solid angle of each surface, so edges and corners
    /// need no care.
    pub fn locate(&self, point: Point) -> Location {
        let mut near = self.shells_meeting(Ball { centre: point, radius: 0.0 });
        near.retain(|&shell| !self.shells[shell].is_enclosure);
        let found = near
            .into_iter()
            .chain(self.enclosures.iter().copied())
            .map(|shell| self.locate_in(&self.shells[shell], point));
        found
            .into_iter()
            .find(|&location| location != Location::Outside)
            .unwrap_or(Location::Outside)
    }

    /// The least and the greatest corner of the box around all bodies, to about a thousandth.
    pub fn bounds(&self) -> [Point; 2] {
        bounds(self.shells.iter().flat_map(|shell| shell.bounds))
    }

    /// A ball around all bodies.
    pub fn ball(&self) -> Ball {
        self.ball
    }

    /// Up to `count` points of the walls, spread over their patches.
    pub fn scattered_nodes(&self, count: usize) -> impl Iterator<Item = Node> {
        let facets = self.shells.iter().flat_map(|shell| &shell.facets);
        let stride = facets.clone().count().div_ceil(count.max(1)).max(1);
        facets
            .step_by(stride)
            .map(|facet| facet.patch.node(Sample { at: facet.patch.shape().centre(), weight: 1.0 }))
    }

    /// The area of a body, to a few digits.
    pub fn area(&self, body: usize) -> f64 {
        self.shells_of(body).iter().map(|shell| shell.area).sum()
    }

    pub(super) fn shells_of(&self, body: usize) -> &[Shell] {
        let [first, end] =
            [body, body + 1].map(|body| self.shells.partition_point(|shell| shell.body < body));
        &self.shells[first..end]
    }

    /// The indices, in order, of the shells whose balls meet this one.
    fn shells_meeting(&self, ball: Ball) -> Vec<usize> {
        let mut found = Vec::new();
        self.tree.search(|other| other.gap(ball.centre) <= ball.radius, |shell| found.push(shell));
        found.sort_unstable();
        found
    }

    fn locate_in(&self, shell: &Shell, point: Point) -> Location {
        if !shell.is_near([point; 2]) {
            return if shell.is_enclosure {
                Location::Inside(shell.body)
            } else {
                Location::Outside
            };
        }
        match self.winding(shell, point) {
            None => Location::OnWall(shell.body),
            Some(winding) if winding > 0.5 => Location::Inside(shell.body),
            Some(_) => Location::Outside,
        }
    }

    /// About 1 in the shell's solid and 0 elsewhere, unless the point is on it.
    fn winding(&self, shell: &Shell, point: Point) -> Option<f64> {
        let angles = shell.images.iter().map(|image| self.solid_angle(shell, image.point(point)));
        Some(angles.sum::<Option<f64>>()? + f64::from(shell.is_enclosure))
    }

    /// The solid angle of the shell over 4π, unless the point is on it.
    fn solid_angle(&self, shell: &Shell, point: Point) -> Option<f64> {
        let solid_angle = |position: Point, area_vector: Point| {
            dot(area_vector, sub(position, point)) / (4.0 * PI * distance(position, point).powi(3))
        };
        let smallest = 0.3 * ON_WALL * shell.size();
        let (mut winding, mut pieces) = (0.0, Vec::new());
        for facet in &shell.facets {
            if facet.ball.gap(point) > 4.0 * facet.ball.radius {
                winding += solid_angle(facet.centroid, facet.area_vector);
                continue;
            }
            pieces.push(Piece::whole(&facet.patch));
            while let Some(piece) = pieces.pop() {
                if piece.ball().gap(point) > piece.ball().radius {
                    let nodes =
                        self.rule.iter().map(|&at| facet.patch.node(piece.cell().sample(at)));
                    winding += nodes
                        .map(|n| solid_angle(n.position, scale(n.normal, n.weight)))
                        .sum::<f64>();
                } else if piece.ball().radius > smallest {
                    pieces.extend(piece.split(&facet.patch));
                } else {
                    return None;
                }
            }
        }
        Some(winding)
    }

    /// A point where the surface lies on or inside itself, which may happen without a crossing.
    fn double_cover(&self, shell: &Shell) -> Option<Point> {
        let facets = shell.facets.iter().step_by(shell.facets.len().div_ceil(23));
        let mut nodes = facets.map(|facet| {
            facet.patch.node(Sample { at: facet.patch.shape().centre(), weight: 1.0 })
        });
        let is_buried = |node: &Node| {
            let above = add_scaled(node.position, 3.0 * ON_WALL * shell.size(), node.normal);
            let below = add_scaled(node.position, -3.0 * ON_WALL * shell.size(), node.normal);
            self.winding(shell, above).is_some_and(|winding| winding.abs() > 0.5)
                || self.winding(shell, below).is_some_and(|winding| winding > 1.5)
        };
        nodes.find(is_buried).map(|node| node.position)
    }
}
