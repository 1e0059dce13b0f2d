//! Targets checked against a grid, as the points or directions at which the kernel is evaluated.

use surface::vector::{add_scaled, distance, dot, norm, scale, sub, unit};
use surface::{Ball, Image, Point};

use super::causality::Causality;
use super::source::{Arrival, SourcePoint};
use super::target::{Place, Target};
use crate::limits::MAX_DELAY;
use crate::{Error, Layers, NearRule};

/// A [`Target`] that is valid on a grid, with lengths in steps.
#[derive(Debug, Clone, Copy)]
pub(crate) struct CheckedTarget {
    /// For a direction, a point that way, which serves only to group nearby directions.
    pub position: Point,
    pub kind: TargetKind,
    /// The node that it lies on.
    pub node: Option<usize>,
    /// The node whose equation it is a term of. That differs for a mirror image.
    pub row: Option<usize>,
    /// An index into the images of the layers. The potential of the grid's image is that at the target's.
    pub image: usize,
    pub jump: f64,
    pub damping: f64,
    pub is_confined: bool,
    pub is_inner_limit: bool,
    /// What is taken off the delays to a point.
    pub advance: f64,
}

#[derive(Debug, Clone, Copy)]
pub(crate) enum TargetKind {
    Point,
    /// A node paired with this point inside the body.
    Dual(Receiver),
    Direction {
        unit: Point,
        delay: f64,
        step: f64,
    },
}

/// One term of a target: `weight` times the potential at `position`, `extra_delay` steps earlier.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Receiver {
    pub position: Point,
    pub extra_delay: f64,
    pub weight: f64,
}

impl Receiver {
    /// The static double layer of a unit density on `sources`.
    pub fn solid_angle(&self, sources: &[SourcePoint]) -> f64 {
        let subtended = |source: &SourcePoint| {
            let offset = sub(self.position, source.position);
            dot(source.dipole, offset) / (dot(offset, offset) * norm(offset))
        };
        self.weight * sources.iter().map(subtended).sum::<f64>()
    }

    #[inline(always)]
    pub fn arrival(&self, source: &SourcePoint) -> Arrival {
        let Arrival { delay, value, slope } = source.at_point(self.position);
        Arrival {
            delay: delay + self.extra_delay,
            value: self.weight * value,
            slope: self.weight * slope,
        }
    }
}

impl CheckedTarget {
    /// The `targets`, and then all of them again for each further image.
    pub fn all(
        layers: &Layers,
        targets: &[Target],
        causality: Causality,
    ) -> Result<Vec<Self>, Error> {
        if layers.images.len() > 1 && layers.rule != NearRule::Adaptive {
            return Err(Error::Mirrored);
        }
        let centre = layers.in_steps(layers.grid.extent().centre);
        let check = |image: usize, (k, target)| {
            Self::new(layers, target, image, causality)
                .filter(|target| target.delay(centre).abs() < MAX_DELAY)
                .ok_or(Error::Target(k))
        };
        let images = 0..layers.images.len();
        images
            .flat_map(|image| targets.iter().enumerate().map(move |target| check(image, target)))
            .collect()
    }

    /// The same point after one more reflection.
    pub fn mirrored(&self, layers: &Layers, image: &Image) -> Self {
        Self { position: layers.in_steps(image.point(scale(self.position, layers.step))), ..*self }
    }

    fn new(layers: &Layers, target: &Target, image: usize, causality: Causality) -> Option<Self> {
        let (nodes, step, mirror) = (layers.grid.nodes(), layers.step, &layers.images[image]);
        let place = |point: Point| layers.in_steps(mirror.point(point));
        let (position, kind, row) = match target.place {
            Place::Node(node) => (place(nodes.get(node)?.position), TargetKind::Point, Some(node)),
            Place::Dual { node, depth, factor } => {
                let usable = depth > 0.0
                    && depth <= 0.5 * step
                    && factor.is_finite()
                    && layers.rule == NearRule::Adaptive;
                let at = nodes.get(node).filter(|_| usable)?;
                let position = place(add_scaled(at.position, -depth, at.normal));
                let inner = Receiver { position, extra_delay: depth / step, weight: factor };
                (place(at.position), TargetKind::Dual(inner), Some(node))
            }
            Place::Point { position, advance } => {
                let position = mirror.point(position);
                let least = advance + (layers.degree.half_width() + 1) as f64 * step;
                let is_past = || nodes.iter().all(|node| distance(node.position, position) > least);
                (advance == 0.0 || advance > 0.0 && is_past()).then_some(())?;
                (layers.in_steps(position), TargetKind::Point, None)
            }
            Place::InnerLimit(position) => {
                (layers.rule == NearRule::Adaptive).then_some(())?;
                (place(position), TargetKind::Point, None)
            }
            Place::Direction { direction, delay } => {
                let given = unit(direction)?;
                let (unit, delay) =
                    (mirror.vector(given), delay - dot(given, mirror.point([0.0; 3])));
                let latest = delay - (layers.degree.half_width() + 1) as f64 * step;
                nodes.iter().all(|node| dot(unit, node.position) < latest).then_some(())?;
                (scale(unit, 32.0), TargetKind::Direction { unit, delay: delay / step, step }, None)
            }
        };
        // Only a node of a wall that lies in a plane is its own image.
        let node = row.filter(|&row| {
            let flush = || layers.grid.patches()[layers.grid.patch_of(row)].body().flush_plane();
            image == 0 || flush().is_some_and(|plane| image == 1 << plane)
        });
        let position = node.map_or(position, |node| layers.in_steps(nodes[node].position));
        let is_confined = target.is_confined && row.is_some() && causality == Causality::Causal;
        let advance =
            if let Place::Point { advance, .. } = target.place { advance / step } else { 0.0 };
        let (jump, damping) = if image == 0 { (target.jump, target.damping) } else { (0.0, 0.0) };
        let is_inner_limit = matches!(target.place, Place::InnerLimit(_));
        Some(Self {
            position,
            kind,
            node,
            row,
            image,
            jump,
            damping,
            is_confined,
            is_inner_limit,
            advance,
        })
    }

    /// Its index among the two delay lines of the layers.
    #[inline]
    pub fn line(&self) -> usize {
        usize::from(self.is_confined)
    }

    /// The least delay from a point of the surface.
    #[inline]
    pub fn delay(&self, source: Point) -> f64 {
        match self.kind {
            TargetKind::Point | TargetKind::Dual(_) => {
                distance(self.position, source) - self.advance
            }
            TargetKind::Direction { unit, delay, .. } => delay - dot(unit, source),
        }
    }

    #[inline(always)]
    pub fn own(&self) -> Receiver {
        let weight = if matches!(self.kind, TargetKind::Dual(_)) { -1.0 } else { 1.0 };
        Receiver { position: self.position, extra_delay: -self.advance, weight }
    }

    /// The target's own point, then any inner one that has a weight. A direction has none.
    pub fn receivers(&self) -> Vec<Receiver> {
        match self.kind {
            TargetKind::Dual(inner) if inner.weight != 0.0 => vec![self.own(), inner],
            TargetKind::Dual(_) | TargetKind::Point => vec![self.own()],
            TargetKind::Direction { .. } => Vec::new(),
        }
    }

    /// The contribution of a source at each of the target's receivers, or in its direction.
    pub fn arrivals(&self, source: &SourcePoint) -> [Option<Arrival>; 2] {
        match self.kind {
            TargetKind::Point => [Some(self.own().arrival(source)), None],
            TargetKind::Dual(inner) => [self.own(), inner].map(|point| Some(point.arrival(source))),
            TargetKind::Direction { unit, step, .. } => {
                let slope = -step * (dot(source.dipole, unit) + source.a);
                let delay = self.delay(source.position);
                [Some(Arrival { delay, value: step * source.b, slope }), None]
            }
        }
    }

    /// Taps of a filter beyond the spline's own. A dual's two delays differ by less than a step.
    pub fn extra_taps(&self) -> usize {
        usize::from(matches!(self.kind, TargetKind::Dual(_)))
    }

    /// The factor by which it magnifies errors. The two terms of a thin body's equation nearly cancel.
    pub fn cancellation(&self) -> f64 {
        let TargetKind::Dual(inner) = self.kind else { return 1.0 };
        (0.5 / (inner.extra_delay + (1.0 - inner.weight).abs())).max(1.0)
    }

    /// A ball that holds all `targets`, if their delays are distances from it.
    pub fn ball(targets: &[Self]) -> Option<Ball> {
        let is_plain = |target: &Self| {
            target.advance == 0.0 && !matches!(target.kind, TargetKind::Direction { .. })
        };
        let are_points = targets.iter().all(is_plain);
        are_points.then(|| Ball::around_points(targets.iter().map(|target| target.position)))
    }
}
