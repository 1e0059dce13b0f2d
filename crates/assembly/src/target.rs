use surface::vector::{distance, dot, scale, unit};
use surface::{Ball, Point};

use crate::layers::{Arrival, Emitter};
use crate::{Error, Layers};

/// Delays up to this many steps keep their fraction to four digits.
const MAX_DELAY: f64 = 1e12;

/// Where a potential is taken.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Target {
    place: Place,
    jump: f64,
    damping: f64,
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Place {
    Node(usize),
    Point(Point),
    Direction { direction: Point, delay: f64 },
}

impl Target {
    fn at(place: Place) -> Self {
        Self { place, jump: 0.0, damping: 0.0 }
    }

    /// A node of the grid. The double layer there is the principal value.
    pub fn node(index: usize) -> Self {
        Self::at(Place::Node(index))
    }

    /// A point outside the bodies. With [`NearRule::Adaptive`](crate::NearRule::Adaptive) it may
    /// lie on a wall, and then gets the limit from outside.
    pub fn point(position: Point) -> Self {
        Self::at(Place::Point(position))
    }

    /// The far field, late by `delay`: the limit of r u(r x̂, t + r − `delay`).
    ///
    /// The delay must exceed x̂·y + (q + 1) Δt at every node y, so that only the past is read.
    pub fn direction(direction: Point, delay: f64) -> Self {
        Self::at(Place::Direction { direction, delay })
    }

    /// At a node, adds `share` of its own density: ½ gives the limit from outside.
    pub fn jump(self, share: f64) -> Self {
        Self { jump: share, ..self }
    }

    /// At a node, adds γ ((1 − z⁻¹)/2)^(2q + 4) of its own density, where z⁻¹ is one step back. This
    /// is γ on a sawtooth in time, and below the scheme's error on a smooth density.
    pub fn damping(self, gamma: f64) -> Self {
        Self { damping: gamma, ..self }
    }
}

/// A checked target, with lengths in steps.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Aim {
    /// For a direction, a point that way, which serves only to group it with its like.
    pub position: Point,
    pub kind: Kind,
    pub node: Option<usize>,
    pub jump: f64,
    pub damping: f64,
}

#[derive(Debug, Clone, Copy)]
pub(crate) enum Kind {
    Point,
    Direction { unit: Point, delay: f64, step: f64 },
}

impl Aim {
    pub fn all(layers: &Layers, targets: &[Target]) -> Result<Vec<Self>, Error> {
        let centre = layers.in_steps(layers.grid.extent().centre);
        let aim =
            |target| Self::new(layers, target).filter(|aim| aim.delay(centre).abs() < MAX_DELAY);
        targets.iter().enumerate().map(|(k, target)| aim(target).ok_or(Error::Target(k))).collect()
    }

    fn new(layers: &Layers, target: &Target) -> Option<Self> {
        let (nodes, step) = (layers.grid.nodes(), layers.step);
        let (position, kind, node) = match target.place {
            Place::Node(node) => {
                (layers.in_steps(nodes.get(node)?.position), Kind::Point, Some(node))
            }
            Place::Point(position) => (layers.in_steps(position), Kind::Point, None),
            Place::Direction { direction, delay } => {
                let unit = unit(direction)?;
                let latest = delay - (layers.degree.half_width() + 1) as f64 * step;
                nodes.iter().all(|node| dot(unit, node.position) < latest).then_some(())?;
                (scale(unit, 32.0), Kind::Direction { unit, delay: delay / step, step }, None)
            }
        };
        Some(Self { position, kind, node, jump: target.jump, damping: target.damping })
    }

    /// The delay from a point of the surface.
    #[inline]
    pub fn delay(&self, source: Point) -> f64 {
        match self.kind {
            Kind::Point => distance(self.position, source),
            Kind::Direction { unit, delay, .. } => delay - dot(unit, source),
        }
    }

    pub fn arrival(&self, emitter: &Emitter) -> Arrival {
        match self.kind {
            Kind::Point => emitter.at_point(self.position),
            Kind::Direction { unit, step, .. } => Arrival {
                delay: self.delay(emitter.position),
                value: step * emitter.b,
                slope: -step * (dot(emitter.dipole, unit) + emitter.a),
            },
        }
    }

    /// A ball that holds all `aims`, if their delays are distances from it.
    pub fn ball(aims: &[Self]) -> Option<Ball> {
        let are_points = aims.iter().all(|aim| !matches!(aim.kind, Kind::Direction { .. }));
        are_points.then(|| Ball::around_points(aims.iter().map(|aim| aim.position)))
    }
}
