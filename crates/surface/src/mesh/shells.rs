//! A repaired mesh as a surface, with one chart for each facet.

use quadrature::Shape;

use super::Repair;
use super::facet::Facet;
use super::parts::Parts;
use crate::geometry::Seams;
use crate::{Chart, Frame, Parameter, Point, Surface};

/// Closed shells of flat or curved facets, each oriented outward. Each facet is a chart.
#[derive(Debug, Clone)]
pub struct Mesh {
    pub(super) facets: Vec<Facet>,
    pub(super) repairs: Vec<Repair>,
    pub(super) parts: Parts,
}

impl Mesh {
    /// What was mended to make the mesh a proper surface.
    pub fn repairs(&self) -> &[Repair] {
        &self.repairs
    }

    /// An upper estimate of the bytes that the mesh takes, together with its checks as a
    /// [`Body`](crate::Body) and in [`Solids`](crate::Solids) and its coarsest tiling.
    pub fn footprint(&self) -> u64 {
        self.facets.iter().map(|facet| facet.footprint() as u64).sum()
    }
}

impl Surface for Mesh {
    fn point(&self, at: Parameter) -> Point {
        self.facets[at.chart].point([at.u, at.v])
    }

    fn charts(&self) -> Vec<Chart> {
        let chart = |facet: &Facet| match facet.shape {
            Shape::Square => Chart::Square,
            Shape::Triangle => Chart::Triangle,
        };
        self.facets.iter().map(chart).collect()
    }

    fn shell(&self, chart: usize) -> usize {
        self.facets[chart].shell as usize
    }

    fn has_edges(&self) -> bool {
        Seams::new(self, 1.0).has_edges()
    }

    fn parts(&self) -> Vec<String> {
        self.parts.names.clone()
    }

    fn is_in_part(&self, chart: usize, part: usize) -> bool {
        self.parts.contains(self.facets[chart].parts, part)
    }

    fn frame(&self, at: Parameter) -> Frame {
        self.facets[at.chart].frame([at.u, at.v])
    }
}
