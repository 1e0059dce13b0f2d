//! PLY: a header that declares elements and their properties, then their values.

use super::Error;
use super::cursor::{Cursor, Encoding, Scalar};
use super::soup::Soup;

struct Element {
    name: Vec<u8>,
    count: usize,
    properties: Vec<Property>,
}

struct Property {
    /// For a list, the type of its length.
    length: Option<Scalar>,
    scalar: Scalar,
    role: Role,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Coordinate(usize),
    Corners,
    Unused,
}

pub fn read(bytes: &[u8]) -> Result<Soup, Error> {
    let mut cursor = Cursor::new(bytes);
    let (mut soup, mut polygons) = (Soup::default(), Vec::new());
    // An element without properties takes no bytes, however many of it there are.
    for element in header(&mut cursor)?.iter().filter(|element| !element.properties.is_empty()) {
        for _ in 0..element.count {
            let (mut vertex, mut corners) = ([f64::NAN; 3], Vec::new());
            for &Property { length, scalar, role } in &element.properties {
                for _ in 0..length
                    .map_or(Ok(1), |length| cursor.count(length, "the length of a list"))?
                {
                    match role {
                        Role::Coordinate(axis) => {
                            vertex[axis] = cursor.number(scalar, "a coordinate")?
                        }
                        Role::Corners => {
                            corners.push(cursor.count(scalar, "the index of a vertex")?)
                        }
                        Role::Unused => drop(cursor.number(scalar, "a number")?),
                    }
                }
            }
            if element.name == b"vertex" {
                soup.add_vertex(vertex)?;
            } else if !corners.is_empty() {
                polygons.push(corners);
            }
        }
    }
    polygons.iter().try_for_each(|corners| soup.add_polygon(corners, &[]))?;
    Ok(soup)
}

/// Leaves the cursor at the data, in the data's encoding.
fn header(cursor: &mut Cursor) -> Result<Vec<Element>, Error> {
    cursor.expect("ply")?;
    let (mut elements, mut encoding) = (Vec::<Element>::new(), Encoding::Text);
    loop {
        match &keyword(cursor, "end_header")?[..] {
            b"format" => {
                encoding = match &keyword(cursor, "the format")?[..] {
                    b"ascii" => Encoding::Text,
                    b"binary_little_endian" => Encoding::LittleEndian,
                    b"binary_big_endian" => Encoding::BigEndian,
                    other => {
                        return Err(cursor
                            .syntax("ascii or binary_little_endian or binary_big_endian", other));
                    }
                };
            }
            b"element" => elements.push(Element {
                name: keyword(cursor, "the name of an element")?,
                count: cursor.text_count("the number of elements")?,
                properties: Vec::new(),
            }),
            b"property" => {
                let element =
                    elements.last_mut().ok_or_else(|| cursor.syntax("element", b"property"))?;
                element.properties.push(property(cursor, &element.name)?);
            }
            b"comment" | b"obj_info" => {}
            b"end_header" => break,
            other => {
                return Err(
                    cursor.syntax("format, element, property, comment or end_header", other)
                );
            }
        }
        cursor.line();
    }
    cursor.line();
    cursor.encoding = encoding;
    Ok(elements)
}

fn keyword(cursor: &mut Cursor, what: &'static str) -> Result<Vec<u8>, Error> {
    Ok(cursor.word(what)?.to_ascii_lowercase())
}

fn property(cursor: &mut Cursor, element: &[u8]) -> Result<Property, Error> {
    let mut word = keyword(cursor, "a type")?;
    let mut length = None;
    if word == b"list" {
        word = keyword(cursor, "a type")?;
        length = Some(scalar(cursor, &word)?);
        word = keyword(cursor, "a type")?;
    }
    let scalar = scalar(cursor, &word)?;
    let role = match (element, &keyword(cursor, "the name of a property")?[..]) {
        (b"vertex", &[axis @ b'x'..=b'z']) => Role::Coordinate(usize::from(axis - b'x')),
        (b"face", b"vertex_indices" | b"vertex_index") => Role::Corners,
        _ => Role::Unused,
    };
    Ok(Property { length, scalar, role })
}

fn scalar(cursor: &Cursor, name: &[u8]) -> Result<Scalar, Error> {
    Ok(match name {
        b"char" | b"int8" => Scalar::Signed(1),
        b"uchar" | b"uint8" => Scalar::Unsigned(1),
        b"short" | b"int16" => Scalar::Signed(2),
        b"ushort" | b"uint16" => Scalar::Unsigned(2),
        b"int" | b"int32" => Scalar::Signed(4),
        b"uint" | b"uint32" => Scalar::Unsigned(4),
        b"int64" => Scalar::Signed(8),
        b"uint64" => Scalar::Unsigned(8),
        b"float" | b"float32" => Scalar::Single,
        b"double" | b"float64" => Scalar::Double,
        _ => return Err(cursor.syntax("a type such as float or int", name)),
    })
}
