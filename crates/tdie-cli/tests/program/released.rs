//! What users stored with each release still opens.

use std::fs;
use std::path::{Path, PathBuf};

use crate::harness::{Desk, edited};

/// The entries of `tests/released/<kind>/<release>`, for every release.
fn samples(kind: &str) -> Vec<PathBuf> {
    let entries = |folder: &Path| fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/released").join(kind);
    entries(&root).flat_map(|release| entries(&release)).collect()
}

fn copy(from: &Path, to: &Path) {
    fs::create_dir_all(to).unwrap();
    for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
        let target = to.join(entry.file_name());
        if entry.path().is_dir() {
            copy(&entry.path(), &target);
        } else {
            fs::copy(entry.path(), target).unwrap();
        }
    }
}

#[test]
fn released_scenes_pass_their_check() {
    let mut scenes = samples("scenes");
    scenes.retain(|path| path.extension().unwrap() == "toml");
    assert!(scenes.len() >= 4);
    for scene in scenes {
        let answer = Desk::with("").command("check").arg(&scene).output().unwrap();
        assert!(answer.status.success() && answer.stderr.is_empty(), "{}", scene.display());
    }
}

#[test]
fn released_states_evaluate_and_resume() {
    let stored = samples("stored");
    assert!(stored.len() >= 4);
    for sample in stored {
        let scene = fs::read_to_string(sample.join("scene.toml")).unwrap();
        let desk = Desk::with(&scene);
        copy(&sample, &desk.path("old"));
        let signal = |folder| desk.column(&format!("{folder}/probes.csv"), "scattered_0");
        let released = signal("old");
        let agrees =
            |signal: &[f64]| signal.iter().zip(&released).all(|(a, b)| (a - b).abs() < 1e-10);

        let answer = desk.tdie("evaluate old/scene.toml --from old --out evaluated");
        assert_eq!(answer.status, 0, "{}: {}", sample.display(), answer.stderr);
        assert!(signal("evaluated").len() == released.len() && agrees(&signal("evaluated")));

        desk.write("old/scene.toml", edited(&scene, "end = 7", "end = 14"));
        let answer = desk.tdie("run old/scene.toml --out old --resume");
        assert!(answer.status == 0 && answer.stderr.contains("are stored"), "{}", answer.stderr);
        // The exact signal is a Gaussian that has passed by the new end.
        let resumed = signal("old");
        let peak = resumed.iter().copied().fold(0.0, f64::max);
        assert!(resumed.len() == 57 && agrees(&resumed), "{}", sample.display());
        assert!(resumed[56].abs() < 0.03 * peak, "{}", sample.display());
    }
}
