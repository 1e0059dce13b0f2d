//! Triangles that may meet in any way, each with the chart that it was cut from.

use surface::Point;
use surface::mesh::triangle::doubled_area_vector;
use surface::vector::{add, bounds, distance, norm, scale, unit};

/// Two faces are parallel if the cosine between them is above this: about 14°.
///
/// A free choice, above the angle between the triangles of two curved walls that coincide.
pub const PARALLEL: f64 = 0.97;

#[derive(Debug, Clone, Default)]
pub struct Soup {
    pub vertices: Vec<Point>,
    pub faces: Vec<Face>,
}

#[derive(Debug, Clone, Copy)]
pub struct Face {
    pub corners: [usize; 3],
    pub role: Role,
    pub origin: Origin,
    /// The size below which a feature of the face is noise.
    pub grain: f64,
    /// How far it may be from the faces of another wall that coincides with its own, if that is
    /// curved.
    pub stray: f64,
    /// The size below which its features are noise if they can be removed cleanly. It is at least
    /// the grain, and more where the face lies on another curved wall.
    pub slack: f64,
}

/// What is known of the two sides of a face.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// Its shape's solid is behind it, and not in front.
    Wall,
    /// Nothing is known.
    Loose,
    /// It has no thickness, so the fluid at one side of it is at the other too.
    Sheet,
    /// It is a finished part of a mesh that reaches behind a plane, in this role.
    Baffled(surface::Role),
    /// It lies in the plane with this index, and faces the fluid.
    Plane(usize),
    /// It closes the frame far from all shapes, and faces them.
    Far,
    /// It closes the frame far behind a plane.
    Behind,
}

impl Role {
    pub fn is_frame(self) -> bool {
        matches!(self, Self::Plane(_) | Self::Far | Self::Behind)
    }

    /// Whether the face is not known to bound a solid.
    pub fn is_single(self) -> bool {
        matches!(self, Self::Loose | Self::Sheet)
    }
}

/// Where a face comes from. For the frame it means nothing.
#[derive(Debug, Clone, Copy, Default)]
pub struct Origin {
    pub shape: usize,
    pub chart: usize,
    /// A number that the charts of a shape share if they lie in the same parts.
    pub label: usize,
}

impl Soup {
    pub fn points(&self, face: &Face) -> [Point; 3] {
        face.corners.map(|corner| self.vertices[corner])
    }

    pub fn area(&self, face: &Face) -> f64 {
        area(self.points(face))
    }

    pub fn total_area(&self) -> f64 {
        self.faces.iter().map(|face| self.area(face)).sum()
    }

    /// The unit normal of a face, or zero if it has no area.
    pub fn normal(&self, face: &Face) -> Point {
        unit(doubled_area_vector(self.points(face))).unwrap_or_default()
    }

    pub fn length(&self, [from, to]: [usize; 2]) -> f64 {
        distance(self.vertices[from], self.vertices[to])
    }

    /// The box around the faces.
    pub fn bounds(&self) -> [Point; 2] {
        bounds(self.faces.iter().flat_map(|face| self.points(face)))
    }

    /// Adds a vertex, and returns its index.
    pub fn add_vertex(&mut self, point: Point) -> usize {
        self.vertices.push(point);
        self.vertices.len() - 1
    }

    /// Adds the faces of another soup, on vertices of their own.
    pub fn append(&mut self, other: &Self) {
        let first = self.vertices.len();
        let moved = |face: &Face| Face { corners: face.corners.map(|own| first + own), ..*face };

        self.vertices.extend(&other.vertices);
        self.faces.extend(other.faces.iter().map(moved));
    }
}

pub fn area(corners: [Point; 3]) -> f64 {
    0.5 * norm(doubled_area_vector(corners))
}

pub fn centroid(corners: [Point; 3]) -> Point {
    scale(corners.into_iter().fold([0.0; 3], add), 1.0 / 3.0)
}

/// The diagonal of the box around some points.
pub fn diameter(points: impl IntoIterator<Item = Point>) -> f64 {
    let [low, high] = bounds(points);
    distance(low, high)
}

/// Whether a triangle has three different corners.
pub fn is_proper([a, b, c]: [usize; 3]) -> bool {
    a != b && b != c && c != a
}
