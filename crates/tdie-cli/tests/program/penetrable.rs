//! A sheet, another fluid and a recess in one scene, with saved state.

use crate::harness::{Desk, Slip, assert_close, edited};

/// A drop and a fabric over a floor with a pit. There is a probe in each of the three domains.
const MIXED: &str = r#"plane = { normal = [0, 0, 1] }
source = { kind = "point", position = [0, 1, 1], signal = { kind = "gaussian", delay = 5, width = 0.8 } }
time = { end = 12 }
solver = { order = 3, spacing = 0.2 }

[[obstacle]]
shape = "mesh"
file = "pit.obj"
boundary = "hard"

[[obstacle]]
shape = "sphere"
radius = 0.4
center = [1.5, 0, 1]
fluid = { sound_speed = 1.5, density = 2 }

[[obstacle]]
shape = "disc"
radius = 0.5
center = [0, 0, 0.8]
boundary = "hard"
transfer_impedance = { resistance = 1, mass = 0.2 }

[output]
sample_step = 0.25
probes = [[0.1, 0.1, -0.2], [1.5, 0.1, 1.1], [-1, 0.5, 1]]
"#;

/// A desk with [`MIXED`] and its mesh.
pub fn mixed_desk() -> Desk {
    let desk = Desk::with(MIXED);
    desk.write(
        "pit.obj",
        "v -.5 -.5 -.5\nv .5 -.5 -.5\nv .5 .5 -.5\nv -.5 .5 -.5\n\
         v -.5 -.5 0\nv .5 -.5 0\nv .5 .5 0\nv -.5 .5 0\n\
         f 1 2 3 4\nf 1 5 6 2\nf 2 6 7 3\nf 3 7 8 4\nf 4 8 5 1\n",
    );
    desk
}

/// Asserts that each probe of [`MIXED`] has in `folder` what it has in `out`, but for rounding.
#[track_caller]
pub fn assert_same_in_each_domain(desk: &Desk, folder: &str) {
    for column in ["total_0", "total_1", "total_2"] {
        let expected = desk.probe_column("out", column);
        assert!(expected.iter().any(|value| value.abs() > 0.02));
        assert_close(&desk.probe_column(folder, column), &expected, 1e-9);
    }
}

#[test]
fn all_three_resume_and_evaluate() {
    let desk = mixed_desk().solved();

    desk.write("short.toml", edited(MIXED, "end = 12", "end = 7"));
    desk.succeed("run short.toml --out two");
    desk.succeed("run scene.toml --out two --resume");
    assert_same_in_each_domain(&desk, "two");

    desk.succeed("evaluate scene.toml --from two --out three");
    assert_same_in_each_domain(&desk, "three");

    desk.write("denser.toml", edited(MIXED, "density = 2", "density = 3"));
    desk.tdie("run denser.toml --out two --resume").assert_says("another scene");
}

#[test]
fn each_slip_is_refused_at_its_line_with_its_cure() {
    let fluid = "fluid = { sound_speed = 1.5, density = 2 }";
    mixed_desk().assert_refuses(&[
        Slip { right: "density = 2", wrong: "density = 0", cure: "a positive number" },
        Slip { right: ", density = 2", wrong: "", cure: "needs `density`" },
        Slip { right: fluid, wrong: &format!("{fluid}\nsheet = true"), cure: "fluid" },
        Slip { right: "[1.5, 0, 1]", wrong: "[0.6, 0, 0.8]", cure: "leave a gap" },
        Slip { right: "resistance = 1", wrong: "resistance = -1", cure: "zero or positive" },
        Slip { right: "[-1, 0.5, 1]", wrong: "[0.1, 0.1, 0.8]", cure: "sheet" },
        Slip { right: "[0.1, 0.1, -0.2]", wrong: "[0.9, 0.1, -0.2]", cure: "behind plane 0" },
        Slip {
            right: "normal = [0, 0, 1]",
            wrong: "normal = [0, 0, 1], point = [0, 0, -0.7]",
            cure: "`fill_holes`",
        },
    ]);
}
