//! PLY: the values of the elements that its header declares.

use super::Error;
use super::backlog::Backlog;
use super::cursor::Cursor;
use super::limits::{MAX_CORNERS, at_most};
use super::parts::PartSet;
use super::ply_header::{Property, Role, header};
use super::soup::Soup;

pub fn read(bytes: &[u8], soup: &mut Soup) -> Result<(), Error> {
    let mut cursor = Cursor::new(bytes);
    let (mut polygons, mut corners) = (Backlog::new(), Vec::new());
    let elements = header(&mut cursor, &mut soup.budget)?;
    // An element without properties takes no bytes, however many of it there are.
    for element in elements.iter().filter(|element| !element.properties.is_empty()) {
        let is_vertex = element.has(Role::Coordinate(0));
        for _ in 0..element.count {
            let mut vertex = [f64::NAN; 3];
            corners.clear();
            for &Property { length, scalar, role, .. } in &element.properties {
                let length =
                    length.map_or(Ok(1), |length| cursor.count(length, "the length of a list"))?;
                for _ in 0..length {
                    match role {
                        Role::Coordinate(axis) => vertex[axis] = cursor.coordinate(scalar)?,
                        Role::Corners => {
                            corners.push(cursor.count(scalar, "the index of a vertex")? as i64);
                            at_most(corners.len(), MAX_CORNERS, "corners of one polygon")?;
                        }
                        Role::Unused => cursor.skip_number(scalar)?,
                    }
                }
            }
            if is_vertex {
                soup.add_vertex(vertex)?;
            } else if !corners.is_empty() {
                polygons.push(&corners, (), &mut soup.budget)?;
            }
        }
    }
    cursor.marks.check()?;
    polygons.iter().try_for_each(|(corners, ())| {
        soup.add_polygon(corners.iter().map(|&corner| corner as usize), PartSet::default())
    })
}
