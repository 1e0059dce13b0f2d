//! The header of a PLY file, and which of its properties are coordinates and corners.

use super::Error;
use super::cursor::{Cursor, Encoding, Scalar};
use super::limits::Budget;

pub struct Element {
    name: String,
    pub count: usize,
    pub properties: Vec<Property>,
}

pub struct Property {
    name: String,
    /// For a list, the type of its length.
    pub length: Option<Scalar>,
    pub scalar: Scalar,
    pub role: Role,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Coordinate(usize),
    Corners,
    Unused,
}

impl Element {
    pub fn has(&self, role: Role) -> bool {
        self.properties.iter().any(|property| property.role == role)
    }
}

/// Leaves the cursor at the data, in the data's encoding.
pub fn header(cursor: &mut Cursor, budget: &mut Budget) -> Result<Vec<Element>, Error> {
    cursor.expect("ply")?;
    let (mut elements, mut encoding) = (Vec::<Element>::new(), Encoding::Text);
    while !["end_header", "endheader", "end header"].iter().any(|end| cursor.accept(end)) {
        budget.charge(1, 500)?;
        match &*keyword(cursor, "end_header")? {
            "format" => encoding = format(cursor)?,
            "element" => elements.push(Element {
                name: keyword(cursor, "the name of an element")?,
                count: cursor.text_count("the number of elements")?,
                properties: Vec::new(),
            }),
            "property" => {
                let element =
                    elements.last_mut().ok_or_else(|| cursor.syntax("element", b"property"))?;
                element.properties.push(property(cursor)?);
            }
            "comment" | "obj_info" => {}
            other => {
                remark(cursor, other)?;
                continue;
            }
        }
        cursor.line();
    }
    cursor.line();
    cursor.encoding = encoding;
    find_coordinates(&mut elements)?;
    find_corners(&mut elements)?;
    Ok(elements)
}

fn keyword(cursor: &mut Cursor, what: &'static str) -> Result<String, Error> {
    Ok(lower_case(cursor.word(what)?))
}

fn lower_case(word: &[u8]) -> String {
    String::from_utf8_lossy(&word[..word.len().min(64)]).to_ascii_lowercase()
}

fn format(cursor: &mut Cursor) -> Result<Encoding, Error> {
    match &*keyword(cursor, "the format")? {
        "ascii" => Ok(Encoding::Text),
        "binary_little_endian" => Ok(Encoding::LittleEndian),
        "binary_big_endian" => Ok(Encoding::BigEndian),
        other => {
            let expected = "ascii or binary_little_endian or binary_big_endian";
            Err(cursor.syntax(expected, other.as_bytes()))
        }
    }
}

/// Passes over a line with no keyword, unless it looks like data or like a misspelt property,
/// without which every later value would be misplaced.
fn remark(cursor: &mut Cursor, first: &str) -> Result<(), Error> {
    let words = cursor.line().split(u8::is_ascii_whitespace).filter(|word| !word.is_empty());
    let words: Vec<String> = words.take(5).map(lower_case).collect();
    let is_number = |word: &str| word.parse::<f64>().is_ok();
    // A keyword is joined to the next word by a space that is not ASCII.
    let is_joined = |keyword: &&str| {
        first.strip_prefix(keyword).is_some_and(|rest| rest.starts_with(|c: char| !c.is_ascii()))
    };
    let is_remark = match &words[..] {
        _ if ["format", "element", "property"].iter().any(is_joined) => false,
        [kind, _] if scalar(kind).is_some() => false,
        [list, kind, ..] if list == "list" && scalar(kind).is_some() => false,
        [name, count] if ["vertex", "face"].contains(&&**name) && is_number(count) => false,
        _ => !is_number(first) || !words.iter().all(|word| is_number(word)),
    };
    let expected = "format, element, property, comment or end_header";
    if is_remark { Ok(()) } else { Err(cursor.syntax(expected, first.as_bytes())) }
}

fn property(cursor: &mut Cursor) -> Result<Property, Error> {
    let is_list = cursor.accept("list");
    let mut kind = || {
        let name = keyword(cursor, "a type")?;
        scalar(&name).ok_or_else(|| cursor.syntax("a type such as float or int", name.as_bytes()))
    };
    let (length, scalar) = (is_list.then(&mut kind).transpose()?, kind()?);
    let name = keyword(cursor, "the name of a property")?;
    Ok(Property { name, length, scalar, role: Role::Unused })
}

fn scalar(name: &str) -> Option<Scalar> {
    Some(match name.strip_suffix("_t").unwrap_or(name) {
        "char" | "int8" => Scalar::Signed(1),
        "uchar" | "uint8" => Scalar::Unsigned(1),
        "short" | "int16" => Scalar::Signed(2),
        "ushort" | "uint16" => Scalar::Unsigned(2),
        "int" | "int32" => Scalar::Signed(4),
        "uint" | "uint32" => Scalar::Unsigned(4),
        "int64" => Scalar::Signed(8),
        "uint64" => Scalar::Unsigned(8),
        "float" | "float32" => Scalar::Single,
        "double" | "float64" => Scalar::Double,
        _ => return None,
    })
}

/// The elements with the first of these names that any has.
fn named<'a>(elements: &'a mut [Element], names: &[&str]) -> Vec<&'a mut Element> {
    let name = names.iter().find(|&name| elements.iter().any(|element| element.name == *name));
    elements.iter_mut().filter(|element| name == Some(&&*element.name)).collect()
}

fn find_coordinates(elements: &mut [Element]) -> Result<(), Error> {
    for element in named(elements, &["vertex", "vertices", "point", "points"]) {
        for property in &mut element.properties {
            if let &[axis @ b'x'..=b'z'] = property.name.as_bytes() {
                property.role = Role::Coordinate(usize::from(axis - b'x'));
            }
        }
        if element.count > 0 && !(0..3).all(|axis| element.has(Role::Coordinate(axis))) {
            let what = "vertices without the properties x, y and z".to_owned();
            return Err(Error::Unsupported { what, cure: "give their coordinates those names" });
        }
    }
    Ok(())
}

/// The corners are the list with the usual name, or else the only list that can be them.
fn find_corners(elements: &mut [Element]) -> Result<(), Error> {
    let is_usual = |list: &Property| matches!(&*list.name, "vertex_indices" | "vertex_index");
    let is_whole = |list: &Property| {
        list.length.is_some() && matches!(list.scalar, Scalar::Signed(_) | Scalar::Unsigned(_))
    };
    let is_of_vertices = |list: &Property| is_whole(list) && list.name.starts_with("vert");
    let tests: [&dyn Fn(&Property) -> bool; 3] = [&is_usual, &is_of_vertices, &is_whole];
    let names = ["face", "faces", "polygon", "polygons", "triangle", "triangles"];
    for element in named(elements, &names).into_iter().filter(|element| element.count > 0) {
        let only = |test: &&dyn Fn(&Property) -> bool| {
            let mut lists = (0..element.properties.len()).filter(|&k| test(&element.properties[k]));
            lists.next().filter(|_| lists.next().is_none())
        };
        let corners = tests.iter().find_map(only).ok_or_else(|| Error::Unsupported {
            what: "faces without one clear list of their corners".to_owned(),
            cure: "name that list vertex_indices",
        })?;
        element.properties[corners].role = Role::Corners;
    }
    let has_strips = elements.iter().any(|element| element.name == "tristrips");
    if has_strips && !elements.iter().any(|element| element.has(Role::Corners)) {
        let what = "strips of triangles".to_owned();
        return Err(Error::Unsupported { what, cure: "export the mesh with plain faces" });
    }
    Ok(())
}
