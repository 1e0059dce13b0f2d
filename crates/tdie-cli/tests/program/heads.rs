//! `tdie hrtf` finds ears, and doubts or refuses heads. `tests/clients/hrtf.py` checks its numbers.

use std::fs;

use crate::harness::{Desk, assert_close};

/// A double pyramid in centimetres, with a material on one facet of each side.
const HEAD: &str = "\
    v 11 0 0\nv -10 0 0\nv 0 7 0\nv 0 -7 0\nv 0 0 9\nv 0 0 -9\n\
    f 3 2 5\nf 2 4 5\nf 3 1 6\nf 2 3 6\nf 4 2 6\nf 1 4 6\n\
    usemtl Left ear\nf 1 3 5\n\
    usemtl <right>\nf 4 1 5\n";

/// The arguments of a quick run on the files of [`head_desk`].
pub const QUICK: &str = "hrtf head.obj --out out --max-frequency 300 --grid grid.csv";

/// A desk with a head, and a grid of two sources.
pub fn head_desk() -> Desk {
    let desk = Desk::with("");
    desk.write("head.obj", HEAD);
    desk.write("grid.csv", "azimuth;elevation;radius (cm)\n0;0;150\n90;30;150\n");
    desk
}

#[test]
fn materials_are_ears_and_a_turned_head_is_doubted() {
    let desk = head_desk();
    desk.succeed(QUICK)
        .assert_says("in centimetres")
        .assert_says("left ear is the part \"Left ear\"")
        .assert_says("off centre")
        .assert_says("more than an ear canal")
        .assert_says("2 directions");

    let page = desk.text("out/report.html");
    assert!(page.contains("&lt;right&gt;"));
    assert!(page.contains("Interaural time difference"));

    assert!(desk.text("out/scene.toml").contains("[1.500000000, 0.000000000, 0.000000000]"));
    desk.succeed("check out/scene.toml");
    desk.tdie(QUICK).assert_says("--overwrite");

    let swapped = format!("{QUICK} --overwrite --left -3,-2,3 --right -3,2,3");
    desk.succeed(&swapped).assert_says("180° from +y");
}

#[test]
fn the_state_stays_until_the_last_file_is_written() {
    let desk = head_desk();
    let resume = format!("{QUICK} --resume");
    let last_changes = || {
        ["source_0", "source_1"].map(|source| {
            let density = desk.path(&format!("out/{source}/state/run-0.density"));
            fs::metadata(density).unwrap().modified().unwrap()
        })
    };
    // A folder in the place of a file's draft fails the writing, as a full disk would.
    let fail_at = |name: &str| {
        let obstacle = desk.path(&format!("out/{name}.partial"));
        fs::create_dir_all(&obstacle).unwrap();
        desk.tdie(&resume).assert_status(1).assert_says(name);
        fs::remove_dir(obstacle).unwrap();
    };

    fail_at("hrir.sofa");
    let solved = last_changes();
    fail_at("hrtf.sofa");
    assert_eq!(last_changes(), solved, "no step is solved again");

    desk.succeed(&resume).assert_says("are stored");
    assert!(desk.has("out/hrir.sofa") && desk.has("out/hrtf.sofa"));
    assert!(!desk.has("out/source_0/state") && !desk.has("out/source_1/state"));
}

#[test]
fn what_libmysofa_cannot_take_draws_a_warning_before_the_solve() {
    // The folder is occupied, so each run ends before it solves.
    let desk = head_desk();
    fs::create_dir(desk.path("out")).unwrap();
    desk.write("out/summary.json", "");

    // At this rate a response has 2¹⁶ samples, so each direction takes just over 1 MiB.
    let with_directions = |count: usize| {
        let rows: String = (0..count).map(|azimuth| format!("{azimuth},0,1.5\n")).collect();
        desk.write("grid.csv", format!("azimuth,elevation,radius\n{rows}"));
        desk.tdie(&format!("{QUICK} --rate 384000"))
    };
    with_directions(256).assert_refused("already holds").assert_says("at most 255 directions");
    assert!(!with_directions(255).assert_refused("already holds").stderr.contains("libmysofa"));

    // Each of these letters has two bytes, and a name may have 63.
    let name = "ø".repeat(32);
    desk.write(&format!("{name}.obj"), HEAD);
    desk.tdie(&QUICK.replace("head", &name)).assert_says(&format!("\"{}\"", "ø".repeat(31)));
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

    for (arguments, cure) in slips {
        head_desk().tdie(&arguments).assert_refused(cure);
    }
}

/// The level at each ear for the source at the left, from the second probe's transfer function.
fn levels_from_the_left(desk: &Desk, folders: [&str; 2]) -> Vec<f64> {
    folders
        .iter()
        .flat_map(|own| desk.column(&format!("{own}/transfer.csv"), "decibels_1"))
        .collect()
}

#[test]
fn a_head_is_turned_by_its_nose_and_its_ears() {
    let desk = head_desk();
    desk.succeed(&format!("{QUICK} --nose 11,0,0"));
    let upright = levels_from_the_left(&desk, ["out/source_0", "out/source_1"]);

    // The axes x, y and z become y, z and x, and the head moves along the new x.
    let turned = |line: &str| match line.split(' ').collect::<Vec<_>>()[..] {
        ["v", x, y, z] => format!("v {} {x} {y}\n", z.parse::<f64>().unwrap() + 20.0),
        _ => format!("{line}\n"),
    };
    desk.write("head.obj", HEAD.lines().map(turned).collect::<String>());
    desk.succeed(&format!("{QUICK} --overwrite --nose 20,11,0"));
    assert_close(&levels_from_the_left(&desk, ["out/source_0", "out/source_1"]), &upright, 0.05);

    desk.tdie(&format!("{QUICK} --overwrite --nose 20,110,0")).assert_refused("from the wall");
}

#[test]
fn a_mesh_for_each_ear_gives_what_one_mesh_gives() {
    let desk = head_desk();
    desk.write("Nodes.txt", "2\n300000 1.5 0 0\n300001 0 1.299038106 0.75\n");
    desk.succeed(QUICK);

    let pair = "hrtf head.obj head.obj --out pair --max-frequency 300 --grid Nodes.txt";
    desk.succeed(pair);
    assert_close(
        &levels_from_the_left(&desk, ["pair/left/source_0", "pair/right/source_0"]),
        &levels_from_the_left(&desk, ["out/source_0", "out/source_1"]),
        0.05,
    );
    assert_eq!(desk.read("pair/hrir.sofa").len(), desk.read("out/hrir.sofa").len());
    desk.tdie(pair).assert_refused("--overwrite");

    desk.succeed(&format!("{QUICK} --overwrite --ear right")).assert_says("only the right ear");
    assert!(!desk.has("out/source_1"));

    desk.write("Nodes.txt", "3\n300000 1.5 0 0\n300001 0 1.3 0.75\n");
    desk.tdie(&format!("{pair} --overwrite")).assert_refused("counts 3 points");
}
