//! Facets as a file lists them, before any check of the whole.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use quadrature::Shape;

use super::Error;
use super::limits::{Budget, FACET_BYTES, MAX_CORNERS, MAX_COUNT, at_most};
use super::parts::{Naming, PartSet, PartTable};
use crate::Point;
use crate::vector::{add, cross, dot, sub};

/// The bytes that a vertex takes until the mesh is repaired: itself, and its entry in a table.
const VERTEX_BYTES: usize = 170;
/// Likewise for a facet, beside its finished form: itself, its sides and its neighbours.
const RAW_FACET_BYTES: usize = 230;

#[derive(Debug)]
pub struct Soup {
    pub vertices: Vec<Point>,
    pub facets: Vec<RawFacet>,
    pub parts: PartTable,
    pub budget: Budget,
    /// Whether the file lacks the closing line or the count that would prove it whole.
    pub is_end_missing: bool,
    /// Whether sides may belong to one facet only.
    pub may_be_open: bool,
    /// Why facets may be missing, and the cure, to be told if the surface is open.
    pub incompleteness: Option<&'static str>,
    /// The vertices of loose polygons by position, and how many repeats were welded to them.
    early_welds: Option<(HashMap<[u64; 3], u32>, usize)>,
}

#[derive(Debug, Clone)]
pub struct RawFacet {
    pub shape: Shape,
    pub degree: u8,
    pub parts: PartSet,
    corners: [u32; 4],
    /// The vertices on its sides, then those of its interior if it has any, in Gmsh's order.
    others: Box<[u32]>,
}

impl RawFacet {
    pub fn new(shape: Shape, degree: u8, nodes: &[u32], parts: PartSet) -> Self {
        let (first, others) = nodes.split_at(shape.corners().len());
        let corners = [0, 1, 2, 3].map(|k| first[k % first.len()]);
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

    pub fn nodes(&self) -> impl Iterator<Item = &u32> {
        self.corners().iter().chain(&self.others)
    }

    pub fn nodes_mut(&mut self) -> impl Iterator<Item = &mut u32> {
        self.corners.iter_mut().chain(&mut self.others)
    }
}

/// A key that is equal for equal positions. Adding zero turns −0 into +0.
pub fn position_key(point: Point) -> [u64; 3] {
    point.map(|x| (x + 0.0).to_bits())
}

fn check_finite(vertex: Point) -> Result<(), Error> {
    if vertex.iter().all(|x| x.abs() < 1e30) { Ok(()) } else { Err(Error::NotFinite(vertex)) }
}

/// Removes corners that repeat the one before them.
fn remove_repeats<T: Copy>(ring: &mut Vec<T>, point: impl Fn(T) -> Point) {
    ring.dedup_by_key(|corner| point(*corner));
    while ring.len() > 1 && point(ring[0]) == point(ring[ring.len() - 1]) {
        ring.pop();
    }
    if ring.len() < 3 {
        ring.truncate(1);
    }
}

impl Soup {
    pub fn new(budget: Budget) -> Self {
        Self {
            vertices: Vec::new(),
            facets: Vec::new(),
            parts: PartTable::new(),
            budget,
            is_end_missing: false,
            may_be_open: false,
            incompleteness: None,
            early_welds: None,
        }
    }

    pub fn open(budget: Budget) -> Self {
        Self { may_be_open: true, ..Self::new(budget) }
    }

    pub fn point(&self, vertex: u32) -> Point {
        self.vertices[vertex as usize]
    }

    pub fn first_corners(&self) -> impl Iterator<Item = Point> {
        self.facets.iter().map(|facet| self.point(facet.corners[0]))
    }

    pub fn mark_end_missing(&mut self) {
        self.is_end_missing = true;
        self.incompleteness = Some(
            "The file ends with no `endsolid` or count of triangles, so it may be truncated: \
             export or copy it again, or else fill its holes",
        );
    }

    pub fn add_vertex(&mut self, vertex: Point) -> Result<u32, Error> {
        at_most(self.vertices.len() + 1, MAX_COUNT, "vertices")?;
        check_finite(vertex)?;
        self.budget.charge(1, VERTEX_BYTES)?;
        self.vertices.push(vertex);
        Ok(self.vertices.len() as u32 - 1)
    }

    /// The index of the part with this name, which is added if it is new.
    pub fn part(&mut self, naming: Naming, name: &str) -> Result<u32, Error> {
        self.parts.part(naming, name, &mut self.budget)
    }

    pub fn part_set(&mut self, parts: Vec<u32>) -> Result<PartSet, Error> {
        self.parts.set(parts, &mut self.budget)
    }

    pub fn add_facet(&mut self, facet: RawFacet) -> Result<(), Error> {
        self.budget.admit_facets(self.facets.len() + 1)?;
        let further_nodes = (usize::from(facet.degree) + 1).pow(2) - 4;
        self.budget.charge(1, RAW_FACET_BYTES + FACET_BYTES + 32 * further_nodes)?;
        self.facets.push(facet);
        Ok(())
    }

    /// Adds a polygon that brings its own vertices. They are welded at once, since in a closed
    /// surface five of six are repeats.
    pub fn add_loose_polygon(&mut self, corners: &[Point], parts: PartSet) -> Result<(), Error> {
        corners.iter().copied().try_for_each(check_finite)?;
        let mut points = corners.to_vec();
        remove_repeats(&mut points, |point| point);
        let (mut known, mut welded) = self.early_welds.take().unwrap_or_default();
        let mut ring = Vec::with_capacity(points.len());
        for point in points {
            ring.push(match known.entry(position_key(point)) {
                Entry::Vacant(slot) => *slot.insert(self.add_vertex(point)?),
                Entry::Occupied(first) => {
                    welded += 1;
                    *first.get()
                }
            });
        }
        self.early_welds = Some((known, welded));
        self.add_ring(ring, parts)
    }

    /// How many vertices were welded as they came, if the polygons were loose.
    pub fn take_early_welds(&mut self) -> Option<usize> {
        self.early_welds.take().map(|(_, welded)| welded)
    }

    /// Adds a polygon whose corners are indices of vertices.
    pub fn add_polygon(
        &mut self,
        corners: impl ExactSizeIterator<Item = usize>,
        parts: PartSet,
    ) -> Result<(), Error> {
        at_most(corners.len(), MAX_CORNERS, "corners of one polygon")?;
        let checked = |corner: usize| {
            let exists = corner < self.vertices.len();
            if exists { Ok(corner as u32) } else { Err(Error::NoSuchVertex(corner as i64)) }
        };
        let mut ring = corners.map(checked).collect::<Result<_, _>>()?;
        remove_repeats(&mut ring, |corner| self.point(corner));
        self.add_ring(ring, parts)
    }

    /// Adds a triangle or a convex quadrilateral as it is, and any other polygon as triangles.
    fn add_ring(&mut self, mut ring: Vec<u32>, parts: PartSet) -> Result<(), Error> {
        let facet = |corners: &[u32]| RawFacet::flat(corners, parts);
        if ring.len() < 3 {
            // It is counted among the facets of no area later.
            return ring.first().map_or(Ok(()), |&corner| self.add_facet(facet(&[corner; 3])));
        }
        let normal = (1..ring.len() - 1)
            .map(|k| self.area_vector([ring[0], ring[k], ring[k + 1]]))
            .fold([0.0; 3], add);
        let straight = 1e-6 * dot(normal, normal);
        if ring.len() == 4
            && (0..4).all(|k| dot(self.area_vector(around(&ring, k)), normal) > straight)
        {
            return self.add_facet(facet(&ring));
        }
        while ring.len() >= 3 {
            let ear = self.best_ear(&ring, normal);
            self.add_facet(facet(&around(&ring, ear)))?;
            ring.remove(ear);
        }
        Ok(())
    }

    fn area_vector(&self, corners: [u32; 3]) -> Point {
        let [a, b, c] = corners.map(|corner| self.point(corner));
        cross(sub(b, a), sub(c, a))
    }

    /// The corner whose triangle holds no other corner and has the shortest cut.
    fn best_ear(&self, ring: &[u32], normal: Point) -> usize {
        let turn = |corners| dot(self.area_vector(corners), normal);
        let cut = |k: usize| {
            let [a, _, c] = around(ring, k).map(|corner| self.point(corner));
            dot(sub(a, c), sub(a, c))
        };
        let is_ear = |&k: &usize| {
            let [a, b, c] = around(ring, k);
            let is_corner = |p: u32| [a, b, c].iter().any(|&q| self.point(q) == self.point(p));
            let holds = |&p: &u32| {
                [[a, b, p], [b, c, p], [c, a, p]].into_iter().all(|t| turn(t) >= 0.0)
                    && !is_corner(p)
            };
            turn([a, b, c]) > 0.0 && !ring.iter().any(holds)
        };
        let mut by_cut: Vec<(f64, usize)> = (0..ring.len()).map(|k| (cut(k), k)).collect();
        by_cut.sort_by(|a, b| a.0.total_cmp(&b.0));
        by_cut.into_iter().map(|(_, k)| k).find(is_ear).unwrap_or(0)
    }
}

fn around(ring: &[u32], k: usize) -> [u32; 3] {
    [ring.len() - 1, 0, 1].map(|offset| ring[(k + offset) % ring.len()])
}
