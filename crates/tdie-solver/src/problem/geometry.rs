//! The obstacles as closed, disjoint solids, in coordinates about the first one.

use std::sync::{Arc, Mutex, PoisonError};

use surface::mesh::Merged;
use surface::vector::{add, sub};
use surface::{Ball, Body, Location, Point, Solids};

use super::obstacle::Obstacle;
use super::parts::BodyConditions;
use crate::faults::{Fault, Refusal, Subject};

#[derive(Debug)]
pub(crate) struct Geometry {
    /// All coordinates inside the solver are about this point, which avoids cancellation when the
    /// obstacles are far from the origin.
    pub origin: Point,
    pub bodies: Vec<Body>,
    pub solids: Solids,
    pub walls: Vec<BodyConditions>,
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
    pub fn new(obstacles: &[Obstacle]) -> Result<Self, Refusal> {
        let origin = obstacles.first().ok_or(Subject::Obstacles.refuse(Fault::NoObstacle))?.center;
        let refuse =
            |index, error: surface::Error| Subject::Obstacle(index).refuse(error.moved(origin));
        let bodies =
            obstacles.iter().enumerate().map(|(k, o)| o.body(origin).map_err(|e| refuse(k, e)));
        let bodies: Vec<Body> = bodies.collect::<Result<_, _>>()?;
        let solids = Solids::new(&bodies).map_err(|(index, error)| refuse(index, error))?;
        let walls = |(k, body)| {
            BodyConditions::new(&obstacles[k], body)
                .map_err(|fault| Subject::Obstacle(k).refuse(fault))
        };
        let walls = bodies.iter().enumerate().map(walls).collect::<Result<_, _>>()?;
        Ok(Self { origin, bodies, solids, walls, merged: Mutex::default() })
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

    /// A ball around the obstacles, in the problem's coordinates.
    pub fn ball(&self) -> Ball {
        let ball = self.solids.ball();
        Ball { centre: self.global(ball.centre), ..ball }
    }

    pub fn diameter(&self) -> f64 {
        2.0 * self.solids.ball().radius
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
