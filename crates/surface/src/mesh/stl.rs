//! STL: a list of triangles, each with its own three vertices.

use super::cursor::{Cursor, Encoding, Scalar};
use super::soup::Soup;
use super::{Error, decode_text};

const HEADER: usize = 80;
const RECORD: usize = 50;

pub fn read(bytes: &[u8]) -> Result<Soup, Error> {
    // Binary files may begin with "solid" too, so their length decides first.
    let count =
        bytes.get(HEADER..).and_then(|rest| rest.first_chunk()).map(|&n| u32::from_le_bytes(n));
    if count.is_some_and(|count| {
        bytes.len() as u64 == HEADER as u64 + 4 + RECORD as u64 * u64::from(count)
    }) {
        return read_binary(bytes);
    }
    let start = decode_text(&bytes[..bytes.len().min(1024)]);
    let is_text = !start.contains(|c: char| c.is_control() && !c.is_whitespace());
    if is_text { read_text(&decode_text(bytes)) } else { read_binary(bytes) }
}

fn read_binary(bytes: &[u8]) -> Result<Soup, Error> {
    let (mut cursor, mut soup) = (Cursor::new(bytes), Soup::default());
    cursor.encoding = Encoding::LittleEndian;
    cursor.take(HEADER, "the header")?;
    for _ in 0..cursor.count(Scalar::Unsigned(4), "the number of triangles")? {
        // The stored normal is often wrong, and the order of the vertices is repaired anyway.
        cursor.take(12, "a triangle")?;
        let corners = [
            vertex(&mut cursor, &mut soup)?,
            vertex(&mut cursor, &mut soup)?,
            vertex(&mut cursor, &mut soup)?,
        ];
        cursor.take(2, "the end of a triangle")?;
        soup.add_polygon(&corners, &[])?;
    }
    if cursor.rest().len() >= RECORD {
        return Err(cursor.syntax("the end of the file, by its count of triangles", b"more data"));
    }
    Ok(soup)
}

fn read_text(text: &str) -> Result<Soup, Error> {
    let (mut cursor, mut soup) = (Cursor::new(text.as_bytes()), Soup::default());
    loop {
        cursor.expect("solid")?;
        let name = String::from_utf8_lossy(cursor.line());
        let parts: Vec<usize> = (!name.is_empty()).then(|| soup.part(&name)).into_iter().collect();
        while next_is(&mut cursor, "facet", "endsolid", "facet or endsolid")? {
            cursor.expect("normal")?;
            (0..3).try_for_each(|_| cursor.word("a normal").map(drop))?;
            cursor.expect("outer")?;
            cursor.expect("loop")?;
            let mut corners = Vec::new();
            while next_is(&mut cursor, "vertex", "endloop", "vertex or endloop")? {
                corners.push(vertex(&mut cursor, &mut soup)?);
            }
            cursor.expect("endfacet")?;
            soup.add_polygon(&corners, &parts)?;
        }
        cursor.line();
        if cursor.rest().trim_ascii().is_empty() {
            return Ok(soup);
        }
    }
}

/// Whether the next word is `item`. Otherwise it must be `end`.
fn next_is(cursor: &mut Cursor, item: &str, end: &str, both: &'static str) -> Result<bool, Error> {
    let word = cursor.word(both)?;
    let is = |keyword: &str| word.eq_ignore_ascii_case(keyword.as_bytes());
    if is(item) || is(end) { Ok(is(item)) } else { Err(cursor.syntax(both, word)) }
}

fn vertex(cursor: &mut Cursor, soup: &mut Soup) -> Result<usize, Error> {
    let mut coordinate = || cursor.number(Scalar::Single, "a coordinate");
    soup.add_vertex([coordinate()?, coordinate()?, coordinate()?])
}
