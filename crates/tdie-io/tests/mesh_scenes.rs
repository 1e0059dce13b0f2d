//! Scenes with meshes: the names of their parts, and the memory that they share.

use std::fs;

use tdie_io::Scene;
use tdie_solver::{Error, Fault};

const SAMPLES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/samples");

/// A scene with a copy of the sample `file` at each of the `heights`, and a `part` that moves.
fn text(file: &str, heights: &[u32], part: &str) -> String {
    let obstacle = |z: &u32| {
        format!(
            "[[obstacle]]\nshape = 'mesh'\nfile = '{SAMPLES}/{file}'\nboundary = 'hard'\n\
             center = [0, 0, {z}]\n"
        )
    };
    heights.iter().map(obstacle).collect::<String>()
        + &format!(
            "[[source]]\nkind = 'velocity'\npart = '{part}'\n\
             signal = {{ kind = 'gaussian', delay = 7, width = 1 }}\n\
             [time]\nend = 1\n[solver]\norder = 2\nspacing = 1\n[output]\nprobes = [[3, 3, 3]]\n"
        )
}

fn fault(file: &str, part: &str) -> Option<Fault> {
    match Scene::parse(&text(file, &[0], part), "scene.toml").unwrap().problem().solve() {
        Ok(_) => None,
        Err(Error::Refused { fault, .. }) => Some(fault),
        Err(other) => panic!("{other}"),
    }
}

#[test]
fn a_part_is_found_by_its_name_or_refused_with_the_cause() {
    for part in ["front panel", "Front  Panel", "front", "Material #2"] {
        assert_eq!(fault("obj/named_with_junctions.obj", part), None, "{part}");
    }
    let Some(Fault::EmptyPart { known, .. }) = fault("obj/named_with_junctions.obj", "unused")
    else {
        panic!("an empty group must be refused");
    };
    assert_eq!(known, ["front", "panel", "cabinet", "front panel", "Material #2"]);
    let cavity = fault("stl/hollow_with_commas.stl", "the cavity").unwrap().to_string();
    assert!(cavity.contains("no facets in `the cavity`"), "{cavity}");
    let other = fault("stl/hollow_with_commas.stl", "cone").unwrap().to_string();
    assert!(other.contains("no part `cone`: it has only one part, `the outside`"), "{other}");
}

#[test]
fn meshes_share_the_memory() {
    let folder = tempfile::tempdir().unwrap();
    let read = |heights: &[u32]| {
        let path = folder.path().join("scene.toml");
        fs::write(&path, text("stl/bracket.stl", heights, "any")).unwrap();
        Scene::read_within(path, 100_000)
    };
    assert_eq!(read(&[0, 10]).unwrap().repairs().len(), 2);
    let message = read(&[0, 10, 20, 30, 40]).unwrap_err().to_string();
    assert!(message.contains("too large for the"), "{message}");
}
