//! The obstacles as closed, disjoint solids, in coordinates about the first one.

use std::sync::{Arc, Mutex, PoisonError};

use surface::mesh::Merged;
use surface::vector::{add, dot, sub};
use surface::{Ball, Body, Image, Location, Plane, Point, Solids};

use super::obstacle::Obstacle;
use super::parts::BodyConditions;
use super::planes::{GivenPlane, Space, checked_planes};
use super::wall::BoundaryCondition;
use crate::faults::{Fault, Refusal, Subject};

/// A point is in a plane if it is no further behind it than this fraction of the obstacles' radius, or of its own distance.
const IN_PLANE: f64 = 1e-5;

#[derive(Debug)]
pub(crate) struct Geometry {
    /// All coordinates inside the solver are about this point, which avoids cancellation when the
    /// obstacles are far from the origin.
    pub origin: Point,
    pub bodies: Vec<Body>,
    pub solids: Solids,
    pub walls: Vec<BodyConditions>,
    /// Each with its reflection factor.
    pub planes: Vec<(Plane, f64)>,
    /// The identity comes first.
    pub images: Vec<Image>,
    /// The same in the problem's coordinates.
    global_images: Vec<Image>,
    /// A ball around the obstacles and their images.
    pub local_ball: Ball,
    /// Merging takes seconds, and a forecast and its solve ask for the same many times.
    merged: Mutex<Vec<(MergeRequest, Option<Arc<MergedBody>>)>>,
}

/// All that a mesh's merged facets depend on, besides the obstacles.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct MergeRequest {
    pub body: usize,
    pub error: f64,
    pub longest: f64,
    pub wavenumber: f64,
    /// The monopoles and the probes near it.
    pub near: [Vec<Ball>; 2],
}

#[derive(Debug)]
pub(crate) struct MergedBody {
    pub merged: Merged,
    pub body: Body,
}

impl Geometry {
    pub fn new(obstacles: &[Obstacle], given: &[GivenPlane]) -> Result<Self, Refusal> {
        let origin = obstacles.first().ok_or(Subject::Obstacles.refuse(Fault::NoObstacle))?.center;
        let global_images = Image::all(checked_planes(given, [0.0; 3])?);
        let planes = checked_planes(given, origin)
            .map_err(|_| Subject::Obstacle(0).refuse(Fault::NotFinite("centre")))?;
        let bare: Vec<Plane> = planes.iter().map(|&(plane, _)| plane).collect();
        let mut enclosures = (0..obstacles.len()).filter(|&k| obstacles[k].is_enclosure());
        if let (Some(first), Some(second)) = (enclosures.next(), enclosures.next()) {
            return Err(Subject::Obstacle(second).refuse(Fault::SecondEnclosure(first)));
        }
        let refuse =
            |index, error: surface::Error| Subject::Obstacle(index).refuse(error.moved(origin));
        let bodies = obstacles
            .iter()
            .enumerate()
            .map(|(k, o)| o.body(origin, &bare).map_err(|e| refuse(k, e)));
        let bodies: Vec<Body> = bodies.collect::<Result<_, _>>()?;
        for (index, (body, obstacle)) in bodies.iter().zip(obstacles).enumerate() {
            let is_soft = |&plane: &usize| planes[plane].1 < 0.0 || obstacle.condition.is_soft();
            if let Some(plane) = body.flush_plane().filter(is_soft) {
                return Err(Subject::Obstacle(index).refuse(Fault::SoftFlush(plane)));
            }
            if body.flush_plane().is_some() && obstacle.is_enclosure() {
                return Err(refuse(index, surface::Error::NoVolume));
            }
        }
        let solids = Solids::new(&bodies).map_err(|(index, error)| refuse(index, error))?;
        let walls = |(k, body)| {
            BodyConditions::new(&obstacles[k], body)
                .map_err(|fault| Subject::Obstacle(k).refuse(fault))
        };
        let walls = bodies.iter().enumerate().map(walls).collect::<Result<_, _>>()?;
        let (images, own) = (Image::all(planes.iter().copied()), solids.ball());
        let local_ball = Ball::around(
            images.iter().map(|image| Ball { centre: image.point(own.centre), ..own }),
        );
        Ok(Self {
            origin,
            bodies,
            solids,
            walls,
            planes,
            images,
            global_images,
            local_ball,
            merged: Mutex::default(),
        })
    }

    pub fn space(&self, sound_speed: f64) -> Space {
        Space { sound_speed, images: self.global_images.clone() }
    }

    /// The boundary conditions of all bodies and parts.
    pub fn conditions(&self) -> impl Iterator<Item = &BoundaryCondition> {
        self.walls.iter().flat_map(|wall| &wall.conditions)
    }

    /// The number of lined conditions before this one of a body, if it is lined.
    pub fn lining_of(&self, body: usize, condition: usize) -> Option<usize> {
        let own = &self.walls[body].conditions;
        let earlier =
            self.walls[..body].iter().flat_map(|wall| &wall.conditions).chain(&own[..condition]);
        own[condition].is_lined().then(|| earlier.filter(|condition| condition.is_lined()).count())
    }

    /// The index of a plane that a point of the problem lies behind.
    pub fn plane_before(&self, point: Point) -> Option<usize> {
        let ball = self.solids.ball();
        let slack = IN_PLANE * (ball.radius + ball.gap(self.local(point)).max(0.0));
        self.planes.iter().position(|(plane, _)| plane.height(self.local(point)) < -slack)
    }

    /// The index of a plane that a unit vector points into.
    pub fn plane_ahead(&self, direction: Point) -> Option<usize> {
        self.planes.iter().position(|(plane, _)| dot(plane.normal(), direction) < -IN_PLANE)
    }

    /// The fault of a probe or a source in the solid of a body.
    pub fn buried_in(&self, obstacle: usize) -> Fault {
        if self.bodies[obstacle].is_enclosure() {
            Fault::OutsideRoom(obstacle)
        } else {
            Fault::Inside { obstacle }
        }
    }

    /// The nearest other wall to a `point` of a `body`'s own, and its distance. That may be the body's image in a plane
    /// that it does not meet.
    pub fn gap(&self, body: usize, point: Point) -> Option<(usize, f64)> {
        let clear =
            self.planes.iter().filter(|(plane, _)| !self.bodies[body].planes_met().contains(plane));
        let images = clear.map(|(plane, _)| (body, 2.0 * plane.height(point).max(0.0)));
        images.chain(self.solids.nearest_body(point, Some(body))).min_by(|a, b| a.1.total_cmp(&b.1))
    }

    /// What `merge` gives, or gave before for this `request`.
    pub fn merged(
        &self,
        request: MergeRequest,
        merge: impl FnOnce() -> Option<MergedBody>,
    ) -> Option<Arc<MergedBody>> {
        let known = || self.merged.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, merged)) = known().iter().rfind(|(other, _)| *other == request) {
            return merged.clone();
        }
        let merged = merge().map(Arc::new);
        known().push((request, merged.clone()));
        merged
    }

    /// A point of the problem, in the solver's coordinates.
    pub fn local(&self, point: Point) -> Point {
        sub(point, self.origin)
    }

    /// A point of the solver, in the problem's coordinates.
    pub fn global(&self, point: Point) -> Point {
        add(point, self.origin)
    }

    /// Whether a point is finite, and near enough that rounding leaves its delays accurate.
    pub fn is_in_reach(&self, point: Point) -> bool {
        self.ball().gap(point) < 1e7 * self.diameter()
    }

    pub fn locate(&self, point: Point) -> Location {
        self.solids.locate(self.local(point))
    }

    /// The box around the obstacles, in the problem's coordinates.
    pub fn bounds(&self) -> [Point; 2] {
        self.solids.bounds().map(|corner| self.global(corner))
    }

    /// A ball around the obstacles and their images, in the problem's coordinates.
    pub fn ball(&self) -> Ball {
        Ball { centre: self.global(self.local_ball.centre), ..self.local_ball }
    }

    pub fn diameter(&self) -> f64 {
        2.0 * self.local_ball.radius
    }

    /// The radius of the sphere with a body's area.
    pub fn radius(&self, body: usize) -> f64 {
        (self.solids.area(body) / (4.0 * std::f64::consts::PI)).sqrt()
    }

    pub fn has_edges(&self) -> bool {
        self.bodies.iter().any(Body::has_edges)
    }

    pub fn area(&self) -> f64 {
        (0..self.bodies.len()).map(|body| self.solids.area(body)).sum()
    }
}
