use surface::vector::{add_scaled, distance, dot, norm, scale, sub, unit};
use surface::{Ball, Point};

use crate::layers::{Arrival, Emitter};
use crate::{Error, Layers, NearRule};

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
    Dual { node: usize, depth: f64, share: f64 },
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

    /// A node paired with the point `depth` (δ) below it: `share` (α) times the potential there at
    /// t − δ, less the principal value at the node. The depth may be up to half a step, and the point
    /// must be inside the body. It needs [`NearRule::Adaptive`].
    pub fn dual(node: usize, depth: f64, share: f64) -> Self {
        Self::at(Place::Dual { node, depth, share })
    }

    /// A point outside the bodies. With [`NearRule::Adaptive`] it may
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
    Dual(Listener),
    Direction { unit: Point, delay: f64, step: f64 },
}

/// A point at which a target hears the surface, `lateness` steps late and with a weight.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Listener {
    pub position: Point,
    pub lateness: f64,
    pub weight: f64,
}

impl Listener {
    /// The static double layer of a unit density on `emitters`.
    pub fn solid_angle(&self, emitters: &[Emitter]) -> f64 {
        let seen = |emitter: &Emitter| {
            let offset = sub(self.position, emitter.position);
            dot(emitter.dipole, offset) / (dot(offset, offset) * norm(offset))
        };
        self.weight * emitters.iter().map(seen).sum::<f64>()
    }

    #[inline(always)]
    pub fn arrival(&self, emitter: &Emitter) -> Arrival {
        let Arrival { delay, value, slope } = emitter.at_point(self.position);
        Arrival {
            delay: delay + self.lateness,
            value: self.weight * value,
            slope: self.weight * slope,
        }
    }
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
            Place::Dual { node, depth, share } => {
                let usable = depth > 0.0
                    && depth <= 0.5 * step
                    && share.is_finite()
                    && layers.rule == NearRule::Adaptive;
                let at = nodes.get(node).filter(|_| usable)?;
                let position = layers.in_steps(add_scaled(at.position, -depth, at.normal));
                let inner = Listener { position, lateness: depth / step, weight: share };
                (layers.in_steps(at.position), Kind::Dual(inner), Some(node))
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

    /// The least delay from a point of the surface.
    #[inline]
    pub fn delay(&self, source: Point) -> f64 {
        match self.kind {
            Kind::Point | Kind::Dual(_) => distance(self.position, source),
            Kind::Direction { unit, delay, .. } => delay - dot(unit, source),
        }
    }

    #[inline(always)]
    pub fn own(&self) -> Listener {
        let weight = if matches!(self.kind, Kind::Dual(_)) { -1.0 } else { 1.0 };
        Listener { position: self.position, lateness: 0.0, weight }
    }

    /// The target's own point, then any inner one. A direction has none.
    pub fn listeners(&self) -> Vec<Listener> {
        match self.kind {
            Kind::Point => vec![self.own()],
            Kind::Dual(inner) => vec![self.own(), inner],
            Kind::Direction { .. } => Vec::new(),
        }
    }

    /// Everything that an emitter sends to the target.
    pub fn arrivals(&self, emitter: &Emitter) -> [Option<Arrival>; 2] {
        match self.kind {
            Kind::Point => [Some(self.own().arrival(emitter)), None],
            Kind::Dual(inner) => [self.own(), inner].map(|ear| Some(ear.arrival(emitter))),
            Kind::Direction { unit, step, .. } => {
                let slope = -step * (dot(emitter.dipole, unit) + emitter.a);
                let delay = self.delay(emitter.position);
                [Some(Arrival { delay, value: step * emitter.b, slope }), None]
            }
        }
    }

    /// Taps of a filter beyond the spline's own. A dual's two delays differ by less than a step.
    pub fn extra_taps(&self) -> usize {
        usize::from(matches!(self.kind, Kind::Dual(_)))
    }

    /// A ball that holds all `aims`, if their delays are distances from it.
    pub fn ball(aims: &[Self]) -> Option<Ball> {
        let are_points = aims.iter().all(|aim| !matches!(aim.kind, Kind::Direction { .. }));
        are_points.then(|| Ball::around_points(aims.iter().map(|aim| aim.position)))
    }
}
