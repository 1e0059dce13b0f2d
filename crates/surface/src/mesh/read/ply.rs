//! PLY: the values of the elements that its header declares.

mod element;
mod header;

use super::backlog::Backlog;
use super::cursor::Cursor;
use crate::Point;
use crate::mesh::Error;
use crate::mesh::limits::{MAX_COUNT, admit_corners, at_most};
use crate::mesh::parts::PartSet;
use crate::mesh::soup::Soup;
use element::{Element, Role};

pub fn read(bytes: &[u8], soup: &mut Soup) -> Result<(), Error> {
    let mut cursor = Cursor::new(bytes);
    let mut elements = header::read(&mut cursor, &mut soup.budget)?;
    element::assign_roles(&mut elements)?;

    let mut faces = Backlog::default();
    let mut row = Row::default();
    // An element without properties takes no bytes, however many rows it claims to have.
    for element in elements.iter().filter(|element| !element.properties.is_empty()) {
        let is_vertex = element.has(Role::Coordinate(0));
        for _ in 0..element.count {
            row.read(&mut cursor, element)?;
            if is_vertex {
                soup.add_vertex(row.position)?;
            } else if !row.corners.is_empty() {
                faces.push(&row.corners, (), &mut soup.budget)?;
            }
            for triangle in row.triangles_of_strips() {
                faces.push(&triangle, (), &mut soup.budget)?;
            }
        }
    }
    cursor.marks.check()?;

    for (corners, ()) in faces.iter() {
        soup.add_polygon(corners.iter().map(|&corner| corner as usize), PartSet::NONE)?;
    }
    Ok(())
}

/// The values that matter in one row of an element: a vertex's position, a face's corners, or
/// strips.
#[derive(Default)]
struct Row {
    position: Point,
    corners: Vec<i64>,
    strips: Vec<i64>,
}

impl Row {
    /// Each three vertices in a row. Every other triangle is turned, so that all face one way.
    fn triangles_of_strips(&self) -> impl Iterator<Item = [i64; 3]> {
        let strips = self.strips.split(|&index| index < 0);
        let triangles = strips.flat_map(|strip| strip.array_windows().enumerate());
        let turned =
            triangles.map(|(k, &[a, b, c])| if k % 2 == 0 { [a, b, c] } else { [b, a, c] });

        // A strip turns a corner by repeating a vertex.
        turned.filter(|&[a, b, c]| a != b && b != c && c != a)
    }

    /// Replaces the values by those of the next row.
    fn read(&mut self, cursor: &mut Cursor, element: &Element) -> Result<(), Error> {
        // A coordinate that is declared as a list may be missing, and is then refused.
        self.position = [f64::NAN; 3];
        self.corners.clear();
        self.strips.clear();

        for property in &element.properties {
            let length = match property.list_length {
                Some(scalar) => cursor.count(scalar, "the length of a list")?,
                None => 1,
            };

            let scalar = property.scalar;
            for _ in 0..length {
                match property.role {
                    Role::Coordinate(axis) => self.position[axis] = cursor.coordinate(scalar)?,
                    Role::Corners => {
                        self.corners.push(cursor.count(scalar, "the index of a vertex")? as i64);
                        admit_corners(self.corners.len())?;
                    }
                    Role::Strips => {
                        self.strips.push(cursor.integer(scalar, "the index of a vertex")?);
                        at_most(self.strips.len(), 3 * MAX_COUNT, "vertices along strips")?;
                    }
                    Role::Unused => cursor.skip_number(scalar)?,
                }
            }
        }
        Ok(())
    }
}
