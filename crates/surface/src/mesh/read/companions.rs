//! The other files that a mesh's file may name.

use std::io;

/// Reads a file by the name that a mesh's file gives it, such as the buffer of a glTF file.
pub type Companions<'a> = &'a mut dyn FnMut(&str) -> io::Result<Vec<u8>>;
