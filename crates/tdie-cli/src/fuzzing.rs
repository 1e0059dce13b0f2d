//! Every parser behind one signature, for the fuzzers and the property tests. None may panic or
//! hang, whatever the bytes.

use std::path::Path;

use tdie::surface::mesh::{Format, Mesh, decode_text};

use crate::formula::Formula;
use crate::input::{table, wav};
use crate::scene::Scene;
use crate::store;

/// A parser's name, and a function that returns whether it accepts some bytes.
pub type Parser = (&'static str, fn(&[u8]) -> bool);

pub const PARSERS: [Parser; 9] = [
    ("gmsh", |bytes| Mesh::parse(bytes, Format::Gmsh).is_ok()),
    ("stl", |bytes| Mesh::parse(bytes, Format::Stl).is_ok()),
    ("obj", |bytes| Mesh::parse(bytes, Format::Obj).is_ok()),
    ("ply", |bytes| Mesh::parse(bytes, Format::Ply).is_ok()),
    ("formula", |bytes| {
        Formula::parse(&decode_text(bytes), &["u", "v"]).map(|f| f.sloped([0.3, 0.7])).is_ok()
    }),
    ("csv", |bytes| table::read(&decode_text(bytes), &[&["x"], &["y"], &["z"]]).is_ok()),
    ("wav", |bytes| wav::read(bytes, None).is_ok()),
    ("scene", |bytes| Scene::parse(Path::new("no-such-folder/scene.toml"), bytes, None).is_ok()),
    ("state", store::parses),
];
