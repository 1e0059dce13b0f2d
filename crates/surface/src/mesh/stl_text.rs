//! Text STL, with the liberties that scripts and exporters take.

use super::Error;
use super::cursor::{Cursor, Scalar};
use super::limits::{MAX_CORNERS, at_most};
use super::parts::{Naming, PartSet};
use super::soup::Soup;

const PADDING: [char; 2] = ['\0', '\u{1a}'];

pub fn read(text: &str, soup: &mut Soup) -> Result<(), Error> {
    let mut cursor = Cursor::new(text.trim_end_matches(PADDING).as_bytes());
    // The parts of the solid that is being read, if one is.
    let mut solid = None;
    let (mut has_solid, mut has_end) = (false, false);
    while !cursor.is_at_end() {
        if cursor.accept("solid") || cursor.accept("\u{feff}solid") {
            (solid, has_solid) = (Some(name(&mut cursor, soup)?), true);
        } else if accept_end(&mut cursor, "endsolid") {
            rest_of_line(&mut cursor)?;
            (solid, has_end) = (None, true);
        } else if cursor.accept("facet") {
            has_solid = true;
            facet(&mut cursor, *solid.get_or_insert_default(), soup)?;
        } else {
            remark(&mut cursor, solid.is_some())?;
        }
    }
    if !has_solid {
        return Cursor::new(text.as_bytes()).expect("solid");
    }
    match (solid, has_end) {
        // A writer that ended one solid would have ended the last.
        (Some(_), true) => return Err(Error::Truncated("facet or endsolid")),
        (Some(_), false) => soup.mark_end_missing(),
        (None, _) => {}
    }
    cursor.marks.check()
}

fn name(cursor: &mut Cursor, soup: &mut Soup) -> Result<PartSet, Error> {
    let line = rest_of_line(cursor)?;
    match line.trim_matches(PADDING).trim_ascii() {
        "" => Ok(PartSet::default()),
        name => soup.part(Naming::Plain, name).and_then(|part| soup.part_set(vec![part])),
    }
}

/// The rest of a line that holds no geometry, so that none is ever passed over.
fn rest_of_line<'a>(cursor: &mut Cursor<'a>) -> Result<&'a str, Error> {
    let line = cursor.line();
    if line.windows(8).any(|word| word.eq_ignore_ascii_case(b"endfacet")) {
        return Err(cursor.syntax("a line break before the first facet", line));
    }
    Ok(str::from_utf8(line).unwrap_or_default())
}

/// Passes over a comment or a colour, or any text before and after the solids.
fn remark(cursor: &mut Cursor, is_in_solid: bool) -> Result<(), Error> {
    let expected = if is_in_solid { "facet or endsolid" } else { "solid" };
    let word = cursor.word(expected)?;
    let is = |keyword: &str| word.eq_ignore_ascii_case(keyword.as_bytes());
    if ["solid", "endsolid", "facet"].iter().any(|keyword| cursor.is_cut_from(word, keyword)) {
        return Err(Error::Truncated(expected));
    }
    let is_comment = matches!(word, [b'#' | b';' | b'/', ..]) || is("color");
    let is_joined = word.windows(7).any(|part| part.eq_ignore_ascii_case("solid\u{a0}".as_bytes()));
    if is("vertex") || is_joined || (is_in_solid && !is_comment) {
        return Err(cursor.syntax(expected, word));
    }
    // Binary data may be a further solid.
    if rest_of_line(cursor)?.trim_matches(PADDING).contains('\0')
        || word.windows(2).any(|pair| pair[0] != 0 && pair[1] == 0)
    {
        return Err(cursor.syntax("text to the end of the file", b"binary data"));
    }
    Ok(())
}

/// Takes a keyword such as `endloop`, also in two words.
fn accept_end(cursor: &mut Cursor, keyword: &str) -> bool {
    cursor.accept(keyword) || cursor.accept(&keyword.replace("end", "end "))
}

fn facet(cursor: &mut Cursor, parts: PartSet, soup: &mut Soup) -> Result<(), Error> {
    // The normal is often wrong or absent, and the order of the vertices is repaired anyway.
    cursor.accept("normal");
    for _ in 0..3 {
        if !["outer", "outerloop", "vertex"].iter().any(|keyword| cursor.is_at(keyword)) {
            cursor.word("a normal")?;
        }
    }
    if !cursor.accept("outerloop") && !cursor.is_at("vertex") {
        cursor.expect("outer")?;
        cursor.expect("loop")?;
    }
    let mut corners = Vec::new();
    while cursor.accept("vertex") {
        let mut coordinate = || cursor.coordinate(Scalar::Single);
        corners.push([coordinate()?, coordinate()?, coordinate()?]);
        at_most(corners.len(), MAX_CORNERS, "corners of one polygon")?;
    }
    if !accept_end(cursor, "endloop") && !cursor.is_at("endfacet") {
        cursor.expect("endloop")?;
    }
    if !accept_end(cursor, "endfacet") {
        cursor.expect("endfacet")?;
    }
    soup.add_loose_polygon(&corners, parts)
}
