//! Rooms, floors and linings that are hard to keep stable. The sound speed is 1.

use std::ops::ControlFlow;

use tdie::surface::mesh::Mesh;
use tdie::surface::{Cuboid, Ellipsoid};
use tdie::{Complex64, Error, Material, Obstacle, Problem, Settings, Source, Step, Wall};

use crate::shapes::noise;

/// The admittance of a lining that resonates at this `resonance`, where it absorbs all that arrives head-on.
pub fn resonant_admittance(resonance: f64, frequency: f64) -> Complex64 {
    Complex64::new(1.0, 2.0 * (frequency / resonance - resonance / frequency)).inv()
}

/// That lining, as a table.
pub fn resonant_lining(resonance: f64) -> Material {
    let frequencies = (-40..=40).map(|k| resonance * 1.1_f64.powi(k));
    Material::table(frequencies.map(|f| (f, resonant_admittance(resonance, f))))
        .expect("a passive table")
}

/// A rectangle about the origin in the plane z = 0.
pub fn piston([a, b]: [f64; 2]) -> Mesh {
    let corners = [[-a, -b], [a, -b], [a, b], [-a, b]].map(|[x, y]| [0.5 * x, 0.5 * y, 0.0]);
    Mesh::from_open_polygons(&corners, &[[0, 1, 2, 3]]).expect("a rectangle")
}

/// A setting about 2 across.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Surroundings {
    /// A rectangular room with an admittance of 0.05.
    Room,
    /// A spherical one.
    RoundRoom,
    /// A rigid box on a hard floor.
    BoxOnFloor,
    /// A rigid ball that a soft plane cuts above its lowest quarter.
    BallInSurface,
    /// A patch with an admittance of 3 in a hard floor.
    FlushPatch,
    /// A ball with a resonant lining.
    LinedBall,
    /// The rectangular room, with that lining on its ceiling.
    LinedRoom,
}

impl Surroundings {
    /// Every setting.
    pub const ALL: [Self; 7] = [
        Self::Room,
        Self::BoxOnFloor,
        Self::LinedBall,
        Self::RoundRoom,
        Self::BallInSurface,
        Self::FlushPatch,
        Self::LinedRoom,
    ];

    /// The problem without sources. Any lining resonates at this `frequency`.
    pub fn problem(self, end: f64, frequency: f64) -> Problem {
        let ball = Obstacle::new(Ellipsoid::sphere(1.0).expect("a positive radius"));
        let cuboid = Obstacle::new(Cuboid::new([1.8, 1.5, 1.2]).expect("positive sides"));
        let (problem, absorbing) =
            (Problem::until(end), |admittance| Wall::Impedance { admittance });
        let over = |wall| problem.clone().plane([0.0; 3], [0.0, 0.0, 1.0], wall);
        let room = cuboid.clone().enclosure().wall(absorbing(0.05));
        match self {
            Self::Room => problem.obstacle(room),
            Self::RoundRoom => problem.obstacle(ball.enclosure().wall(absorbing(0.05))),
            Self::BoxOnFloor => {
                over(Wall::Hard).obstacle(cuboid.center([0.0, 0.0, 0.6]).wall(Wall::Hard))
            }
            Self::BallInSurface => {
                over(Wall::Soft).obstacle(ball.center([0.0, 0.0, 0.5]).wall(Wall::Hard))
            }
            Self::FlushPatch => {
                over(Wall::Hard).obstacle(Obstacle::new(piston([3.5, 3.0])).wall(absorbing(3.0)))
            }
            Self::LinedBall => problem.obstacle(ball.material(resonant_lining(frequency))),
            Self::LinedRoom => {
                problem.obstacle(room.part_material("+z", resonant_lining(frequency)))
            }
        }
    }

    /// The growth for each step of a density that starts as noise, on a grid of this `order` and `spacing`. It is that of the
    /// change from step to step, since a steady pressure may stay in a room.
    pub fn growth_rate(self, order: usize, spacing: f64, steps: usize) -> Result<f64, Error> {
        let frequency = 0.05 / spacing;
        // The band of the lining's fit comes from the problem's own source.
        let tone = Source::velocity(
            tdie::Region::obstacle(0),
            tdie::Signal::ricker(2.0 / frequency, frequency),
        );
        let settings = Settings::default().order(order).spacing(spacing).convolve(false);
        let problem =
            |end| self.problem(end, frequency).source(tone.clone()).settings(settings.clone());
        let step = problem(4.0 / frequency).forecast()?[0].resolution.step;
        let (mut last, mut changes) = (Vec::new(), Vec::new());
        let mut observer = |step: &Step| {
            changes.push(
                step.density
                    .iter()
                    .zip(&last)
                    .map(|(a, b): (&f64, &f64)| (a - b).abs())
                    .sum::<f64>(),
            );
            last = step.density.to_vec();
            ControlFlow::Continue(())
        };
        match problem(step * steps as f64)
            .plan()?
            .run_observed(&[Source::incident(noise(step))], &mut observer)
        {
            Err(Error::Unstable { .. }) => return Ok(f64::INFINITY),
            result => result?,
        };
        let means: Vec<f64> = changes.rchunks(steps / 4).map(|part| part.iter().sum()).collect();
        // What is left of a steady pressure changes by its rounding.
        Ok(if means[0] < 1e-10 * changes.iter().sum::<f64>() {
            -1.0
        } else {
            (means[0] / means[1]).ln() / (steps / 4) as f64
        })
    }
}
