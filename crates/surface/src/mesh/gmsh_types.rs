//! Gmsh's numbers for the types of element.

use quadrature::Shape;

use super::Error;

#[derive(Clone, Copy)]
pub struct ElementType {
    pub nodes: usize,
    /// The shape and degree of a surface element.
    pub facet: Option<(Shape, usize)>,
}

/// Types of one shape, in the order of their degrees from 1, and the nodes for each degree.
struct Family {
    types: &'static [i64],
    shape: Option<Shape>,
    nodes: fn(usize) -> usize,
}

const fn family(types: &'static [i64], shape: Option<Shape>, nodes: fn(usize) -> usize) -> Family {
    Family { types, shape, nodes }
}

const FAMILIES: [Family; 13] = [
    family(&[2, 9, 21, 23, 25, 42, 43, 44, 45, 46], Some(Shape::Triangle), |n| {
        (n + 1) * (n + 2) / 2
    }),
    family(&[3, 10, 36, 37, 38, 47, 48, 49, 50, 51], Some(Shape::Square), |n| (n + 1) * (n + 1)),
    // Quadrilaterals with nodes on their sides alone.
    family(&[3, 16, 39, 40, 41, 57, 58, 59, 60, 61], Some(Shape::Square), |n| 4 * n),
    // Points and lines.
    family(&[15], None, |_| 1),
    family(&[1, 8, 26, 27, 28, 62, 63, 64, 65, 66], None, |n| n + 1),
    // Tetrahedra, hexahedra, prisms and pyramids: complete, then with nodes on their edges alone.
    family(&[4, 11, 29, 30, 31, 71, 72, 73, 74, 75], None, |n| (n + 1) * (n + 2) * (n + 3) / 6),
    family(&[5, 12, 92, 93, 94, 95, 96, 97, 98], None, |n| (n + 1).pow(3)),
    family(&[6, 13, 90, 91, 106, 107, 108, 109, 110], None, |n| (n + 1) * (n + 1) * (n + 2) / 2),
    family(&[7, 14, 118, 119, 120, 121, 122, 123, 124], None, |n| {
        (n + 1) * (n + 2) * (2 * n + 3) / 6
    }),
    family(&[4, 11, 137, 32, 33, 79, 80, 81, 82, 83], None, |n| 6 * n - 2),
    family(&[5, 17, 99, 100, 101, 102, 103, 104, 105], None, |n| 12 * n - 4),
    family(&[6, 18, 111, 112, 113, 114, 115, 116, 117], None, |n| 9 * n - 3),
    family(&[7, 19, 125, 126, 127, 128, 129, 130, 131], None, |n| 8 * n - 3),
];

impl ElementType {
    pub fn of(number: i64) -> Result<Self, Error> {
        let found = FAMILIES.iter().find_map(|family| {
            let degree = 1 + family.types.iter().position(|&known| known == number)?;
            Some(Self {
                nodes: (family.nodes)(degree),
                facet: family.shape.map(|shape| (shape, degree)),
            })
        });
        found.ok_or_else(|| Error::Unsupported {
            what: format!("Gmsh element type {number}"),
            cure: "save complete triangles or quadrilaterals (Mesh.SecondOrderIncomplete = 0)",
        })
    }
}
