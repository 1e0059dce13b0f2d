//! STL: a list of triangles, each with its own three vertices, as text or binary.

use super::soup::Soup;
use super::text::decoded;
use super::{Error, decode_text, stl_binary, stl_text};

pub fn read(bytes: &[u8], soup: &mut Soup) -> Result<(), Error> {
    // Binary files may begin with "solid" too, so their length decides first.
    if !stl_binary::has_exact_length(bytes) && is_text(bytes) {
        stl_text::read(&decoded(bytes, &mut soup.budget)?, soup)
    } else {
        stl_binary::read(bytes, soup)
    }
}

fn is_text(bytes: &[u8]) -> bool {
    let start = decode_text(&bytes[..bytes.len().min(1024)]).to_ascii_lowercase();
    // Zeros may pad the file, or the name of a solid.
    !start.trim_end_matches('\0').contains(|c: char| c.is_control() && !c.is_whitespace())
        || start.contains("endloop")
}
