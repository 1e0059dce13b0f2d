//! Targets as the sums see them: the points or directions at which the kernel is evaluated.

use surface::vector::{add_scaled, distance, dot, norm, sub};
use surface::{Ball, Point};

use super::source::{Arrival, SourcePoint};

/// The most that the weights of a slope exceed their sum by.
///
/// Derived: they are about one over the distance to the next node, which on a graded strip falls to
/// a hundredth of a step.
const SLOPE_CANCELLATION: f64 = 100.0;

/// A [`Target`](crate::Target) that is valid on a grid, or one mirror image of it, with lengths in
/// steps. The potential of the grid's image at a target is the grid's own at the target's image.
#[derive(Debug, Clone, Copy)]
pub(crate) struct CheckedTarget {
    /// The target's place in the list of [all](CheckedTarget::all) targets and their images.
    pub index: usize,
    /// For a direction, this is a point that way, which serves only to group nearby directions.
    pub position: Point,
    pub kind: TargetKind,
    /// The node that it lies on. The mirror image of a node usually lies on none.
    pub node: Option<usize>,
    /// The node whose equation it is a term of. A mirror image has that of its original.
    pub equation_node: Option<usize>,
    /// An index into the images of the layers.
    pub image: usize,
    /// The multiple of its node's density that is added to the potential, before any negation.
    pub jump: f64,
    pub is_confined: bool,
    pub is_inner_limit: bool,
    /// What is taken off the delays to a point.
    pub advance: f64,
}

/// The derivative of the potential at a target's position.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Slope {
    /// The unit vector along which it is taken.
    pub direction: Point,
    /// The distance to each point of the centred difference that stands in for it, wherever only
    /// [receivers](CheckedTarget::receivers) will do.
    pub offset: f64,
}

impl Slope {
    /// The two terms of the difference about a `position`.
    fn receivers(self, position: Point) -> [Receiver; 2] {
        [self.offset, -self.offset].map(|offset| Receiver {
            position: add_scaled(position, offset, self.direction),
            extra_delay: 0.0,
            weight: 0.5 / offset,
        })
    }
}

#[derive(Debug, Clone, Copy)]
pub(crate) enum TargetKind {
    Point,
    /// A node paired with this point behind it.
    Dual(Receiver),
    Slope(Slope),
    /// The far field along a `unit` vector, late by `delay` steps whose length is `step`.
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

    #[inline]
    fn arrival(&self, source: &SourcePoint) -> Arrival {
        let Arrival { delay, value, slope } = source.at_point(self.position);
        Arrival {
            delay: delay + self.extra_delay,
            value: self.weight * value,
            slope: self.weight * slope,
        }
    }
}

impl CheckedTarget {
    #[inline(always)]
    pub fn is_dual(&self) -> bool {
        matches!(self.kind, TargetKind::Dual(_))
    }

    pub fn is_direction(&self) -> bool {
        matches!(self.kind, TargetKind::Direction { .. })
    }

    /// The direction of the derivative, if the target is a slope.
    #[inline(always)]
    pub fn slope_direction(&self) -> Option<Point> {
        match self.kind {
            TargetKind::Slope(slope) => Some(slope.direction),
            _ => None,
        }
    }

    /// The index of the target's spline among the two delay lines of the layers.
    #[inline]
    pub fn line(&self) -> usize {
        if self.is_confined { 1 } else { 0 }
    }

    /// The least delay from a point of the surface.
    #[inline]
    pub fn delay(&self, source: Point) -> f64 {
        match self.kind {
            TargetKind::Point | TargetKind::Dual(_) | TargetKind::Slope(_) => {
                distance(self.position, source) - self.advance
            }
            TargetKind::Direction { unit, delay, .. } => delay - dot(unit, source),
        }
    }

    /// The term at the target's own position. A dual target subtracts it.
    #[inline(always)]
    pub fn own(&self) -> Receiver {
        let weight = if self.is_dual() { -1.0 } else { 1.0 };
        Receiver { position: self.position, extra_delay: -self.advance, weight }
    }

    /// The target's own point and then any inner one, or the two of a slope's difference. A
    /// direction has none.
    pub fn receivers(&self) -> Vec<Receiver> {
        match self.kind {
            TargetKind::Point => vec![self.own()],
            TargetKind::Dual(inner) => vec![self.own(), inner],
            TargetKind::Slope(slope) => slope.receivers(self.position).into(),
            TargetKind::Direction { .. } => Vec::new(),
        }
    }

    /// The points at which the near rules take the potential, or its slope.
    pub fn near_receivers(&self) -> Vec<Receiver> {
        match self.kind {
            TargetKind::Slope(_) => vec![self.own()],
            _ => self.receivers(),
        }
    }

    /// The contribution of a source at each of the target's receivers, or in its direction.
    pub fn arrivals(&self, source: &SourcePoint) -> [Option<Arrival>; 2] {
        match self.kind {
            TargetKind::Point => [Some(self.own().arrival(source)), None],
            TargetKind::Dual(inner) => {
                [Some(self.own().arrival(source)), Some(inner.arrival(source))]
            }
            TargetKind::Slope(slope) => {
                slope.receivers(self.position).map(|receiver| Some(receiver.arrival(source)))
            }
            TargetKind::Direction { unit, step, .. } => {
                // This is the limit of r times the kernel, in which the term n·d/r² vanishes.
                let arrival = Arrival {
                    delay: self.delay(source.position),
                    value: step * source.b,
                    slope: -step * (dot(source.dipole, unit) + source.a),
                };
                [Some(arrival), None]
            }
        }
    }

    /// The taps that a pair needs beyond the spline's own. A dual target's two delays differ by
    /// less than a step, so one more tap holds both.
    pub fn extra_taps(&self) -> usize {
        if self.is_dual() { 1 } else { 0 }
    }

    /// The factor by which the target magnifies errors, which is at least 1.
    ///
    /// In a thin body the two terms of a dual target nearly cancel. Each is about ½ of the density,
    /// and what remains of them is about δ/Δt + |1 − α| of it.
    pub fn cancellation(&self) -> f64 {
        match self.kind {
            TargetKind::Dual(inner) => {
                let remainder = inner.extra_delay + (1.0 - inner.weight).abs();
                (0.5 / remainder).max(1.0)
            }
            TargetKind::Slope(_) => SLOPE_CANCELLATION,
            TargetKind::Point | TargetKind::Direction { .. } => 1.0,
        }
    }

    /// A ball that holds all `targets`, if their delays are plain distances.
    pub fn ball(targets: &[Self]) -> Option<Ball> {
        if targets.iter().any(|target| target.advance != 0.0 || target.is_direction()) {
            return None;
        }
        Some(Ball::around_points(targets.iter().map(|target| target.position)))
    }
}
