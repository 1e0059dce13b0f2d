//! A region of uniform fluid, with the planes that bound it.

use std::iter::Sum;
use std::ops::Mul;

use surface::{Chamber, Image, Plane, Point};

use crate::formulation::Fluid;
use crate::problem::{Geometry, Problem};

/// The index of a [`Domain`] in its model. Each chamber of the geometry has one, after the main
/// one.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct DomainId(pub usize);

impl DomainId {
    /// The problem's own fluid, in front of the planes.
    pub const MAIN: Self = Self(0);

    /// The domain that holds a point of the problem.
    pub fn at(point: Point, geometry: &Geometry) -> Self {
        geometry.chamber_at(point).map_or(Self::MAIN, |chamber| Self(chamber + 1))
    }

    /// The domain of one `body`'s chamber: a recess in a `plane`, or else its inside.
    pub fn of_chamber(body: usize, plane: Option<usize>, geometry: &Geometry) -> Self {
        let is_it = |own: &Chamber| own.body == body && own.plane == plane;
        Self(1 + geometry.chambers.iter().position(is_it).expect("the body has that chamber"))
    }
}

/// A region of uniform fluid. Its field is the sum of the potentials of the walls that face it.
#[derive(Debug, Clone)]
pub(crate) struct Domain {
    pub id: DomainId,
    pub fluid: Fluid,
    /// The planes in the solver's coordinates, each with its reflection factor.
    pub planes: Vec<(Plane, f64)>,
    /// The reflections in those planes, in the problem's coordinates. The identity comes first.
    pub images: Vec<Image>,
    /// The same in the solver's coordinates.
    pub local_images: Vec<Image>,
}

impl Domain {
    /// The domain of the problem's own fluid.
    pub fn main(problem: &Problem, geometry: &Geometry) -> Self {
        Self {
            id: DomainId::MAIN,
            fluid: Fluid { sound_speed: problem.sound_speed, density: problem.density },
            planes: geometry.planes.clone(),
            images: geometry.global_images.clone(),
            local_images: geometry.images.clone(),
        }
    }

    /// All domains of a problem, in the order of their indices.
    pub fn all(problem: &Problem, geometry: &Geometry) -> Vec<Self> {
        let mut domains = vec![Self::main(problem, geometry)];

        for &Chamber { body, plane: baffle, .. } in &geometry.chambers {
            // Only the planes that close a chamber bound its fluid.
            let planes_met = geometry.bodies[body].planes_met();
            let bounds = |&index: &usize| {
                Some(index) != baffle && planes_met.contains(&geometry.planes[index].0)
            };
            let bounding: Vec<usize> = (0..geometry.planes.len()).filter(bounds).collect();

            // The bits of an image's index are the planes that it is reflected in.
            let bits: usize = bounding.iter().map(|index| 1 << index).sum();
            let images = geometry.global_images.iter().enumerate();
            let own_images =
                images.filter(|(index, _)| index & !bits == 0).map(|(_, &image)| image);

            let planes: Vec<_> = bounding.iter().map(|&index| geometry.planes[index]).collect();
            domains.push(Self {
                id: DomainId(domains.len()),
                fluid: fluid_in(body, baffle, problem, geometry).unwrap_or(domains[0].fluid),
                local_images: Image::all(planes.iter().copied()),
                planes,
                images: own_images.collect(),
            });
        }
        domains
    }

    /// A `field` of free space plus its reflections in the planes, at a point of the problem.
    pub fn reflected<T: Sum + Mul<f64, Output = T>>(
        &self,
        point: Point,
        field: impl Fn(Point) -> T,
    ) -> T {
        self.images.iter().map(|image| field(image.point(point)) * image.sign()).sum()
    }
}

/// The fluid in a `body`, or in its recess in a `baffle`, unless that is the problem's own.
fn fluid_in(
    body: usize,
    baffle: Option<usize>,
    problem: &Problem,
    geometry: &Geometry,
) -> Option<Fluid> {
    // A recess has the fluid that stands before it.
    let holder = match baffle {
        Some(_) => geometry.solids.chambers_around(body).next().flatten()?.body,
        None => body,
    };
    problem.obstacles[geometry.members.of(holder)[0].shape].law.fluid_behind()
}
