//! Checkpoints, resuming and evaluating.

use std::fs;
use std::process::{Child, Stdio};
use std::thread::sleep;
use std::time::Duration;

use crate::harness::{Desk, GAUSSIAN, TORUS, assert_close, edited, monopole_error, repository};

/// A rod that is a hundred steps long, so that its ends act on each other through skeletons.
pub const ROD: &str = r#"obstacle = { shape = "ellipsoid", semi_axes = [6, 0.4, 0.4] }
source = { kind = "plane", direction = [-1, 0, 0], signal = { kind = "gaussian", delay = 8, width = 0.4 } }
time = { end = 18 }
solver = { order = 3, spacing = 0.12, fast_sum = true }
output = { probes = [[7, 0, 0.5]] }"#;

/// A scene that marches until `end`. Its wall is rigid and its source interior, so that the flux
/// has a history too.
pub fn long_scene(end: u32) -> String {
    let scene = edited(TORUS, "panels = [9, 6]", "panels = [6, 3]\nboundary = 'hard'");
    let scene = edited(&scene, "end = 12", &format!("end = {end}"));
    let scene = edited(&scene, "order = 4", "order = 4\nconvolve = false");
    edited(&scene, GAUSSIAN, "kind = 'formula', value = 'sin(t)^2'")
}

/// Asserts that the signal in `folder` is that in `out`, but for rounding.
#[track_caller]
pub fn assert_same_signal(desk: &Desk, folder: &str) {
    let signal = |folder| desk.probe_column(folder, "scattered_0");
    assert_close(&signal(folder), &signal("out"), 1e-12);
}

/// Asserts that the echo of [`ROD`] in `folder` is that in `out`, to a `share` of the fast sum's
/// error.
#[track_caller]
pub fn assert_same_echo(desk: &Desk, folder: &str, share: f64) {
    // The sum's error is relative to the field on the walls, which is 1.
    let fast_sum_error = desk.summary()["settings"]["fast_sum_error"].as_f64().unwrap();
    let expected = desk.probe_column("out", "scattered_0");
    assert!(expected.iter().any(|value| value.abs() > 1e3 * fast_sum_error));

    assert_close(&desk.probe_column(folder, "scattered_0"), &expected, share * fast_sum_error);
}

/// The steps that the checkpoint in the folder `broken` holds.
fn stored_steps(desk: &Desk) -> u64 {
    let text = fs::read_to_string(desk.path("broken/state/checkpoint")).unwrap_or_default();
    let Some((_heading, json)) = text.split_once('\n') else { return 0 };
    let checkpoint: serde_json::Value = serde_json::from_str(json).unwrap();
    checkpoint["runs"][0]["steps"].as_u64().unwrap_or(0)
}

/// Starts or resumes a run into the folder `broken`, and returns once it has stored more steps.
/// `launch` starts the program with the arguments that it gets.
pub fn under_way(desk: &Desk, launch: impl FnOnce(&str) -> Child) -> Child {
    let before = stored_steps(desk);
    let mut child = launch("run scene.toml --out broken --resume --checkpoint-every 0");
    wait_for_steps(desk, &mut child, before + 1);
    child
}

/// Waits until the run of a `child` has stored this many `steps`.
fn wait_for_steps(desk: &Desk, child: &mut Child, steps: u64) {
    while stored_steps(desk) < steps {
        assert_eq!(child.try_wait().unwrap(), None, "the run ended before it could be broken");
        sleep(Duration::from_millis(1));
    }
}

/// A run of one process that is [under way](under_way).
fn one_process_under_way(desk: &Desk) -> Child {
    under_way(desk, |arguments| desk.command(arguments).stderr(Stdio::null()).spawn().unwrap())
}

/// A run that a `launcher` has started, and that is [under way](under_way).
#[cfg(unix)]
fn launched_under_way(desk: &Desk, launcher: &str) -> Child {
    under_way(desk, |arguments| {
        let mut command = desk.command_under(launcher, arguments);
        command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap()
    })
}

#[cfg(unix)]
fn send(desk: &Desk, signal: &str, child: &Child) {
    assert!(desk.shell(&format!("kill -{signal} {}", child.id())).status.success());
}

#[test]
fn a_run_killed_twenty_times_equals_the_unbroken_one_and_so_does_evaluate() {
    let desk = Desk::with(long_scene(900)).solved();
    for kill in 0..20 {
        let mut child = one_process_under_way(&desk);
        // The waits are scattered, so that the kills meet different stages of a checkpoint.
        sleep(Duration::from_micros(kill * 7919 % 9000));
        child.kill().unwrap();
        child.wait().unwrap();
    }

    desk.succeed("run scene.toml --out broken --resume");
    assert_same_signal(&desk, "broken");

    desk.succeed("evaluate scene.toml --from broken --out again");
    assert_same_signal(&desk, "again");
}

#[cfg(unix)]
#[test]
fn a_signal_or_a_full_disk_leaves_a_checkpoint_that_resumes_to_a_later_end() {
    use crate::harness::Answer;

    let resume = "run scene.toml --out broken --resume";
    let desk = Desk::with(long_scene(900)).solved();
    desk.write("scene.toml", long_scene(800));

    for (signal, status) in [("TERM", 143), ("INT", 130)] {
        let mut child = one_process_under_way(&desk);
        send(&desk, signal, &child);
        assert_eq!(child.wait().unwrap().code(), Some(status));
    }

    // If the tests run under `nohup`, the program inherits an ignored SIGHUP. No shell may undo
    // that, and only GNU's `env` can.
    let with_hangup = "env --default-signal=HUP";
    if desk.shell(&format!("{with_hangup} true")).status.success() {
        let mut child = launched_under_way(&desk, with_hangup);
        send(&desk, "HUP", &child);
        assert_eq!(child.wait().unwrap().code(), Some(129));
    }

    // A limit on the size of files stands in for a full disk. It counts blocks of 512 bytes.
    let stored_bytes = fs::metadata(desk.path("broken/state/run-0.density")).unwrap().len();
    let blocks = stored_bytes / 512 + 100;
    let limited = desk.shell(&format!("trap '' XFSZ; ulimit -f {blocks}; \"$TDIE\" {resume}"));
    Answer::from(limited).assert_status(1).assert_says("disk is full");
    desk.succeed(resume);

    desk.write("scene.toml", long_scene(900));
    desk.succeed(resume);
    assert_same_signal(&desk, "broken");
}

#[cfg(unix)]
#[test]
fn a_run_under_nohup_outlasts_a_hangup() {
    let desk = Desk::with(long_scene(900));
    let mut child = launched_under_way(&desk, "nohup");
    send(&desk, "HUP", &child);

    // A run that heeded the signal would stop within a step or two.
    wait_for_steps(&desk, &mut child, stored_steps(&desk) + 20);
    send(&desk, "TERM", &child);
    assert_eq!(child.wait().unwrap().code(), Some(143));
}

#[test]
fn a_damaged_or_foreign_state_is_refused() {
    let desk = Desk::with(TORUS).solved();
    let assert_refused = |cause: &str| {
        desk.tdie("run scene.toml --out out --resume").assert_refused(cause);
        desk.tdie("evaluate scene.toml --from out --out new --overwrite").assert_refused(cause);
    };

    for name in ["out/state/checkpoint", "out/state/run-0.density"] {
        let whole = desk.read(name);
        let middle = whole.len() / 2;

        let mut flipped = whole.clone();
        flipped[middle] ^= 1;
        desk.write(name, flipped);
        assert_refused("damaged");

        desk.write(name, &whole[..middle]);
        assert_refused("damaged");
        desk.write(name, whole);
    }

    desk.write("scene.toml", edited(TORUS, "0.9, -0.2", "0.9, -0.1"));
    assert_refused("another scene");

    // No refusal has touched the results.
    assert!(monopole_error(&desk, 1.0) < 3e-4);
}

/// `samples/version-1` is a scene with the state of its run to t = 7, as first released.
#[test]
fn a_state_of_version_1_still_resumes() {
    let sample = repository("crates/tdie-cli/tests/samples/version-1");
    let scene = fs::read_to_string(sample.join("scene.toml")).unwrap();
    let desk = Desk::with(edited(&scene, "end = 7", "end = 12"));

    let state = desk.path("out/state");
    fs::create_dir_all(&state).unwrap();
    for name in ["checkpoint", "run-0.density"] {
        fs::write(state.join(name), fs::read(sample.join(name)).unwrap()).unwrap();
    }

    desk.succeed("run scene.toml --out out --resume").assert_says("are stored");
    assert!(monopole_error(&desk, 1.0) < 1e-2);
}

#[test]
fn more_effort_resumes() {
    let scene = edited(TORUS, "order = 4", "");
    let desk = Desk::with(&scene).solved();

    desk.write("scene.toml", edited(&scene, "[solver]", "[solver]\neffort = 5000"));
    desk.succeed("run scene.toml --out out --resume").assert_says("are stored");
}

#[test]
fn a_run_with_the_fast_sum_resumes_while_the_wave_is_on_the_wall() {
    let desk = Desk::with(ROD).solved();
    desk.write("short.toml", edited(ROD, "end = 18", "end = 11"));
    desk.succeed("run short.toml --out broken");
    desk.succeed("run scene.toml --out broken --resume");

    // The skeletons are the same, so only the rounding in single precision differs.
    assert_same_echo(&desk, "broken", 0.1);
}
