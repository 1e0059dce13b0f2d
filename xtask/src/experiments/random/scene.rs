//! A random scene in air: its bodies, planes, probes and band, but no source.

use std::fmt;

use tdie::surface::vector::{add, add_scaled, distance, dot, scale, sub};
use tdie::{Point, Problem, Wall};

use super::dice::{Dice, Rotation, Z_AXIS};
use super::shape::{self, Shape};
use super::wall::{self, Lining};

pub const SOUND_SPEED: f64 = 343.0;

/// The frequencies of a scene. A free choice: over its octaves, about four lie in each third.
const FREQUENCIES: i32 = 24;

/// The least distance of a probe or a source from the ball about a body, and from a plane.
const CLEARANCE: f64 = 0.02;

/// Where a scene's first body stands.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Setting {
    Free,
    /// Beside a second body, across a gap.
    Pair,
    /// Above a floor, across a gap.
    Hovering,
    /// On a floor, but for the rounding of its height.
    Resting,
    /// Sunk into a floor.
    Cut,
    /// At two or three planes, each of which it may cut.
    Corner,
    Room,
}

impl Setting {
    pub const ALL: &[(usize, Self)] = &[
        (1, Self::Free),
        (2, Self::Pair),
        (2, Self::Hovering),
        (1, Self::Resting),
        (1, Self::Cut),
        (2, Self::Corner),
        (3, Self::Room),
    ];
}

/// What a scene is drawn from, each with its weight.
#[derive(Clone, Copy)]
pub struct Menu {
    pub settings: &'static [(usize, Setting)],
    pub shapes: &'static [(usize, shape::Kind)],
    pub walls: &'static [(usize, wall::Kind)],
}

#[derive(Debug, Clone)]
pub struct Solid {
    shape: Shape,
    wall: wall::Kind,
    lining: Lining,
    rotation: Rotation,
    pub center: Point,
    is_room: bool,
}

#[derive(Debug, Clone, Copy)]
pub struct Floor {
    pub point: Point,
    pub normal: Point,
    pub wall: Wall,
}

#[derive(Debug, Clone)]
pub struct Scene {
    setting: Setting,
    pub solids: Vec<Solid>,
    pub planes: Vec<Floor>,
    pub probes: Vec<Point>,
    pub frequencies: Vec<f64>,
}

impl Solid {
    fn draw(
        shapes: &[(usize, shape::Kind)],
        walls: &[(usize, wall::Kind)],
        dice: &mut Dice,
    ) -> Self {
        let shape = Shape::draw(dice.pick(shapes), dice);
        let wall = dice.pick(walls);
        let rotation = if dice.chance(0.5) { dice.rotation_about(Z_AXIS) } else { dice.rotation() };

        Self {
            shape,
            wall,
            lining: Lining::draw(wall, dice),
            rotation,
            center: [0.0; 3],
            is_room: false,
        }
    }

    /// How far the body reaches from its centre along a unit vector.
    fn reach(&self, direction: Point) -> f64 {
        let axes = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], Z_AXIS];
        self.shape.reach(axes.map(|axis| dot(self.rotation.of(axis), direction)))
    }

    /// The body in a mirror at z = 0.
    pub fn mirrored(&self) -> Self {
        let [x, y, z] = self.center;
        Self {
            shape: self.shape.mirrored(),
            rotation: self.rotation.mirrored(),
            center: [x, y, -z],
            ..self.clone()
        }
    }
}

impl Scene {
    pub fn draw(menu: Menu, dice: &mut Dice) -> Self {
        let setting = dice.pick(menu.settings);
        let shapes = match setting {
            Setting::Resting => shape::Kind::SMOOTH,
            Setting::Room => shape::Kind::PLAIN,
            _ => menu.shapes,
        };
        let solids = vec![Solid::draw(shapes, menu.walls, dice)];

        let highest = if setting == Setting::Room {
            dice.within(150.0..400.0)
        } else {
            dice.within(300.0..1100.0)
        };
        let ratio = dice.within(3.0..8.0);
        let frequency = |k| highest / ratio.powf(f64::from(k) / f64::from(FREQUENCIES - 1));
        let frequencies = (0..FREQUENCIES).rev().map(frequency).collect();

        let mut scene =
            Self { setting, solids, planes: Vec::new(), probes: Vec::new(), frequencies };
        scene.add_surroundings(menu, dice);
        scene.probes = (0..4).map(|_| scene.point_in_fluid(dice)).collect();
        scene
    }

    /// Adds the planes, the room or the second body of the setting.
    fn add_surroundings(&mut self, menu: Menu, dice: &mut Dice) {
        let gap = |dice: &mut Dice| dice.log_within(0.002..0.1);

        match self.setting {
            Setting::Free => {}
            Setting::Pair => {
                let mut other = Solid::draw(shape::Kind::PLAIN, menu.walls, dice);
                let along = dice.direction();
                let apart =
                    self.solids[0].reach(along) + other.reach(scale(along, -1.0)) + gap(dice);
                other.center = scale(along, apart);
                self.solids.push(other);
            }
            Setting::Hovering => self.add_plane(2, Seat::Gap(gap(dice)), dice),
            Setting::Resting => self.add_plane(2, Seat::Gap(-dice.log_within(1e-6..1e-4)), dice),
            Setting::Cut => self.add_plane(2, Seat::Sunk(dice.within(0.1..0.5)), dice),
            Setting::Corner => {
                for axis in dice.pick(&[(1, 0), (3, 1)])..3 {
                    let seat = if dice.chance(0.6) {
                        Seat::Gap(gap(dice))
                    } else {
                        Seat::Sunk(dice.within(0.1..0.4))
                    };
                    self.add_plane(axis, seat, dice);
                }
            }
            Setting::Room => {
                let kind = dice.pick(&[(3, shape::Kind::Box), (2, shape::Kind::Ellipsoid)]);
                let sizes = if kind == shape::Kind::Box { 0.3..0.45 } else { 0.5..0.6 };
                let shape = Shape::plain(kind, dice.point(sizes));
                let any = Solid::draw(shape::Kind::SMOOTH, wall::Kind::ABSORBING, dice);
                self.solids.push(Solid { shape, rotation: Rotation::NONE, is_room: true, ..any });
            }
        }
    }

    /// Adds the plane through the origin that is normal to an `axis`, and seats the body at it.
    fn add_plane(&mut self, axis: usize, seat: Seat, dice: &mut Dice) {
        let mut normal = [0.0; 3];
        normal[axis] = 1.0;
        let wall = dice.pick(&[(4, Wall::Hard), (1, Wall::Soft)]);
        self.planes.push(Floor { point: [0.0; 3], normal, wall });

        let body = &mut self.solids[0];
        let below = body.reach(scale(normal, -1.0));
        body.center[axis] = match seat {
            Seat::Gap(gap) => below + gap,
            Seat::Sunk(share) => (1.0 - share) * below,
        };
    }

    /// A point about the first body that is clear of all walls.
    pub fn point_in_fluid(&self, dice: &mut Dice) -> Point {
        let reach = if self.is_enclosed() { 0.27 } else { 0.5 };

        loop {
            let point = add(self.solids[0].center, dice.point(-reach..reach));
            let is_outside = |body: &Solid| {
                body.is_room || distance(point, body.center) > body.shape.radius() + CLEARANCE
            };
            let is_in_front =
                |plane: &Floor| dot(sub(point, plane.point), plane.normal) > CLEARANCE;

            if self.solids.iter().all(is_outside) && self.planes.iter().all(is_in_front) {
                return point;
            }
        }
    }

    pub fn is_enclosed(&self) -> bool {
        self.setting == Setting::Room
    }

    /// The scene after a `rotation` about the origin and then a `shift`.
    pub fn moved(&self, rotation: Rotation, shift: Point) -> Self {
        let place = |point: Point| add(rotation.of(point), shift);
        let mut moved = self.clone();

        for solid in &mut moved.solids {
            solid.rotation = rotation.after(solid.rotation);
            solid.center = place(solid.center);
        }
        for plane in &mut moved.planes {
            plane.point = place(plane.point);
            plane.normal = rotation.of(plane.normal);
        }
        moved.probes = self.probes.iter().copied().map(place).collect();
        moved
    }

    /// A `point` and each of its mirror images in the planes, with their signs.
    pub fn images(&self, point: Point) -> Vec<(Point, f64)> {
        let mut images = vec![(point, 1.0)];

        for Floor { point, normal, wall } in self.planes.iter().copied() {
            let factor = if wall == Wall::Soft { -1.0 } else { 1.0 };
            for (image, sign) in images.clone() {
                let height = dot(sub(image, point), normal);
                images.push((add_scaled(image, -2.0 * height, normal), factor * sign));
            }
        }
        images
    }

    /// The bodies and the planes, with neither sources nor receivers.
    pub fn problem(&self) -> Problem {
        let mut problem = Problem::until_silent().sound_speed(SOUND_SPEED).density(1.2);

        for Solid { shape, lining, rotation, center, is_room, .. } in &self.solids {
            let placed =
                shape.obstacle().rotation(rotation.axis(), rotation.radians()).center(*center);
            let obstacle = lining.on(placed);
            problem = problem.obstacle(if *is_room { obstacle.enclosure() } else { obstacle });
        }
        for plane in &self.planes {
            problem = problem.plane(plane.point, plane.normal, plane.wall);
        }
        problem
    }
}

/// How a body stands at a plane.
#[derive(Clone, Copy)]
enum Seat {
    /// This far in front of it. A negative gap sinks the body.
    Gap(f64),
    /// Sunk by this part of the way to its centre.
    Sunk(f64),
}

impl fmt::Display for Scene {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{:?}", self.setting)?;
        for solid in &self.solids {
            write!(formatter, ", {:?} {:?}", solid.wall, solid.shape.kind)?;
        }
        write!(formatter, ", to {:.0} Hz", self.frequencies[self.frequencies.len() - 1])
    }
}
