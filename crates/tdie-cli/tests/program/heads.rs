//! `tdie hrtf` finds ears, and doubts or refuses heads. `tests/clients/hrtf.py` checks its numbers.

use std::fs;

use crate::harness::Desk;

/// A double pyramid in centimetres, with a material on one facet of each side.
const HEAD: &str = "v 11 0 0\nv -10 0 0\nv 0 7 0\nv 0 -7 0\nv 0 0 9\nv 0 0 -9\n\
    f 3 2 5\nf 2 4 5\nf 3 1 6\nf 2 3 6\nf 4 2 6\nf 1 4 6\nusemtl Left ear\nf 1 3 5\nusemtl <right>\nf 4 1 5\n";
pub const QUICK: &str = "hrtf head.obj --out out --max-frequency 300 --grid grid.csv";

pub fn desk() -> Desk {
    let desk = Desk::with("");
    desk.write("head.obj", HEAD);
    desk.write("grid.csv", "azimuth;elevation;radius (cm)\n0;0;150\n90;30;150\n");
    desk
}

#[test]
fn materials_are_ears_and_a_turned_head_is_doubted() {
    let desk = desk();
    let answer = desk.tdie(QUICK);
    assert_eq!(answer.status, 0, "{}", answer.stderr);
    for said in [
        "in centimetres",
        "left ear is the part \"Left ear\"",
        "off centre",
        "more than an ear canal",
        "2 directions",
    ] {
        assert!(answer.stderr.contains(said), "{said}: {}", answer.stderr);
    }
    let page = fs::read_to_string(desk.path("out/report.html")).unwrap();
    assert!(page.contains("&lt;right&gt;") && page.contains("Interaural time difference"));
    assert!(
        fs::read_to_string(desk.path("out/scene.toml"))
            .unwrap()
            .contains("[1.500000000, 0.000000000, 0.000000000]")
    );
    assert_eq!(desk.tdie("check out/scene.toml").status, 0);
    assert!(desk.tdie(QUICK).stderr.contains("--overwrite"));

    let swapped = desk.tdie(&format!("{QUICK} --overwrite --left -3,-2,3 --right -3,2,3"));
    assert!(swapped.status == 0 && swapped.stderr.contains("180° from +y"), "{}", swapped.stderr);
}

#[test]
fn each_slip_is_refused_with_its_cure() {
    let slips = [
        (format!("{QUICK} --left lug"), "Left ear"),
        (format!("{QUICK} --left 0,70,0"), "from the wall"),
        (format!("{QUICK} --left <right>"), "same place"),
        (format!("{QUICK} --rate 500"), "from 660"),
        (format!("{QUICK} --tolerance 5"), "a fraction"),
        (format!("{QUICK} --unit m"), "inside"),
        (QUICK.replace("grid.csv", "head.obj"), "the grid head.obj"),
        (QUICK.replace("--out out", "--out . --overwrite"), "of its own"),
        (QUICK.replace("head.obj", "none.obj"), "none.obj"),
    ];
    for (line, cure) in slips {
        let answer = desk().tdie(&line);
        assert!(answer.status == 2 && answer.stderr.contains(cure), "{line}: {}", answer.stderr);
    }
}
