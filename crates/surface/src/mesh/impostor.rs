//! Files that have a mesh's name, but hold something else.

use super::{Error, decode_text};

/// The true cause, if a file that could not be read is no mesh at all.
pub fn recognise(bytes: &[u8]) -> Option<Error> {
    let start = decode_text(&bytes[..bytes.len().min(256)]).trim_start().to_lowercase();
    let starts = |marks: &[&str]| marks.iter().any(|mark| start.starts_with(mark));
    let (what, cure) = if starts(&["version https://git-lfs", "version https://hawser"]) {
        ("a Git LFS pointer", "fetch the large file that it stands for with `git lfs pull`")
    } else if starts(&["/annex/objects/"]) {
        ("a git-annex pointer", "fetch the large file that it stands for with `git annex get`")
    } else if starts(&["<!doctype html", "<html"]) {
        ("a web page", "download the raw file, not the page that shows it")
    } else if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\x1f\x8b\x08") {
        ("a compressed file", "unpack it first")
    } else if bytes.trim_ascii().is_empty() {
        ("an empty file", "export or copy it again")
    } else {
        return None;
    };
    Some(Error::Unsupported { what: format!("{what} in place of the mesh"), cure })
}
