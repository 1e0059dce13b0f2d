//! The keys at the top of a scene, and those of its fluid and its planes.

use serde_json::{Value as Json, json};
use tdie_solver::Wall;

use super::obstacle::Obstacle;
use super::output::Output;
use super::solver::{Solver, Time};
use super::source::Source;
use crate::scene::item::Item;
use crate::scene::kinds::*;
use crate::units::Units;

/// The only version of the scene format so far.
pub const VERSION: i32 = 1;

table! {
    /// A whole scene.
    pub struct Scene {
        /// The version of the scene format.
        #[expect(dead_code, reason = "it is checked before the keys, which it may change")]
        version: Version = "1",
        /// The fluid.
        medium: FluidOrMedium = "{}",
        /// The bodies, each in an [[obstacle]] table.
        obstacle: Tables<At<Obstacle>>,
        /// Infinite planes that bound the fluid, each in a [[plane]] table.
        plane: List<At<Plane>>,
        /// The waves, each in a [[source]] table.
        source: Tables<At<Source>>,
        /// The span of the run.
        time: Time = "{}",
        /// The discretisation.
        solver: Solver = "{}",
        /// What is recorded.
        output: Output = "{}",
    }
}

table! {
    /// The properties of the fluid.
    pub struct Medium {
        /// The speed of sound.
        sound_speed: At<Positive> = "1",
        /// The density of the fluid, for walls that move.
        density: Positive = "1",
        /// Declares metres, seconds and pascals.
        units: Option<OneOf<Units>>,
    }
}

impl Choice for Units {
    const NAMED: &'static [(&'static str, Self)] = &[("si", Self::Si)];
}

table! {
    /// An infinite plane that bounds the fluid.
    pub struct Plane {
        /// A point of the plane.
        point: Vector = "[0, 0, 0]",
        /// The direction from the plane into the fluid.
        normal: Vector,
        /// The kind of wall.
        boundary: OneOf<Wall> = "'hard'",
        /// Whether the scene goes on behind the plane as its mirror image.
        mirror: Flag = "false",
    }
}

impl Choice for Wall {
    const NAMED: &'static [(&'static str, Self)] = &[("hard", Self::Hard), ("soft", Self::Soft)];
}

/// A fluid that has a name, as the TOML of its [`Medium`] at 20 °C and one atmosphere.
#[derive(Debug, Clone, Copy)]
struct Fluid(&'static str);

impl Choice for Fluid {
    const NAMED: &'static [(&'static str, Self)] = &[
        ("air", Self("{ sound_speed = 343, density = 1.2, units = 'si' }")),
        ("water", Self("{ sound_speed = 1482, density = 998, units = 'si' }")),
    ];
}

/// The kind of `medium`: a table, or the name of a fluid, which is replaced by its table.
pub struct FluidOrMedium;

impl Kind for FluidOrMedium {
    type Value = Medium;

    fn read(item: &mut Item, key: &str) -> Result<Medium, Diagnostic> {
        if !item.is_table() {
            let Fluid(properties) = OneOf::<Fluid>::read(item, key)?;
            item.value = Item::literal(properties).value;
        }
        Medium::read(item, key)
    }

    fn schema() -> Json {
        OrTable::<OneOf<Fluid>, Medium>::schema()
    }
}

/// The kind of `version`.
pub struct Version;

impl Kind for Version {
    type Value = i32;

    fn read(item: &mut Item, key: &str) -> Result<i32, Diagnostic> {
        Integer::read(item, key)
    }

    fn schema() -> Json {
        json!({ "enum": [VERSION] })
    }
}
