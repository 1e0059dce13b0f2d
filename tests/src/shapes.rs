//! Shapes that are hard to keep stable.

use std::f64::consts::{PI, TAU};

use tdie::surface::mesh::Mesh;
use tdie::surface::{Cruller, Cuboid, Ellipsoid, Torus};
use tdie::{Obstacle, Point, Problem, Wall};

pub use crate::noise::growth_rate;

/// One or two obstacles, about 2 across.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    /// The unit sphere.
    Sphere,
    /// An ellipsoid with semi-axes of 1, 0.7 and 0.4.
    Ellipsoid,
    /// A cube of side 1.6.
    Cube,
    /// The paper's torus.
    Torus,
    /// The paper's rippled torus.
    Cruller,
    /// A plate of 1 × 1 × 0.02.
    Plate,
    /// A prism with an edge of 5 degrees.
    Wedge,
    /// Spheres of radii 0.8 and 0.5, 0.01 apart.
    TwoSpheres,
    /// A sphere of flat facets whose sides range over a factor of 100.
    GradedMesh,
}

impl Shape {
    /// Every shape.
    pub const ALL: [Self; 9] = [
        Self::Sphere,
        Self::Ellipsoid,
        Self::Cube,
        Self::Torus,
        Self::Cruller,
        Self::Plate,
        Self::Wedge,
        Self::TwoSpheres,
        Self::GradedMesh,
    ];

    /// The obstacles, all with one kind of wall.
    pub fn obstacles(self, wall: Wall) -> Vec<Obstacle> {
        let obstacles = match self {
            Self::Sphere => vec![ball(1.0)],
            Self::Ellipsoid => {
                vec![Obstacle::new(Ellipsoid::new([1.0, 0.7, 0.4]).expect("positive axes"))]
            }
            Self::Cube => vec![cuboid([1.6; 3])],
            Self::Torus => vec![Obstacle::new(Torus::default())],
            Self::Cruller => vec![Obstacle::new(Cruller::default())],
            Self::Plate => vec![cuboid([1.0, 1.0, 0.02])],
            Self::Wedge => vec![Obstacle::new(wedge())],
            Self::TwoSpheres => vec![ball(0.8), ball(0.5).center([-1.31, 0.0, 0.0])],
            Self::GradedMesh => vec![Obstacle::new(graded_sphere())],
        };
        obstacles.into_iter().map(|obstacle| obstacle.wall(wall)).collect()
    }

    /// A problem with these obstacles, and nothing else yet.
    pub fn problem(self, wall: Wall, end: f64) -> Problem {
        self.obstacles(wall).into_iter().fold(Problem::until(end), Problem::obstacle)
    }
}

/// A soft ball about the origin.
pub fn ball(radius: f64) -> Obstacle {
    Obstacle::new(Ellipsoid::sphere(radius).expect("a positive radius"))
}

/// A soft box about the origin.
pub fn cuboid(size: Point) -> Obstacle {
    Obstacle::new(Cuboid::new(size).expect("positive sides"))
}

/// A prism, 1.2 long and 1 wide, whose sharp edge of 5 degrees lies along y.
fn wedge() -> Mesh {
    let half_height = 1.2 * 2.5_f64.to_radians().tan();
    let section = |y| [[-0.6, y, 0.0], [0.6, y, half_height], [0.6, y, -half_height]];
    let vertices = [section(-0.5), section(0.5)].concat();

    let faces: [&[usize]; 5] =
        [&[0, 1, 2], &[3, 4, 5], &[0, 1, 4, 3], &[0, 2, 5, 3], &[1, 2, 5, 4]];
    Mesh::from_polygons(&vertices, &faces).expect("a closed prism")
}

/// The unit sphere as rings of five vertices, which crowd towards one pole.
fn graded_sphere() -> Mesh {
    const SIDES: usize = 5;
    const POLAR_ANGLES: [f64; 8] = [0.0, 0.01, 0.04, 0.15, 0.5, 1.2, 2.1, PI];

    // The sine of π is not quite zero. Rounding it closes the mesh at the second pole.
    let profile = POLAR_ANGLES.map(|polar| [(polar.sin() * 1e9).round() / 1e9, polar.cos()]);
    let vertices = rings(&profile, SIDES);

    let face = |k: usize| [k, k + SIDES, next_in_ring(k, SIDES) + SIDES, next_in_ring(k, SIDES)];
    let faces: Vec<_> = (0..vertices.len() - SIDES).map(face).collect();
    Mesh::from_polygons(&vertices, &faces).expect("a closed polyhedron")
}

/// The corners of a regular polygon about the z axis, for each radius and height of the `profile`.
fn rings(profile: &[[f64; 2]], sides: usize) -> Vec<Point> {
    let mut vertices = Vec::new();
    for &[radius, height] in profile {
        for corner in 0..sides {
            let (sin, cos) = (TAU * corner as f64 / sides as f64).sin_cos();
            vertices.push([radius * cos, radius * sin, height]);
        }
    }
    vertices
}

/// The vertex that follows `vertex` around its own ring, among those that [`rings`] returns.
fn next_in_ring(vertex: usize, sides: usize) -> usize {
    vertex / sides * sides + (vertex + 1) % sides
}

/// Hollow bodies of revolution, each made of six flat sides.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Cavity {
    /// A mug of outer radius 1, with a wall and a base 0.1 thick.
    Mug,
    /// A pipe that is open at both ends, 3 long and 1 wide inside.
    Pipe,
    /// A Helmholtz resonator.
    Bottle,
    /// A ball with a narrow blind hole, like an ear canal.
    BlindHole,
}

impl Cavity {
    /// Every cavity.
    pub const ALL: [Self; 4] = [Self::Mug, Self::Pipe, Self::Bottle, Self::BlindHole];

    /// The radius and the height of each corner of the body's section.
    pub(crate) fn profile(self) -> &'static [[f64; 2]] {
        match self {
            Self::Mug => &[[0., -1.], [1., -1.], [1., 1.], [0.9, 1.], [0.9, -0.9], [0., -0.9]],
            Self::Pipe => &[[0.5, -1.5], [0.6, -1.5], [0.6, 1.5], [0.5, 1.5], [0.5, -1.5]],
            Self::Bottle => &[
                [0., -1.],
                [1., -1.],
                [1., 0.6],
                [0.45, 0.6],
                [0.45, 1.2],
                [0.3, 1.2],
                [0.3, 0.45],
                [0.85, 0.45],
                [0.85, -0.85],
                [0., -0.85],
            ],
            Self::BlindHole => {
                &[[0., -1.], [0.7, -0.7], [1., 0.], [0.7, 0.7], [0.2, 1.], [0.2, -0.2], [0., -0.2]]
            }
        }
    }

    /// The body with one kind of wall.
    pub fn obstacle(self, wall: Wall) -> Obstacle {
        const SIDES: usize = 6;
        let vertices = rings(self.profile(), SIDES);

        let face = |k| [k, next_in_ring(k, SIDES), next_in_ring(k, SIDES) + SIDES, k + SIDES];
        let faces: Vec<_> = (0..vertices.len() - SIDES).map(face).collect();
        let mesh = Mesh::from_polygons(&vertices, &faces).expect("a closed body of revolution");
        Obstacle::new(mesh).wall(wall)
    }
}
