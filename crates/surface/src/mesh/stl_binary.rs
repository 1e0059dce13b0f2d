//! Binary STL: one solid or several in a row, whose count may be unset, and what may follow them.

use super::cursor::syntax;
use super::parts::{Naming, PartSet};
use super::soup::Soup;
use super::{Error, MAX_COUNT, Place, decode_text};
use crate::Point;

const TITLE: usize = 80;
const HEADER: usize = TITLE + 4;
const RECORD: usize = 50;

/// A normal, three vertices, and two spare bytes.
type Record = [u8; RECORD];

struct Solid<'a> {
    title: &'a [u8],
    records: &'a [Record],
}

pub fn has_exact_length(bytes: &[u8]) -> bool {
    counted_records(bytes).is_some_and(|records| HEADER + size_of_val(records) == bytes.len())
}

pub fn read(bytes: &[u8], soup: &mut Soup) -> Result<(), Error> {
    let solids = solids(bytes, soup)?;
    soup.budget.admit_facets(solids.iter().map(|solid| solid.records.len()).sum())?;
    for Solid { title, records } in &solids {
        // The title of a lone solid names its exporter, as a rule.
        let name = Some(name(title)).filter(|name| solids.len() > 1 && !name.is_empty());
        let parts = match name {
            Some(name) => soup.part(Naming::Plain, &name).and_then(|k| soup.part_set(vec![k]))?,
            None => PartSet::default(),
        };
        records.iter().try_for_each(|record| soup.add_loose_polygon(&corners(record), parts))?;
    }
    Ok(())
}

fn solids<'a>(bytes: &'a [u8], soup: &mut Soup) -> Result<Vec<Solid<'a>>, Error> {
    let (mut solids, mut rest) = (Vec::new(), bytes);
    loop {
        let count = count(rest).ok_or(Error::Truncated("the header"))?;
        let (title, body) = (&rest[..TITLE], &rest[HEADER..]);
        let mut length = match counted_records(rest) {
            Some(records) => records.len(),
            None if count == u32::MAX => 0,
            None => return Err(Error::Truncated("a triangle")),
        };
        let tail = &body[RECORD * length..];
        let is_last = !starts_solid(tail);
        if is_last && length == 0 && solids.is_empty() {
            length = uncounted_records(body).ok_or(Error::Truncated("a triangle"))?;
            soup.mark_end_missing();
        } else if !solids.is_empty() && title.starts_with(tail) && !name(tail).is_empty() {
            return Err(Error::Truncated("the rest of a further solid"));
        } else if is_last {
            check_footer(tail, title, Place::Byte(bytes.len() - tail.len()))?;
        }
        soup.budget.charge(2, size_of::<Solid>())?;
        solids.push(Solid { title, records: &body.as_chunks().0[..length] });
        if is_last {
            return Ok(solids);
        }
        rest = tail;
    }
}

fn count(solid: &[u8]) -> Option<u32> {
    solid.get(TITLE..)?.first_chunk().map(|&bytes| u32::from_le_bytes(bytes))
}

/// The records that a header announces, if all are there.
fn counted_records(solid: &[u8]) -> Option<&[Record]> {
    solid.get(HEADER..)?.as_chunks().0.get(..count(solid)? as usize)
}

/// Whether a solid with triangles starts here, perhaps after a few empty ones. Records do not pass
/// for one: they have a coordinate in the place of the count, which reads as 0 or as huge.
fn starts_solid(bytes: &[u8]) -> bool {
    for rest in (0..64).map_while(|empty| bytes.get(HEADER * empty..)) {
        match counted_records(rest) {
            Some([]) if is_text(&rest[..TITLE]) => {}
            Some([first, ..]) => return is_triangle(first),
            _ => break,
        }
    }
    false
}

/// How many records come before any padding or footer, unless the last is cut short.
fn uncounted_records(body: &[u8]) -> Option<usize> {
    let (records, rest) = body.as_chunks::<RECORD>();
    is_text(rest).then(|| records.iter().rposition(|record| !is_text(record)).map_or(0, |k| k + 1))
}

/// Refuses to pass over what may be triangles, or the start of a further solid.
fn check_footer(footer: &[u8], title: &[u8], place: Place) -> Result<(), Error> {
    if footer.len() < RECORD || footer.iter().all(|&byte| byte == footer[0]) {
        return Ok(());
    }
    let repeats_title = title[0].is_ascii_graphic() && footer[..8] == title[..8];
    let has_count = count(footer).is_some_and(|count| (1..=MAX_COUNT as u32).contains(&count));
    let has_triangles = if is_text(footer) {
        footer.windows(7).any(|word| word.eq_ignore_ascii_case(b"endloop"))
    } else {
        // A further solid with an unset count has its records after its header.
        let after_header = footer.get(HEADER..).filter(|_| count(footer) == Some(0));
        let firsts = [Some(footer), after_header].into_iter().flatten();
        firsts.filter_map(<[u8]>::first_chunk).any(|first| is_triangle(first) && !is_text(first))
    };
    if repeats_title || (has_count && !is_text(footer)) {
        Err(Error::Truncated("the rest of a further solid"))
    } else if has_triangles {
        Err(syntax(place, "the end of the file, by its count of triangles", "more triangles"))
    } else {
        Ok(())
    }
}

/// Whether bytes are text, padding, or text between padding.
fn is_text(bytes: &[u8]) -> bool {
    let is_content = |byte: &u8| !matches!(byte, 0 | 0x1A | 0xFF) && !byte.is_ascii_whitespace();
    let start = bytes.iter().position(is_content).unwrap_or(0);
    let end = bytes.iter().rposition(is_content).map_or(0, |last| last + 1);
    str::from_utf8(&bytes[start..end])
        .is_ok_and(|text| !text.contains(|c: char| c.is_control() && !c.is_whitespace()))
}

fn is_triangle(record: &Record) -> bool {
    corners(record).as_flattened().iter().all(|x| x.abs() < 1e12)
}

/// The stored normal is often wrong, and the order of the vertices is repaired anyway.
fn corners(record: &Record) -> [Point; 3] {
    let numbers = record.as_chunks().0;
    [3, 6, 9].map(|first| [0, 1, 2].map(|k| f32::from_le_bytes(numbers[first + k]).into()))
}

fn name(title: &[u8]) -> String {
    let title = decode_text(title.split(|&byte| byte == 0).next().unwrap_or_default());
    title.strip_prefix("solid ").unwrap_or(&title).trim().to_owned()
}
