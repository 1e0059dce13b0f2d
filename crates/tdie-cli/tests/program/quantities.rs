//! Drives, levels, power and polars in the program's files, against a ball that breathes or shakes.

use std::f64::consts::{PI, TAU};

use tdie::Complex64;

use crate::harness::{Desk, Slip, assert_close, edited};

const RADIUS: f64 = 0.1;
const SOUND_SPEED: f64 = 343.0;
const IMPEDANCE: f64 = 1.2 * SOUND_SPEED;

/// The scene lists its frequencies out of order, as a user may.
const FREQUENCIES: [f64; 3] = [800.0, 200.0, 400.0];

const BALL: &str = r#"medium = "air"
obstacle = { shape = "sphere", radius = 0.1, boundary = "hard" }
solver = { tolerance = 0.01 }

[[source]]
name = "=woofer, \"<b>\""
kind = "velocity"
gain = 0.01

[output]
frequencies = [800, 200, 400]
probes = [[0, 0, 2]]
bands = 1
radiation = { axis = [0, 0, 1] }
polars = { axis = [0, 0, 1], up = [0, 1, 0], distance = 2, step = 45 }
"#;

const SECOND_SOURCE: &str = r#"each_source = true

[[source]]
name = "tilted"
kind = "velocity"
pattern = "1 + z/0.1"
gain = 0.02
"#;

/// The impedance over ρc of a ball that breathes.
fn breathing(frequency: f64) -> Complex64 {
    let ika = Complex64::new(0.0, TAU * frequency * RADIUS / SOUND_SPEED);
    ika / (1.0 + ika)
}

/// Its level at 2 m, for 1 cm/s.
fn level(frequency: f64) -> f64 {
    20.0 * (0.01 * IMPEDANCE * breathing(frequency).norm() * RADIUS / 2.0 / 2e-5).log10()
}

/// Asserts that a column of a file in `out` is within its own bound of the `exact` values, and
/// that the bound is below `most`.
#[track_caller]
fn assert_bounded(desk: &Desk, file: &str, [name, error]: [&str; 2], exact: &[f64], most: f64) {
    let [values, bounds] = [name, error].map(|own| desk.column(&format!("out/{file}"), own));
    assert_eq!(values.len(), exact.len());

    for ((value, bound), exact) in values.iter().zip(bounds).zip(exact) {
        assert!((value - exact).abs() <= bound && bound < most, "{value} ± {bound} for {exact}");
    }
}

#[test]
fn every_table_of_a_breathing_ball_is_within_its_bound() {
    let desk = Desk::with(BALL).solved();
    let levels = FREQUENCIES.map(level);
    let area = 4.0 * PI * RADIUS * RADIUS;
    let powers = FREQUENCIES.map(|frequency| 1e-4 * IMPEDANCE * area * breathing(frequency).re);
    let reactances = FREQUENCIES.map(|frequency| breathing(frequency).im);

    assert_bounded(&desk, "levels.csv", ["spl_0", "spl_error_0"], &levels, 0.2);
    assert_bounded(&desk, "spinorama.csv", ["in_room", "in_room_error"], &levels, 0.2);
    assert_bounded(&desk, "polars.csv", ["vertical_-45", "vertical_error_-45"], &levels, 0.2);
    assert_bounded(&desk, "radiation.csv", ["power", "power_error"], &powers, 2e-4);
    assert_bounded(&desk, "radiation.csv", ["reactance", "reactance_error"], &reactances, 0.02);
    assert!(!desk.text("out/levels.csv").contains("insertion_loss"));

    // Over ln f, the mean of x²/(1 + x²) is half the rise of ln(1 + x²), over that of ln x.
    let middle = 1000.0 * 10_f64.powf(-0.3);
    let [low, high] = [-0.15, 0.15].map(|own| 1.0 - breathing(middle * 10_f64.powf(own)).re);
    let mean = 0.5 * (low / high).ln() / (0.3 * 10_f64.ln());
    let band = level(middle) + 10.0 * (mean / breathing(middle).re).log10();
    assert_bounded(&desk, "bands.csv", ["band_spl_0", "band_spl_error_0"], &[band], 0.2);

    let frd = desk.text("out/polars/response hor -135.frd");
    let first_row: Vec<f64> =
        frd.split_whitespace().take(3).map(|own| own.parse().unwrap()).collect();
    let phase = breathing(200.0).arg() + TAU * 200.0 * RADIUS / SOUND_SPEED;
    assert_close(&first_row, &[200.0, level(200.0), phase.to_degrees()], 0.3);

    assert!(
        desk.text("out/receiver_index.csv")
            .contains("probe,0,\"probe 0\",0.0,0.0,2.0,0.0,90.0,2.0")
    );
    assert!(desk.text("out/report.html").contains("dB re 20 µPa"));

    desk.write("scene.toml", edited(BALL, "step = 45", "step = 90"));
    desk.succeed("run scene.toml --out out --overwrite");
    assert!(!desk.has("out/polars/response hor -135.frd"));
}

#[test]
fn a_sweep_has_its_sum_and_its_mutual_impedances() {
    let desk = Desk::with(format!("{BALL}{SECOND_SOURCE}max_frequency = 400"));
    desk.run().assert_status(0).assert_says("tilted is silent above");

    assert_eq!(desk.column("out/source_1/levels.csv", "frequency"), [200.0, 400.0]);
    assert_close(&desk.column("out/levels.csv", "spl_0")[..1], &[level(800.0)], 0.1);

    // Only the even part of the second source feels the first, and it has ¾ of its mean square.
    let table = |name| desk.column("out/impedances.csv", name);
    let rows = table("driven").into_iter().zip(table("loaded")).zip(table("frequency"));
    let mut mutual = 0;
    for (((driven, loaded), frequency), resistance) in rows.zip(table("resistance")) {
        if driven != loaded {
            assert_close(&[resistance], &[0.75_f64.sqrt() * breathing(frequency).re], 0.005);
            mutual += 1;
        }
    }
    assert_eq!(mutual, 5);

    assert!(desk.text("out/source_index.csv").contains(r#"0,"'=woofer, ""<b>""""#));
    let page = desk.text("out/report.html");
    assert!(page.contains(">tilted<") && page.contains(">sum<") && !page.contains("<b>"));
}

#[test]
fn an_evaluation_with_other_drives_equals_a_run_with_them() {
    let sweep = format!("{BALL}{SECOND_SOURCE}");
    let desk = Desk::with(&sweep).solved();

    let signal = "signal = { kind = \"ricker\", delay = 0.01, frequency = 200 }";
    let changed = edited(&sweep, "gain = 0.02", &format!("gain = -0.03\ndelay = 0.002\n{signal}"));
    let changed = edited(&changed, "gain = 0.01", &format!("gain = 0.01\n{signal}"));
    desk.write("scene.toml", edited(&changed, "tilted", "renamed"));
    desk.succeed("evaluate scene.toml --from out --out again");
    desk.succeed("run scene.toml --out fresh");
    desk.tdie("run scene.toml --out out --resume").assert_refused("differs in its source");

    let both = |file: &str, name| {
        ["again", "fresh"].map(|own| desk.column(&format!("{own}/{file}"), name))
    };
    let [again, fresh] = both("levels.csv", "spl_0");
    assert_close(&again, &fresh, 0.1);

    let [again, fresh] = both("source_1/probes.csv", "total_0").map(|signal| {
        signal
            .into_iter()
            .fold(0.0, |peak: f64, value| if value.abs() > peak.abs() { value } else { peak })
    });
    assert_close(&[again / fresh], &[1.0], 0.03);
}

#[test]
fn an_evaluation_refuses_drives_that_its_runs_cannot_serve() {
    let evaluate = "evaluate scene.toml --from out --out again";
    let pair = edited(&format!("{BALL}{SECOND_SOURCE}"), "each_source = true", "");
    let desk = Desk::with(&pair).solved();

    desk.write("scene.toml", edited(&pair, "gain = 0.02", "gain = 0.03"));
    desk.tdie(evaluate).assert_refused("solved by itself");
    desk.write(
        "scene.toml",
        pair + "signal = { kind = \"ricker\", delay = 0.01, frequency = 200 }",
    );
    desk.tdie(evaluate).assert_refused("one signal");

    let marched = edited(crate::harness::TORUS, "order = 4", "order = 4\nconvolve = false");
    let desk = Desk::with(&marched).solved();
    desk.write("scene.toml", edited(&marched, "width = 1", "width = 1.1"));
    desk.tdie(evaluate).assert_refused("marched its own signal");
}

#[test]
fn bad_drives_and_quantities_are_refused_with_their_cause() {
    let desk = Desk::with(BALL);
    desk.write("far.csv", "x,y,z,value\n100,0,0,1\n0,100,0,1\n0,0,100,1\n-100,0,0,1\n");
    desk.write("mm.csv", "x (mm),y (mm),z (mm),value\n100,0,0,1\n0,100,0,1\n0,0,100,1\n");

    let drive = |wrong, cure| Slip { right: "gain = 0.01", wrong, cure };
    desk.assert_refuses(&[
        Slip { right: "\"air\"", wrong: "{ sound_speed = 343 }", cure: "SI units" },
        Slip { right: "up = [0, 1, 0]", wrong: "up = [0, 0, -2]", cure: "along the `axis`" },
        Slip { right: "frequencies = [800, 200, 400]", wrong: "", cure: "frequencies" },
        Slip { right: "probes = [[0, 0, 2]]", wrong: "", cure: "add one" },
        Slip { right: "distance = 2", wrong: "distance = 0.05", cure: "inside" },
        drive("gain = 1\nlevel = 94", "not both"),
        drive("level = 94", "gain"),
        drive("max_frequency = 400", "each_source"),
        drive("direction = [0, 0, 0]", "direction"),
        drive("pattern = \"sqrt(z)\"", "pattern"),
        drive("pattern = \"t\"", "in the formula"),
        drive("pattern = { file = \"far.csv\" }", "pattern"),
        drive("pattern = { file = \"mm.csv\" }", "scale = 0.001"),
    ]);
}
