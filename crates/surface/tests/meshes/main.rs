//! Mesh files against the volumes of their shapes. Gmsh wrote those in `data` (see `make.py`).

mod bodies;
mod dialects;
mod memory;
mod mending;

use bodies::{CORNERS, FACES, binary_stl, grid, part_area, text_stl, triangles, volume};
use surface::Surface;
use surface::mesh::{Error, Format, Mesh, Repair};

fn read(name: &str) -> Mesh {
    Mesh::read(format!("{}/tests/data/{name}.msh", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn ply(format: &str, real: impl Fn(f64) -> Vec<u8>, whole: impl Fn(i16) -> Vec<u8>) -> Vec<u8> {
    let mut bytes = format!(
        "ply\r\nformat {format} 1.0\r\ncomment a box\r\nelement vertex 8\r\nproperty double z\r\nproperty int16 heat\r\n\
         property double x\r\nproperty double y\r\nelement face 6\r\nproperty list short short vertex_index\r\nend_header\r\n"
    ).into_bytes();
    bytes.extend(
        CORNERS.iter().flat_map(|&[x, y, z]| [real(z), whole(-7), real(x), real(y)].concat()),
    );
    bytes.extend(
        FACES.iter().flat_map(|face| [4].iter().chain(face)).flat_map(|&k| whole(k as i16)),
    );
    bytes
}

#[test]
fn every_form_of_gmsh_gives_the_box_and_its_groups() {
    for form in ["2.2-text", "2.2-binary", "4.1-text", "4.1-binary"] {
        let mesh = read(&format!("box-{form}"));
        let mut parts = mesh.parts();
        let lid = parts.iter().position(|part| part == "the lid").unwrap();
        parts.sort();
        assert_eq!(parts, ["7", "the lid"], "{form}");
        let grid = grid(mesh.clone());
        let on_lid =
            (0..grid.patches().len()).filter(|&k| mesh.is_in_part(grid.patches()[k].chart(), lid));
        let area: f64 =
            on_lid.flat_map(|k| &grid.nodes()[grid.nodes_of(k)]).map(|node| node.weight).sum();
        assert!((grid.volume() - 6.0).abs() < 1e-12 && (area - 2.0).abs() < 1e-12, "{form}");
    }
}

#[test]
fn partitions_of_a_gmsh_volume_leave_only_its_walls() {
    for form in ["4.1-text", "4.1-binary", "2.2-shares"] {
        let mesh = read(&format!("box-partitioned-{form}"));
        let index = |name| mesh.parts().iter().position(|part| part == name).unwrap();
        let [all, lid] = ["7", "the lid"].map(|name| part_area(&mesh, index(name)));
        assert!((all - 22.0).abs() < 1e-12 && (lid - 2.0).abs() < 1e-12, "{form}");
        assert!((volume(mesh) - 6.0).abs() < 1e-12, "{form}");
    }
}

#[test]
fn a_hollow_ball_loses_its_curved_cavity() {
    let mesh = read("hollow-sphere-triangles-3");
    assert_eq!(mesh.repairs(), [Repair::DroppedInnerShells(1)]);
    assert_eq!(mesh.parts(), ["outside", "cavity"]);
    assert_eq!(part_area(&mesh, 1), 0.0);
    assert!((volume(mesh) - 4.205248668626).abs() < 1e-9);
}

#[test]
fn curved_elements_keep_their_curvature() {
    let by_gmsh = [
        ("sphere-triangles-3", 4.205248668626),
        ("sphere-triangles-5", 4.187647309977),
        ("cylinder-quads-5", 3.141542504877),
        ("cylinder-quads-8-node", 3.141415549742),
    ];
    for (name, exact) in by_gmsh {
        let error = volume(read(name)) - exact;
        assert!(error.abs() < 1e-9, "{name}: {error:e}");
    }
}

#[test]
fn every_form_of_stl_and_ply_gives_the_box() {
    let utf16: Vec<u8> = format!("\u{feff}{}", text_stl("box", &triangles()))
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    let files = [
        (Format::Stl, text_stl("box", &triangles()).into_bytes()),
        (
            Format::Stl,
            text_stl("box", &triangles()).to_uppercase().replace('\n', "\r").into_bytes(),
        ),
        (Format::Stl, utf16),
        (Format::Stl, binary_stl("solid, though binary", &triangles())),
        (Format::Ply, ply("ascii", |x| format!("{x} ").into(), |k| format!("{k}\n").into())),
        (
            Format::Ply,
            ply("binary_big_endian", |x| x.to_be_bytes().into(), |k| k.to_be_bytes().into()),
        ),
        (
            Format::Ply,
            ply("binary_little_endian", |x| x.to_le_bytes().into(), |k| k.to_le_bytes().into()),
        ),
    ];
    for (index, (format, bytes)) in files.into_iter().enumerate() {
        assert!((volume(Mesh::parse(&bytes, format).unwrap()) - 6.0).abs() < 1e-12, "file {index}");
        assert!(
            Mesh::parse(&bytes[..bytes.len() - 40], format).is_err(),
            "file {index}, cut short"
        );
    }
}

#[test]
fn obj_takes_concave_polygons_groups_and_relative_indices() {
    let outline = [[0, 0], [3, 0], [3, 1], [1, 1], [1, 3], [0, 3]];
    let mut text: String = [0, 2]
        .iter()
        .flat_map(|z| outline.map(|[x, y]| format!("v {x} {y} {z} # a corner\n")))
        .collect();
    text += "g ends\nf 1/1 2/1 3/1 \\\n 4/1 5/1 6/1\nf -6 -5 -4 -3 -2 -1\ng sides\n";
    text.extend((0..6).map(|k| {
        format!("f {}//1 {}//1 {}//1 {}//1\n", k + 1, (k + 1) % 6 + 1, (k + 1) % 6 + 7, k + 7)
    }));
    let mesh = Mesh::parse(text.as_bytes(), Format::Obj).unwrap();
    assert_eq!(mesh.parts(), ["ends", "sides"]);
    let grid = grid(mesh);
    assert!((grid.volume() - 10.0).abs() < 1e-12 && (grid.area() - 34.0).abs() < 1e-12);
}

#[test]
fn repairs_are_made_and_counted() {
    let mut vertices = CORNERS.to_vec();
    vertices.extend([[1.0, 2.0, 3.0], [1e-7, 0.0, 0.0], [0.5, 0.0, 3.0]]);
    // The lid has an extra corner on one side, and a flat sliver closes the gap to its neighbour.
    let faces: [&[usize]; 9] = [
        &[9, 1, 3, 2],
        &[4, 10, 5, 8, 6],
        &[4, 5, 10],
        &[0, 1, 5, 4],
        &[2, 6, 7, 3],
        &[0, 4, 6, 2],
        &[1, 3, 7, 5],
        &[1, 5, 7, 3],
        &[2, 2, 6],
    ];
    let mesh = Mesh::from_polygons(&vertices, &faces).unwrap();
    assert_eq!(
        mesh.repairs(),
        [
            Repair::Welded(2),
            Repair::DroppedEmpty(2),
            Repair::DroppedRepeated(1),
            Repair::Flipped(1)
        ]
    );
    assert!((volume(mesh) - 6.0).abs() < 1e-5);
}

#[test]
fn faulty_meshes_are_refused_with_the_place() {
    let open = Mesh::from_polygons(&CORNERS, &FACES[1..]);
    assert!(matches!(open, Err(Error::Open { count: 4, near, .. }) if near[2] == 0.0));
    let finned = Mesh::from_polygons(&CORNERS, &[&FACES[..], &[[0, 1, 7, 6]]].concat());
    assert!(matches!(finned, Err(Error::NonManifold { count: 2, .. })));
    assert!(matches!(Mesh::from_polygons(&CORNERS, &[[0, 1, 8]]), Err(Error::NoSuchVertex(8))));
    assert!(matches!(Mesh::parse(b"v 0 0 0\n", Format::Obj), Err(Error::Empty)));
    let slip = Mesh::parse(b"v 0 0 0\nv 0;5 0 0\n", Format::Obj).unwrap_err().to_string();
    assert!(slip.starts_with("line 2: expected a coordinate, but found `0;5`"), "{slip}");
    let boastful = b"$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n999999999999\n1 0 0 0\n";
    assert!(matches!(Mesh::parse(boastful, Format::Gmsh), Err(Error::Truncated(_))));
}
