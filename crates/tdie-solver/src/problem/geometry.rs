//! The obstacles as the disjoint bodies that the fluid wets, in coordinates about the first one.

use std::sync::{Arc, Mutex, PoisonError};

use surface::mesh::{Flaw, Mend, Merged};
use surface::vector::{add, dot, sub};
use surface::{Ball, Body, Chamber, Image, Location, Plane, Point, Role, Solids};
use wetting::{Shape, Wetted, wet};

use super::assembling::Assembling;
use super::members::Members;
use super::obstacle::Obstacle;
use super::outline::Outline;
use super::planes::{GivenPlane, HARD_REFLECTION, checked_planes};
use crate::faults::{Fault, Refusal, Subject};

/// How far behind a plane a point may lie, over the obstacles' radius plus its distance from them.
///
/// Free choice: it admits coordinates that are rounded to six digits.
const IN_PLANE: f64 = 1e-5;

/// The greatest distance of a receiver, in diameters of the obstacles.
///
/// Derived: rounding then moves a delay by 1e-9 of a diameter, which is the best accuracy in use.
const FARTHEST: f64 = 1e7;

/// The shapes and places of a problem's obstacles and planes, checked.
#[derive(Debug)]
pub(crate) struct Geometry {
    /// The origin of the solver's own coordinates, which is the centre of the first obstacle. That
    /// avoids cancellation when the obstacles are far from the problem's origin.
    pub origin: Point,
    pub assembling: Assembling,
    /// One body for each obstacle, or for each set of obstacles that meet.
    pub bodies: Vec<Body>,
    /// How each body was made of obstacles.
    pub members: Members,
    /// What was mended, each after the index of its obstacle.
    pub mends: Vec<(usize, Mend)>,
    /// For each obstacle whose body meets a plane, what it was before the cut.
    pub outlines: Vec<Option<Outline>>,
    /// For each body, the planes that only [graze](Body::grazing_planes) it, with their depths.
    pub grazing: Vec<Vec<(Plane, f64)>>,
    /// For each body, the plane that it is recessed in.
    baffles: Vec<Option<usize>>,
    pub solids: Solids,
    /// The recesses, and the insides of the bodies of other fluids.
    pub chambers: Vec<Chamber>,
    /// For each body, whether any of it is a sheet.
    pub has_sheet: Vec<bool>,
    /// The planes, each with its reflection factor.
    pub planes: Vec<(Plane, f64)>,
    /// For each plane, whether it is a mirror.
    pub is_mirror: Vec<bool>,
    /// The reflections in the planes. The identity comes first.
    pub images: Vec<Image>,
    /// The `images` in the problem's coordinates.
    pub global_images: Vec<Image>,
    /// A ball around the obstacles and their images.
    pub local_ball: Ball,
    /// The facets of each body that is a mesh, or else zero.
    facets: Vec<usize>,
    /// The meshes merged so far. Merging takes seconds, and a solve asks for each many times.
    merged: Mutex<Vec<(MergeRequest, Option<Arc<MergedBody>>)>>,
}

/// All that a mesh's merged facets depend on, besides the obstacles.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct MergeRequest {
    pub body: usize,
    /// The relative error that merging may cause.
    pub error: f64,
    /// The longest side of a merged facet.
    pub longest: f64,
    pub wavenumber: f64,
    /// For each point source, the ball about it that just reaches the body.
    pub monopoles: Vec<Ball>,
    /// For each probe near a wall, the ball about it that just reaches that wall.
    pub probes: Vec<Ball>,
}

/// The facets that stand for a mesh's own, and the body that they make.
#[derive(Debug)]
pub(crate) struct MergedBody {
    pub merged: Merged,
    pub body: Body,
}

impl Geometry {
    /// The `witnesses` are points of the problem that should lie in the fluid.
    pub fn new(
        obstacles: &[Obstacle],
        given_planes: &[GivenPlane],
        assembling: Assembling,
        witnesses: &[Point],
    ) -> Result<Self, Refusal> {
        let first = obstacles.first().ok_or(Subject::Obstacles.refuse(Fault::NoObstacle))?;
        let origin = first.center;

        // Planes that pass about the problem's origin can fail about ours only if that is at fault.
        let global_images = Image::all(checked_planes(given_planes, [0.0; 3])?);
        let planes = checked_planes(given_planes, origin)
            .map_err(|_| Subject::Obstacle(0).refuse(Fault::NotFinite("centre")))?;

        check_one_enclosure(obstacles)?;
        let mirrors = mirrors_among(&planes, given_planes.iter().map(|plane| plane.is_mirror));
        let folded =
            |&point: &Point| folding(&mirrors, sub(point, origin)).point(sub(point, origin));
        let witnesses: Vec<Point> = witnesses.iter().map(folded).collect();

        let is_baffle = |&index: &usize| {
            assembling.has_recesses
                && planes[index].1 == HARD_REFLECTION
                && !given_planes[index].is_mirror
        };
        let baffles: Vec<usize> = (0..planes.len()).filter(is_baffle).collect();
        let shape = |(index, obstacle): (usize, &Obstacle)| {
            obstacle.shape(origin, &baffles).map_err(|fault| Subject::Obstacle(index).refuse(fault))
        };
        let shapes: Vec<Shape> =
            obstacles.iter().enumerate().map(shape).collect::<Result<_, _>>()?;

        let Wetted { bodies, makings, solids, mends, .. } =
            wetted(&shapes, origin, &planes, assembling, &witnesses)?;
        let members = Members::new(makings);
        check_flush_bodies(obstacles, &bodies, &members, &planes)?;

        let images = Image::all(planes.iter().copied());
        let ball = solids.ball();
        let mirrored = images.iter().map(|image| Ball { centre: image.point(ball.centre), ..ball });
        let local_ball = Ball::around(mirrored);

        Ok(Self {
            origin,
            assembling,
            outlines: outlines(obstacles, &bodies, &members, origin, &planes),
            facets: bodies.iter().map(facet_count).collect(),
            grazing: bodies.iter().map(Body::grazing_planes).collect(),
            baffles: bodies.iter().map(|body| body.roles().find_map(Role::plane)).collect(),
            chambers: solids.chambers(),
            has_sheet: bodies
                .iter()
                .map(|body| body.roles().any(|own| own == Role::Sheet))
                .collect(),
            bodies,
            members,
            mends,
            solids,
            planes,
            is_mirror: given_planes.iter().map(|plane| plane.is_mirror).collect(),
            images,
            global_images,
            local_ball,
            merged: Mutex::default(),
        })
    }

    /// The indices of the planes that a point of the problem lies behind, outside any recess.
    pub fn planes_before(&self, point: Point) -> impl Iterator<Item = usize> {
        let recessed = move || self.chamber_at(point).and_then(|own| self.chambers[own].plane);
        (0..self.planes.len())
            .filter(move |&index| self.is_behind(index, point) && recessed() != Some(index))
    }

    /// The index of the innermost chamber that holds a point of the problem.
    pub fn chamber_at(&self, point: Point) -> Option<usize> {
        if self.chambers.is_empty() {
            return None;
        }

        // The opening of a recess belongs to the fluid in front.
        let chamber = self.solids.chamber_at(self.folded(point))?;
        let is_opening = chamber.plane.is_some_and(|plane| !self.is_behind(plane, point));
        self.chambers.iter().position(|&own| own == chamber && !is_opening)
    }

    fn is_behind(&self, plane: usize, point: Point) -> bool {
        let point = self.local(point);
        self.planes[plane].0.height(point) < -self.slack_at(point)
    }

    /// The role of a body's wall where it is nearest to a point of the solver.
    pub fn role_near(&self, body: usize, point: Point) -> Role {
        let own = &self.bodies[body];
        let is_assembled = self.members.making(body).is_assembled();
        own.role(if is_assembled { self.solids.nearest_chart(point, body) } else { 0 })
    }

    /// The body of a sheet that is so near to a point of the problem that its side is not clear.
    pub fn sheet_at(&self, point: Point) -> Option<usize> {
        let folded = self.folded(point);
        let is_on = |&body: &usize| {
            let making = self.members.making(body);
            let reach = making.sag.max(IN_PLANE * self.radius(body));
            self.solids.nearest_point(folded, body, reach).is_some()
                && self.role_near(body, folded) == Role::Sheet
        };
        (0..self.bodies.len()).filter(|&body| self.has_sheet[body]).find(is_on)
    }

    /// The index of a plane that hides a point of the problem from the fluid. A mirror hides none.
    pub fn plane_before(&self, point: Point) -> Option<usize> {
        self.planes_before(point).find(|&index| !self.is_mirror[index])
    }

    /// The indices of the planes that a unit vector points into.
    pub fn planes_ahead(&self, direction: Point) -> impl Iterator<Item = usize> {
        let is_ahead =
            move |&index: &usize| dot(self.planes[index].0.normal(), direction) < -IN_PLANE;
        (0..self.planes.len()).filter(is_ahead)
    }

    /// Whether a point of the problem lies in a plane of the solver.
    pub fn lies_in(&self, plane: &Plane, point: Point) -> bool {
        let point = self.local(point);
        plane.height(point).abs() <= self.slack_at(point)
    }

    /// How far from a plane a point of the solver may be, and still lie in it.
    fn slack_at(&self, point: Point) -> f64 {
        let ball = self.solids.ball();
        IN_PLANE * (ball.radius + ball.gap(point).max(0.0))
    }

    /// The reflection that brings a point of the solver in front of all mirrors, and back again.
    pub fn folding(&self, point: Point) -> Image {
        folding(&mirrors_among(&self.planes, self.is_mirror.iter().copied()), point)
    }

    /// A point of the problem in the solver's coordinates, and in front of all mirrors.
    pub fn folded(&self, point: Point) -> Point {
        let point = self.local(point);
        self.folding(point).point(point)
    }

    /// The obstacle whose wall is nearest to a point of the solver, among those of one `body`.
    pub fn obstacle_near(&self, body: usize, point: Point) -> usize {
        match self.members.of(body) {
            [only] => only.shape,
            _ => {
                let chart = self.solids.nearest_chart(point, body);
                self.members.obstacle_of(body, &self.bodies[body], chart)
            }
        }
    }

    /// The fault of a probe or a source at a `point` of the problem, in the solid of a `body`.
    pub fn buried_in(&self, body: usize, point: Point, obstacles: &[Obstacle]) -> Fault {
        let obstacle = self.obstacle_near(body, self.folded(point));

        match (obstacles[obstacle].is_enclosure(), self.members.making(body).is_assembled()) {
            (true, false) => Fault::OutsideRoom(obstacle),
            (true, true) => Fault::OutsideFluid(obstacle),
            (false, _) => Fault::Inside { obstacle },
        }
    }

    /// How the obstacles were assembled, unless each body has the surface of its one obstacle.
    pub fn assembling_in_use(&self) -> Option<Assembling> {
        let is_eased = self.mends.iter().any(|(_, mend)| mend.flaw == Flaw::Graze);
        (is_eased || self.members.is_any_assembled()).then_some(self.assembling)
    }

    /// The body that faces a `point` of another `body` most closely, and its distance.
    ///
    /// It may be the body's own image in a plane that it does not meet, or only grazes.
    pub fn gap(&self, body: usize, point: Point) -> Option<(usize, f64)> {
        let planes_met = self.bodies[body].planes_met();
        let baffle = self.baffles[body].map(|index| self.planes[index].0);
        let is_clear = |plane: &Plane| !planes_met.contains(plane) && Some(*plane) != baffle;

        let clear_planes = self.planes.iter().filter(|(plane, _)| is_clear(plane));
        let clear_planes = clear_planes.chain(&self.grazing[body]);
        let to_images = clear_planes.map(|(plane, _)| (body, 2.0 * plane.height(point).max(0.0)));
        let to_others = self.solids.nearest_body(point, Some(body));

        to_images.chain(to_others).min_by(|(_, first), (_, second)| first.total_cmp(second))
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

    /// The facets of all meshes.
    pub fn facets(&self) -> usize {
        self.facets.iter().sum()
    }

    /// The facets that have been through a merge so far, each as often as it has.
    pub fn facets_merged(&self) -> usize {
        let merges = self.merged.lock().unwrap_or_else(PoisonError::into_inner);
        let made = merges.iter().filter(|(_, merged)| merged.is_some());
        made.map(|(request, _)| self.facets[request.body]).sum()
    }

    /// A point of the problem, in the solver's coordinates.
    pub fn local(&self, point: Point) -> Point {
        sub(point, self.origin)
    }

    /// A point of the solver, in the problem's coordinates.
    pub fn global(&self, point: Point) -> Point {
        add(point, self.origin)
    }

    /// Whether a point of the problem is finite, and near enough for its delays to be accurate.
    pub fn is_in_reach(&self, point: Point) -> bool {
        self.ball().gap(point) < FARTHEST * self.diameter()
    }

    /// Whether a point of the problem is in the fluid, on a wall or in a solid.
    pub fn locate(&self, point: Point) -> Location {
        self.solids.locate(self.folded(point))
    }

    /// The box around the obstacles, in the problem's coordinates.
    pub fn bounds(&self) -> [Point; 2] {
        self.solids.bounds().map(|corner| self.global(corner))
    }

    /// A ball around the obstacles and their images, in the problem's coordinates.
    pub fn ball(&self) -> Ball {
        Ball { centre: self.global(self.local_ball.centre), ..self.local_ball }
    }

    /// A bound on the distance between any two walls or images of walls.
    pub fn diameter(&self) -> f64 {
        2.0 * self.local_ball.radius
    }

    /// The radius of the sphere with a body's area.
    pub fn radius(&self, body: usize) -> f64 {
        self.solids.radius(body)
    }

    pub fn has_edges(&self) -> bool {
        self.bodies.iter().any(Body::has_edges)
    }

    /// The area of all walls.
    pub fn area(&self) -> f64 {
        (0..self.bodies.len()).map(|body| self.solids.area(body)).sum()
    }
}

fn check_one_enclosure(obstacles: &[Obstacle]) -> Result<(), Refusal> {
    let enclosures: Vec<usize> =
        (0..obstacles.len()).filter(|&index| obstacles[index].is_enclosure()).collect();

    match enclosures[..] {
        [first, second, ..] => Err(Subject::Obstacle(second).refuse(Fault::SecondEnclosure(first))),
        _ => Ok(()),
    }
}

/// The planes that are mirrors, given whether each is one.
fn mirrors_among(
    planes: &[(Plane, f64)],
    is_mirror: impl Iterator<Item = bool>,
) -> Vec<(Plane, f64)> {
    planes.iter().zip(is_mirror).filter(|&(_, is_mirror)| is_mirror).map(|(&own, _)| own).collect()
}

/// The reflection in all `mirrors` that a `point` lies behind.
fn folding(mirrors: &[(Plane, f64)], point: Point) -> Image {
    let before = mirrors.iter().copied().filter(|(plane, _)| plane.height(point) < 0.0);
    Image::all(before).pop().expect("the identity is always an image")
}

/// What the planes and the other `shapes` leave of each.
fn wetted(
    shapes: &[Shape],
    origin: Point,
    planes: &[(Plane, f64)],
    assembling: Assembling,
    witnesses: &[Point],
) -> Result<Wetted, Refusal> {
    let refuse = |(index, error): (usize, surface::Error)| {
        Subject::Obstacle(index).refuse(error.moved(origin))
    };

    let planes: Vec<Plane> = planes.iter().map(|&(plane, _)| plane).collect();
    wet(shapes, &planes, assembling.fineness(), witnesses).map_err(refuse)
}

/// The facets of a body that is a mesh, or else zero.
fn facet_count(body: &Body) -> usize {
    if body.is_mesh() { body.charts().len() } else { 0 }
}

/// The outline of each obstacle whose body meets a plane.
fn outlines(
    obstacles: &[Obstacle],
    bodies: &[Body],
    members: &Members,
    origin: Point,
    planes: &[(Plane, f64)],
) -> Vec<Option<Outline>> {
    let outline = |(index, obstacle): (usize, &Obstacle)| {
        let body = &bodies[members.body_of(index)];
        let mut cutting: Vec<_> = planes.iter().map(|&(plane, _)| plane).enumerate().collect();
        cutting.retain(|(index, plane)| {
            let is_baffle = body.roles().any(|role| role.plane() == Some(*index));
            body.planes_met().contains(plane) && body.flush_plane() != Some(*index) && !is_baffle
        });

        let placement = obstacle.placement(origin).ok().filter(|_| !cutting.is_empty())?;
        Some(Outline::new(&*obstacle.surface, placement, cutting))
    };

    obstacles.iter().enumerate().map(outline).collect()
}

/// A body that lies wholly in a plane encloses nothing. It can radiate only if neither is soft.
fn check_flush_bodies(
    obstacles: &[Obstacle],
    bodies: &[Body],
    members: &Members,
    planes: &[(Plane, f64)],
) -> Result<(), Refusal> {
    for (index, obstacle) in obstacles.iter().enumerate() {
        let Some(plane) = bodies[members.body_of(index)].flush_plane() else { continue };
        let (_, reflection) = planes[plane];

        if reflection != HARD_REFLECTION || obstacle.is_soft() {
            return Err(Subject::Obstacle(index).refuse(Fault::SoftFlush(plane)));
        }
        if obstacle.is_enclosure() {
            return Err(Subject::Obstacle(index).refuse(surface::Error::NoVolume));
        }
    }
    Ok(())
}
