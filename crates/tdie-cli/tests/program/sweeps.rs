//! Scenes whose sources are solved each by itself.

use std::f64::consts::TAU;
use std::fs;

use crate::harness::{Desk, edited};

/// A small rigid ball, lit from three sides.
pub const BALL: &str = r#"obstacle = { shape = "sphere", radius = 1, center = [0.5, 0, 0], boundary = "hard" }
source = { kind = "plane", directions = { points = 3 } }
solver = { tolerance = 2e-3 }

[output]
frequencies = [0.002, 0.001]
backscatter = true
"#;

/// Two monopoles in a torus, of which the second is late and weak.
pub const MONOPOLES: &str = r#"obstacle = { shape = "torus", panels = [9, 6] }
source = [
  { kind = "interior", position = [0.9, -0.2, 0.1], signal = { kind = "gaussian", delay = 6, width = 1 } },
  { kind = "interior", position = [-1, 0, 0], signal = { kind = "gaussian", amplitude = 1e-6, delay = 8, width = 1 } },
]
time = { end = 14 }
solver = { order = 4 }

[output]
each_source = true
sample_step = 0.25
probes = [[0, 0, 2]]
slice = { corner = [0, 0, 2], sides = [[1, 0, 0], [0, 1, 0]], points = [2, 2] }
"#;

/// Rayleigh's far field of a small rigid sphere is (5/6) k²a³.
pub fn assert_is_rayleigh(desk: &Desk, sources: usize) {
    assert_eq!(desk.column("out/backscatter.csv", "frequency"), [0.002, 0.001]);
    for source in 0..sources {
        let found = desk.column("out/backscatter.csv", &format!("strength_{source}"))[1];
        assert!(
            (found - 20.0 * (5.0 / 6.0 * (TAU * 0.001).powi(2)).log10()).abs() < 0.02,
            "{found}"
        );
    }
}

pub fn assert_are_monopoles(desk: &Desk, out: &str) {
    for (source, amplitude, delay, range) in
        [(0, 1.0, 6.0, 4.46_f64.sqrt()), (1, 1e-6, 8.0, 5_f64.sqrt())]
    {
        let found = desk.column(&format!("{out}/source_{source}/probes.csv"), "scattered_0");
        let exact = |k: usize| (-0.5 * (0.25 * k as f64 - delay - range).powi(2)).exp();
        let is_near = |(k, value): (usize, &f64)| {
            (value * 2.0 * TAU * range / amplitude - exact(k)).abs() < 2e-3
        };
        assert!(found.len() == 57 && found.iter().enumerate().all(is_near), "{out}, {source}");
        assert!(desk.path(&format!("{out}/source_{source}/slice_0/total.npy")).exists());
    }
}

#[test]
fn a_small_ball_has_rayleighs_strength_from_every_side_and_from_one() {
    let desk = Desk::with(BALL).solved();
    assert_is_rayleigh(&desk, 3);
    let page = fs::read_to_string(desk.path("out/report.html")).unwrap();
    assert!(page.contains("by angle and frequency") && page.contains("source_2/report.html"));
    assert!(desk.summary()["error_estimate"].as_f64() < Some(2e-3));

    desk.write("scene.toml", edited(BALL, "directions = { points = 3 }", "direction = [0, 1, 1]"));
    desk.write("out/source_1/notes.txt", "kept");
    assert_eq!(desk.tdie("run scene.toml --out out --resume").status, 2);
    assert_eq!(desk.tdie("run scene.toml --out out --overwrite").status, 0);
    assert_is_rayleigh(&desk, 1);
    assert!(!desk.path("out/source_0").exists() && desk.path("out/source_1/notes.txt").exists());
}

#[test]
fn each_source_resumes_and_evaluates() {
    let desk = Desk::with(edited(MONOPOLES, "end = 14", "end = 7")).solved();
    desk.write("scene.toml", MONOPOLES);
    assert!(desk.run().stderr.contains("already holds a run"));
    assert!(
        desk.tdie("run scene.toml --out out --resume").stderr.contains("are stored for 2 sources")
    );
    assert_are_monopoles(&desk, "out");
    assert_eq!(desk.tdie("evaluate scene.toml --from out --out again").status, 0);
    assert_are_monopoles(&desk, "again");

    desk.write("sum.toml", edited(MONOPOLES, "each_source = true", ""));
    assert!(
        desk.tdie("evaluate sum.toml --from out/source_0 --out sum")
            .stderr
            .contains("another scene")
    );
}

#[test]
fn each_slip_is_refused_at_its_line_with_its_cure() {
    let many = "directions = { points = 3 }";
    let slips = [
        (many, "directions = []", "from 1 to"),
        (many, "directions = [[1, 0, 0], [0, 0, 0]]", "source 1"),
        (many, "direction = [1, 0, 0], directions = [[1, 0, 0]]", "not both"),
        (
            r#""plane", directions = { points = 3 }"#,
            r#""point", position = [3, 0, 0]"#,
            "only a plane wave",
        ),
        (
            r#"{ kind = "plane", directions = { points = 3 } }"#,
            "[{ kind = 'plane', direction = [1, 0, 0] }, { kind = 'plane', direction = [0, 1, 0] }]",
            "each_source = true",
        ),
    ];
    for (from, to, cure) in slips {
        let answer = Desk::with(edited(BALL, from, to)).run();
        assert!(
            answer.status == 2
                && answer.stderr.contains(cure)
                && answer.stderr.contains("scene.toml:"),
            "{}",
            answer.stderr
        );
    }
}
