//! The liberties that writers take with each format, and the names of parts.

use surface::Surface;
use surface::mesh::{Error, Format, Mesh, Repair};

use crate::bodies::{
    CORNERS, FACES, binary_stl, obj, part_area, placed, text_stl, triangles, volume,
};

#[track_caller]
fn assert_box(bytes: impl AsRef<[u8]>, format: Format) -> Mesh {
    let mesh = Mesh::parse(bytes.as_ref(), format).unwrap();
    assert!((volume(mesh.clone()) - 6.0).abs() < 1e-12);
    mesh
}

#[track_caller]
fn assert_refused(bytes: impl AsRef<[u8]>, format: Format, cause: &str) {
    let message = Mesh::parse(bytes.as_ref(), format).unwrap_err().to_string();
    assert!(message.contains(cause), "{message}");
}

#[track_caller]
fn assert_parts(mesh: &Mesh, expected: &[(&str, f64)]) {
    let names = mesh.parts();
    let area = |part| (part_area(mesh, part) * 1e9).round() / 1e9;
    let found: Vec<_> = names.iter().enumerate().map(|(k, name)| (&**name, area(k))).collect();
    assert_eq!(found, expected);
}

fn ply(header: &str) -> String {
    let vertices = CORNERS.map(|[x, y, z]| format!("{x:.1} {y:.1} {z:.1}\n")).concat();
    let faces = FACES.map(|[a, b, c, d]| format!("4 {a} {b} {c} {d}\n")).concat();
    format!("ply\n{header}\n{vertices}{faces}")
}

const PLY_HEADER: &str = "format ascii 1.0\nelement vertex 8\nproperty float x\nproperty float y\n\
    property float z\nelement face 6\nproperty list uchar int vertex_indices\nend_header";

#[test]
fn text_stl_may_be_terse_or_wordy() {
    let clean = text_stl("box", &triangles());
    for text in [
        clean.replace(" normal 0 0 0", ""),
        clean.replace(" 0 0 0", ""),
        clean.replace("normal 0 0 0", "normal -1.#IND00 nan 0,5"),
        clean.replace(" outer loop\n", "").replace(" endloop\n", ""),
        clean.replace("end", "end "),
        clean.replace("e0", ",00e0"),
        clean.replace("endfacet\n", "endfacet\n# a remark\n"),
        format!("A title\n{clean}Written by a modeller\n"),
        clean.clone() + &"\0".repeat(700),
    ] {
        let mesh = assert_box(&text, Format::Stl);
        assert_eq!((mesh.parts(), mesh.repairs()), (vec!["box".into()], &[Repair::Welded(28)][..]));
    }
    assert_refused(clean.replace("solid ", "solid\u{a0}"), Format::Stl, "no-break space");
    let unfinished = assert_box(clean.replace("endsolid box\n", ""), Format::Stl);
    assert_eq!(unfinished.repairs(), [Repair::AssumedComplete(12), Repair::Welded(28)]);
}

#[test]
fn binary_stl_may_lack_its_count_and_have_a_tail() {
    let clean = binary_stl("box", &triangles());
    let tails: [&[u8]; 7] = [
        b"",
        b"endsolid box\n",
        &[0; 100],
        &[0; 340],
        &[0xFF; 340],
        &[b' '; 84],
        &b"Written by a modeller. ".repeat(9),
    ];
    for tail in tails {
        let mut bytes = [&clean, tail].concat();
        let mesh = assert_box(&bytes, Format::Stl);
        assert_eq!((mesh.parts(), mesh.repairs()), (vec![], &[Repair::Welded(28)][..]));
        bytes[80] = 0;
        let repairs = [Repair::AssumedComplete(12), Repair::Welded(28)];
        assert_eq!(assert_box(&bytes, Format::Stl).repairs(), repairs);
    }
}

#[test]
fn solids_in_a_row_are_parts() {
    let all = triangles();
    let solids = [("the ends", &all[..4]), ("", &[]), ("solid the sides", &all[4..])];
    let binary = solids.map(|(title, triangles)| binary_stl(title, triangles)).concat();
    let text = text_stl("the ends", &all[..4]) + &text_stl("the sides", &all[4..]);
    for bytes in [binary, text.into_bytes()] {
        assert_parts(&assert_box(bytes, Format::Stl), &[("the ends", 4.0), ("the sides", 18.0)]);
    }
}

#[test]
fn stl_that_is_cut_anywhere_is_refused() {
    let second = placed([1.0; 3], [5.0, 0.0, 0.0]);
    let both = [triangles(), second.clone()].concat();
    let binary = [binary_stl("a box", &triangles()), binary_stl("a box", &second)];
    let text = [text_stl("a", &triangles()), text_stl("b", &second)];
    let accepted = |bytes: &[u8]| -> Vec<usize> {
        (0..bytes.len()).filter(|&end| Mesh::parse(&bytes[..end], Format::Stl).is_ok()).collect()
    };
    assert_eq!(accepted(&binary_stl("boxes", &both)), [0; 0]);
    // What is left is a whole file, with a footer that is shorter than a triangle.
    let whole = binary[0].len();
    assert_eq!(accepted(&binary.concat()), Vec::from_iter(whole..whole + 50));
    // What is left is a whole file, with or without its last line and the name in that.
    let [first, last] = [text[0].len(), text.concat().len()];
    let ends = [first - 12, first - 11, first - 3, first - 2, first - 1, first];
    let ends = [&ends[..], &[last - 3, last - 2, last - 1]].concat();
    assert_eq!(accepted(text.concat().as_bytes()), ends);

    assert_refused(text_stl("a", &both[..7]).replace("endsolid a\n", ""), Format::Stl, "truncated");
    let mut miscounted = binary_stl("boxes", &both);
    miscounted[80] = 12;
    assert!(Mesh::parse(&miscounted, Format::Stl).is_err());
    miscounted[80] = 0;
    assert_refused(&miscounted[..84 + 50 * 15], Format::Stl, "truncated");
    assert_refused(&miscounted[..84 + 50 * 12 + 40], Format::Stl, "truncated");
}

#[test]
fn decimal_commas_are_read_unless_they_may_mean_something_else() {
    let clean = obj([""; 6]);
    assert_box(clean.replace('.', ","), Format::Obj);
    assert_box(ply(PLY_HEADER).replace('.', ","), Format::Ply);
    assert_refused(clean.replace("3.0", "3,000"), Format::Obj, "`3,000`, whose comma");
    assert_refused(clean.replace(".0", "").replace("v 1", "v 1,000"), Format::Obj, "thousands");
}

#[test]
fn ply_headers_may_be_loose_but_not_misleading() {
    for (from, to) in [
        ("element vertex", "Created by a modeller\n\n2024 edition\nelement vertex"),
        ("element face", "comment: made\n# by a script\nelement face"),
        ("vertex_indices", "vertex_ids"),
        ("vertex_indices", "corners"),
        ("vertex 8", "vertices 8"),
        ("face 6", "polygon 6"),
        ("format ascii 1.0\n", ""),
        ("end_header", "END HEADER"),
    ] {
        assert_box(ply(&PLY_HEADER.replace(from, to)), Format::Ply);
    }
    for (from, to, cause) in [
        ("element face", "proprety float heat\nelement face", "`proprety`"),
        ("property list", "property\u{a0}list", "no-break space"),
        ("\nend_header", "", "end_header"),
        ("float z", "float height", "x, y and z"),
        ("vertex_indices", "a\nproperty list uchar int b", "one clear list"),
    ] {
        assert_refused(ply(&PLY_HEADER.replace(from, to)), Format::Ply, cause);
    }
}

#[test]
fn obj_names_may_have_spaces_and_come_from_materials() {
    let parts =
        |before, expected: &[_]| assert_parts(&assert_box(obj(before), Format::Obj), expected);
    parts(
        ["g front panel", "g side  panel # a remark", "", "", "", ""],
        &[
            ("front", 2.0),
            ("panel", 22.0),
            ("side", 20.0),
            ("front panel", 2.0),
            ("side panel", 20.0),
        ],
    );
    parts(
        ["o my box\nusemtl Material #1", "usemtl Material #2", "g rest", "usemtl", "", ""],
        &[("my box", 22.0), ("rest", 18.0), ("Material #1", 2.0), ("Material #2", 5.0)],
    );
    // A material takes a group's name only if the group has the same facets, or none.
    parts(
        [
            "usemtl cone\ng Cone",
            "usemtl wood",
            "g lid\ng box\nusemtl lid",
            "",
            "g oak\nusemtl oak",
            "",
        ],
        &[
            ("Cone", 4.0),
            ("lid", 6.0),
            ("box", 6.0),
            ("oak", 12.0),
            ("usemtl cone", 2.0),
            ("wood", 2.0),
        ],
    );
}

#[test]
fn a_pointer_is_named_in_every_format() {
    let pointer = "version https://git-lfs.github.com/spec/v1\noid sha256:00ff\nsize 684\n";
    for format in [Format::Gmsh, Format::Stl, Format::Obj, Format::Ply] {
        assert_refused(pointer, format, "git lfs pull");
        assert_refused("", format, "an empty file");
        assert_refused("<!DOCTYPE html>\n<html>", format, "a web page");
    }
    assert!(matches!(Mesh::parse(b"solid box\n", Format::Stl), Err(Error::Truncated(_))));
}
