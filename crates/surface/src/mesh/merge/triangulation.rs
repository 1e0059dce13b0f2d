//! The coarse triangles over a mesh, and the one way to change them: replace some, if the new ones fit.

use std::collections::HashMap;

use super::facets::{Facets, Wedge, ends};
use super::fit::Fitter;
use super::merging::Merging;
use super::polygon::Polygon;
use super::triangles::area_vector;
use crate::Point;
use crate::vector::{angle_between, cross, distance, dot, norm, sub, unit};

/// The least cosine between the normal of a triangle and those of the mesh at its corners.
const LEAST_FACING: f64 = 0.6;

/// Three indices of wedges, anticlockwise.
pub(super) type Corners = [usize; 3];

#[derive(Debug, Clone, Default)]
pub(super) struct Coarse {
    pub corners: Corners,
    /// The wedges of the mesh that are no longer corners, and lie nearest to it.
    pub covered: Vec<usize>,
    /// Whether it is still a triangle of the mesh.
    pub is_original: bool,
}

pub(super) struct Triangulation<'a> {
    pub fitter: Fitter<'a>,
    /// Those of the mesh, and then those of new vertices.
    pub wedges: Vec<Wedge>,
    pub positions: Vec<Point>,
    /// A triangle that has been replaced leaves an empty place.
    pub triangles: Vec<Option<Coarse>>,
    free_places: Vec<usize>,
    /// For each vertex, the triangles that have it.
    pub around: Vec<Vec<usize>>,
    /// For the ends of each crease, the mesh's vertices between them, from the lesser end.
    pub creases: HashMap<[usize; 2], Vec<Point>>,
}

/// The distance from a point to a triangle.
fn distance_to(corners: [Point; 3], point: Point) -> f64 {
    let (arms, normal) = (corners.map(|corner| sub(corner, point)), area_vector(corners));
    if (0..3).all(|k| dot(normal, cross(arms[k], arms[(k + 1) % 3])) >= 0.0) {
        return dot(normal, arms[0]).abs() / norm(normal);
    }
    let to_side = |k: usize| {
        let side = sub(arms[(k + 1) % 3], arms[k]);
        let along = (-dot(arms[k], side) / dot(side, side)).clamp(0.0, 1.0);
        norm(crate::vector::add_scaled(arms[k], along, side))
    };
    (0..3).map(to_side).fold(f64::INFINITY, f64::min)
}

impl<'a> Triangulation<'a> {
    pub fn new(facets: &'a Facets, merging: &'a Merging<'a>) -> Self {
        let mut whole = Self {
            fitter: Fitter { facets, merging },
            wedges: facets.wedges.clone(),
            positions: facets.vertices.clone(),
            triangles: Vec::new(),
            free_places: Vec::new(),
            around: vec![Vec::new(); facets.vertices.len()],
            creases: HashMap::new(),
        };
        for ((&corners, triangle), is_crease) in
            facets.corners.iter().zip(&facets.triangles).zip(&facets.is_crease)
        {
            whole.insert(Coarse { corners, covered: Vec::new(), is_original: true });
            for k in (0..3).filter(|&k| is_crease[k]) {
                whole
                    .creases
                    .insert(ends(triangle.vertices[k], triangle.vertices[(k + 1) % 3]), Vec::new());
            }
        }
        whole
    }

    fn insert(&mut self, triangle: Coarse) {
        let place = self.free_places.pop().unwrap_or(self.triangles.len());
        self.vertices(triangle.corners)
            .into_iter()
            .for_each(|vertex| self.around[vertex].push(place));
        self.triangles.resize(self.triangles.len().max(place + 1), None);
        self.triangles[place] = Some(triangle);
    }

    pub fn triangle(&self, index: usize) -> &Coarse {
        self.triangles[index].as_ref().expect("only triangles in use are listed around a vertex")
    }

    pub fn vertices(&self, corners: Corners) -> [usize; 3] {
        corners.map(|wedge| self.wedges[wedge].vertex)
    }

    pub fn points(&self, corners: Corners) -> [Point; 3] {
        corners.map(|wedge| self.wedges[wedge].position)
    }

    pub fn length(&self, a: usize, b: usize) -> f64 {
        distance(self.positions[a], self.positions[b])
    }

    /// The angle at each corner.
    pub fn angles(&self, corners: Corners) -> [f64; 3] {
        let points = self.points(corners);
        [0, 1, 2].map(|k| {
            angle_between(sub(points[(k + 1) % 3], points[k]), sub(points[(k + 2) % 3], points[k]))
        })
    }

    /// The corners of a triangle, from `vertex` on.
    pub fn corners_from(&self, triangle: usize, vertex: usize) -> Corners {
        let mut corners = self.triangle(triangle).corners;
        let first = self.vertices(corners).iter().position(|&corner| corner == vertex);
        corners.rotate_left(first.unwrap_or(0));
        corners
    }

    pub fn neighbours(&self, vertex: usize) -> impl Iterator<Item = usize> {
        self.around[vertex]
            .iter()
            .map(move |&triangle| self.wedges[self.corners_from(triangle, vertex)[1]].vertex)
    }

    /// The triangle in which a side runs from `a` to `b`, with its corners from `a` on.
    pub fn left_of(&self, a: usize, b: usize) -> Option<(usize, Corners)> {
        // The hub of a fan has many triangles.
        let [start, end] =
            if self.around[a].len() <= self.around[b].len() { [a, b] } else { [b, a] };
        let has_end =
            |triangle: &&usize| self.vertices(self.triangle(**triangle).corners).contains(&end);
        let both = self.around[start]
            .iter()
            .filter(has_end)
            .map(|&triangle| (triangle, self.corners_from(triangle, a)));
        both.into_iter().find(|(_, corners)| self.wedges[corners[1]].vertex == b)
    }

    pub fn is_crease(&self, a: usize, b: usize) -> bool {
        self.creases.contains_key(&ends(a, b))
    }

    /// The wedge of a new vertex, where the line through `point` along the normal meets the mesh.
    pub fn add_vertex(&mut self, near: usize, point: Point, normal: Point) -> Option<usize> {
        let normal = unit(normal)?;
        let hit = self.fitter.facets.project(self.wedges[near].triangle, point, normal)?;
        let position = crate::vector::add_scaled(point, hit.height, normal);
        self.wedges.push(Wedge {
            vertex: self.positions.len(),
            position,
            normal,
            triangle: hit.triangle,
        });
        self.positions.push(position);
        self.around.push(Vec::new());
        Some(self.wedges.len() - 1)
    }

    pub fn polygon<'b>(&'b self, corners: &[usize], covered: &'b [usize]) -> Polygon<'b> {
        let corners: Vec<Wedge> = corners.iter().map(|&wedge| self.wedges[wedge]).collect();
        let crease = |k: usize| {
            self.creases.get(&ends(corners[k].vertex, corners[(k + 1) % corners.len()].vertex))
        };
        Polygon {
            creases: (0..corners.len()).map(|k| crease(k).map(Vec::as_slice)).collect(),
            corners,
            covered,
        }
    }

    /// Puts `new` triangles in the place of `old` ones, if they fit the mesh. The `lost` wedges are corners no more.
    pub fn replace(&mut self, old: &[usize], new: &[Corners], lost: &[usize]) -> bool {
        let normals: Option<Vec<Point>> =
            new.iter().map(|&corners| unit(area_vector(self.points(corners)))).collect();
        let faces_out = |(corners, &normal): (&Corners, &Point)| {
            corners.iter().all(|&wedge| dot(self.wedges[wedge].normal, normal) > LEAST_FACING)
        };
        let Some(normals) = normals.filter(|normals| new.iter().zip(normals).all(faces_out)) else {
            return false;
        };
        let mut made: Vec<Coarse> =
            new.iter().map(|&corners| Coarse { corners, ..Coarse::default() }).collect();
        let lost = lost.iter().filter(|&&wedge| wedge < self.fitter.facets.wedges.len());
        for &index in old.iter().flat_map(|&triangle| &self.triangle(triangle).covered).chain(lost)
        {
            let wedge = &self.wedges[index];
            // Beside a crease, the triangle on the other face may be as near.
            let remoteness = |k: usize| {
                let points = self.points(new[k]);
                let is_turned = dot(wedge.normal, normals[k]) < LEAST_FACING;
                distance_to(points, wedge.position)
                    + if is_turned { distance(points[0], points[1]) } else { 0.0 }
            };
            let nearest =
                (0..new.len()).map(|k| (remoteness(k), k)).min_by(|a, b| a.0.total_cmp(&b.0));
            made[nearest.map_or(0, |(_, k)| k)].covered.push(index);
        }
        let fits = |triangle: &Coarse| {
            let polygon = self.polygon(&triangle.corners, &triangle.covered);
            self.fitter.is_nearly_flat(&polygon) || self.fitter.accepts(&polygon)
        };
        if !made.iter().all(fits) {
            return false;
        }
        for &place in old {
            for vertex in self.vertices(self.triangle(place).corners) {
                self.around[vertex].retain(|&other| other != place);
            }
            self.triangles[place] = None;
            self.free_places.push(place);
        }
        made.into_iter().for_each(|triangle| self.insert(triangle));
        true
    }
}
