//! The elements of a PLY file, and which of their properties are coordinates and corners.

use crate::mesh::Error;
use crate::mesh::read::cursor::Scalar;

/// The names that writers give to the element of vertices, from the most usual.
const VERTEX_NAMES: [&str; 4] = ["vertex", "vertices", "point", "points"];

/// The names that writers give to the element of faces, from the most usual.
const FACE_NAMES: [&str; 6] = ["face", "faces", "polygon", "polygons", "triangle", "triangles"];

/// The name of the element of triangle strips.
const STRIPS: &str = "tristrips";

/// A table in the file, such as that of the vertices.
pub struct Element {
    pub name: String,
    /// The number of rows.
    pub count: usize,
    pub properties: Vec<Property>,
}

/// A column of an element, which holds a number or a list of numbers in each row.
pub struct Property {
    pub name: String,
    /// For a list, the type of its length.
    pub list_length: Option<Scalar>,
    pub scalar: Scalar,
    pub role: Role,
}

/// What a property means for the surface.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// A vertex's coordinate along this axis.
    Coordinate(usize),
    /// The indices of a face's vertices.
    Corners,
    /// The indices of the vertices along strips of triangles, with −1 between two strips.
    Strips,
    Unused,
}

impl Element {
    pub fn has(&self, role: Role) -> bool {
        self.properties.iter().any(|property| property.role == role)
    }

    /// The index of the property that passes a test, if just one does.
    fn only_property(&self, test: fn(&Property) -> bool) -> Option<usize> {
        let mut passing = (0..self.properties.len()).filter(|&k| test(&self.properties[k]));
        let first = passing.next()?;
        passing.next().is_none().then_some(first)
    }
}

impl Property {
    fn is_list_of_integers(&self) -> bool {
        self.list_length.is_some() && matches!(self.scalar, Scalar::Signed(_) | Scalar::Unsigned(_))
    }
}

/// Finds the coordinates and the corners among the properties.
pub fn assign_roles(elements: &mut [Element]) -> Result<(), Error> {
    for vertices in with_first_name(elements, &VERTEX_NAMES) {
        find_coordinates(vertices)?;
    }
    for faces in with_first_name(elements, &FACE_NAMES).filter(|faces| faces.count > 0) {
        find_corners(faces, Role::Corners)?;
    }

    // A file that has both lists the same surface twice.
    if !elements.iter().any(|element| element.has(Role::Corners)) {
        for strips in with_first_name(elements, &[STRIPS]).filter(|strips| strips.count > 0) {
            find_corners(strips, Role::Strips)?;
        }
    }
    Ok(())
}

/// The elements with the first of these names that any element has.
fn with_first_name<'a>(
    elements: &'a mut [Element],
    names: &[&'a str],
) -> impl Iterator<Item = &'a mut Element> {
    let is_present = |name: &&str| elements.iter().any(|element| element.name == *name);
    let name = names.iter().copied().find(is_present);
    elements.iter_mut().filter(move |element| name == Some(element.name.as_str()))
}

fn find_coordinates(vertices: &mut Element) -> Result<(), Error> {
    for property in &mut vertices.properties {
        if let Some(axis) = ["x", "y", "z"].iter().position(|name| *name == property.name) {
            property.role = Role::Coordinate(axis);
        }
    }

    let has_all = (0..3).all(|axis| vertices.has(Role::Coordinate(axis)));
    if vertices.count > 0 && !has_all {
        return Err(Error::unsupported(
            "vertices without the properties x, y and z",
            "give their coordinates those names",
        ));
    }
    Ok(())
}

/// The corners are the list with the usual name, or else the only list that can be them.
fn find_corners(faces: &mut Element, role: Role) -> Result<(), Error> {
    let from_strict_to_loose: [fn(&Property) -> bool; 3] = [
        |list| matches!(list.name.as_str(), "vertex_indices" | "vertex_index"),
        |list| list.is_list_of_integers() && list.name.starts_with("vert"),
        Property::is_list_of_integers,
    ];
    let Some(corners) = from_strict_to_loose.into_iter().find_map(|test| faces.only_property(test))
    else {
        return Err(Error::unsupported(
            "faces without one clear list of their corners",
            "name that list vertex_indices",
        ));
    };

    faces.properties[corners].role = role;
    Ok(())
}
