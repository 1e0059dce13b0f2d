//! The obstacles as closed, disjoint solids, in coordinates about the first one.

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
        Ok(Self { origin, bodies, solids, walls })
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
        self.bodies.iter().any(|body| body.surface().has_edges())
    }

    pub fn area(&self) -> f64 {
        (0..self.bodies.len()).map(|body| self.solids.area(body)).sum()
    }
}
