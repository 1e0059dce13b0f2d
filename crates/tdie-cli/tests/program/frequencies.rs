//! Frequency responses: their rows, their error column, and their state.

use std::f64::consts::TAU;

use crate::harness::{Desk, assert_close, edited};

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

/// The two lists of frequencies in [`ECHO`].
const FREQUENCIES: &str = "[100, 0.001, 10000, 10]";
const FIELD_FREQUENCIES: &str = "[0.001, 5000]";

/// Asserts that the rows of [`ECHO`] that are low enough follow Rayleigh's law, (5/6) k²a³.
pub fn assert_is_echo(desk: &Desk, folder: &str) {
    let table = format!("{folder}/transfer.csv");
    let frequencies = desk.column(&table, "frequency");
    let magnitudes = desk.column(&table, "far_magnitude_0");
    assert_eq!(frequencies, [100.0, 0.001, 10000.0, 10.0]);

    for row in [0, 1, 3] {
        let wavenumber = TAU * frequencies[row] / 343.0;
        let exact = 5.0 / 6.0 * wavenumber.powi(2) * 0.01_f64.powi(3);
        assert!((magnitudes[row] / exact - 1.0).abs() < 3e-3, "{folder}, row {row}");
    }
}

#[test]
fn a_band_is_solved_evaluated_and_resumed() {
    let desk = Desk::with(ECHO);
    let answer = desk.run();
    answer.assert_status(0).assert_says("lower frequencies");
    let lines: Vec<&str> = answer.stderr.lines().collect();
    let [.., error, band, report] = lines[..] else { panic!("{}", answer.stderr) };
    assert!(error.contains("error estimate"));
    assert_eq!(band, "the response is valid from 0.001 Hz to 10000 Hz");
    assert!(report.ends_with("report.html"));

    assert_is_echo(&desk, "out");
    let errors = desk.column("out/transfer.csv", "error");
    assert!(errors.iter().all(|error| (0.0..=3e-2).contains(error)));
    assert!(desk.column("out/signal.csv", "signal").iter().any(|&value| value > 0.9));

    // An evaluation gives the same values, and the same estimate of their error.
    desk.succeed("evaluate scene.toml --from out --out again");
    assert_is_echo(&desk, "again");
    let spectrum = |folder: &str| desk.read(&format!("{folder}/slice_0/total_spectrum.npy"));
    assert!(spectrum("out") == spectrum("again"));
    assert_close(&desk.column("again/transfer.csv", "error"), &errors, 1e-9);
    assert!(desk.text("again/report.html").contains(r#"class="checked""#));

    let table = desk.text("out/transfer.csv");
    desk.succeed("run scene.toml --out out --resume");
    assert_eq!(desk.text("out/transfer.csv"), table);

    // The saved density cannot serve a higher band.
    desk.write("scene.toml", edited(ECHO, "10000", "20000"));
    desk.tdie("evaluate scene.toml --from out --out higher").assert_refused("10000");
    desk.tdie("run scene.toml --out out --resume").assert_refused("10000");
    assert_eq!(desk.text("out/transfer.csv"), table);
}

#[test]
fn a_range_has_its_round_numbers() {
    let soft = edited(&edited(ECHO, "hard", "soft"), FIELD_FREQUENCIES, "0.25");
    let ranges = [
        ("{ from = 125, to = 1000, points = 4 }", [125.0, 250.0, 500.0, 1000.0]),
        ("{ from = 0, to = 0.3, points = 4, spacing = 'linear' }", [0.0, 0.1, 0.2, 0.3]),
    ];

    for (range, rows) in ranges {
        let desk = Desk::with(edited(&soft, FREQUENCIES, range)).solved();
        assert_eq!(desk.column("out/transfer.csv", "frequency"), rows);
    }
}

#[test]
fn what_cannot_be_solved_is_refused_with_its_cure() {
    let lists = format!("frequencies = {FREQUENCIES}\nfield_frequencies = {FIELD_FREQUENCIES}");
    let no_band = edited(ECHO, &lists, "");
    let endless_signal = "-1], signal = { kind = 'formula', value = 'sin(9000*t)' } }";
    let cases = [
        (edited(ECHO, FREQUENCIES, "{ from = 0, to = 10, points = 3 }"), "linear"),
        (edited(ECHO, FREQUENCIES, "{ from = 1, to = 10, points = 2000000000 }"), "take fewer"),
        (edited(ECHO, FREQUENCIES, "[]"), "add one"),
        (edited(ECHO, FREQUENCIES, "[-1]"), "0 or more"),
        (edited(ECHO, "air", "oil"), "`water`"),
        (edited(ECHO, "slice", "#"), "add one"),
        (edited(&no_band, "-1] }", endless_signal), "give an end"),
        (no_band, "give the frequencies"),
    ];

    for (scene, cure) in cases {
        Desk::with(scene).run().assert_refused(cure);
    }
}
