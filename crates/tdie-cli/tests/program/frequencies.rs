//! Frequency responses: their rows, their error column, and their state.

use std::f64::consts::TAU;
use std::fs;

use crate::harness::{Desk, edited};

/// A rigid ball whose lowest echo is so weak that it needs a run of its own.
pub const ECHO: &str = r#"medium = "air"
obstacle = { shape = "sphere", radius = 0.01, boundary = "hard" }
source = { kind = "plane", direction = [0, 0, -1] }
solver = { tolerance = 3e-3 }

[output]
frequencies = [100, 0.001, 10000, 10]
field_frequencies = [0.001, 5000]
far_field = [0, 0, 1]
slice = { corner = [-0.03, 0, -0.03], sides = [[0.06, 0, 0], [0, 0, 0.06]], points = [5, 4] }
"#;

/// Rayleigh's law for the rows of [`ECHO`] that are low enough.
pub fn assert_is_echo(desk: &Desk, folder: &str) {
    let column = |name| desk.column(&format!("{folder}/transfer.csv"), name);
    let (frequencies, sizes) = (column("frequency"), column("far_magnitude_0"));
    assert_eq!(frequencies, [100.0, 0.001, 10000.0, 10.0]);
    for row in [0, 1, 3] {
        let exact = 5.0 / 6.0 * (TAU * frequencies[row] / 343.0).powi(2) * 1e-6;
        assert!((sizes[row] / exact - 1.0).abs() < 3e-2, "{folder}, row {row}");
    }
}

#[test]
fn a_band_is_solved_evaluated_and_resumed() {
    let desk = Desk::with(ECHO);
    let answer = desk.run();
    let ending: Vec<&str> = answer.stderr.lines().rev().take(3).collect();
    assert!(answer.status == 0 && answer.stderr.contains("lower frequencies"), "{}", answer.stderr);
    assert_eq!(ending[1], "the response is valid from 0.001 Hz to 10000 Hz");
    assert!(ending[0].ends_with("report.html") && ending[2].contains("error estimate"));
    assert_is_echo(&desk, "out");
    assert!(
        desk.column("out/transfer.csv", "error").iter().all(|error| (0.0..=3e-2).contains(error))
    );
    assert!(desk.column("out/signal.csv", "signal").iter().any(|&value| value > 0.9));

    assert_eq!(desk.tdie("evaluate scene.toml --from out --out again").status, 0);
    assert_is_echo(&desk, "again");
    let read = |name: &str| fs::read(desk.path(name)).unwrap();
    assert!(read("out/slice_0/total_spectrum.npy") == read("again/slice_0/total_spectrum.npy"));
    assert!(read("again/transfer.csv").ends_with(b",\n"));
    assert!(String::from_utf8(read("again/report.html")).unwrap().contains(r#"class="unchecked""#));
    let table = read("out/transfer.csv");
    assert_eq!(desk.tdie("run scene.toml --out out --resume").status, 0);
    assert!(read("out/transfer.csv") == table);

    desk.write("scene.toml", edited(ECHO, "10000", "20000"));
    for command in
        ["evaluate scene.toml --from out --out higher", "run scene.toml --out out --resume"]
    {
        let answer = desk.tdie(command);
        assert!(answer.status == 2 && answer.stderr.contains("10000"), "{}", answer.stderr);
    }
    assert!(read("out/transfer.csv") == table);
}

#[test]
fn a_range_has_its_round_numbers() {
    for (range, rows) in [
        ("{ from = 125, to = 1000, points = 4 }", [125.0, 250.0, 500.0, 1000.0]),
        ("{ from = 0, to = 0.3, points = 4, spacing = 'linear' }", [0.0, 0.1, 0.2, 0.3]),
    ] {
        let scene = edited(&edited(ECHO, "[100, 0.001, 10000, 10]", range), "hard", "soft");
        let desk = Desk::with(edited(&scene, "[0.001, 5000]", "0.25")).solved();
        assert_eq!(desk.column("out/transfer.csv", "frequency"), rows);
    }
}

#[test]
fn what_cannot_be_solved_is_refused_with_its_cure() {
    let list = "[100, 0.001, 10000, 10]";
    let no_band =
        edited(ECHO, &format!("frequencies = {list}\nfield_frequencies = [0.001, 5000]"), "");
    for (scene, cure) in [
        (edited(ECHO, list, "{ from = 0, to = 10, points = 3 }"), "linear"),
        (edited(ECHO, list, "{ from = 1, to = 10, points = 2000000000 }"), "take fewer"),
        (edited(ECHO, list, "[]"), "add one"),
        (edited(ECHO, list, "[-1]"), "0 or more"),
        (edited(ECHO, "air", "oil"), "`water`"),
        (edited(ECHO, "slice", "#"), "add one"),
        (
            edited(
                &no_band,
                "-1] }",
                "-1], signal = { kind = 'formula', value = 'sin(9000*t)' } }",
            ),
            "give an end",
        ),
        (no_band, "give the frequencies"),
    ] {
        let answer = Desk::with(scene).run();
        assert!(answer.status == 2 && answer.stderr.contains(cure), "{cure}: {}", answer.stderr);
    }
}
