//! Each encoding of STL, PLY and OBJ, and the faults for which a mesh is refused.

use surface::Surface;
use surface::mesh::{Error, Format, Mesh};

use crate::bodies::{BOX_VOLUME, CORNERS, FACES, triangles};
use crate::measures::{ROUNDING, assert_close, grid, volume};
use crate::writers::{binary_stl, text_stl};

/// The box as PLY, with its coordinates out of order and an idle property between them. Its numbers
/// are written by `double` and `short`.
fn ply(format: &str, double: fn(f64) -> Vec<u8>, short: fn(i16) -> Vec<u8>) -> Vec<u8> {
    let header = [
        "ply",
        &format!("format {format} 1.0"),
        "comment a box",
        "element vertex 8",
        "property double z",
        "property int16 heat",
        "property double x",
        "property double y",
        "element face 6",
        "property list short short vertex_index",
        "end_header",
    ];
    let mut bytes = header.map(|line| format!("{line}\r\n")).concat().into_bytes();

    for [x, y, z] in CORNERS {
        bytes.extend([double(z), short(-7), double(x), double(y)].concat());
    }
    for face in FACES {
        bytes.extend(short(4));
        bytes.extend(face.map(|corner| short(corner as i16)).concat());
    }
    bytes
}

#[test]
fn every_form_of_stl_and_ply_gives_the_box() {
    let text = text_stl("box", &triangles());
    let upper_case = text.to_uppercase().replace('\n', "\r");
    let utf16 = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let ascii = ply("ascii", |x| format!("{x} ").into(), |k| format!("{k}\n").into());
    let big_endian =
        ply("binary_big_endian", |x| x.to_be_bytes().into(), |k| k.to_be_bytes().into());
    let little_endian =
        ply("binary_little_endian", |x| x.to_le_bytes().into(), |k| k.to_le_bytes().into());

    let files = [
        ("text", Format::Stl, text.into_bytes()),
        ("upper case", Format::Stl, upper_case.into_bytes()),
        ("UTF-16", Format::Stl, utf16),
        ("binary", Format::Stl, binary_stl("solid, though binary", &triangles())),
        ("ASCII", Format::Ply, ascii),
        ("big-endian", Format::Ply, big_endian),
        ("little-endian", Format::Ply, little_endian),
    ];
    for (form, format, bytes) in files {
        let mesh = Mesh::parse(&bytes, format).unwrap();
        assert!((volume(mesh) - BOX_VOLUME).abs() < ROUNDING, "{form}");

        let cut_short = &bytes[..bytes.len() - 40];
        assert!(Mesh::parse(cut_short, format).is_err(), "{form}, cut short");
    }
}

#[test]
fn obj_takes_concave_polygons_groups_and_relative_indices() {
    // The body is a prism of height 2 over the letter L.
    let outline = [[0, 0], [3, 0], [3, 1], [1, 1], [1, 3], [0, 3]];
    let mut text = String::new();
    for z in [0, 2] {
        text.extend(outline.map(|[x, y]| format!("v {x} {y} {z} # a corner\n")));
    }
    text += "g ends\nf 1/1 2/1 3/1 \\\n 4/1 5/1 6/1\nf -6 -5 -4 -3 -2 -1\n";
    text += "g sides\n";
    for from in 1..=6 {
        let to = from % 6 + 1;
        text += &format!("f {from}//1 {to}//1 {}//1 {}//1\n", to + 6, from + 6);
    }

    let mesh = Mesh::parse(text.as_bytes(), Format::Obj).unwrap();
    assert_eq!(mesh.parts(), ["ends", "sides"]);

    let grid = grid(mesh);
    assert_close(grid.volume(), 10.0, ROUNDING);
    assert_close(grid.area(), 34.0, ROUNDING);
}

#[test]
fn faulty_meshes_are_refused_with_the_place() {
    let floorless = Mesh::from_polygons(&CORNERS, &FACES[1..]);
    assert!(matches!(floorless, Err(Error::Open { count: 4, near, .. }) if near[2] == 0.0));

    let divided = Mesh::from_polygons(&CORNERS, &[&FACES[..], &[[0, 1, 7, 6]]].concat());
    assert!(matches!(divided, Err(Error::NonManifold { count: 2, .. })));

    let misnumbered = Mesh::from_polygons(&CORNERS, &[[0, 1, 8]]);
    assert!(matches!(misnumbered, Err(Error::NoSuchVertex(8))));

    let faceless = Mesh::parse(b"v 0 0 0\n", Format::Obj);
    assert!(matches!(faceless, Err(Error::Empty)));

    let mistyped = Mesh::parse(b"v 0 0 0\nv 0;5 0 0\n", Format::Obj).unwrap_err().to_string();
    assert!(mistyped.starts_with("line 2: expected a coordinate, but found `0;5`"), "{mistyped}");

    let overcounted = b"$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n999999999999\n1 0 0 0\n";
    assert!(matches!(Mesh::parse(overcounted, Format::Gmsh), Err(Error::Truncated(_))));
}

#[test]
fn strips_of_ply_give_the_box() {
    let header = "ply\nformat ascii 1.0\nelement vertex 8\n\
                  property float x\nproperty float y\nproperty float z\n\
                  element tristrips 1\nproperty list int int vertex_indices\nend_header\n";
    let vertices = CORNERS.map(|[x, y, z]| format!("{x} {y} {z}\n")).concat();

    // One strip runs around the sides. Then −1 starts the floor, and again the lid.
    let strips = "20 4 0 5 1 7 3 6 2 4 0 -1 0 2 1 3 -1 4 5 6 7\n";
    let mesh = Mesh::parse(format!("{header}{vertices}{strips}").as_bytes(), Format::Ply).unwrap();

    assert!(mesh.repairs().is_empty(), "{:?}", mesh.repairs());
    assert_close(volume(mesh), BOX_VOLUME, ROUNDING);
}
