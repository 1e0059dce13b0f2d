//! Runs under `mpirun`, which need `--features tdie-cli/mpi`.

use std::fs;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use crate::frequencies::{ECHO, assert_is_echo};
use crate::harness::{Answer, Desk, edited};
use crate::state::{ROD, assert_same_echo, assert_same_signal, long_scene, stored_steps};
use crate::surroundings::{ROOM, assert_same_total, room};
use crate::sweeps::{BALL, MONOPOLES, assert_are_monopoles, assert_is_rayleigh};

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

/// Starts a rank for each list of arguments. Rank k writes its process id to `pid-k`.
fn launch(desk: &Desk, ranks: &[&str]) -> Child {
    let mut command = Command::new("mpirun");
    command
        .current_dir(desk.path(""))
        .envs([("OMPI_ALLOW_RUN_AS_ROOT", "1"), ("OMPI_ALLOW_RUN_AS_ROOT_CONFIRM", "1")])
        .env("TDIE", env!("CARGO_BIN_EXE_tdie"))
        .args(["--oversubscribe", "--mca", "btl", "self,vader"]);
    for (rank, arguments) in ranks.iter().enumerate() {
        let line = format!("echo $$ > pid-{rank}; exec \"$TDIE\" {arguments}");
        command.args((rank > 0).then_some(":")).args(["-n", "1", "sh", "-c", &line]);
    }
    command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

fn finish(mut job: Child) -> Answer {
    let started = Instant::now();
    while job.try_wait().unwrap().is_none() {
        if started.elapsed() > Duration::from_secs(300) {
            Command::new("kill").arg(job.id().to_string()).status().unwrap();
            panic!("the job hangs");
        }
        std::thread::sleep(Duration::from_millis(10));
    }
    Answer::from(job.wait_with_output().unwrap())
}

fn succeed(desk: &Desk, ranks: usize, arguments: &str) -> Answer {
    let answer = finish(launch(desk, &vec![arguments; ranks]));
    assert_eq!(answer.status, 0, "{}", answer.stderr);
    answer
}

/// Every number that the scene `MIXED` gives. Those inside a body count as zero.
fn results(desk: &Desk, folder: &str) -> Vec<f64> {
    let columns = [("probes", "total_0"), ("probes", "total_1"), ("far_field", "far_0")];
    let signals = columns.map(|(file, name)| desk.column(&format!("{folder}/{file}.csv"), name));
    [array(desk, &format!("{folder}/slice_0/total.npy")), signals.concat()].concat()
}

fn array(desk: &Desk, name: &str) -> Vec<f64> {
    let array = fs::read(desk.path(name)).unwrap();
    let start = 10 + usize::from(u16::from_le_bytes([array[8], array[9]]));
    let values = array[start..].as_chunks().0.iter().map(|&bytes| f64::from_le_bytes(bytes));
    values.map(|value| if value.is_nan() { 0.0 } else { value }).collect()
}

#[test]
fn ranks_share_a_band_and_its_slices() {
    let desk = Desk::with(ECHO.to_owned() + "frame_step = 5e-5").solved();
    succeed(&desk, 2, "run scene.toml --out two");
    succeed(&desk, 3, "evaluate scene.toml --from two --out three");
    for (folder, name) in [("two", "total"), ("three", "total_spectrum")] {
        assert_is_echo(&desk, folder);
        let [one, other] =
            ["out", folder].map(|folder| array(&desk, &format!("{folder}/slice_0/{name}.npy")));
        assert!(
            one.len() == other.len() && one.iter().zip(other).all(|(a, b)| (a - b).abs() < 1e-6)
        );
    }
}

#[test]
fn one_two_and_three_ranks_agree() {
    let desk = Desk::with(MIXED);
    succeed(&desk, 1, "run scene.toml --out one");
    let answer = succeed(&desk, 2, "run scene.toml --out out");
    assert_eq!(answer.stderr.matches("the report is").count(), 1);
    assert_eq!(desk.summary()["settings"]["ranks"], 2);
    succeed(&desk, 3, "run scene.toml --out three --threads 2");
    succeed(&desk, 2, "evaluate scene.toml --from three --out again");
    let one = results(&desk, "one");
    assert!(one.iter().any(|value| value.abs() > 0.5));
    for folder in ["out", "three", "again"] {
        let other = results(&desk, folder);
        assert!(one.len() == other.len(), "{folder}");
        assert!(one.iter().zip(other).all(|(a, b)| (a - b).abs() < 1e-12), "{folder}");
    }
}

#[test]
fn a_rank_that_is_killed_or_interrupted_ends_the_job_and_other_ranks_resume_it() {
    let desk = Desk::with(long_scene("end = 400")).solved();
    let arguments = "run scene.toml --out broken --resume --checkpoint-every 0";
    for (ranks, victim, signal, status) in
        [(2, 1, "KILL", 137), (3, 0, "KILL", 137), (2, 1, "TERM", 143)]
    {
        let (before, mut job) = (stored_steps(&desk), launch(&desk, &vec![arguments; ranks]));
        while stored_steps(&desk) == before {
            assert_eq!(job.try_wait().unwrap(), None, "the job ended before it could be broken");
            std::thread::sleep(Duration::from_millis(1));
        }
        assert!(desk.shell(&format!("kill -{signal} $(cat pid-{victim})")).status.success());
        let answer = finish(job);
        assert_eq!(answer.status, status, "{}", answer.stderr);
    }
    succeed(&desk, 3, "run scene.toml --out broken --resume");
    assert_same_signal(&desk, "out", "broken");
}

#[test]
fn a_refusal_on_any_one_rank_ends_the_job_with_its_cause() {
    let desk = Desk::with(long_scene("end = 5")).solved();
    desk.write("other.toml", long_scene("end = 6"));
    let good = "run scene.toml --out new";
    let cases = [
        ([good, "run missing.toml --out new"], "on rank 1, cannot read the scene"),
        ([good, "run other.toml --out new"], "differs between the ranks"),
        ([good, "run scene.toml --out new --memory 0.001"], "memory"),
        (["run scene.toml --out out"; 2], "already holds"),
    ];
    for (ranks, cause) in cases {
        let answer = finish(launch(&desk, &ranks));
        assert_eq!(answer.status, 2, "{}", answer.stderr);
        let errors: Vec<_> = answer.stderr.lines().filter(|l| l.starts_with("error:")).collect();
        assert!(errors.len() == 1 && errors[0].contains(cause), "{}", answer.stderr);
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
    let desk = room(ROOM).solved();
    succeed(&desk, 2, "run scene.toml --out two");
    assert_same_total(&desk, ["out", "two"]);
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
    let desk = crate::heads::desk();
    succeed(&desk, 2, crate::heads::QUICK);
    assert!(desk.path("out/hrir.sofa").exists());
    let here = crate::heads::QUICK.replace("--out out", "--out .");
    assert_eq!(finish(launch(&desk, &[&here, &here])).status, 2);
}
