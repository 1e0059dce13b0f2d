//! A random scene in air: its bodies, planes, probes and band, but no source.

use std::fmt;

use tdie::surface::vector::{add, add_scaled, cross, distance, dot, scale, sub};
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
    /// Touching one or two further bodies, or overlapping them.
    Joined,
    /// The same, and sunk into a floor.
    JoinedOnFloor,
    /// On the floor of a room, or sunk into it.
    Furnished,
    /// Behind a hard floor, as a recess.
    Recessed,
}

impl Setting {
    pub const SEPARATE: &[(usize, Self)] = &[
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

    /// Between which multiples of a unit `direction` from `start` a line lies in a plain body.
    pub fn chord(&self, start: Point, direction: Point) -> Option<[f64; 2]> {
        let axes = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], Z_AXIS].map(|axis| self.rotation.of(axis));
        let own = |vector: Point| axes.map(|axis| dot(axis, vector));
        self.shape.chord(own(sub(start, self.center)), own(direction))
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

        let highest = if matches!(setting, Setting::Room | Setting::Furnished) {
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
            Setting::Joined => self.add_neighbours(menu, dice),
            Setting::JoinedOnFloor => {
                self.add_plane(2, Seat::Sunk(dice.within(0.0..0.4)), dice);
                self.add_neighbours(menu, dice);
            }
            Setting::Furnished => self.add_room_around(dice),
            Setting::Recessed => {
                self.solids[0].rotation = dice.rotation_about(Z_AXIS);
                self.planes.push(Floor { point: [0.0; 3], normal: Z_AXIS, wall: Wall::Hard });
            }
        }
    }

    /// Adds bodies that touch the first, or overlap it.
    fn add_neighbours(&mut self, menu: Menu, dice: &mut Dice) {
        for _ in 0..dice.pick(&[(2, 1), (1, 2)]) {
            let first = &self.solids[0];
            let mut other = Solid::draw(shape::Kind::PLAIN, menu.walls, dice);

            // Bodies that are turned alike touch face to face, if they have faces.
            let touches = dice.chance(0.5);
            let mut along = dice.direction();
            if touches {
                other.rotation = first.rotation;
                along = first.rotation.of(dice.pick(&[(1, [1.0, 0.0, 0.0]), (1, Z_AXIS)]));
            }
            if along[2] < 0.0 {
                along = scale(along, -1.0);
            }

            let reach = first.reach(along) + other.reach(scale(along, -1.0));
            let apart =
                if touches { reach + contact_gap(dice) } else { reach * dice.within(0.3..0.9) };
            let aside =
                if dice.chance(0.5) { cross(along, dice.point(-0.03..0.03)) } else { [0.0; 3] };
            other.center = add(add_scaled(first.center, apart, along), aside);

            if dice.chance(0.3) {
                other.center = other.center.map(|x| (1e5 * x).round() / 1e5);
            }
            self.solids.push(other);
        }
    }

    /// Adds a room in whose floor the body stands.
    fn add_room_around(&mut self, dice: &mut Dice) {
        let shape = Shape::plain(shape::Kind::Box, dice.point(0.3..0.45));
        let below = self.solids[0].reach(scale(Z_AXIS, -1.0));
        let floor = if dice.chance(0.5) {
            below + contact_gap(dice)
        } else {
            below * dice.within(0.4..0.9)
        };

        let center = [0.0, 0.0, shape.half_size[2] - floor];
        let any = Solid::draw(shape::Kind::SMOOTH, wall::Kind::ABSORBING, dice);
        self.solids.push(Solid { shape, center, rotation: Rotation::NONE, is_room: true, ..any });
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
                if body.is_room {
                    point[2] > body.center[2] - body.shape.half_size[2] + CLEARANCE
                } else {
                    distance(point, body.center) > body.shape.radius() + CLEARANCE
                }
            };
            let is_in_front =
                |plane: &Floor| dot(sub(point, plane.point), plane.normal) > CLEARANCE;

            if self.solids.iter().all(is_outside) && self.planes.iter().all(is_in_front) {
                return point;
            }
        }
    }

    pub fn is_enclosed(&self) -> bool {
        self.solids.iter().any(|solid| solid.is_room)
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

/// The gap between bodies that are meant to touch: none, or a slight one of either sign.
fn contact_gap(dice: &mut Dice) -> f64 {
    dice.pick(&[(1, 0.0), (1, 1.0), (1, -1.0)]) * dice.log_within(1e-8..1e-4)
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
