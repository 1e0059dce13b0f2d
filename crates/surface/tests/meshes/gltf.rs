//! glTF and GLB: transforms, names, the places of the buffer, and what is refused.

use std::io;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use serde_json::{Value, json};
use surface::mesh::{Error, Format, Import, Mesh};
use surface::vector::{bounds, distance};

use crate::bodies::{BOX_AREA, BOX_VOLUME, CORNERS, FACES, halves};
use crate::measures::{ROUNDING, assert_close, grid, part_area, volume};

/// The corners of the box as 96 bytes, and then the indices of its triangles as 72.
fn buffer() -> Vec<u8> {
    let coordinates = CORNERS.as_flattened().iter().flat_map(|&x| (x as f32).to_le_bytes());
    let indices = FACES.into_iter().flat_map(halves).flatten();
    coordinates.chain(indices.flat_map(|index| (index as u16).to_le_bytes())).collect()
}

/// A file whose one mesh is the box. Its floor has a material, and node 0 is the root.
fn document(nodes: Value) -> Value {
    let indices = |first: usize, count: usize| {
        json!({
            "bufferView": 0, "byteOffset": 96 + 2 * first,
            "componentType": 5123, "count": count, "type": "SCALAR",
        })
    };

    json!({
        "asset": { "version": "2.0" },
        "scenes": [{ "nodes": [0] }],
        "nodes": nodes,
        "materials": [{ "name": "felt" }],
        "meshes": [{ "name": "crate", "primitives": [
            { "attributes": { "POSITION": 0 }, "indices": 1, "material": 0 },
            { "attributes": { "POSITION": 0 }, "indices": 2 },
        ] }],
        "accessors": [
            { "bufferView": 0, "componentType": 5126, "count": 8, "type": "VEC3" },
            indices(0, 6),
            indices(6, 30),
        ],
        "bufferViews": [{ "buffer": 0, "byteLength": 168 }],
        "buffers": [{ "byteLength": 168 }],
    })
}

fn plain() -> Value {
    document(json!([{ "mesh": 0 }]))
}

fn with_uri(mut document: Value, uri: &str) -> Vec<u8> {
    document["buffers"][0]["uri"] = uri.into();
    document.to_string().into_bytes()
}

fn glb(document: &Value) -> Vec<u8> {
    let mut text = document.to_string().into_bytes();
    text.resize(text.len().next_multiple_of(4), b' ');

    let length = |count: usize| (count as u32).to_le_bytes();
    let chunk = |kind: &[u8], bytes: &[u8]| [&length(bytes.len())[..], kind, bytes].concat();
    let chunks = [chunk(b"JSON", &text), chunk(b"BIN\0", &buffer())].concat();
    [&b"glTF"[..], &length(2), &length(12 + chunks.len()), &chunks].concat()
}

/// Reads a file beside which lies only `the box.bin`.
fn parse(bytes: &[u8]) -> Result<Mesh, Error> {
    let mut beside = |name: &str| match name {
        "the box.bin" => Ok(buffer()),
        _ => Err(io::ErrorKind::NotFound.into()),
    };
    Import::default().parse(bytes, Format::Gltf, &mut beside)
}

#[test]
fn the_buffer_may_lie_in_the_container_in_the_text_or_beside_the_file() {
    let data = format!("data:application/octet-stream;base64,{}", STANDARD.encode(buffer()));
    let with_mark = [&b"\xef\xbb\xbf"[..], &with_uri(plain(), &data)].concat();

    for bytes in
        [glb(&plain()), with_uri(plain(), &data), with_mark, with_uri(plain(), "the%20box.bin")]
    {
        let mesh = parse(&bytes).unwrap();
        assert_close(part_area(&mesh, "felt"), 2.0, ROUNDING);
        assert_close(part_area(&mesh, "crate"), BOX_AREA, ROUNDING);
        assert_close(volume(mesh), BOX_VOLUME, ROUNDING);
    }
}

#[test]
fn a_node_is_scaled_turned_and_moved_and_then_so_by_its_parent() {
    // The child is mirrored and doubled along x, and makes a quarter turn about z.
    let half = 0.5_f64.sqrt();
    let nodes = json!([
        { "name": "shelf", "children": [1], "matrix": [1,0,0,0, 0,1,0,0, 0,0,2,0, 0,0,10,1] },
        { "mesh": 0, "scale": [-2, 1, 1], "rotation": [0, 0, half, half], "translation": [5, 0, 1] },
    ]);
    let mesh = parse(&glb(&document(nodes))).unwrap();
    assert_close(part_area(&mesh, "shelf"), 56.0, 1e-10);

    let grid = grid(mesh);
    assert_close(grid.volume(), 4.0 * BOX_VOLUME, 1e-10);
    let [low, high] = bounds(grid.nodes().iter().map(|node| node.position));
    assert!(distance(low, [3.0, -2.0, 12.0]) < 1e-10, "{low:?}");
    assert!(distance(high, [5.0, 0.0, 18.0]) < 1e-10, "{high:?}");
}

#[test]
fn two_nodes_may_share_a_mesh() {
    let nodes = json!([
        { "children": [1, 2] },
        { "name": "near", "mesh": 0 },
        { "name": "far", "mesh": 0, "translation": [4, 0, 0] },
    ]);
    let mesh = parse(&glb(&document(nodes))).unwrap();

    assert_close(part_area(&mesh, "far"), BOX_AREA, ROUNDING);
    assert_close(volume(mesh), 2.0 * BOX_VOLUME, ROUNDING);
}

#[test]
fn a_faulty_file_is_refused_with_its_cause() {
    let changed = |pointer: &str, value: Value| {
        let mut document = plain();
        *document.pointer_mut(pointer).unwrap() = value;
        glb(&document)
    };
    let mut compressed = plain();
    compressed["extensionsRequired"] = json!(["KHR_draco_mesh_compression"]);

    for (bytes, cause) in [
        (with_uri(plain(), "lost.bin"), "copy it beside the mesh"),
        (with_uri(plain(), "../the box.bin"), "not in the mesh's folder"),
        (with_uri(plain(), "/the box.bin"), "not in the mesh's folder"),
        (glb(&compressed), "without compression"),
        (glb(&document(json!([{ "mesh": 0, "children": [0] }]))), "two parents"),
        (changed("/nodes/0/mesh", json!(3)), "mesh 3"),
        (changed("/accessors/0/count", json!(4)), "vertex"),
        (changed("/accessors/0/count", json!(u64::MAX)), "accessor"),
    ] {
        let message = parse(&bytes).unwrap_err().to_string();
        assert!(message.contains(cause), "`{cause}` is not in: {message}");
    }
}
