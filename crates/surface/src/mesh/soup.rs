//! Facets as a file lists them, before any check of the whole.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use quadrature::Shape;

use super::limits::{Budget, FACET_BYTES, MAX_COUNT, admit_corners, at_most};
use super::parts::{Naming, PartSet, PartTable};
use super::{Error, Mend, polygon};
use crate::Point;

/// The bytes that a vertex takes until the mesh is repaired. Derived, and rounded up: its 24 are
/// doubled in a growing vector, and its entry of 33 takes 3 × 8/7 times that in a growing table.
const VERTEX_BYTES: usize = 170;

/// The bytes that a facet takes until the mesh is repaired, beside its finished form: itself, its
/// sides and its neighbours. A free choice on the safe side, as [`Budget`] explains.
const RAW_FACET_BYTES: usize = 230;

/// The bytes for each node that a curved facet has beyond the four of a flat one. Derived: 24 for
/// its position and 4 for its index, rounded up.
const NODE_BYTES: usize = 32;

/// The bound on the size of a coordinate, which [`Error::NotFinite`] quotes. A free choice: it is
/// past any unit of length, yet a product of ten lengths does not overflow.
const MAX_COORDINATE: f64 = 1e30;

/// Whether a surface may have edges that belong to one facet only.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Holes {
    Refused,
    Allowed,
}

/// What becomes of a shell that lies wholly inside another.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum InnerShells {
    Dropped,
    /// The fluid is inside the outermost shell, and so reaches the others.
    Kept,
}

/// What becomes of facets that no repair turns into shells.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum LooseFacets {
    Refused,
    Kept,
}

/// What a reader may make of the facets that it finds.
#[derive(Debug, Clone, Copy)]
pub struct Rules {
    pub holes: Holes,
    pub inner_shells: InnerShells,
    pub loose_facets: LooseFacets,
}

impl Rules {
    /// The rules for the wall of a solid.
    pub fn strict(holes: Holes) -> Self {
        Self { holes, inner_shells: InnerShells::Dropped, loose_facets: LooseFacets::Refused }
    }
}

/// The vertices and facets that a reader has found, which the repairs then work on.
#[derive(Debug)]
pub struct Soup {
    pub vertices: Vec<Point>,
    pub facets: Vec<RawFacet>,
    pub parts: PartTable,
    pub budget: Budget,
    pub rules: Rules,
    /// The cracks that the repairs have closed so far.
    pub mends: Vec<Mend>,
    /// Whether the file lacks the closing line or the count that would prove it whole.
    pub is_end_missing: bool,
    /// Why facets may be missing, and the cure, to be told if the surface is open.
    pub incompleteness: Option<&'static str>,
    /// The welding so far, once a loose polygon has been added.
    early_welds: Option<EarlyWelds>,
}

/// The welding of loose polygons' corners, which is done as they are read.
#[derive(Debug, Default)]
struct EarlyWelds {
    vertex_at: HashMap<PositionKey, u32>,
    /// How many corners repeated a vertex.
    count: usize,
}

/// A facet as the indices of its nodes among the vertices.
#[derive(Debug, Clone)]
pub struct RawFacet {
    pub shape: Shape,
    pub degree: u8,
    pub parts: PartSet,
    /// A triangle repeats its first corner in the last place.
    corners: [u32; 4],
    /// The vertices on its sides, then those of its interior if it has any, in Gmsh's order.
    others: Box<[u32]>,
}

impl RawFacet {
    /// A facet from its `nodes` in Gmsh's order, which starts with the corners.
    pub fn new(shape: Shape, degree: u8, nodes: &[u32], parts: PartSet) -> Self {
        let (corners, others) = nodes.split_at(shape.corners().len());
        let corners = std::array::from_fn(|k| corners[k % corners.len()]);
        Self { shape, degree, parts, corners, others: others.into() }
    }

    /// A triangle or a quadrilateral with straight sides.
    pub fn flat(corners: &[u32], parts: PartSet) -> Self {
        let shape = if corners.len() == 3 { Shape::Triangle } else { Shape::Square };
        Self::new(shape, 1, corners, parts)
    }

    pub fn corners(&self) -> &[u32] {
        &self.corners[..self.shape.corners().len()]
    }

    /// The vertices at which side `index` starts and ends.
    pub fn side(&self, index: usize) -> [u32; 2] {
        let corners = self.corners();
        [corners[index], corners[(index + 1) % corners.len()]]
    }

    /// All its nodes, in Gmsh's order.
    pub fn nodes(&self) -> impl Iterator<Item = &u32> {
        self.corners().iter().chain(&self.others)
    }

    /// Every index of a vertex that it holds, to be renumbered.
    pub fn nodes_mut(&mut self) -> impl Iterator<Item = &mut u32> {
        self.corners.iter_mut().chain(&mut self.others)
    }
}

/// A key for tables that is equal for equal positions.
#[derive(Debug, PartialEq, Eq, Hash)]
pub struct PositionKey([u64; 3]);

impl PositionKey {
    pub fn of(point: Point) -> Self {
        // Adding zero turns −0 into +0.
        Self(point.map(|x| (x + 0.0).to_bits()))
    }
}

impl Soup {
    pub fn new(budget: Budget, rules: Rules) -> Self {
        Self {
            vertices: Vec::new(),
            facets: Vec::new(),
            parts: PartTable::new(),
            budget,
            rules,
            mends: Vec::new(),
            is_end_missing: false,
            incompleteness: None,
            early_welds: None,
        }
    }

    pub fn point(&self, vertex: u32) -> Point {
        self.vertices[vertex as usize]
    }

    /// One corner of each facet. These show the mesh's extent, which unused vertices would distort.
    pub fn first_corners(&self) -> impl Iterator<Item = Point> {
        self.facets.iter().map(|facet| self.point(facet.corners[0]))
    }

    /// Notes that nothing in an STL file proves it whole.
    pub fn mark_end_missing(&mut self) {
        self.is_end_missing = true;
        self.incompleteness = Some(
            "The file ends with no `endsolid` or count of triangles, so it may be truncated: \
             export or copy it again, or else fill its holes",
        );
    }

    /// The index of the part with this name, which is added if it is new.
    pub fn part(&mut self, naming: Naming, name: &str) -> Result<u32, Error> {
        self.parts.part(naming, name, &mut self.budget)
    }

    /// The set of these parts, which is added if it is new.
    pub fn part_set(&mut self, parts: Vec<u32>) -> Result<PartSet, Error> {
        self.parts.set(parts, &mut self.budget)
    }

    /// The set that holds just the part with this name, or no part if the name is empty.
    pub fn sole_part(&mut self, name: &str) -> Result<PartSet, Error> {
        if name.is_empty() {
            return Ok(PartSet::NONE);
        }
        let part = self.part(Naming::Plain, name)?;
        self.part_set(vec![part])
    }

    /// Adds a vertex, and returns its index.
    pub fn add_vertex(&mut self, vertex: Point) -> Result<u32, Error> {
        at_most(self.vertices.len() + 1, MAX_COUNT, "vertices")?;
        check_finite(vertex)?;
        self.budget.charge(1, VERTEX_BYTES)?;

        self.vertices.push(vertex);
        Ok(self.vertices.len() as u32 - 1)
    }

    pub fn add_facet(&mut self, facet: RawFacet) -> Result<(), Error> {
        let further_nodes = (usize::from(facet.degree) + 1).pow(2) - 4;
        self.budget.admit_facets(self.facets.len() + 1)?;
        self.budget.charge(1, RAW_FACET_BYTES + FACET_BYTES + NODE_BYTES * further_nodes)?;

        self.facets.push(facet);
        Ok(())
    }

    /// Adds a polygon whose corners are indices of vertices.
    pub fn add_polygon(
        &mut self,
        corners: impl ExactSizeIterator<Item = usize>,
        parts: PartSet,
    ) -> Result<(), Error> {
        admit_corners(corners.len())?;

        let mut ring = Vec::with_capacity(corners.len());
        for corner in corners {
            if corner >= self.vertices.len() {
                return Err(Error::NoSuchVertex(corner as i64));
            }
            ring.push(corner as u32);
        }

        polygon::remove_repeats(&mut ring, |corner| self.point(corner));
        self.add_ring(ring, parts)
    }

    /// Adds a polygon that brings its own vertices. They are welded at once, since in a closed
    /// surface five of six are repeats.
    pub fn add_loose_polygon(&mut self, corners: &[Point], parts: PartSet) -> Result<(), Error> {
        for &corner in corners {
            check_finite(corner)?;
        }
        let mut points = corners.to_vec();
        polygon::remove_repeats(&mut points, |point| point);

        let mut welds = self.early_welds.take().unwrap_or_default();
        let mut ring = Vec::with_capacity(points.len());
        for point in points {
            let vertex = match welds.vertex_at.entry(PositionKey::of(point)) {
                Entry::Vacant(slot) => *slot.insert(self.add_vertex(point)?),
                Entry::Occupied(first) => {
                    welds.count += 1;
                    *first.get()
                }
            };
            ring.push(vertex);
        }
        self.early_welds = Some(welds);

        self.add_ring(ring, parts)
    }

    /// How many vertices were welded as they came, if the polygons were loose. This frees the table
    /// that served for it.
    pub fn take_early_welds(&mut self) -> Option<usize> {
        self.early_welds.take().map(|welds| welds.count)
    }

    /// Adds a triangle or a convex quadrilateral as it is, and any other polygon as triangles.
    fn add_ring(&mut self, mut ring: Vec<u32>, parts: PartSet) -> Result<(), Error> {
        match ring[..] {
            [] => return Ok(()),
            // A collapsed polygon is kept, so that the repairs count it as a facet of no area.
            [corner] | [corner, _] => return self.add_facet(RawFacet::flat(&[corner; 3], parts)),
            _ => {}
        }

        let normal = polygon::normal(&self.vertices, &ring);
        if ring.len() == 4 && polygon::is_convex(&self.vertices, &ring, normal) {
            return self.add_facet(RawFacet::flat(&ring, parts));
        }

        while ring.len() >= 3 {
            let ear = polygon::best_ear(&self.vertices, &ring, normal);
            self.add_facet(RawFacet::flat(&polygon::triangle_at(&ring, ear), parts))?;
            ring.remove(ear);
        }
        Ok(())
    }
}

fn check_finite(vertex: Point) -> Result<(), Error> {
    let is_in_range = vertex.iter().all(|x| x.abs() < MAX_COORDINATE);
    if is_in_range { Ok(()) } else { Err(Error::NotFinite(vertex)) }
}
