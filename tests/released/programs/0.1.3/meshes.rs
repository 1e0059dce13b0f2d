//! `surface::mesh`: one tetrahedron, in every format.

use std::path::Path;
use std::sync::Arc;

use surface::mesh::{Error, Format, MAX_BYTES, MAX_COUNT, Mesh, Place, Repair, decode_text};
use surface::{Body, Grid, Order, Placement, Point, Sizing, Surface, Tiling};

use super::assert_close;

const CORNERS: [Point; 4] = [[0.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
const FACES: [[usize; 3]; 4] = [[0, 2, 1], [0, 1, 3], [1, 2, 3], [2, 0, 3]];

const OBJ: &str = "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nf 1 2 3\nf 1 2 4\nf 2 3 4\nf 3 1 4\n";
const PLY: &str = "ply\nformat ascii 1.0\nelement vertex 4\nproperty float x\nproperty float y\n\
    property float z\nelement face 4\nproperty list uchar int vertex_indices\nend_header\n\
    0 0 0\n1 0 0\n0 1 0\n0 0 1\n3 0 2 1\n3 0 1 3\n3 1 2 3\n3 2 0 3\n";
const GMSH: &str = "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n4\n1 0 0 0\n2 1 0 0\n3 0 1 0\n\
    4 0 0 1\n$EndNodes\n$Elements\n4\n1 2 2 1 1 1 3 2\n2 2 2 1 1 1 2 4\n3 2 2 1 1 2 3 4\n\
    4 2 2 1 1 3 1 4\n$EndElements\n";

fn stl() -> String {
    let vertex =
        |k: usize| format!("vertex {} {} {}\n", CORNERS[k][0], CORNERS[k][1], CORNERS[k][2]);
    let facet = |face: [usize; 3]| {
        format!("facet normal 0 0 0\nouter loop\n{}endloop\nendfacet\n", face.map(vertex).concat())
    };
    format!("solid shell\n{}endsolid shell\n", FACES.map(facet).concat())
}

fn volume(mesh: Mesh) -> f64 {
    let (body, order) = (Body::new(Arc::new(mesh), Placement::default()).unwrap(), Order::LOWEST);
    Grid::new(vec![Tiling::new(&body, &Sizing::new(order)).unwrap()], order).unwrap().volume()
}

#[test]
fn formats() -> Result<(), Error> {
    for (name, format, text) in [
        ("a.obj", Format::Obj, OBJ),
        ("a.ply", Format::Ply, PLY),
        ("a.msh", Format::Gmsh, GMSH),
        ("a.STL", Format::Stl, &stl()),
    ] {
        assert_eq!(Format::of(Path::new(name)), Some(format));
        assert_close(volume(Mesh::parse(text.as_bytes(), format)?), 1.0 / 6.0, 1e-12);
    }
    assert_close(volume(Mesh::from_polygons(&CORNERS, &FACES)?), 1.0 / 6.0, 1e-12);
    let bracket = Mesh::read(concat!(env!("CARGO_MANIFEST_DIR"), "/scenes/0.1.3/bracket.stl"))?;
    assert!(bracket.has_edges() && bracket.charts().len() == 20);
    assert_eq!(decode_text(b"\xEF\xBB\xBFa\r\nb"), "a\nb");
    assert!(MAX_BYTES >= 1 << 30 && MAX_COUNT >= 10_000_000);
    Ok(())
}

#[test]
fn repairs() -> Result<(), Error> {
    let flawed = format!("{OBJ}f 2 3 4\nf 1 1 2\n");
    let mesh = Mesh::parse(flawed.as_bytes(), Format::Obj)?;
    for repair in [Repair::Flipped(1), Repair::DroppedRepeated(1), Repair::DroppedEmpty(1)] {
        assert!(mesh.repairs().contains(&repair), "{repair}");
    }
    assert!(matches!(Mesh::parse(stl().as_bytes(), Format::Stl)?.repairs(), [Repair::Welded(_)]));
    Ok(())
}

/// What a program can read from each error.
fn details(error: &Error) -> String {
    match error {
        Error::Io(cause) => format!("{:?}", std::io::Error::kind(cause)),
        Error::Extension | Error::Empty => String::new(),
        Error::Truncated(what) => str::to_owned(what),
        Error::Syntax { place, expected, found, .. } => match *place {
            Place::Line(line) => format!("line {line}: {found} for {expected}"),
            Place::Byte(byte) => format!("byte {byte}: {found} for {expected}"),
        },
        Error::Unsupported { what, cure, .. } => String::clone(what) + cure,
        Error::Limit { things, limit, .. } => format!("{} {things}", usize::clone(limit)),
        Error::NoSuchVertex(index) => i64::to_string(index),
        Error::Open { count, near, .. } | Error::NonManifold { count, near, .. } => {
            format!("{} at {:?}", usize::clone(count), Point::clone(near))
        }
        Error::NotFinite(at) | Error::Crack(at) | Error::NoInside(at) => format!("{:?}", at[0]),
        _ => error.to_string(),
    }
}

#[test]
fn errors() {
    let of_faces = |faces: &[[usize; 3]]| Mesh::from_polygons(&CORNERS, faces).unwrap_err();
    assert!(details(&of_faces(&FACES[..3])).starts_with("3 at"));
    assert_eq!(details(&of_faces(&[[0, 1, 9]])), "9");
    assert!(matches!(of_faces(&[]), Error::Empty));
    let misspelt = Mesh::parse(b"v 0 0 0\nv 1 one 0\n", Format::Obj).unwrap_err();
    assert!(details(&misspelt).starts_with("line 2: one"));
    assert_eq!(details(&Mesh::read(Path::new("no such file.stl")).unwrap_err()), "NotFound");
    assert!(matches!(Error::from(std::io::Error::other("lost")), Error::Io(_)));
}
