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
pub const PARSERS: [Parser; 10] = [
    ("gmsh", |bytes| Mesh::parse(bytes, Format::Gmsh).is_ok()),
    ("stl", |bytes| Mesh::parse(bytes, Format::Stl).is_ok()),
    ("obj", |bytes| Mesh::parse(bytes, Format::Obj).is_ok()),
    ("ply", |bytes| Mesh::parse(bytes, Format::Ply).is_ok()),
    ("gltf", |bytes| Mesh::parse(bytes, Format::Gltf).is_ok()),
    ("formula", accepts_formula),
    ("csv", accepts_table),
    ("wav", |bytes| wav::read(bytes, None).is_ok()),
    ("scene", |bytes| Scene::parse(&decode_text(bytes), "no-such-folder/scene.toml").is_ok()),
    ("state", accepts_state),
];

/// A formula that parses is also evaluated at some point, since that must not panic either.
fn accepts_formula(bytes: &[u8]) -> bool {
    let Ok(formula) = Formula::parse(&decode_text(bytes), &["u", "v"]) else { return false };
    formula.with_gradient([0.3, 0.7]);
    true
}

/// Every reader of tables gets the bytes, whether or not an earlier one accepts them.
fn accepts_table(bytes: &[u8]) -> bool {
    let text = decode_text(bytes);
    let are_points = table::read_points(&text, None).is_ok();
    let are_samples = table::read_samples(&text, None).is_ok();
    let is_material = table::read_material(&text, None).is_ok();
    are_points || are_samples || is_material
}

fn accepts_state(mut bytes: &[u8]) -> bool {
    let path = Path::new("");
    Checkpoint::parse(path, bytes).is_ok() || Header::read(path, &mut bytes).is_ok()
}
