//! One connected component of a body's surface, in patches flat enough for geometric tests.

use std::collections::BTreeMap;

use quadrature::Order;

use crate::geometry::planar::between;
use crate::vector::{add, add_scaled, are_opposite, bounds, distance, is_finite, scale};
use crate::{Ball, Body, Chart, Error, Image, Node, Patch, Point, Role, Sizing, Tiling};

/// A point closer to a shell than this fraction of the shell's size lies on it.
///
/// Derived, with a margin: mesh files in single precision hold about seven digits.
pub(super) const ON_WALL: f64 = 1e-6;

/// The angle, in radians, by which the normal may turn across a facet.
///
/// A free choice: less gives more facets, and more lets them bulge further out of their balls. It
/// is no whole fraction of a turn, so that no symmetric shape sits exactly on it.
const FACET_TURN: f64 = 0.61;

/// How far a facet may bulge out of its ball, in radii.
///
/// A free choice: more only costs time, and less could miss a part of a curved facet.
pub(super) const FACET_BULGE: f64 = 0.1;

/// How far a shell may reach beyond the box around its nodes, over that box's diagonal.
///
/// A free choice, well above the thousandth to which that box is right. More only costs time.
const BOX_MARGIN: f64 = 0.02;

/// The radius of the ball around a box and its margin, over the box's diagonal.
///
/// Derived: ½ + √3 `BOX_MARGIN`, rounded up.
const BALL_RADIUS: f64 = 0.54;

/// How far from a facet's centre towards a corner its normal is compared, to find a reversal.
///
/// Free choices, close to 1. The reversal may lie on the boundary, so the point lies just outside.
/// But on a chart with sides it stays inside, since a side may be a pole of the map.
const JUST_OUTSIDE: f64 = 1.001;
const JUST_INSIDE: f64 = 0.999;

/// One connected surface.
#[derive(Debug, Clone)]
pub(super) struct Shell {
    /// The index of the body that the shell belongs to.
    pub body: usize,
    /// The [role](Role::of_shell) of its facets.
    pub role: Role,
    pub facets: Vec<Facet>,
    /// The least and the greatest corner of the box around the shell.
    pub bounds: [Point; 2],
    pub area: f64,
    /// The identity, and the reflections whose images close the shell if planes have cut it.
    pub images: Vec<Image>,
    pub is_enclosure: bool,
    /// The box around the shell and its images.
    closed_bounds: [Point; 2],
}

/// A gently curved patch, and the point dipole that approximates its solid angle at a distance.
#[derive(Debug, Clone)]
pub(super) struct Facet {
    pub patch: Patch,
    pub ball: Ball,
    pub centroid: Point,
    pub area: f64,
    /// The integral of the normal over the facet.
    pub area_vector: Point,
}

impl Facet {
    /// The point and the normal at the centre of the facet's reference shape.
    pub fn middle(&self) -> Node {
        self.patch.node_at(self.patch.shape().centre())
    }

    /// Whether the normal at some corner is opposite to the one in the middle.
    fn reverses(&self) -> bool {
        let patch = &self.patch;
        let is_periodic = patch.body().charts()[patch.chart()] == Chart::Periodic;
        let reach = if is_periodic { JUST_OUTSIDE } else { JUST_INSIDE };

        let centre = patch.shape().centre();
        let middle_normal = self.middle().normal;
        patch.shape().corners().iter().any(|&corner| {
            are_opposite(patch.node_at(between([centre, corner], reach)).normal, middle_normal)
        })
    }
}

impl Shell {
    /// The shells of `body`, whose index among the bodies is `index`.
    pub fn all(index: usize, body: &Body) -> Result<Vec<Self>, Error> {
        let tiling = Tiling::new(body, &Sizing::new(Order::LOWEST).turn(FACET_TURN))?;

        let mut shells = BTreeMap::new();
        for patch in tiling.patches {
            let entry = shells.entry((patch.role().of_shell(), body.shell(patch.chart())));
            entry.or_insert_with(|| Self::starting_at(index, &patch)).add(patch)?;
        }

        Ok(shells.into_values().map(Self::closed).collect())
    }

    /// A shell without facets, whose box is the centre of the `patch` that will be its first.
    fn starting_at(body: usize, patch: &Patch) -> Self {
        let centre = patch.point(patch.shape().centre());
        let role = patch.role().of_shell();

        // A recess is closed by its lid, and not by its image in that plane.
        let mut planes = patch.body().planes_met().to_vec();
        if let Role::Recess(baffle) = role {
            planes.retain(|plane| patch.body().planes().get(usize::from(baffle)) != Some(plane));
        }

        let mirrors = planes.into_iter().map(|plane| (plane, 1.0));
        Self {
            body,
            role,
            facets: Vec::new(),
            bounds: [centre; 2],
            area: 0.0,
            images: Image::all(mirrors),
            is_enclosure: patch.body().is_enclosure() && role == Role::Wall,
            closed_bounds: [centre; 2],
        }
    }

    fn add(&mut self, patch: Patch) -> Result<(), Error> {
        let ball = patch.ball();
        let mut area = 0.0;
        let mut moment = [0.0; 3];
        let mut area_vector = [0.0; 3];
        for node in patch.rough_nodes() {
            if !is_finite(add(node.position, node.normal)) {
                return Err(Error::Degenerate(ball.centre));
            }
            area += node.weight;
            moment = add_scaled(moment, node.weight, node.position);
            area_vector = add_scaled(area_vector, node.weight, node.normal);
            self.widen_bounds(node.position);
        }
        for &corner in patch.shape().corners() {
            self.widen_bounds(patch.point(corner));
        }

        self.area += area;
        self.facets.push(Facet {
            patch,
            ball,
            centroid: scale(moment, 1.0 / area),
            area,
            area_vector,
        });
        Ok(())
    }

    fn widen_bounds(&mut self, point: Point) {
        let [low, high] = self.bounds;
        self.bounds = bounds([point, low, high]);
    }

    /// The shell with the box around its images, once it has all its facets.
    fn closed(self) -> Self {
        let [low, high] = self.bounds;
        let mut corners = Vec::new();
        for x in [low[0], high[0]] {
            for y in [low[1], high[1]] {
                for z in [low[2], high[2]] {
                    corners.extend(self.images.iter().map(|image| image.point([x, y, z])));
                }
            }
        }
        Self { closed_bounds: bounds(corners), ..self }
    }

    /// A point where the surface turns inside out, as a ring does whose tube crosses its axis.
    /// Facets bend gently, so only there does one hold opposite normals.
    pub fn pinch(&self) -> Option<Point> {
        self.facets.iter().find(|facet| facet.reverses()).map(|facet| facet.ball.centre)
    }

    /// Some point of the shell that lies behind no plane.
    pub fn any_point(&self) -> Point {
        let is_in_front = |facet: &&Facet| !matches!(facet.patch.role(), Role::Recess(_));
        self.facets.iter().find(is_in_front).unwrap_or(&self.facets[0]).ball.centre
    }

    /// The diagonal of the box around the shell.
    pub fn size(&self) -> f64 {
        distance(self.bounds[0], self.bounds[1])
    }

    /// A ball around all points that [are near](Shell::is_near) the shell and its images.
    pub fn ball(&self) -> Ball {
        let [low, high] = self.closed_bounds;
        Ball { centre: scale(add(low, high), 0.5), radius: BALL_RADIUS * distance(low, high) }
    }

    /// Whether a box comes close to the one around the shell and its images.
    pub fn is_near(&self, [low, high]: [Point; 2]) -> bool {
        let margin = BOX_MARGIN * self.size();
        let [own_low, own_high] = self.closed_bounds;
        (0..3)
            .all(|axis| low[axis] < own_high[axis] + margin && high[axis] > own_low[axis] - margin)
    }
}
