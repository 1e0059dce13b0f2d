//! A repaired mesh as a surface, with one chart for each facet.

use std::sync::Arc;

use quadrature::Shape;

use super::facet::Facet;
use super::parts::{PartSet, Parts};
use super::{Mend, Repair};
use crate::geometry::Seams;
use crate::vector::distance;
use crate::{Chart, Frame, Parameter, Point, Role, Side, Surface};

/// Closed shells of flat or curved facets, each oriented outward. Each facet is a chart.
#[derive(Debug, Clone)]
pub struct Mesh {
    pub(super) facets: Vec<Facet>,
    pub(super) repairs: Vec<Repair>,
    pub(super) parts: Parts,
    /// Points along the sides that belong to one facet only.
    pub(super) openings: Vec<Point>,
    pub(super) mends: Vec<Mend>,
    pub(super) making: Making,
}

/// Where the facets of a mesh come from, and so what may be assumed of them.
#[derive(Debug, Clone)]
pub(super) enum Making {
    /// They were repaired into shells, or merged from such facets.
    Repaired,
    /// They make no shells, and are as their file has them. One fault lies at this point.
    Loose(Point),
    /// They were cut from the charts of other surfaces, and cross nowhere.
    Assembled(Arc<Origins>),
}

/// The charts that the facets of an assembled mesh were cut from.
#[derive(Debug)]
pub(super) struct Origins {
    /// For each facet, the index of its chart.
    pub of_facet: Vec<usize>,
    /// The parts of each chart.
    pub parts: Vec<PartSet>,
}

impl Mesh {
    /// Whether the facets are as their file has them, since they make no shells.
    ///
    /// Only an [`Import`](super::Import) gives such a mesh. No [`Body`](crate::Body) accepts it.
    pub fn is_loose(&self) -> bool {
        self.fault().is_some()
    }

    /// A point at which a loose mesh fails to bound a solid.
    pub(crate) fn fault(&self) -> Option<Point> {
        if let Making::Loose(fault) = self.making { Some(fault) } else { None }
    }

    /// The cracks that the [repairs](Mesh::repairs) closed, in the file's coordinates.
    pub fn mends(&self) -> &[Mend] {
        &self.mends
    }

    /// What was mended to make the mesh a proper surface.
    pub fn repairs(&self) -> &[Repair] {
        &self.repairs
    }

    /// The mesh with one more [part](Surface::parts): the facets whose middles lie within `radius`
    /// of `centre`, and in any case the nearest.
    pub fn with_part_around(mut self, name: &str, centre: Point, radius: f64) -> Self {
        let distance_to = |facet: &Facet| distance(facet.centre(), centre);
        let nearest = self.facets.iter().map(distance_to).fold(f64::INFINITY, f64::min);
        let reach = nearest.max(radius);

        let members = self.facets.iter_mut().filter(|facet| distance_to(facet) <= reach);
        self.parts.add(name, members.map(|facet| &mut facet.parts));
        self
    }

    /// Whether the mesh has holes, which only planes can close.
    pub(crate) fn is_open(&self) -> bool {
        !self.openings.is_empty()
    }

    /// Points along the rims of the mesh's holes.
    pub(crate) fn openings(&self) -> impl Iterator<Item = Point> {
        self.openings.iter().copied()
    }

    /// The mesh with the normals of some `shells` turned around. They are in increasing order.
    pub(crate) fn with_flipped(&self, shells: &[usize]) -> Self {
        let mut mesh = self.clone();
        for facet in &mut mesh.facets {
            if shells.binary_search(&(facet.shell as usize)).is_ok() {
                facet.flip();
            }
        }
        mesh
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

    fn role(&self, chart: usize) -> Role {
        self.facets[chart].role
    }

    fn has_edges(&self) -> bool {
        // A body does not ask this of a faceted surface, since it has found the seams already.
        let outward = 1.0;
        Seams::new(self, &|chart| self.role(chart), outward, Side::Outward).has_edges()
    }

    fn opening(&self) -> Option<Point> {
        self.fault().or_else(|| self.openings().next())
    }

    fn may_cross_itself(&self) -> bool {
        !matches!(self.making, Making::Assembled(_))
    }

    fn is_faceted(&self) -> bool {
        true
    }

    fn parts(&self) -> Vec<String> {
        self.parts.names.clone()
    }

    fn is_in_part(&self, chart: usize, part: usize) -> bool {
        self.parts.contains(self.facets[chart].parts, part)
    }

    fn parts_of(&self, chart: usize) -> Vec<usize> {
        self.parts.members(self.facets[chart].parts).to_vec()
    }

    fn frame(&self, at: Parameter) -> Frame {
        self.facets[at.chart].frame([at.u, at.v])
    }
}
