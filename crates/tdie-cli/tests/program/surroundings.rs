//! Planes, rooms and materials in scene files, with saved state.

use crate::harness::{Desk, Slip, assert_close, edited};

/// A room whose floor is a plane. Its ceiling has a table of admittances, and it holds a mesh that
/// is open at the floor.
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

/// A desk with a `scene`, and with the files that [`ROOM`] names.
pub fn room_desk(scene: &str) -> Desk {
    let desk = Desk::with(scene);
    let tent = "v -0.4 -0.4 0\nv 0.4 -0.4 0\nv 0 0.4 0\nv 0 0 0.6\nf 1 2 4\nf 2 3 4\nf 3 1 4\n";
    desk.write("tent.obj", tent);

    // The admittance is ix/(1 + ix), where x is the frequency over 100 Hz.
    let mut table = String::from("Frequency (Hz);Re;Im\n");
    for x in (-25..12).map(|power| 1.2_f64.powi(power)) {
        table += &format!("{};{};{}\n", 100.0 * x, x * x / (1.0 + x * x), x / (1.0 + x * x));
    }
    desk.write("ceiling.csv", table);
    desk
}

/// Asserts that the total field of [`ROOM`] in `folder` is that in `out`, but for rounding.
#[track_caller]
pub fn assert_same_total(desk: &Desk, folder: &str) {
    let expected = desk.probe_column("out", "total_0");
    assert_eq!(expected.len(), 101);
    assert!(expected.iter().any(|value| value.abs() > 0.01));

    assert_close(&desk.probe_column(folder, "total_0"), &expected, 1e-9);
}

#[test]
fn a_lined_room_on_a_plane_resumes_and_evaluates() {
    let desk = room_desk(ROOM).solved();
    let summary = desk.summary();
    assert!(summary["materials"][0]["fit_error"].as_f64().unwrap() < 1e-3);
    // The fluid is the half of the box above the floor, less the tent.
    assert!((summary["volume"].as_f64().unwrap() - (15.0 - 0.064)).abs() < 1e-9);

    desk.write("short.toml", edited(ROOM, "end = 0.1", "end = 0.06"));
    desk.succeed("run short.toml --out two");
    desk.succeed("run scene.toml --out two --resume");
    assert_same_total(&desk, "two");

    desk.succeed("evaluate scene.toml --from two --out three");
    assert_same_total(&desk, "three");

    let soft_floor = edited(ROOM, "normal = [0, 0, 1]", "normal = [0, 0, 1], boundary = 'soft'");
    desk.write("soft.toml", soft_floor);
    desk.tdie("run soft.toml --out two --resume").assert_says("another scene");
}

#[test]
fn a_room_gives_its_decay_and_its_impulse_response() {
    let scene = edited(ROOM, r#", signal = { kind = "ricker", delay = 0.03, frequency = 50 }"#, "");
    let scene = edited(&scene, "time = { end = 0.1 }", "");
    let desk = room_desk(&(scene + "frequencies = [30, 90]\nwav = { rate = 1000 }")).solved();

    assert_eq!(desk.column("out/decay.csv", "frequency"), [31.25, 62.5]);
    assert!(desk.has("out/impulse_0.wav"));
    let page = desk.text("out/report.html");
    assert!(page.contains("Decay at probe 0"));
    assert!(page.contains("Material of part"));
}

#[test]
fn each_slip_is_refused_at_its_line_with_its_cure() {
    let desk = room_desk(ROOM);
    desk.write("active.csv", "100 0.1 0.2\n200 -0.1 0.3\n");
    desk.write("impedance.csv", "f,a,b\n100,3,-2\n200,2,-1\n");

    let material = r#"{ file = "ceiling.csv" }"#;
    let normal = "normal = [0, 0, 1]";
    desk.assert_refuses(&[
        Slip {
            right: "admittance = 0.1",
            wrong: "absorption = 0.1",
            cure: "admittance = { absorption = [[125",
        },
        Slip { right: material, wrong: "{ resistivity = 1e4 }", cure: "`thickness` is missing" },
        Slip {
            right: material,
            wrong: "{ resistivity = 1e4, absorption = [125, 0.1] }",
            cure: "just one of these",
        },
        Slip { right: "ceiling.csv", wrong: "active.csv", cure: "at frequency 200" },
        Slip { right: "ceiling.csv", wrong: "impedance.csv", cure: "name each column" },
        Slip { right: "[-1.0, 0.8, 0.5]", wrong: "[-1.0, 0.8, -0.5]", cure: "behind plane 0" },
        Slip {
            right: normal,
            wrong: "normal = [0, 0, 1], point = [0, 0, -0.1]",
            cure: "bring its rim into a plane",
        },
        Slip { right: normal, wrong: "normal = [0, 0, 0]", cure: "zero length" },
    ]);
}
