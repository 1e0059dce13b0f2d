//! Validating a set of bodies, and locating points among them.

use std::f64::consts::PI;

use super::contact::Searchable;
use super::shell::{Facet, Shell};
use crate::disjoint_sets::DisjointSets;
use crate::spatial::BallTree;
use crate::vector::{bounds, dot, sub};
use crate::{Ball, Body, Error, Node, Piece, Point, Role};

/// The radius of the ball around all bodies, over that around nine points of each facet.
///
/// A free choice, which allows for the bulge of a facet between its points.
const BALL_MARGIN: f64 = 1.02;

/// Where a point lies. Bodies count from 0 in the order given.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Location {
    /// In the fluid, or in any [chamber](Solids::chamber_at) of it.
    Outside,
    /// On the wall of this body, to within a millionth of its size.
    OnWall(usize),
    /// Inside this body, or outside it if it is an enclosure.
    Inside(usize),
}

/// Why some bodies are not proper solids, apart from each other.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Conflict {
    /// A body passes through itself, or folds back on itself.
    Crossing {
        /// The index of the body.
        body: usize,
        /// A point of the crossing.
        near: Point,
    },
    /// Two bodies, or two shells of one, touch, overlap or lie inside each other.
    Contact {
        /// The indices of the bodies, the lesser first.
        bodies: [usize; 2],
        /// A point of the contact.
        near: Point,
    },
}

impl Conflict {
    /// The conflict as an error, after the index of a body at fault.
    pub fn refusal(&self) -> (usize, Error) {
        match *self {
            Self::Crossing { body, near } => (body, Error::SelfIntersection(near)),
            Self::Contact { bodies, near } => (bodies[1], Error::Overlap { bodies, near }),
        }
    }
}

/// Bodies that are known to be proper solids, apart from each other.
#[derive(Debug, Clone)]
pub struct Solids {
    /// All shells, in the order of their bodies.
    pub(super) shells: Vec<Shell>,
    /// The tree over the balls of the shells.
    pub(super) tree: BallTree,
    /// The indices of the shells that hold the fluid.
    enclosures: Vec<usize>,
    ball: Ball,
}

impl Solids {
    /// Refuses bodies that touch, overlap, lie inside each other or pass through themselves. The
    /// error comes with the index of a body at fault.
    pub fn new(bodies: &[Body]) -> Result<Self, (usize, Error)> {
        let (solids, conflicts) = Self::survey(bodies, &|_, _| 0.0)?;

        conflicts.first().map_or(Ok(solids), |conflict| Err(conflict.refusal()))
    }

    /// Like [`Solids::new`], but lists the conflicts among the bodies. Unless there are none, the
    /// solids tell only the size and the place of each body.
    ///
    /// Two shells are in contact if they come within the `clearance` for their bodies and for the
    /// smaller shell's [radius](Solids::radius). Enough contacts are listed to link all bodies that
    /// are linked.
    pub fn survey(
        bodies: &[Body],
        clearance: &dyn Fn([usize; 2], f64) -> f64,
    ) -> Result<(Self, Vec<Conflict>), (usize, Error)> {
        let mut shells = Vec::new();
        for (index, body) in bodies.iter().enumerate() {
            shells.extend(Shell::all(index, body).map_err(|error| (index, error))?);
        }
        let solids = Self::unchecked(shells);

        let mut survey = Survey {
            shells: solids.shells.iter().map(Searchable::new).collect(),
            clearance,
            linked: DisjointSets::new(bodies.len()),
            has_conflict: vec![false; bodies.len()],
            conflicts: Vec::new(),
        };
        for (index, shell) in solids.shells.iter().enumerate() {
            if bodies[shell.body].surface().may_cross_itself() {
                survey.check_is_simple(index);
            }
            for other in solids.shells_meeting(shell.ball()) {
                if other < index {
                    survey.check_are_apart(other, index);
                }
            }
        }
        survey.check_are_enclosed(&solids.enclosures)?;

        let conflicts = survey.conflicts;
        Ok((solids, conflicts))
    }

    fn unchecked(shells: Vec<Shell>) -> Self {
        let facets = shells.iter().flat_map(|shell| &shell.facets);
        let points: Vec<Point> =
            facets.flat_map(|facet| Piece::whole(&facet.patch).points()).collect();
        let mut ball = Ball::around_points(points.iter().copied());
        ball.radius *= BALL_MARGIN;

        let balls: Vec<Ball> = shells.iter().map(Shell::ball).collect();
        let enclosures = (0..shells.len()).filter(|&index| shells[index].is_enclosure).collect();
        Self { shells, tree: BallTree::new(&balls), enclosures, ball }
    }

    /// Whether a `candidate` in place of one `body` would touch no other, and nowhere lie face to
    /// face with one across less than this `film`.
    pub fn would_be_apart(&self, body: usize, candidate: &Body, film: f64) -> bool {
        let Ok(shells) = Shell::all(body, candidate) else { return false };

        shells.iter().all(|shell| {
            let own = Searchable::new(shell);
            let near =
                self.shells_meeting(shell.ball()).into_iter().map(|other| &self.shells[other]);

            near.filter(|other| other.body != body).all(|other| {
                buried_point(shell, other).or_else(|| buried_point(other, shell)).is_none()
                    && !own.lies_against(other, film)
                    && own.touch(other).is_none()
            })
        })
    }

    /// A point of each place where a shell passes through itself, with the two charts that cross.
    pub(crate) fn crossings(&self) -> Vec<(Point, [usize; 2])> {
        let mut crossings = Vec::new();
        for shell in self.shells.iter().map(Searchable::new) {
            let charts = |facets: [&Facet; 2]| facets.map(|facet| facet.patch.chart());
            crossings.extend(shell.self_crossings().map(|(point, facets)| (point, charts(facets))));
        }
        crossings
    }

    /// The middle of the box around a body.
    pub fn centre(&self, body: usize) -> Point {
        Ball::around_points(self.shells_of(body).iter().flat_map(|shell| shell.bounds)).centre
    }

    /// Where `point` lies. It is decided by the solid angle of each surface, so edges and corners
    /// need no care.
    pub fn locate(&self, point: Point) -> Location {
        // The solid of an enclosure reaches to infinity, so it is asked wherever the point is.
        let mut candidates = self.shells_meeting(Ball { centre: point, radius: 0.0 });
        candidates.retain(|&shell| !self.shells[shell].is_enclosure);
        candidates.extend(&self.enclosures);

        // A recess may lie within the mirror image of a solid.
        let is_recess = |&index: &usize| matches!(self.shells[index].role, Role::Recess(_));
        if candidates.iter().any(|own| is_recess(own) && self.shells[*own].holds(point)) {
            candidates.retain(is_recess);
        }

        let mut locations = candidates.iter().map(|&shell| locate_in(&self.shells[shell], point));
        locations.find(|&location| location != Location::Outside).unwrap_or(Location::Outside)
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
        facets.step_by(stride).map(Facet::middle)
    }

    /// The area of a body, to a few digits.
    pub fn area(&self, body: usize) -> f64 {
        self.shells_of(body).iter().map(|shell| shell.area).sum()
    }

    /// The radius of the sphere with a body's area.
    pub fn radius(&self, body: usize) -> f64 {
        equivalent_radius(self.area(body))
    }

    /// The volume that a body's walls enclose, to a few digits.
    pub fn volume(&self, body: usize) -> f64 {
        let mut volume = 0.0;
        for shell in self.shells_of(body).iter().filter(|shell| shell.role.has_inside()) {
            let apex = shell.facets[0].patch.body().apex(shell.any_point());
            for node in shell.facets.iter().flat_map(|facet| facet.patch.rough_nodes()) {
                volume += node.weight * dot(sub(node.position, apex), node.normal) / 3.0;
            }
        }
        volume.abs()
    }

    /// The areas of a body's shells.
    pub fn shell_areas(&self, body: usize) -> impl Iterator<Item = f64> {
        self.shells_of(body).iter().map(|shell| shell.area)
    }

    pub(super) fn shells_of(&self, body: usize) -> &[Shell] {
        let first = self.shells.partition_point(|shell| shell.body < body);
        let end = self.shells.partition_point(|shell| shell.body <= body);
        &self.shells[first..end]
    }

    /// The indices, in order, of the shells whose balls meet this one.
    pub(super) fn shells_meeting(&self, ball: Ball) -> Vec<usize> {
        let mut found = self.tree.find(|other| other.gap(ball.centre) <= ball.radius);
        found.sort_unstable();
        found
    }
}

/// The search for the conflicts among some shells.
struct Survey<'a> {
    shells: Vec<Searchable<'a>>,
    clearance: &'a dyn Fn([usize; 2], f64) -> f64,
    /// The bodies that the contacts so far link.
    linked: DisjointSets,
    /// For each body, whether it is known to have a conflict.
    has_conflict: Vec<bool>,
    conflicts: Vec<Conflict>,
}

impl Survey<'_> {
    /// Notes a shell that turns inside out, passes through itself or lies on itself.
    fn check_is_simple(&mut self, index: usize) {
        let own = &self.shells[index];
        let shell = own.shell;
        let crossing = shell
            .pinch()
            .or_else(|| Some(own.self_crossings().next()?.0))
            .or_else(|| shell.double_cover().filter(|_| shell.role.has_inside()));

        if let Some(near) = crossing {
            self.has_conflict[shell.body] = true;
            self.conflicts.push(Conflict::Crossing { body: shell.body, near });
        }
    }

    /// Notes two shells that meet, or of which one lies in the other.
    fn check_are_apart(&mut self, earlier: usize, later: usize) {
        let [a, b] = [earlier, later].map(|index| self.shells[index].shell);
        if self.has_conflict[a.body] && self.linked.root(a.body) == self.linked.root(b.body) {
            return;
        }

        // The sheets and the recesses of a body are meant to end on its walls.
        if a.body == b.body && a.role != b.role {
            return;
        }

        let clearance = (self.clearance)([a.body, b.body], equivalent_radius(a.area.min(b.area)));
        let overlap = self.shells[earlier]
            .contact(&self.shells[later], clearance)
            .or_else(|| buried_point(b, a))
            .or_else(|| buried_point(a, b));

        if let Some(near) = overlap {
            self.has_conflict[a.body] = true;
            self.has_conflict[b.body] = true;
            self.linked.join(a.body, b.body);
            self.conflicts.push(Conflict::Contact { bodies: [a.body, b.body], near });
        }
    }

    /// Refuses a body that lies wholly outside one of the `enclosures`.
    fn check_are_enclosed(&mut self, enclosures: &[usize]) -> Result<(), (usize, Error)> {
        for enclosure in enclosures.iter().map(|&index| self.shells[index].shell) {
            for shell in self.shells.iter().map(|own| own.shell) {
                let is_linked = self.linked.root(shell.body) == self.linked.root(enclosure.body);
                if !is_linked && locate_in(enclosure, shell.any_point()) != Location::Outside {
                    return Err((shell.body, Error::OutsideEnclosure(enclosure.body)));
                }
            }
        }
        Ok(())
    }
}

/// The radius of the sphere with this area.
fn equivalent_radius(area: f64) -> f64 {
    (area / (4.0 * PI)).sqrt()
}

/// A point of `inner`, if that lies in the solid that `outer` bounds. The two must not cross.
fn buried_point(inner: &Shell, outer: &Shell) -> Option<Point> {
    let point = inner.any_point();
    let is_buried = match locate_in(outer, point) {
        Location::Outside => false,
        // What lies beyond an enclosure's wall is refused for that.
        Location::Inside(_) => !outer.is_enclosure,
        Location::OnWall(_) => true,
    };
    is_buried.then_some(point)
}

/// Where `point` would lie if there were only this shell.
fn locate_in(shell: &Shell, point: Point) -> Location {
    if !shell.is_near([point; 2]) {
        return if shell.is_enclosure { Location::Inside(shell.body) } else { Location::Outside };
    }

    match shell.winding(point) {
        None => Location::OnWall(shell.body),
        Some(winding) if winding > 0.5 && shell.role == Role::Wall => Location::Inside(shell.body),
        Some(_) => Location::Outside,
    }
}
