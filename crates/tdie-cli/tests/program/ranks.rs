//! Runs under `mpirun`, which need `--features tdie-cli/mpi`.

use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use crate::frequencies::{ECHO, assert_is_echo};
use crate::harness::{Answer, Desk, assert_close, edited};
use crate::heads::{QUICK, head_desk};
use crate::penetrable::{assert_same_in_each_domain, mixed_desk};
use crate::state::{ROD, assert_same_echo, assert_same_signal, long_scene, under_way};
use crate::surroundings::{ROOM, assert_same_total, room_desk};
use crate::sweeps::{BALL, MONOPOLES, assert_are_monopoles, assert_is_rayleigh};

/// A job that takes longer than this is taken to hang. A free choice: these jobs take seconds, and
/// it leaves room for a busy machine.
const PATIENCE: Duration = Duration::from_secs(300);

/// Two kinds of wall, a flux, a tolerance, and every kind of target.
const MIXED: &str = r#"[[obstacle]]
shape = "sphere"
radius = 0.5
boundary = "hard"

[[obstacle]]
shape = "sphere"
radius = 0.4
center = [1.5, 0, 0]

[[source]]
kind = "plane"
direction = [0, 0, -1]
signal = { kind = "gaussian", delay = 4, width = 0.8 }

[[source]]
kind = "interior"
position = [0.1, 0, 0]
signal = { kind = "gaussian", delay = 4, width = 0.8 }

[time]
end = 8

[solver]
tolerance = 1e-2

[output]
probes = [[0.8, 0.1, 0.2], [0, 0, 0.5]]
far_field = [[0, 0, 1]]

[[output.slice]]
corner = [-1, 0, -1]
sides = [[3, 0, 0], [0, 0, 2]]
points = [13, 9]
"#;

/// Starts a rank for each list of arguments. Rank k writes its process id to the file `pid-k`.
fn launch(desk: &Desk, arguments_by_rank: &[&str]) -> Child {
    let mut command = Command::new("mpirun");
    command
        .current_dir(desk.path(""))
        .envs([("OMPI_ALLOW_RUN_AS_ROOT", "1"), ("OMPI_ALLOW_RUN_AS_ROOT_CONFIRM", "1")])
        .env("TDIE", env!("CARGO_BIN_EXE_tdie"))
        .args(["--oversubscribe", "--mca", "btl", "self,vader"]);

    for (rank, arguments) in arguments_by_rank.iter().enumerate() {
        if rank > 0 {
            command.arg(":");
        }
        let line = format!("echo $$ > pid-{rank}; exec \"$TDIE\" {arguments}");
        command.args(["-n", "1", "sh", "-c", &line]);
    }
    command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

/// Waits for a job to end.
fn finish(mut job: Child) -> Answer {
    let started = Instant::now();
    while job.try_wait().unwrap().is_none() {
        if started.elapsed() > PATIENCE {
            // SIGTERM lets the launcher end its ranks, which `Child::kill` would not.
            Command::new("kill").arg(job.id().to_string()).status().unwrap();
            panic!("the job hangs");
        }
        std::thread::sleep(Duration::from_millis(10));
    }
    Answer::from(job.wait_with_output().unwrap())
}

/// Runs this many `ranks` with the same `arguments`, which must succeed.
#[track_caller]
fn succeed(desk: &Desk, ranks: usize, arguments: &str) -> Answer {
    let answer = finish(launch(desk, &vec![arguments; ranks]));
    answer.assert_status(0);
    answer
}

/// The doubles in a NumPy file. Those of points inside a body, which are NaN, count as zero.
fn array(desk: &Desk, name: &str) -> Vec<f64> {
    // The header's length follows a signature of eight bytes, and the header follows that.
    let bytes = desk.read(name);
    let header_length = usize::from(u16::from_le_bytes([bytes[8], bytes[9]]));
    let (doubles, _) = bytes[10 + header_length..].as_chunks();

    let values = doubles.iter().map(|&double| f64::from_le_bytes(double));
    values.map(|value| if value.is_nan() { 0.0 } else { value }).collect()
}

/// Every number that the scene [`MIXED`] gives.
fn mixed_results(desk: &Desk, folder: &str) -> Vec<f64> {
    [
        array(desk, &format!("{folder}/slice_0/total.npy")),
        desk.probe_column(folder, "total_0"),
        desk.probe_column(folder, "total_1"),
        desk.column(&format!("{folder}/far_field.csv"), "far_0"),
    ]
    .concat()
}

#[test]
fn ranks_share_a_band_and_its_slices() {
    let desk = Desk::with(ECHO.to_owned() + "frame_step = 5e-5").solved();
    succeed(&desk, 2, "run scene.toml --out two");
    succeed(&desk, 3, "evaluate scene.toml --from two --out three");

    for (folder, field) in [("two", "total"), ("three", "total_spectrum")] {
        assert_is_echo(&desk, folder);
        let slice = |folder: &str| array(&desk, &format!("{folder}/slice_0/{field}.npy"));
        assert_close(&slice(folder), &slice("out"), 1e-6);
    }
}

#[test]
fn one_two_and_three_ranks_agree_to_rounding_in_double_precision() {
    // Without a tolerance, every sum is in double precision.
    let on_given_grid = MIXED.replace("tolerance = 1e-2", "order = 4\nspacing = 0.15");
    assert_ranks_agree(&on_given_grid, |_| 1e-12);
}

#[test]
fn one_two_and_three_ranks_agree_to_rounding_in_single_precision() {
    // The ranks add their sums in another order, which may add a rounding in each step.
    assert_ranks_agree(MIXED, |steps| steps as f64 * f64::from(f32::EPSILON));
}

/// Asserts that the results of a `scene` differ by at most the `bound` for a run of so many steps.
fn assert_ranks_agree(scene: &str, bound: fn(usize) -> f64) {
    let desk = Desk::with(scene);
    succeed(&desk, 1, "run scene.toml --out one");
    let of_one_rank = mixed_results(&desk, "one");
    assert!(of_one_rank.iter().any(|value| value.abs() > 0.5));

    let rounding = bound(desk.column("one/diagnostics.csv", "t").len());

    let answer = succeed(&desk, 2, "run scene.toml --out out");
    assert_eq!(answer.stderr.matches("the report is").count(), 1);
    assert_eq!(desk.summary()["settings"]["ranks"], 2);
    assert_close(&mixed_results(&desk, "out"), &of_one_rank, rounding);

    succeed(&desk, 3, "run scene.toml --out three --threads 2");
    assert_close(&mixed_results(&desk, "three"), &of_one_rank, rounding);

    succeed(&desk, 2, "evaluate scene.toml --from three --out again");
    assert_close(&mixed_results(&desk, "again"), &of_one_rank, rounding);
}

#[test]
fn a_rank_that_is_killed_or_interrupted_ends_the_job_and_other_ranks_resume_it() {
    let desk = Desk::with(long_scene(400)).solved();
    let after_signal = |ranks: usize, victim: usize, signal: &str| {
        let job = under_way(&desk, |arguments| launch(&desk, &vec![arguments; ranks]));
        assert!(desk.shell(&format!("kill -{signal} $(cat pid-{victim})")).status.success());
        finish(job)
    };
    after_signal(2, 1, "KILL").assert_status(137);
    after_signal(3, 0, "KILL").assert_status(137);
    after_signal(2, 1, "TERM").assert_status(143);

    succeed(&desk, 3, "run scene.toml --out broken --resume");
    assert_same_signal(&desk, "broken");
}

#[test]
fn a_refusal_on_any_one_rank_ends_the_job_with_its_cause() {
    let desk = Desk::with(long_scene(5)).solved();
    desk.write("other.toml", long_scene(6));
    let good = "run scene.toml --out new";
    let cases = [
        ([good, "run missing.toml --out new"], "on rank 1, cannot read the scene"),
        ([good, "run other.toml --out new"], "differs between the ranks"),
        ([good, "run scene.toml --out new --memory 0.001"], "memory"),
        (["run scene.toml --out out"; 2], "already holds"),
    ];

    for (arguments_by_rank, cause) in cases {
        let answer = finish(launch(&desk, &arguments_by_rank));
        answer.assert_status(2);

        let errors: Vec<&str> =
            answer.stderr.lines().filter(|line| line.starts_with("error:")).collect();
        assert_eq!(errors.len(), 1, "{}", answer.stderr);
        assert!(errors[0].contains(cause), "{}", answer.stderr);
    }
}

#[test]
fn ranks_share_the_skeletons_of_a_fast_sum() {
    let desk = Desk::with(ROD).solved();
    desk.write("short.toml", edited(ROD, "end = 18", "end = 11"));

    succeed(&desk, 2, "run short.toml --out three");
    succeed(&desk, 3, "run scene.toml --out three --resume");
    assert_same_echo(&desk, "three", 1.0);
}

#[test]
fn ranks_share_a_lined_room_on_a_plane() {
    let desk = room_desk(ROOM).solved();
    succeed(&desk, 2, "run scene.toml --out two");
    assert_same_total(&desk, "two");
}

#[test]
fn ranks_share_a_sheet_a_fluid_and_a_recess() {
    let desk = mixed_desk().solved();
    succeed(&desk, 3, "run scene.toml --out three");
    assert_same_in_each_domain(&desk, "three");
}

#[test]
fn ranks_share_a_sweep() {
    let desk = Desk::with(BALL);
    succeed(&desk, 2, "run scene.toml --out out");
    assert_is_rayleigh(&desk, 3);

    desk.write("monopoles.toml", MONOPOLES);
    succeed(&desk, 2, "run monopoles.toml --out two");
    assert_are_monopoles(&desk, "two");
}

#[test]
fn ranks_share_a_head_and_its_refusal() {
    let desk = head_desk();
    succeed(&desk, 2, QUICK);
    assert!(desk.has("out/hrir.sofa"));

    // The desk itself has a scene.toml that the program did not write.
    let onto_desk = QUICK.replace("--out out", "--out .");
    finish(launch(&desk, &[&onto_desk, &onto_desk])).assert_status(2);
}
