//! Rooms, floors, linings, sheets and fluids that are hard to keep stable. The sound speed is 1.

use std::ops::ControlFlow;

use tdie::surface::mesh::{Import, Mesh};
use tdie::{Complex64, Error, Material, Obstacle, Problem, Region, Settings, Signal};
use tdie::{Source, Step, Wall};

use crate::noise::{DECAYED, burst};
use crate::shapes::{ball, cuboid};

/// The walls of the rooms. A free choice: the less they absorb, the more slowly noise decays, and
/// the less growth it takes to fail the test.
const ROOM_WALL: Wall = Wall::Impedance { admittance: 0.05 };

/// The wavelength at which a lining resonates, in node spacings, is one over this. A free choice:
/// at 20 spacings, every order resolves the resonance.
const PERIODS_IN_A_SPACING: f64 = 0.05;

/// A steady pressure still changes by its rounding, so changes below this share of a whole run's
/// count as none. A free choice, well above that rounding: a higher one would hide slow growth.
const NEGLIGIBLE_CHANGE: f64 = 1e-10;

/// The tolerance of runs with the fast sum. A free choice, so loose that the sum takes about the
/// largest error that it ever does.
pub const FAST_TOLERANCE: f64 = 0.03;

/// The admittance of a lining that absorbs all that arrives head-on at its `resonance`.
///
/// The lining is a mass on a spring, with a quality factor of 2: 1/β = 1 + 2i (f/f₀ − f₀/f).
pub fn resonant_admittance(resonance: f64, frequency: f64) -> Complex64 {
    Complex64::new(1.0, 2.0 * (frequency / resonance - resonance / frequency)).inv()
}

/// A table of the [`resonant_admittance`], in steps of 10% to about 45 times either side of the
/// `resonance`.
pub fn resonant_lining(resonance: f64) -> Material {
    let frequencies = (-40..=40).map(|k| resonance * 1.1_f64.powi(k));
    let rows = frequencies.map(|frequency| (frequency, resonant_admittance(resonance, frequency)));
    Material::table(rows).expect("a passive table")
}

/// A rectangle about the origin in the plane z = 0.
pub fn piston([length, width]: [f64; 2]) -> Mesh {
    let corners = [[-0.5, -0.5], [0.5, -0.5], [0.5, 0.5], [-0.5, 0.5]];
    let vertices = corners.map(|[x, y]| [x * length, y * width, 0.0]);
    Mesh::from_open_polygons(&vertices, &[[0, 1, 2, 3]]).expect("a rectangle")
}

/// A recess whose opening is the unit square about the origin, in the plane z = 0.
pub fn pit(depth: f64) -> Obstacle {
    let square = [[-0.5, -0.5], [0.5, -0.5], [0.5, 0.5], [-0.5, 0.5]];
    let corners = [-depth, 0.0].map(|z| square.map(|[x, y]| [x, y, z])).concat();
    let faces = [[0, 1, 2, 3], [0, 4, 5, 1], [1, 5, 6, 2], [2, 6, 7, 3], [3, 7, 4, 0]];
    Obstacle::new(Import::default().among_planes().polygons(&corners, &faces).expect("an open box"))
}

/// Two rectangular sheets of unit length along y. Each is given by its two ends in x and z.
fn sheets(first: [[f64; 2]; 2], second: [[f64; 2]; 2]) -> Obstacle {
    let ends = [first, second].concat();
    let corners: Vec<_> = ends.iter().flat_map(|&[x, z]| [[x, 0.0, z], [x, 1.0, z]]).collect();
    let mesh = Import::default().sheets().polygons(&corners, &[[0, 2, 3, 1], [4, 6, 7, 5]]);
    Obstacle::new(mesh.expect("two rectangles")).sheet()
}

/// A setting about 2 across.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Surroundings {
    /// A rectangular room with an admittance of 0.05.
    Room,
    /// A spherical room with an admittance of 0.05.
    RoundRoom,
    /// A rigid box on a hard floor.
    BoxOnFloor,
    /// A rigid ball that a soft plane cuts above its lowest quarter.
    BallInSurface,
    /// A patch with an admittance of 3 in a hard floor.
    FlushPatch,
    /// A ball with a [resonant lining](resonant_lining).
    LinedBall,
    /// The rectangular room, with a [resonant lining](resonant_lining) on its ceiling.
    LinedRoom,
    /// Two rigid rectangles, 0.05 apart.
    SheetGap,
    /// Two rigid sheets that meet at 15°.
    SheetWedge,
    /// The same, but soft.
    SoftWedge,
    /// A closed sheet with a resistance and a mass.
    LimpBall,
    /// A ball of a slower and lighter fluid.
    Drop,
    /// A rigid [`pit`] in a hard floor.
    Recess,
}

impl Surroundings {
    /// Every setting. The first three hold one room, one floor and one lining, for quick studies.
    pub const ALL: [Self; 13] = [
        Self::Room,
        Self::BoxOnFloor,
        Self::LinedBall,
        Self::RoundRoom,
        Self::BallInSurface,
        Self::FlushPatch,
        Self::LinedRoom,
        Self::SheetGap,
        Self::SheetWedge,
        Self::SoftWedge,
        Self::LimpBall,
        Self::Drop,
        Self::Recess,
    ];

    /// The problem without sources. Any lining resonates at this `frequency`.
    pub fn problem(self, end: f64, frequency: f64) -> Problem {
        let ball = ball(1.0);
        let cuboid = cuboid([1.8, 1.5, 1.2]);
        let room = cuboid.clone().enclosure().wall(ROOM_WALL);
        let wedge = sheets([[0.0, 0.0], [1.5, 0.0]], [[0.0, 0.0], [1.5, 0.4]]);
        let obstacle = match self {
            Self::Room => room,
            Self::RoundRoom => ball.enclosure().wall(ROOM_WALL),
            Self::BoxOnFloor => cuboid.center([0.0, 0.0, 0.6]).wall(Wall::Hard),
            Self::BallInSurface => ball.center([0.0, 0.0, 0.5]).wall(Wall::Hard),
            Self::FlushPatch => {
                Obstacle::new(piston([3.5, 3.0])).wall(Wall::Impedance { admittance: 3.0 })
            }
            Self::LinedBall => ball.material(resonant_lining(frequency)),
            Self::LinedRoom => room.part_material("+z", resonant_lining(frequency)),
            Self::SheetGap => {
                sheets([[0.0, 0.0], [1.5, 0.0]], [[0.0, 0.05], [1.5, 0.05]]).wall(Wall::Hard)
            }
            Self::SheetWedge => wedge.wall(Wall::Hard),
            Self::SoftWedge => wedge,
            Self::LimpBall => ball.transfer_impedance(0.5, 1.0),
            Self::Drop => ball.fluid(0.8, 0.5),
            Self::Recess => pit(0.5).wall(Wall::Hard),
        };

        let problem = Problem::until(end).obstacle(obstacle);
        match self.floor() {
            Some(wall) => problem.plane([0.0; 3], [0.0, 0.0, 1.0], wall),
            None => problem,
        }
    }

    /// The wall of the plane z = 0, if the setting has that plane.
    fn floor(self) -> Option<Wall> {
        match self {
            Self::BoxOnFloor | Self::FlushPatch | Self::Recess => Some(Wall::Hard),
            Self::BallInSurface => Some(Wall::Soft),
            _ => None,
        }
    }

    /// A source that the setting takes. A room takes no plane wave.
    fn source(self, signal: Signal) -> Source {
        match self {
            Self::Room | Self::RoundRoom | Self::LinedRoom => {
                Source::velocity(Region::obstacle(0), signal)
            }
            _ => Source::plane([0.0, 0.0, -1.0], signal),
        }
    }

    /// The [growth rate](NoiseRun::growth_rate) of noise in this setting.
    pub fn growth_rate(self, run: NoiseRun) -> Result<f64, Error> {
        run.growth_rate(|end, tone| {
            self.problem(end, PERIODS_IN_A_SPACING / run.spacing).source(self.source(tone))
        })
    }
}

/// The grid and the length of a run that starts as noise.
#[derive(Debug, Clone, Copy)]
pub struct NoiseRun {
    /// The order of the patches.
    pub order: usize,
    /// The spacing of the nodes.
    pub spacing: f64,
    /// The steps to take.
    pub steps: usize,
    /// How distant nodes are summed.
    pub summation: Summation,
}

/// How a run on noise sums its distant nodes.
#[derive(Debug, Clone, Copy)]
pub enum Summation {
    /// As the solver chooses for a given grid.
    Chosen,
    /// By the fast sum at its largest error, which is the hardest case for stability.
    Fast,
}

impl NoiseRun {
    /// The growth in each step of the density. The rate is negative if the scheme is stable, and
    /// infinite if the run blew up.
    ///
    /// `setting` gives the problem that ends at some time, with a source of some tone. That source is
    /// never run: it gives the band over which the solver fits a lining.
    ///
    /// A steady pressure may stay in a room, so the rate is that of the change from step to step. It
    /// compares the last quarter of the steps with the quarter before.
    pub fn growth_rate(self, setting: impl Fn(f64, Signal) -> Problem) -> Result<f64, Error> {
        let Self { order, spacing, steps, summation } = self;
        let frequency = PERIODS_IN_A_SPACING / spacing;
        let duration = 4.0 / frequency;
        let tone = Signal::ricker(0.5 * duration, frequency);

        let grid = Settings::default().order(order).spacing(spacing).convolve(false);
        let settings = match summation {
            Summation::Chosen => grid,
            Summation::Fast => grid.tolerance(FAST_TOLERANCE).grade_edges(false).fast_sum(true),
        };
        let problem_until = |end| setting(end, tone.clone()).settings(settings.clone());
        let step = problem_until(duration).forecast()?[0].resolution.step;

        let changes = match changes_after_noise(&problem_until(step * steps as f64), step) {
            Err(Error::Unstable { .. }) => return Ok(f64::INFINITY),
            result => result?,
        };

        let quarter = steps / 4;
        let quarters: Vec<f64> = changes.rchunks(quarter).map(|part| part.iter().sum()).collect();
        if quarters[0] < NEGLIGIBLE_CHANGE * changes.iter().sum::<f64>() {
            return Ok(DECAYED);
        }
        Ok((quarters[0] / quarters[1]).ln() / quarter as f64)
    }
}

/// Σⱼ |μⱼᵏ − μⱼᵏ⁻¹| for each step k, when a burst of noise is the `problem`'s only source.
fn changes_after_noise(problem: &Problem, step: f64) -> Result<Vec<f64>, Error> {
    let mut previous: Vec<f64> = Vec::new();
    let mut changes = Vec::new();
    problem.plan()?.run_observed(&[Source::incident(burst(step))], &mut |step: &Step| {
        let pairs = step.density.iter().zip(&previous);
        changes.push(pairs.map(|(now, before)| (now - before).abs()).sum());
        previous = step.density.to_vec();
        ControlFlow::Continue(())
    })?;
    Ok(changes)
}
