//! The lengths over which the density varies about one body, other than the wavelength.

use std::collections::BTreeMap;
use std::f64::consts::TAU;

use surface::mesh::Surroundings;
use surface::{Ball, Body, Order, Patch, Tiling};

use crate::discrete::ErrorModel;
use crate::model::{DrivenWalls, Model};
use crate::problem::Source;

/// A probe on an edge counts as this far from it, over the field's scale.
///
/// Free choice: it bounds the layers of a grading, which would otherwise never end.
const NEAREST_PROBE: f64 = 1e-4;

/// The least width of a patch, over the distance to a feature that it resolves.
///
/// Free choice: at low orders and many digits, the error model alone would ask for countless nodes.
const LEAST_WIDTH: f64 = 0.5;

/// A gap counts as at least this wide, over the radius of its walls.
///
/// Free choice: it bounds the patches about a point of contact.
const NARROWEST_GAP: f64 = 0.02;

/// How far a patch's typical point lies inside its ball, over the ball's radius.
///
/// Free choice: halfway. At zero, a large patch would be split for a source that is far from it.
const TYPICAL_DEPTH: f64 = 0.5;

/// The least gap of a ball that reaches another body, over the gap at its centre.
///
/// Free choice: such a ball says nothing of the gap, so a part of the one at its centre stands in.
const LEAST_GAP_SHARE: f64 = 0.2;

/// What lies near one body: point sources, moving parts, probes and other bodies.
pub(super) struct Features<'a> {
    model: &'a Model,
    body: usize,
    /// For each monopole, the ball about it that just reaches the body's wall.
    pub monopoles: Vec<Ball>,
    /// The ball around each part of the body that moves. Beyond it, the part acts as a monopole.
    moving_parts: Vec<Ball>,
    /// The field's scale: the body's radius, or the wavelength over 2π if that is less.
    pub scale: f64,
}

impl<'a> Features<'a> {
    pub fn new(model: &'a Model, body: usize) -> Self {
        let geometry = &model.geometry;
        let positions = model.sources.list.iter().filter_map(Source::monopole);
        let monopoles = positions
            .map(|position| geometry.local(position))
            .map(|centre| Ball { centre, radius: geometry.solids.distance(centre, body) })
            .collect();

        Self {
            model,
            body,
            monopoles,
            moving_parts: Vec::new(),
            scale: geometry.radius(body).min(1.0 / model.wavenumber_at(body)),
        }
    }

    /// The features with the moving parts of the `stand_in` that is tiled in place of the body.
    pub fn with_moving_parts(self, stand_in: &Body) -> Self {
        let mut charts: BTreeMap<_, _> =
            self.parts_that_move().map(|part| (part, vec![])).collect();
        for (index, chart) in stand_in.charts().iter().enumerate() {
            for part in stand_in.surface().parts_of(index) {
                charts.entry(part).and_modify(|own| own.push((index, chart.cell())));
            }
        }

        let wetted = charts.into_values().filter(|own| !own.is_empty());
        let tilings = wetted.filter_map(|own| Tiling::from_cells(stand_in, own));
        let around = |own: Tiling| Ball::around(own.patches().iter().map(Patch::ball));
        Self { moving_parts: tilings.map(around).collect(), ..self }
    }

    /// The spacing that resolves the sources and the other bodies near a patch's `ball`.
    pub fn spacing(&self, ball: &Ball, order: Order, error: f64) -> f64 {
        let geometry = &self.model.geometry;
        let phase = |error: f64| {
            ErrorModel::for_features(order).phase(error).max(LEAST_WIDTH / order.get() as f64)
        };

        let to_monopoles = least_distance(&self.monopoles, ball, TYPICAL_DEPTH);
        let to_parts = least_distance(&self.moving_parts, ball, TYPICAL_DEPTH);
        let for_sources = phase(error) * to_monopoles.min(to_parts);
        let Some((other, gap)) = geometry.gap(self.body, ball.centre) else { return for_sources };

        // Across a narrow gap g to a wall of radius R, the field changes over the root of 2gR.
        // Across a wide one it changes over g, and by at most R/g of itself.
        let radius = geometry.radius(other).min(geometry.radius(self.body));
        let length = (2.0 * radius * gap.max(NARROWEST_GAP * radius)).sqrt().max(gap);
        let faintness = (gap / geometry.radius(other)).max(1.0);

        for_sources.min(phase(error * faintness) * length)
    }

    /// The spacing that resolves a field which varies over the body's own size.
    pub fn spacing_for_size(&self, order: Order, error: f64) -> f64 {
        ErrorModel::for_features(order).phase(error) * self.model.geometry.radius(self.body)
    }

    /// The length that the error of an edge in this `ball` scales with.
    ///
    /// That error is the product of two singular fields: the sources', and the one that the probes
    /// would send out. So the length is the geometric mean of theirs.
    pub fn edge_scale(&self, ball: &Ball) -> f64 {
        let root_of_scale = |points: &[Ball]| {
            least_distance(points, ball, 0.0).clamp(NEAREST_PROBE * self.scale, self.scale).sqrt()
        };

        root_of_scale(&self.monopoles) * root_of_scale(&self.model.near_probes)
    }

    /// The shortest length on which the field varies anywhere on the body: its scale, or the
    /// distance to a point source or a probe.
    pub fn shortest_length(&self) -> f64 {
        self.nearest_point().min(self.scale)
    }

    /// Whether all point sources and probes lie beyond a wavelength, or as far beyond a small body.
    pub fn is_heard_from_afar(&self) -> bool {
        self.nearest_point() > TAU * self.scale
    }

    /// The distance from the body to the nearest point source or probe.
    fn nearest_point(&self) -> f64 {
        let solids = &self.model.geometry.solids;
        let points = self.monopoles.iter().chain(&self.model.near_probes);

        points.map(|point| solids.distance(point.centre, self.body)).fold(f64::INFINITY, f64::min)
    }

    /// The lengths that a change of the wall's shape in this `ball` must be small against.
    pub fn surroundings(&self, ball: &Ball) -> Surroundings {
        let gap = match self.model.geometry.gap(self.body, ball.centre) {
            Some((_, gap)) => (gap - ball.radius).max(LEAST_GAP_SHARE * gap),
            None => f64::INFINITY,
        };
        let to_feature = least_distance(&self.monopoles, ball, 0.0).min(gap);
        let to_probe = least_distance(&self.model.near_probes, ball, 0.0);

        Surroundings::new(to_feature.min(self.scale), to_feature.min(to_probe))
    }

    /// The parts at whose rims the boundary condition or its data jump.
    pub fn parts_with_rims(&self) -> Vec<usize> {
        self.parts_that_move().chain(self.model.boundaries.parts_of(self.body)).collect()
    }

    fn parts_that_move(&self) -> impl Iterator<Item = usize> {
        let moving_part = |source: &Source| match source.driven_walls(&self.model.geometry) {
            DrivenWalls::Moving { body, part } if body == self.body => part,
            _ => None,
        };
        self.model.sources.list.iter().filter_map(moving_part)
    }
}

/// About the least distance from a patch to the centres of `points`, whose balls reach its body.
///
/// The patch is taken to lie inside its `ball` by the fraction `depth` of the radius.
fn least_distance(points: &[Ball], ball: &Ball, depth: f64) -> f64 {
    let range = |point: &Ball| (ball.gap(point.centre) + depth * ball.radius).max(point.radius);
    points.iter().map(range).fold(f64::INFINITY, f64::min)
}
