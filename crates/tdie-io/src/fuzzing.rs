//! Every parser behind one signature, for the fuzzers and the property tests. None may panic or
//! hang, whatever the bytes.

use std::path::Path;

use tdie_solver::surface::mesh::{Format, Mesh, decode_text};

use crate::formula::Formula;
use crate::input::{table, wav};
use crate::scene::Scene;
use crate::state::{Checkpoint, Header};

/// A parser's name, and a function that returns whether it accepts some bytes.
pub type Parser = (&'static str, fn(&[u8]) -> bool);

/// All parsers.
pub const PARSERS: [Parser; 9] = [
    ("gmsh", |bytes| Mesh::parse(bytes, Format::Gmsh).is_ok()),
    ("stl", |bytes| Mesh::parse(bytes, Format::Stl).is_ok()),
    ("obj", |bytes| Mesh::parse(bytes, Format::Obj).is_ok()),
    ("ply", |bytes| Mesh::parse(bytes, Format::Ply).is_ok()),
    ("formula", |bytes| {
        Formula::parse(&decode_text(bytes), &["u", "v"])
            .map(|f| f.with_gradient([0.3, 0.7]))
            .is_ok()
    }),
    ("csv", |bytes| {
        let text = decode_text(bytes);
        table::read_points(&text, None).is_ok() | table::read_samples(&text, None).is_ok()
    }),
    ("wav", |bytes| wav::read(bytes, None).is_ok()),
    ("scene", |bytes| Scene::parse(&decode_text(bytes), "no-such-folder/scene.toml").is_ok()),
    ("state", |bytes| {
        Checkpoint::parse(Path::new(""), bytes).is_ok()
            || Header::read(Path::new(""), &mut &*bytes).is_ok()
    }),
];
