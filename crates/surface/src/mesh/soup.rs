//! Facets as a file lists them, before any check of the whole.

use std::collections::HashMap;

use quadrature::Shape;

use super::{Error, MAX_COUNT};
use crate::Point;
use crate::vector::{add, cross, dot, sub};

/// Cutting a polygon into triangles takes time cubic in its corners, at worst.
const MAX_CORNERS: usize = 2000;

#[derive(Debug, Default)]
pub struct Soup {
    pub vertices: Vec<Point>,
    pub facets: Vec<RawFacet>,
    pub parts: Vec<String>,
    part_indices: HashMap<String, usize>,
}

#[derive(Debug, Clone)]
pub struct RawFacet {
    pub shape: Shape,
    pub degree: usize,
    /// Indices of vertices in Gmsh's order: corners, then sides, then the interior if there is one.
    pub nodes: Vec<usize>,
    pub parts: Vec<usize>,
}

impl RawFacet {
    pub fn corners(&self) -> &[usize] {
        &self.nodes[..self.shape.corners().len()]
    }
}

fn room(count: usize, limit: usize, things: &'static str) -> Result<(), Error> {
    if count < limit { Ok(()) } else { Err(Error::Limit { things, limit }) }
}

impl Soup {
    pub fn add_vertex(&mut self, vertex: Point) -> Result<usize, Error> {
        room(self.vertices.len(), MAX_COUNT, "vertices")?;
        if !vertex.iter().all(|x| x.abs() < 1e30) {
            return Err(Error::NotFinite(vertex));
        }
        self.vertices.push(vertex);
        Ok(self.vertices.len() - 1)
    }

    /// The index of the part with this name, which is added if it is new.
    pub fn part(&mut self, name: &str) -> usize {
        *self.part_indices.entry(name.to_owned()).or_insert_with(|| {
            self.parts.push(name.to_owned());
            self.parts.len() - 1
        })
    }

    pub fn add_facet(&mut self, facet: RawFacet) -> Result<(), Error> {
        room(self.facets.len(), MAX_COUNT, "facets")?;
        room(facet.parts.len(), 64, "groups for one facet")?;
        self.facets.push(facet);
        Ok(())
    }

    /// Adds a triangle or a convex quadrilateral as it is, and any other polygon as triangles.
    pub fn add_polygon(&mut self, corners: &[usize], parts: &[usize]) -> Result<(), Error> {
        room(corners.len(), MAX_CORNERS, "corners of one polygon")?;
        if let Some(&missing) = corners.iter().find(|&&corner| corner >= self.vertices.len()) {
            return Err(Error::NoSuchVertex(missing as i64));
        }
        let facet = |shape, nodes: &[usize]| RawFacet {
            shape,
            degree: 1,
            nodes: nodes.into(),
            parts: parts.into(),
        };
        let mut ring = corners.to_vec();
        ring.dedup_by_key(|corner| self.vertices[*corner]);
        while ring.len() > 1 && self.vertices[ring[0]] == self.vertices[ring[ring.len() - 1]] {
            ring.pop();
        }
        if ring.len() < 3 {
            // It is counted among the facets of no area later.
            return ring
                .first()
                .map_or(Ok(()), |&corner| self.add_facet(facet(Shape::Triangle, &[corner; 3])));
        }
        let normal = (1..ring.len() - 1)
            .map(|k| self.area_vector([ring[0], ring[k], ring[k + 1]]))
            .fold([0.0; 3], add);
        let straight = 1e-6 * dot(normal, normal);
        if ring.len() == 4
            && (0..4).all(|k| dot(self.area_vector(around(&ring, k)), normal) > straight)
        {
            return self.add_facet(facet(Shape::Square, &ring));
        }
        while ring.len() >= 3 {
            let ear = self.best_ear(&ring, normal);
            self.add_facet(facet(Shape::Triangle, &around(&ring, ear)))?;
            ring.remove(ear);
        }
        Ok(())
    }

    fn area_vector(&self, corners: [usize; 3]) -> Point {
        let [a, b, c] = corners.map(|corner| self.vertices[corner]);
        cross(sub(b, a), sub(c, a))
    }

    /// The corner whose triangle holds no other corner and has the shortest cut.
    fn best_ear(&self, ring: &[usize], normal: Point) -> usize {
        let turn = |corners| dot(self.area_vector(corners), normal);
        let cut = |k: usize| {
            let [a, _, c] = around(ring, k).map(|corner| self.vertices[corner]);
            dot(sub(a, c), sub(a, c))
        };
        let is_ear = |&k: &usize| {
            let [a, b, c] = around(ring, k);
            let is_corner =
                |p: usize| [a, b, c].iter().any(|&q| self.vertices[q] == self.vertices[p]);
            let holds = |&p: &usize| {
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

fn around(ring: &[usize], k: usize) -> [usize; 3] {
    [ring.len() - 1, 0, 1].map(|offset| ring[(k + offset) % ring.len()])
}
