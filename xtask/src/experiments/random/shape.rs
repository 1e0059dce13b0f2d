//! The shapes of random bodies, which are about 0.2 m across and centred on the origin.

use std::f64::consts::TAU;

use tdie::surface::mesh::{Import, Mesh};
use tdie::surface::vector::{dot, norm, scale};
use tdie::surface::{Chart, Cuboid, Cylinder, Ellipsoid, Parameter, unit_sphere};
use tdie::{Obstacle, Point};

use super::dice::Dice;

/// The kinds of shape.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Ellipsoid,
    Box,
    Cylinder,
    /// A cylinder of flat facets, which the solver merges if they are many.
    Prism,
    /// A bar whose section is an L.
    Angle,
    /// A bumpy ball of flat facets, as a scan is.
    Blob,
    /// A thick cup, whose cavity resonates.
    Cup,
    /// An upright rectangle, which is a sheet.
    Screen,
    /// A funnel that is open at both ends, which is a sheet.
    Funnel,
    /// A pit whose open rim lies in the plane z = 0.
    Pit,
}

impl Kind {
    pub const SMOOTH: &[(usize, Self)] = &[(1, Self::Ellipsoid)];

    /// The kinds that take the fewest nodes.
    pub const PLAIN: &[(usize, Self)] =
        &[(3, Self::Ellipsoid), (1, Self::Box), (1, Self::Cylinder)];

    /// The kinds that have room for a source well inside them.
    pub const THICK: &[(usize, Self)] = &[
        (2, Self::Ellipsoid),
        (2, Self::Box),
        (2, Self::Cylinder),
        (1, Self::Prism),
        (1, Self::Angle),
        (3, Self::Blob),
    ];

    /// The kinds that trap sound, by themselves or above a floor.
    pub const RESONANT: &[(usize, Self)] = &[(2, Self::Cup), (1, Self::Box), (1, Self::Cylinder)];

    pub const SHEETS: &[(usize, Self)] = &[(2, Self::Screen), (1, Self::Funnel)];

    pub const ALL: &[(usize, Self)] = &[
        (3, Self::Ellipsoid),
        (2, Self::Box),
        (2, Self::Cylinder),
        (1, Self::Prism),
        (1, Self::Angle),
        (2, Self::Blob),
        (2, Self::Cup),
    ];
}

#[derive(Debug, Clone)]
pub struct Shape {
    pub kind: Kind,
    /// Half of the size along each axis. A cylinder's first two are equal.
    pub half_size: Point,
    /// The faces of a mesh, each with its corners. A built-in shape has none.
    faces: Vec<Vec<Point>>,
}

impl Shape {
    pub fn draw(kind: Kind, dice: &mut Dice) -> Self {
        let [x, y, z] = dice.point(0.05..0.1);
        let is_round = matches!(kind, Kind::Cylinder | Kind::Prism | Kind::Cup);
        let half_size = if is_round { [x, x, z] } else { [x, y, z] };

        let unit_faces = match kind {
            Kind::Ellipsoid | Kind::Box | Kind::Cylinder => Vec::new(),
            Kind::Prism => extruded(&polygon(dice.pick(&[(1, 6), (1, 12), (1, 48)]))),
            Kind::Angle => extruded(&[
                [0.4, 0.4],
                [0.4, 1.0],
                [-1.0, 1.0],
                [-1.0, -1.0],
                [1.0, -1.0],
                [1.0, 0.4],
            ]),
            Kind::Blob => blob(dice),
            Kind::Cup => cup(dice.within(0.4..0.7)),
            Kind::Screen => {
                vec![polygon(4).into_iter().map(|[x, z]| [x + z, 0.0, z - x]).collect()]
            }
            Kind::Funnel => {
                sides(&rings(&polygon(5), &[[dice.within(0.3..1.0), -1.0], [1.0, 1.0]]))
            }
            Kind::Pit => pit(dice.within(0.4..1.0)),
        };
        let stretched = |face: &Vec<Point>| face.iter().map(|&at| times(at, half_size)).collect();
        Self { kind, half_size, faces: unit_faces.iter().map(stretched).collect() }
    }

    /// A built-in shape with this `half_size`.
    pub fn plain(kind: Kind, half_size: Point) -> Self {
        Self { kind, half_size, faces: Vec::new() }
    }

    pub fn obstacle(&self) -> Obstacle {
        const SIZED: &str = "the sizes are positive";
        let [x, _, z] = self.half_size;

        match self.kind {
            Kind::Ellipsoid => Obstacle::new(Ellipsoid::new(self.half_size).expect(SIZED)),
            Kind::Box => Obstacle::new(Cuboid::new(scale(self.half_size, 2.0)).expect(SIZED)),
            Kind::Cylinder => Obstacle::new(Cylinder::new(x, 2.0 * z).expect(SIZED)),
            _ => {
                let mut next = 0..;
                let indices = |face: &Vec<Point>| next.by_ref().take(face.len()).collect();
                let faces: Vec<Vec<usize>> = self.faces.iter().map(indices).collect();
                let corners = self.faces.concat();

                let mesh = match self.kind {
                    Kind::Screen | Kind::Funnel => {
                        Import::default().sheets().polygons(&corners, &faces)
                    }
                    Kind::Pit => Import::default().among_planes().polygons(&corners, &faces),
                    _ => Mesh::from_polygons(&corners, &faces),
                };
                let obstacle = Obstacle::new(mesh.expect("a sound mesh"));
                if matches!(self.kind, Kind::Screen | Kind::Funnel) {
                    obstacle.sheet()
                } else {
                    obstacle
                }
            }
        }
    }

    /// How far the shape reaches along a unit vector.
    pub fn reach(&self, direction: Point) -> f64 {
        let [x, y, z] = times(direction, self.half_size);
        match self.kind {
            Kind::Ellipsoid => norm([x, y, z]),
            Kind::Box => x.abs() + y.abs() + z.abs(),
            Kind::Cylinder => x.hypot(y) + z.abs(),
            _ => self.faces.iter().flatten().map(|&at| dot(at, direction)).fold(0.0, f64::max),
        }
    }

    /// Between which multiples of `direction` from `start` a line lies in a built-in shape.
    pub fn chord(&self, start: Point, direction: Point) -> Option<[f64; 2]> {
        // Each shape is where some sums of the squares of its scaled coordinates are all below 1.
        let sums: &[Point] = match self.kind {
            Kind::Ellipsoid => &[[1.0; 3]],
            Kind::Cylinder => &[[1.0, 1.0, 0.0], [0.0, 0.0, 1.0]],
            Kind::Box => &[[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]],
            _ => unreachable!("it is a mesh"),
        };

        let mut chord = [f64::NEG_INFINITY, f64::INFINITY];
        for &weights in sums {
            let scaled = |vector| times(times(vector, weights), self.half_size.map(f64::recip));
            let [p, d] = [start, direction].map(scaled);
            let middle = -dot(p, d) / dot(d, d);
            let squared_half = middle * middle - (dot(p, p) - 1.0) / dot(d, d);

            let half = squared_half.max(0.0).sqrt();
            chord = [chord[0].max(middle - half), chord[1].min(middle + half)];
        }
        (chord[0] < chord[1]).then_some(chord)
    }

    /// The radius of a ball about the origin that holds the shape.
    pub fn radius(&self) -> f64 {
        match self.kind {
            Kind::Ellipsoid => self.half_size.into_iter().fold(0.0, f64::max),
            Kind::Box | Kind::Cylinder => norm(self.half_size),
            _ => self.faces.iter().flatten().copied().map(norm).fold(0.0, f64::max),
        }
    }

    /// The shape in a mirror at z = 0.
    pub fn mirrored(&self) -> Self {
        let flipped = |face: &Vec<Point>| face.iter().rev().map(|&[x, y, z]| [x, y, -z]).collect();
        Self { faces: self.faces.iter().map(flipped).collect(), ..*self }
    }
}

/// The product of two points, coordinate by coordinate.
fn times(a: Point, b: Point) -> Point {
    std::array::from_fn(|axis| a[axis] * b[axis])
}

/// The corners of a regular polygon on the unit circle.
fn polygon(sides: u32) -> Vec<[f64; 2]> {
    let angles = (0..sides).map(|corner| TAU * f64::from(corner) / f64::from(sides));
    angles.map(|angle| [angle.cos(), angle.sin()]).collect()
}

/// The faces of an `outline` from z = −1 to 1.
fn extruded(outline: &[[f64; 2]]) -> Vec<Vec<Point>> {
    lofted(outline, &[[1.0, -1.0], [1.0, 1.0]])
}

/// The faces of a cup with six sides, whose hollow has this part of its radius.
fn cup(hollow: f64) -> Vec<Vec<Point>> {
    lofted(&polygon(6), &[[1.0, -1.0], [1.0, 1.0], [hollow, 1.0], [hollow, -0.5]])
}

/// The faces of a pit with five sides, whose floor has this part of its rim's radius.
fn pit(floor: f64) -> Vec<Vec<Point>> {
    let rings = rings(&polygon(5), &[[1.0, 0.0], [floor, -1.0]]);
    [sides(&rings), vec![rings[1].clone()]].concat()
}

/// The [`sides`] between the [`rings`] of an `outline`, and a cap on the first and the last.
fn lofted(outline: &[[f64; 2]], profile: &[[f64; 2]]) -> Vec<Vec<Point>> {
    let rings = rings(outline, profile);
    let caps = vec![rings[0].iter().rev().copied().collect(), rings[rings.len() - 1].clone()];
    [caps, sides(&rings)].concat()
}

/// Copies of an `outline`. The `profile` has the scale and the height of each.
fn rings(outline: &[[f64; 2]], profile: &[[f64; 2]]) -> Vec<Vec<Point>> {
    let ring =
        |&[size, z]: &[f64; 2]| outline.iter().map(|&[x, y]| [size * x, size * y, z]).collect();
    profile.iter().map(ring).collect()
}

/// The faces between each of some `rings` and the next.
fn sides(rings: &[Vec<Point>]) -> Vec<Vec<Point>> {
    let mut faces = Vec::new();
    for [lower, upper] in rings.array_windows() {
        for corner in 0..lower.len() {
            let next = (corner + 1) % lower.len();
            faces.push(vec![lower[corner], lower[next], upper[next], upper[corner]]);
        }
    }
    faces
}

/// The triangles of a unit sphere with smooth bumps.
fn blob(dice: &mut Dice) -> Vec<Vec<Point>> {
    let cuts: u32 = dice.pick(&[(1, 4), (1, 8), (1, 12)]);
    let waves = [(); 2].map(|()| (dice.point(-2.5..2.5), dice.within(0.0..TAU)));

    let mut faces = Vec::new();
    for chart in 0..Chart::SPHERE.len() {
        let vertex = |corner: [u32; 2]| {
            let [u, v] = corner.map(|k| 2.0 * f64::from(k) / f64::from(cuts) - 1.0);
            let at = unit_sphere(Parameter { chart, u, v }).position;
            let bumps: f64 = waves.iter().map(|&(wave, phase)| (dot(wave, at) + phase).cos()).sum();
            scale(at, 1.0 + 0.1 * bumps)
        };
        for j in 0..cuts {
            for i in 0..cuts {
                faces.push([[i, j], [i + 1, j], [i + 1, j + 1]].map(vertex).to_vec());
                faces.push([[i, j], [i + 1, j + 1], [i, j + 1]].map(vertex).to_vec());
            }
        }
    }
    faces
}
