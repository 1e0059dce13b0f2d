//! A repaired mesh as a surface, with one chart for each facet.

use quadrature::Shape;

use super::Repair;
use super::facet::Facet;
use crate::{Chart, Frame, Parameter, Point, Surface};

/// Closed shells of flat or curved facets, each oriented outward. Each facet is a chart.
#[derive(Debug, Clone)]
pub struct Mesh {
    pub(super) facets: Vec<Facet>,
    pub(super) repairs: Vec<Repair>,
    pub(super) parts: Vec<String>,
}

impl Mesh {
    /// What was mended to make the mesh a proper surface.
    pub fn repairs(&self) -> &[Repair] {
        &self.repairs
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
        self.facets[chart].shell
    }

    fn has_edges(&self) -> bool {
        true
    }

    fn parts(&self) -> Vec<String> {
        self.parts.clone()
    }

    fn is_in_part(&self, chart: usize, part: usize) -> bool {
        self.facets[chart].parts.contains(&part)
    }

    fn frame(&self, at: Parameter) -> Frame {
        self.facets[at.chart].frame([at.u, at.v])
    }
}
