//! Planes, rooms and materials in scene files, with saved state.

use std::fs;

use crate::harness::{Desk, edited};

/// A room whose floor is a plane, with a table of admittances on its ceiling and a mesh that is open at the floor.
pub const ROOM: &str = r#"medium = "air"
plane = { normal = [0, 0, 1] }
source = { kind = "point", position = [0.5, 0.3, 1.0], signal = { kind = "ricker", delay = 0.03, frequency = 50 } }
time = { end = 0.1 }
solver = { order = 3, spacing = 0.3 }

[[obstacle]]
shape = "box"
size = [3, 2.5, 4]
enclosure = true
boundary = "impedance"
admittance = 0.1
part = { name = "+z", admittance = { file = "ceiling.csv" } }

[[obstacle]]
shape = "mesh"
file = "tent.obj"
boundary = "hard"

[output]
sample_step = 0.001
probes = [[-1.0, 0.8, 0.5]]
slice = { corner = [-1, 0.8, -0.5], sides = [[1, 0, 0], [0, 0, 1]], points = [2, 2] }
"#;

pub fn room(scene: &str) -> Desk {
    let desk = Desk::with(scene);
    desk.write(
        "tent.obj",
        "v -0.4 -0.4 0\nv 0.4 -0.4 0\nv 0 0.4 0\nv 0 0 0.6\nf 1 2 4\nf 2 3 4\nf 3 1 4\n",
    );
    let row = |k: i32| {
        let x = 1.2_f64.powi(k);
        format!("{};{};{}\n", 100.0 * x, x * x / (1.0 + x * x), x / (1.0 + x * x))
    };
    desk.write(
        "ceiling.csv",
        "Frequency (Hz);Re;Im\n".to_owned() + &(-25..12).map(row).collect::<String>(),
    );
    desk
}

pub fn assert_same_total(desk: &Desk, folders: [&str; 2]) {
    let [a, b] = folders.map(|folder| desk.column(&format!("{folder}/probes.csv"), "total_0"));
    assert!(a.len() == 101 && b.len() == 101 && a.iter().any(|value| value.abs() > 0.01));
    assert!(a.iter().zip(b).all(|(a, b)| (a - b).abs() < 1e-9));
}

#[test]
fn a_lined_room_on_a_plane_resumes_and_evaluates() {
    let desk = room(ROOM).solved();
    assert!(desk.summary()["materials"][0]["fit_error"].as_f64() < Some(1e-3));
    assert!((desk.summary()["volume"].as_f64().unwrap() - (15.0 - 0.064)).abs() < 1e-9);
    desk.write("short.toml", edited(ROOM, "end = 0.1", "end = 0.06"));
    for line in [
        "run short.toml --out two",
        "run scene.toml --out two --resume",
        "evaluate scene.toml --from two --out three",
    ] {
        assert_eq!(desk.tdie(line).status, 0, "{line}");
    }
    assert_same_total(&desk, ["out", "two"]);
    assert_same_total(&desk, ["out", "three"]);
    desk.write(
        "soft.toml",
        edited(ROOM, "normal = [0, 0, 1]", "normal = [0, 0, 1], boundary = 'soft'"),
    );
    assert!(desk.tdie("run soft.toml --out two --resume").stderr.contains("another scene"));
}

#[test]
fn a_room_gives_its_decay_and_its_impulse_response() {
    let scene = edited(ROOM, r#", signal = { kind = "ricker", delay = 0.03, frequency = 50 }"#, "");
    let desk = room(
        &(edited(&scene, "time = { end = 0.1 }", "")
            + "frequencies = [30, 90]\nwav = { rate = 1000 }"),
    )
    .solved();
    assert_eq!(desk.column("out/decay.csv", "frequency"), [31.25, 62.5]);
    let page = fs::read_to_string(desk.path("out/report.html")).unwrap();
    assert!(page.contains("Decay at probe 0") && page.contains("Material of part"));
    assert!(desk.path("out/impulse_0.wav").exists());
}

#[test]
fn each_slip_is_refused_at_its_line_with_its_cure() {
    let slips = [
        ("admittance = 0.1", "absorption = 0.1", "admittance = { absorption = [[125"),
        (r#"{ file = "ceiling.csv" }"#, "{ resistivity = 1e4 }", "`thickness` is missing"),
        (
            r#"{ file = "ceiling.csv" }"#,
            "{ resistivity = 1e4, absorption = [125, 0.1] }",
            "just one of these",
        ),
        (r#""ceiling.csv""#, r#""active.csv""#, "at frequency 200"),
        (r#""ceiling.csv""#, r#""impedance.csv""#, "name each column"),
        ("[-1.0, 0.8, 0.5]", "[-1.0, 0.8, -0.5]", "behind plane 0"),
        (
            "normal = [0, 0, 1]",
            "normal = [0, 0, 1], point = [0, 0, -0.1]",
            "not in a plane or behind one",
        ),
        ("normal = [0, 0, 1]", "normal = [0, 0, 0]", "zero length"),
    ];
    for (from, to, cure) in slips {
        let desk = room(&edited(ROOM, from, to));
        desk.write("active.csv", "100 0.1 0.2\n200 -0.1 0.3\n");
        desk.write("impedance.csv", "f,Z real,Z imag\n100,3,-2\n200,2,-1\n");
        let answer = desk.run();
        assert!(
            answer.status == 2
                && answer.stderr.contains(cure)
                && answer.stderr.contains("scene.toml:"),
            "{}",
            answer.stderr
        );
    }
}
