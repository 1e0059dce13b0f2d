//! What `check` tells before a run: the walls, what planes drop of them, the units and the cost.

use std::f64::consts::{PI, TAU};

use serde_json::{Value, json};

use crate::harness::{Desk, edited};

/// A lined room of 3 × 2.5 × 2.2 m, with a plane where its floor is.
const ROOM: &str = r#"medium = "air"
plane = { normal = [0, 0, 1] }
source = { kind = "point", position = [0.5, 1.3, 1.2] }
output = { frequencies = [30, 45], probes = [[1.9, 1.7, 1.2]] }

[[obstacle]]
shape = "box"
size = [3.0, 2.5, 2.2]
center = [1.5, 1.25, 1.1]
enclosure = true
boundary = "impedance"
admittance = 0.1
"#;

/// A hard ball under a plane wave, whose `[output]` is still empty.
const BALL: &str = r#"medium = "air"
obstacle = { shape = "sphere", radius = 0.1, boundary = "hard" }
source = { kind = "plane", direction = [0, 0, -1] }

[output]
"#;

/// A scene with a plane at z = 0, and with these keys of its obstacle and its source.
fn on_plane(obstacle: &str, source: &str) -> String {
    format!(
        "medium = 'air'\nplane = {{ normal = [0, 0, 1] }}\nobstacle = {{ {obstacle} }}\n\
         source = {{ {source} }}\noutput = {{ frequencies = [50], probes = [[0, 0, 3]] }}\n"
    )
}

/// The JSON of `check`, which must accept the desk's scene.
#[track_caller]
fn outlook(desk: &Desk) -> Value {
    serde_json::from_str(&desk.succeed("check scene.toml --json").stdout).unwrap()
}

/// Asserts that the desk's scene draws just one warning, which has this `text`.
#[track_caller]
fn assert_warns(desk: &Desk, text: &str) {
    let warnings = outlook(desk)["warnings"].take();
    assert_eq!(warnings.as_array().unwrap().len(), 1, "{warnings}");
    assert!(warnings[0].as_str().unwrap().contains(text), "{warnings}");
}

#[track_caller]
fn assert_quiet(desk: &Desk) {
    assert_eq!(outlook(desk)["warnings"], json!([]));
}

/// A square woofer as OBJ. Its rim, 0.4 across, lies at z = 0. Its surround runs in to a square of
/// 0.2 at the height `ridge`, and its cone from there to the height `apex`.
fn woofer(ridge: f64, apex: f64) -> String {
    let mut text = String::new();
    for (half, height) in [(0.2, 0.0), (0.1, ridge)] {
        for [x, y] in [[half, half], [-half, half], [-half, -half], [half, -half]] {
            text += &format!("v {x} {y} {height}\n");
        }
    }
    text + &format!("v 0 0 {apex}\n")
        + "f 1 2 6 5\nf 2 3 7 6\nf 3 4 8 7\nf 4 1 5 8\nf 5 6 9\nf 6 7 9\nf 7 8 9\nf 8 5 9\n"
}

#[test]
fn a_floor_that_loses_its_admittance_is_told_with_its_area() {
    // The floor has 3 · 2.5 of the room's 39.2 m².
    let told = "7.5, which is 19% of the wall of obstacle 0, lies in plane 0";
    assert_warns(&Desk::with(ROOM), told);

    let with_floor =
        |admittance| format!("{ROOM}part = {{ name = '-z', admittance = {admittance} }}");
    assert_warns(&Desk::with(with_floor(0.3)), "7.5, which is 100% of part `-z` of obstacle 0");
    assert_quiet(&Desk::with(with_floor(0.0)));

    // A plane 0.2 m up takes the floor, and 11 m of skirting.
    let raised = edited(ROOM, "[0, 0, 1] }", "[0, 0, 1], point = [0, 0, 0.2] }");
    assert_warns(&Desk::with(raised), "9.7, which is 25% of the wall of obstacle 0, lies behind");
}

#[test]
fn a_moving_wall_that_a_baffle_hides_is_told_with_its_area() {
    let mesh = "shape = 'mesh', file = 'woofer.obj', boundary = 'hard'";
    let desk = Desk::with(on_plane(mesh, "kind = 'acceleration'"));

    // A cone that reaches behind the baffle is a recess, and loses nothing.
    desk.write("woofer.obj", woofer(0.025, -0.05));
    assert_quiet(&desk);

    // A flat surround has 0.4² − 0.2² m².
    desk.write("woofer.obj", woofer(0.0, 0.075));
    assert_warns(&desk, "0.12, which is 71% of the wall of obstacle 0, lies in plane 0");

    desk.write("woofer.obj", woofer(0.025, 0.05));
    assert_quiet(&desk);
}

#[test]
fn a_moving_part_that_is_gone_is_refused() {
    let cabinet = "shape = 'box', size = [0.2, 0.3, 0.4], center = [0, 0, 0.2], boundary = 'hard'";
    let desk = Desk::with(on_plane(cabinet, "kind = 'velocity', part = '-z'"));
    desk.tdie("check scene.toml").assert_refused("an area of 0.06, lies in plane 0");
}

#[test]
fn a_body_that_is_mostly_behind_a_plane_is_told() {
    // The box is turned so that its long side stands upright, with 0.2 m of it in front.
    let post = "shape = 'box', size = [0.5, 0.1, 0.05], scale = 2, center = [5, 5, -0.3], \
                rotation = { axis = [0, 1, 0], degrees = 90 }, boundary = 'hard'";
    let desk = Desk::with(on_plane(post, "kind = 'point', position = [0, 0, 1]"));
    assert_warns(&desk, "0.5, which is 78% of the wall of obstacle 0, lies behind plane 0");
}

#[test]
fn ordinary_cuts_are_noted_without_a_warning() {
    let lined = "boundary = 'impedance', admittance = 0.5";
    let standing = "shape = 'box', size = [1, 0.5, 1], center = [0, 0, 0.5]";
    let dome = "shape = 'sphere', radius = 0.5, center = [0, 0, -0.3], boundary = 'hard'";

    // A zone of a sphere has the area 2πrh.
    for (obstacle, dropped) in [
        (format!("{standing}, {lined}"), 0.5),
        (format!("shape = 'sphere', radius = 0.5, {lined}"), 0.5 * PI),
        (dome.to_owned(), TAU * 0.5 * 0.8),
    ] {
        let outlook = outlook(&Desk::with(on_plane(&obstacle, "kind = 'velocity'")));
        assert_eq!(outlook["warnings"], json!([]));

        let area = outlook["walls"][0]["dropped_area"].as_f64().unwrap();
        assert!((area / dropped - 1.0).abs() < 2e-3, "{area} for {obstacle}");
    }
}

#[test]
fn every_wall_is_named() {
    let desk = Desk::with(format!("{ROOM}part = {{ name = '-z', admittance = 0 }}"));
    let walls = outlook(&desk)["walls"].take();
    assert_eq!(walls[0]["admittance"], 0.1);
    assert_eq!(walls[1], json!({ "obstacle": 0, "part": "-z", "boundary": "hard" }));
    assert_eq!(walls[2], json!({ "plane": 0, "part": null, "boundary": "hard" }));

    let text = desk.succeed("check scene.toml").stdout;
    assert!(text.contains("obstacle 0: impedance, with the admittance 0.1; an area of 7.5 m²"));
    assert!(text.contains("part `-z` of obstacle 0: hard"));
}

#[test]
fn a_wall_that_is_soft_by_default_in_air_draws_a_warning() {
    let scene = format!("{BALL}frequencies = [200]\nprobes = [[0, 0, 1]]\n");
    let unnamed = edited(&scene, r#", boundary = "hard""#, "");
    assert_quiet(&Desk::with(edited(&scene, "hard", "soft")));
    assert_quiet(&Desk::with(edited(&unnamed, "air", "water")));

    let page = Desk::with(unnamed).solved().text("out/report.html");
    assert!(page.contains("obstacle 0 has no `boundary`"));
    assert!(page.contains("<th>obstacle 0<td>soft"));
}

#[test]
fn a_hall_in_metres_is_not_taken_for_millimetres() {
    // The probe at the source draws a warning, and the one outside a refusal.
    let scene = "medium = 'air'\n\
        obstacle = { shape = 'mesh', file = 'hall.obj', enclosure = true, boundary = 'hard' }\n\
        source = { kind = 'point', position = [5, 5, 2] }\n\
        output = { frequencies = [3], probes = [[5, 5, 2]] }\n";
    let desk = Desk::with(scene);
    let hall = "v 0 0 0\nv 55 0 0\nv 0 40 0\nv 0 0 30\nf 1 3 2\nf 1 2 4\nf 2 3 4\nf 3 1 4\n";
    desk.write("hall.obj", hall);
    assert_warns(&desk, "lies at the point source");

    desk.write("scene.toml", edited(scene, "[[5, 5, 2]]", "[[5, 5, -2]]"));
    let answer = desk.tdie("check scene.toml");
    answer.assert_refused("outside the enclosure");
    assert!(!answer.stderr.contains("millimetres"));
}

#[test]
fn the_highest_frequency_is_that_of_the_run() {
    assert_eq!(outlook(&Desk::with(ROOM))["highest_frequency"], 45.0);
}

#[test]
fn counts_that_multiply_beyond_memory_are_refused() {
    let circle = "circle = { center = [0, 0, 0], radius = 1, points = 100000 }\n";
    let band = |points| format!("frequencies = {{ from = 100, to = 500, points = {points} }}\n");
    let with_wave = |keys: &str| edited(BALL, "direction = [0, 0, -1]", keys);
    let pulse = with_wave(
        "direction = [0, 0, -1], signal = { kind = 'ricker', delay = 0.01, frequency = 200 }",
    );
    let sweep = |points| with_wave(&format!("directions = {{ points = {points} }}"));
    let listed = with_wave(&format!("directions = [{}]", "[0, 0, 1], ".repeat(10_000)));
    let table = "{ kind = 'plane', directions = { points = 10000 } }, ";
    let tables = edited(
        BALL,
        r#"{ kind = "plane", direction = [0, 0, -1] }"#,
        &format!("[{}]", table.repeat(1000)),
    );
    let wav =
        "circle = { center = [0, 0, 0], radius = 1, points = 3000 }\nwav = { rate = 20000000 }";

    for (scene, cause) in [
        (format!("{BALL}{circle}{}", band(100_000)), "every frequency at every probe"),
        (format!("{pulse}{circle}sample_step = 1e-6\n[time]\nend = 1"), "every row at every probe"),
        (sweep(100) + circle + &band(2), "every source at every probe"),
        (sweep(10_000) + circle + &band(2), "10000 sources that are solved each by itself"),
        (listed + &band(2), "10000 sources that are solved each by itself"),
        (tables + &band(2), "too many sources"),
        (sweep(15_000) + &band(2), "from 1 to 10000 directions"),
        (format!("{BALL}{}{wav}", band(2)), "the WAV files need"),
    ] {
        Desk::with(scene).tdie("check scene.toml --memory 2").assert_refused(cause);
    }
}

#[test]
fn the_forecast_counts_the_table_of_transfer_functions() {
    let outlook_for = |points: usize| {
        let circle = "circle = { center = [0, 0, 0], radius = 1, points = 2000 }";
        let band = format!("frequencies = {{ from = 100, to = 500, points = {points} }}");
        outlook(&Desk::with(format!("{BALL}{circle}\n{band}")))
    };
    let few = outlook_for(2);
    let many = outlook_for(5000);
    let added = |key: &str| many[key].as_f64().unwrap() - few[key].as_f64().unwrap();

    // Ten million complex values take 160 MB, and no processor prints them in a second.
    assert!(added("memory_bytes") > 160e6);
    assert!(added("processor_seconds") > 1.0);
}
