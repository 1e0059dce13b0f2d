//! Checkpoints, resuming and evaluating.

use std::fs;
use std::process::Stdio;
use std::time::Duration;

use crate::harness::{Desk, TORUS, edited, monopole_error};

pub fn assert_same_signal(desk: &Desk, a: &str, b: &str) {
    let [a, b] = [a, b].map(|folder| desk.column(&format!("{folder}/probes.csv"), "scattered_0"));
    assert!(a.len() == b.len() && a.iter().zip(&b).all(|(a, b)| (a - b).abs() < 1e-12));
}

pub fn stored_steps(desk: &Desk) -> u64 {
    let text = fs::read_to_string(desk.path("broken/state/checkpoint")).unwrap_or_default();
    let checkpoint: serde_json::Value = text
        .split_once('\n')
        .map(|(_, body)| serde_json::from_str(body).unwrap())
        .unwrap_or_default();
    checkpoint["runs"][0]["steps"].as_u64().unwrap_or(0)
}

/// Starts or resumes a run, and returns once it has stored more steps.
fn under_way(desk: &Desk) -> std::process::Child {
    let before = stored_steps(desk);
    let mut child = desk
        .command("run scene.toml --out broken --resume --checkpoint-every 0")
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    while stored_steps(desk) == before {
        assert_eq!(child.try_wait().unwrap(), None, "the run ended before it could be broken");
        std::thread::sleep(Duration::from_millis(1));
    }
    child
}

/// A rigid wall with an interior source, so that the flux has a history too.
pub fn long_scene(end: &str) -> String {
    let scene = edited(TORUS, "panels = [9, 6]", "panels = [6, 3]\nboundary = 'hard'");
    edited(
        &edited(&edited(&scene, "end = 12", end), "order = 4", "order = 4\nconvolve = false"),
        r#"kind = "gaussian", amplitude = 5, delay = 6, width = 1"#,
        "kind = 'formula', value = 'sin(t)^2'",
    )
}

#[test]
fn a_run_killed_twenty_times_equals_the_unbroken_one_and_so_does_evaluate() {
    let desk = Desk::with(long_scene("end = 900")).solved();
    for kill in 0..20 {
        let mut child = under_way(&desk);
        std::thread::sleep(Duration::from_micros(kill * 7919 % 9000));
        child.kill().unwrap();
        child.wait().unwrap();
    }
    assert_eq!(desk.tdie("run scene.toml --out broken --resume").status, 0);
    assert_same_signal(&desk, "out", "broken");
    assert_eq!(desk.tdie("evaluate scene.toml --from broken --out again").status, 0);
    assert_same_signal(&desk, "out", "again");
}

#[cfg(unix)]
#[test]
fn a_signal_or_a_full_disk_leaves_a_checkpoint_that_resumes_to_a_later_end() {
    let desk = Desk::with(long_scene("end = 900")).solved();
    desk.write("scene.toml", long_scene("end = 800"));
    for (signal, status) in [("TERM", 143), ("INT", 130), ("HUP", 129)] {
        let mut child = under_way(&desk);
        assert!(desk.shell(&format!("kill -{signal} {}", child.id())).status.success());
        assert_eq!(child.wait().unwrap().code(), Some(status));
    }
    // A limit on the size of files stands in for a full disk.
    let blocks = fs::metadata(desk.path("broken/state/run-0.density")).unwrap().len() / 512 + 100;
    let full = desk.shell(&format!(
        "trap '' XFSZ; ulimit -f {blocks}; \"$TDIE\" run scene.toml --out broken --resume"
    ));
    assert!(
        full.status.code() == Some(1)
            && String::from_utf8_lossy(&full.stderr).contains("disk is full")
    );
    assert_eq!(desk.tdie("run scene.toml --out broken --resume").status, 0);
    desk.write("scene.toml", long_scene("end = 900"));
    assert_eq!(desk.tdie("run scene.toml --out broken --resume").status, 0);
    assert_same_signal(&desk, "out", "broken");
}

#[test]
fn a_damaged_or_foreign_state_is_refused() {
    let desk = Desk::with(TORUS).solved();
    let refused = |cause: &str| {
        for command in [
            "run scene.toml --out out --resume",
            "evaluate scene.toml --from out --out new --overwrite",
        ] {
            let answer = desk.tdie(command);
            assert!(
                answer.status == 2 && answer.stderr.contains(cause),
                "{command}: {}",
                answer.stderr
            );
        }
    };
    for name in ["out/state/checkpoint", "out/state/run-0.density"] {
        let whole = fs::read(desk.path(name)).unwrap();
        let mut flipped = whole.clone();
        flipped[whole.len() / 2] ^= 1;
        for damaged in [&flipped[..], &whole[..whole.len() / 2]] {
            desk.write(name, damaged);
            refused("damaged");
        }
        desk.write(name, whole);
    }
    desk.write("scene.toml", edited(TORUS, "width = 1", "width = 1.1"));
    refused("another scene");
    assert!(monopole_error(&desk, 1.0) < 3e-4);
}

/// `samples/version-1` is a scene with the state of its run to t = 7, as first released.
#[test]
fn a_state_of_version_1_still_resumes() {
    let sample = |name| {
        fs::read(format!("{}/tests/samples/version-1/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
    };
    let desk = Desk::with(edited(
        &String::from_utf8(sample("scene.toml")).unwrap(),
        "end = 7",
        "end = 12",
    ));
    fs::create_dir_all(desk.path("out/state")).unwrap();
    ["checkpoint", "run-0.density"]
        .into_iter()
        .for_each(|name| desk.write(&format!("out/state/{name}"), sample(name)));
    let answer = desk.tdie("run scene.toml --out out --resume");
    assert!(answer.status == 0 && answer.stderr.contains("are stored"), "{}", answer.stderr);
    assert!(monopole_error(&desk, 1.0) < 1e-2);
}

#[test]
fn more_effort_resumes() {
    let scene = edited(TORUS, "order = 4", "");
    let desk = Desk::with(&scene).solved();
    desk.write("scene.toml", edited(&scene, "[solver]", "[solver]\neffort = 5000"));
    let answer = desk.tdie("run scene.toml --out out --resume");
    assert!(answer.status == 0 && answer.stderr.contains("are stored"), "{}", answer.stderr);
}

/// A rod that is a hundred steps long, so that its ends act on each other through skeletons.
pub const ROD: &str = r#"obstacle = { shape = "ellipsoid", semi_axes = [6, 0.4, 0.4] }
source = { kind = "plane", direction = [-1, 0, 0], signal = { kind = "gaussian", delay = 8, width = 0.4 } }
time = { end = 18 }
solver = { order = 3, spacing = 0.12, fast_sum = true }
output = { probes = [[7, 0, 0.5]] }"#;

/// Whether two runs of [`ROD`] agree to this `part` of the fast sum's error.
pub fn assert_same_echo(desk: &Desk, other: &str, part: f64) {
    let [one, other] =
        ["out", other].map(|out| desk.column(&format!("{out}/probes.csv"), "scattered_0"));
    let peak = one.iter().fold(0.0, |peak, value| value.abs().max(peak));
    let allowed = desk.summary()["settings"]["fast_sum_error"].as_f64().unwrap();
    // The sum's error is relative to the field on the walls, which is 1.
    assert!(one.len() == other.len() && peak > 1e3 * allowed);
    assert!(one.iter().zip(other).all(|(a, b)| (a - b).abs() < part * allowed));
}

#[test]
fn a_run_with_the_fast_sum_resumes_while_the_wave_is_on_the_wall() {
    let desk = Desk::with(ROD).solved();
    desk.write("short.toml", edited(ROD, "end = 18", "end = 11"));
    assert_eq!(desk.tdie("run short.toml --out broken").status, 0);
    assert_eq!(desk.tdie("run scene.toml --out broken --resume").status, 0);
    // The skeletons are the same, so only the rounding in single precision differs.
    assert_same_echo(&desk, "broken", 0.1);
}
