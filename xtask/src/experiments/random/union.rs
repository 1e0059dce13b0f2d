//! The volume of random boxes, balls and cylinders that meet, against the lengths of lines through
//! them.

use std::f64::consts::TAU;

use anyhow::Result;
use serde::{Deserialize, Serialize};
use tdie::surface::vector::{add_scaled, cross, unit};
use tdie::{Signal, Source};

use super::dice::Dice;
use super::scene::{Menu, SOUND_SPEED, Scene, Setting};
use super::{shape, wall};
use crate::lab::Experiment;

/// The lines, each way, that measure the volume. A free choice: they give it to about 1e-4.
const LINES: usize = 700;

/// How far from the first body's centre the others may reach. Derived: each is under 0.175 in
/// radius.
const REACH: f64 = 0.55;

/// The union with this seed.
#[derive(Debug, Clone, Copy)]
pub struct RandomUnion(pub u64);

#[derive(Debug, Serialize, Deserialize)]
pub enum Measured {
    /// The error that the mean offset of the grid's walls causes, over the tolerance.
    Offset(f64),
    Refused(String),
}

impl Experiment for RandomUnion {
    type Outcome = Measured;

    fn perform(&self) -> Result<Measured> {
        let mut dice = Dice::new(self.0);
        let shapes =
            &[(1, shape::Kind::Ellipsoid), (1, shape::Kind::Box), (1, shape::Kind::Cylinder)];
        let menu = Menu { settings: &[(1, Setting::Joined)], shapes, walls: wall::Kind::LOSSLESS };
        let scene = Scene::draw(menu, &mut dice);

        let highest = scene.frequencies[scene.frequencies.len() - 1];
        let source = Source::plane(dice.direction(), Signal::automatic());
        let problem =
            scene.problem().source(source).probes(scene.probes.clone()).frequencies([highest]);
        let grid = match problem.forecast() {
            Ok(mut runs) => runs.remove(0).resolution,
            Err(error) => return Ok(Measured::Refused(format!("{scene}: {error}"))),
        };

        // A displacement η changes the field by 2η over the length on which it varies.
        let offset = (grid.volume - volume(&scene, &mut dice)).abs() / grid.area;
        let length = (SOUND_SPEED / (TAU * highest)).min((grid.area / (2.0 * TAU)).sqrt());
        Ok(Measured::Offset(2.0 * offset / length / problem.tolerance().unwrap_or(0.0)))
    }
}

/// The volume of the union, from a lattice of parallel lines in a random direction.
fn volume(scene: &Scene, dice: &mut Dice) -> f64 {
    let direction = dice.direction();
    let across = unit(cross(direction, dice.direction())).unwrap_or_default();
    let spacing = 2.0 * REACH / LINES as f64;
    let offsets = || (0..LINES).map(|k| k as f64 * spacing - REACH);

    let mut length = 0.0;
    for (s, t) in offsets().flat_map(|s| offsets().map(move |t| (s, t))) {
        let start = add_scaled(add_scaled([0.0; 3], s, across), t, cross(direction, across));
        let mut chords: Vec<_> =
            scene.solids.iter().filter_map(|own| own.chord(start, direction)).collect();
        chords.sort_by(|a, b| a[0].total_cmp(&b[0]));

        let mut covered_to = f64::NEG_INFINITY;
        for [from, to] in chords {
            length += (to - from.max(covered_to)).max(0.0);
            covered_to = covered_to.max(to);
        }
    }
    length * spacing * spacing
}
