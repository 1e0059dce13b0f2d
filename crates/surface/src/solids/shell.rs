//! One connected component of a body's surface, in patches flat enough for geometric tests.

use std::collections::BTreeMap;

use quadrature::{Order, Sample};

use crate::vector::{add, add_scaled, are_opposite, bounds, distance, is_finite, scale};
use crate::{Ball, Body, Chart, Error, Image, Patch, Point, Sizing, Tiling};

/// One connected surface.
#[derive(Debug, Clone)]
pub(crate) struct Shell {
    pub body: usize,
    pub facets: Vec<Facet>,
    pub bounds: [Point; 2],
    pub area: f64,
    /// The shell and its images, which are closed together.
    pub images: Vec<Image>,
    pub is_enclosure: bool,
    /// The box around those.
    closed_bounds: [Point; 2],
}

/// A gently curved patch, and the point dipole that approximates its solid angle at a distance.
#[derive(Debug, Clone)]
pub(crate) struct Facet {
    pub patch: Patch,
    pub ball: Ball,
    pub centroid: Point,
    pub area_vector: Point,
}

impl Shell {
    /// The shells of `body`, whose index among the bodies is `index`.
    pub fn all(index: usize, body: &Body) -> Result<Vec<Self>, Error> {
        let tiling = Tiling::new(body, &Sizing::new(Order::LOWEST).turn(0.61))?;
        let mut shells: BTreeMap<usize, Self> = BTreeMap::new();
        for patch in tiling.patches {
            let shell = shells.entry(body.shell(patch.chart())).or_insert_with(|| Self {
                body: index,
                facets: Vec::new(),
                bounds: [patch.point(patch.shape().centre()); 2],
                area: 0.0,
                images: Image::all(body.planes_met().iter().map(|&plane| (plane, 1.0))),
                is_enclosure: body.is_enclosure(),
                closed_bounds: [[0.0; 3]; 2],
            });
            shell.add(patch)?;
        }
        for shell in shells.values_mut() {
            let corners = (0..8).map(|k| [0, 1, 2].map(|axis| shell.bounds[(k >> axis) & 1][axis]));
            shell.closed_bounds = bounds(
                corners.flat_map(|at| shell.images.iter().map(move |image| image.point(at))),
            );
        }
        Ok(shells.into_values().collect())
    }

    fn add(&mut self, patch: Patch) -> Result<(), Error> {
        let ball = patch.ball();
        let (mut area, mut moment, mut area_vector) = (0.0, [0.0; 3], [0.0; 3]);
        for node in patch.rough_nodes() {
            if !is_finite(add(node.position, node.normal)) {
                return Err(Error::Degenerate(ball.centre));
            }
            area += node.weight;
            moment = add_scaled(moment, node.weight, node.position);
            area_vector = add_scaled(area_vector, node.weight, node.normal);
            self.bounds = bounds([node.position].into_iter().chain(self.bounds));
        }
        let corners = patch.shape().corners().iter().map(|&corner| patch.point(corner));
        self.bounds = bounds(corners.chain(self.bounds));
        self.area += area;
        self.facets.push(Facet { patch, ball, centroid: scale(moment, 1.0 / area), area_vector });
        Ok(())
    }

    /// A point where the surface turns inside out, as a ring does whose tube crosses its axis.
    /// Facets bend gently, so only there does one hold opposite normals.
    pub fn pinch(&self, body: &Body) -> Option<Point> {
        let reverses = |patch: &Patch| {
            let centre = patch.shape().centre();
            let normal = |at| patch.node(Sample { at, weight: 1.0 }).normal;
            // Sample just outside the patch, since the reversal may lie on its boundary. On a chart
            // that is not periodic, stay inside: its boundary may be a pole of the map.
            let reach = if body.charts()[patch.chart()] == Chart::Periodic { 1.001 } else { 0.999 };
            let towards = |to: &[f64; 2]| [0, 1].map(|k| centre[k] + reach * (to[k] - centre[k]));
            let mut corners = patch.shape().corners().iter().map(towards);
            let middle = normal(centre);
            corners.any(|at| are_opposite(normal(at), middle))
        };
        self.facets.iter().find(|facet| reverses(&facet.patch)).map(|facet| facet.ball.centre)
    }

    /// The diagonal of the bounding box.
    pub fn size(&self) -> f64 {
        distance(self.bounds[0], self.bounds[1])
    }

    /// A ball around the bounding box and the margin of [`Shell::is_near`].
    pub fn ball(&self) -> Ball {
        let [low, high] = self.closed_bounds;
        Ball { centre: scale(add(low, high), 0.5), radius: 0.54 * distance(low, high) }
    }

    /// Whether a box comes close to the one around this shell.
    pub fn is_near(&self, [low, high]: [Point; 2]) -> bool {
        let (margin, own) = (0.02 * self.size(), self.closed_bounds);
        (0..3).all(|k| low[k] < own[1][k] + margin && high[k] > own[0][k] - margin)
    }
}
