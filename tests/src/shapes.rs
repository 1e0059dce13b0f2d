//! Shapes that are hard to keep stable.

use tdie::surface::mesh::Mesh;
use tdie::surface::{Cruller, Cuboid, Ellipsoid, Torus};
use tdie::{Obstacle, Point, Problem, Settings, Source, Wall};

/// One or two obstacles, about 2 across.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    /// Radius 1.
    Sphere,
    /// Semi-axes 1, 0.7 and 0.4.
    Ellipsoid,
    /// Side 1.6.
    Cube,
    /// The paper's.
    Torus,
    /// The paper's.
    Cruller,
    /// 1 × 1 × 0.02.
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
        let sphere = |radius| Obstacle::new(Ellipsoid::sphere(radius).expect("a positive radius"));
        let cuboid = |size| Obstacle::new(Cuboid::new(size).expect("positive sides"));
        let obstacles = match self {
            Self::Sphere => vec![sphere(1.0)],
            Self::Ellipsoid => {
                vec![Obstacle::new(Ellipsoid::new([1.0, 0.7, 0.4]).expect("positive axes"))]
            }
            Self::Cube => vec![cuboid([1.6; 3])],
            Self::Torus => vec![Obstacle::new(Torus::default())],
            Self::Cruller => vec![Obstacle::new(Cruller::default())],
            Self::Plate => vec![cuboid([1.0, 1.0, 0.02])],
            Self::Wedge => vec![Obstacle::new(wedge())],
            Self::TwoSpheres => vec![sphere(0.8), sphere(0.5).center([-1.31, 0.0, 0.0])],
            Self::GradedMesh => vec![Obstacle::new(graded_sphere())],
        };
        obstacles.into_iter().map(|obstacle| obstacle.wall(wall)).collect()
    }

    /// A problem with these obstacles, and nothing else yet.
    pub fn problem(self, wall: Wall, end: f64) -> Problem {
        self.obstacles(wall).into_iter().fold(Problem::until(end), Problem::obstacle)
    }
}

fn wedge() -> Mesh {
    let half = 1.2 * 2.5_f64.to_radians().tan();
    let vertices: Vec<Point> = [-0.5, 0.5]
        .iter()
        .flat_map(|&y| [[-0.6, y, 0.0], [0.6, y, half], [0.6, y, -half]])
        .collect();
    let faces: [&[usize]; 5] =
        [&[0, 1, 2], &[3, 4, 5], &[0, 1, 4, 3], &[0, 2, 5, 3], &[1, 2, 5, 4]];
    Mesh::from_polygons(&vertices, &faces).expect("a closed prism")
}

/// Rings of five vertices, which crowd towards one pole.
fn graded_sphere() -> Mesh {
    let rings = [0.0, 0.01, 0.04, 0.15, 0.5, 1.2, 2.1, std::f64::consts::PI];
    let vertex = |polar: f64, k: usize| {
        let (around, radius) =
            (std::f64::consts::TAU * k as f64 / 5.0, (polar.sin() * 1e9).round() / 1e9);
        [radius * around.cos(), radius * around.sin(), polar.cos()]
    };
    let vertices: Vec<Point> =
        rings.iter().flat_map(|&polar| (0..5).map(move |k| vertex(polar, k))).collect();
    let face = |k: usize| [k, k + 5, k / 5 * 5 + 5 + (k + 1) % 5, k / 5 * 5 + (k + 1) % 5];
    Mesh::from_polygons(&vertices, &(0..vertices.len() - 5).map(face).collect::<Vec<_>>())
        .expect("a closed polyhedron")
}

/// Hollow bodies of revolution, in six flat sides.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Cavity {
    /// Of outer radius 1, with a wall and a base 0.1 thick.
    Mug,
    /// Open at both ends, 3 long and 1 wide inside.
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
        let ring = |&[radius, z]: &[f64; 2]| {
            (0..6).map(move |k| {
                let (sin, cos) = (std::f64::consts::TAU * f64::from(k) / 6.0).sin_cos();
                [radius * cos, radius * sin, z]
            })
        };
        let vertices: Vec<Point> = self.profile().iter().flat_map(ring).collect();
        let face = |k: usize| [k, k / 6 * 6 + (k + 1) % 6, k / 6 * 6 + 6 + (k + 1) % 6, k + 6];
        let faces: Vec<_> = (0..vertices.len() - 6).map(face).collect();
        let mesh = Mesh::from_polygons(&vertices, &faces).expect("a closed body of revolution");
        Obstacle::new(mesh).wall(wall)
    }
}

/// Values that are random in space and time for six steps, and zero after.
pub(crate) fn noise(step: f64) -> impl Fn(Point, f64) -> f64 + Send + Sync + 'static {
    move |[x, y, z], time| {
        let phase = 9173.1 * x + 7349.7 * y + 5821.3 * z + 1013.9 * (time / step).round().powi(2);
        if (0.5..6.5).contains(&(time / step)) { (43758.5 * phase.sin()).fract() } else { 0.0 }
    }
}

/// The growth for each step of a density that starts as noise, with the solver's own step, couplings
/// and damping. It is negative if the scheme is stable.
pub fn growth_rate(
    obstacles: &[Obstacle],
    wall: Wall,
    settings: Settings,
    steps: usize,
) -> Result<f64, tdie::Error> {
    let problem = |end| {
        obstacles
            .iter()
            .cloned()
            .fold(Problem::until(end), Problem::obstacle)
            .settings(settings.clone())
    };
    let step = problem(1.0).forecast()?[0].resolution.step;
    let noise = noise(step);
    let source =
        if wall == Wall::Soft { Source::wall_value(noise) } else { Source::incident(noise) };
    let solution = match problem(step * steps as f64).plan()?.run_with(&[source]) {
        Err(tdie::Error::Unstable { .. }) => return Ok(f64::INFINITY),
        result => result?,
    };
    let (sizes, span) = (solution.diagnostics(), steps / 4);
    // A Hann window keeps the phase of a slow resonance out of the mean.
    let window = |k: usize| (std::f64::consts::PI * (k as f64 + 0.5) / span as f64).sin().powi(2);
    let mean = |back: usize| {
        sizes[sizes.len() - (back + 1) * span..][..span]
            .iter()
            .enumerate()
            .map(|(k, size)| window(k) * size.density_mean)
            .sum::<f64>()
    };
    // Below this, the solver flushes its history to zero.
    Ok(if mean(0) < 1e-200 { -1.0 } else { (mean(0) / mean(1)).ln() / span as f64 })
}
