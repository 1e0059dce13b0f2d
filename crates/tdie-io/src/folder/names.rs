//! The names that a job writes. Nothing else in its folder is ever removed.
//!
//! In a pattern, `#` stands for a count, and `±` for any decimal number.

use std::fs;
use std::path::{Path, PathBuf};

/// The folder of the saved state, inside that of the results.
pub const STATE: &str = "state";

/// The file that lists the stored runs, inside the folder of the state.
pub const CHECKPOINT: &str = "checkpoint";

/// The files of the state. The checkpoint is removed first, so that it never lists a density file
/// that is gone.
pub const STATE_FILES: &[&str] = &[CHECKPOINT, "run-#.density"];

/// The file that a job locks while it uses the folder.
pub const LOCK: &str = ".tdie-lock";

/// The results that lie in the folder itself.
pub const RESULTS: &[&str] = &[
    "summary.json",
    "report.html",
    "probes.csv",
    "far_field.csv",
    "diagnostics.csv",
    "transfer.csv",
    "signal.csv",
    "polar.svg",
    "probe_#.wav",
    "impulse_#.wav",
    "decay.csv",
    "backscatter.csv",
    "levels.csv",
    "bands.csv",
    "radiation.csv",
    "spinorama.csv",
    "polars.csv",
    "modes.csv",
    "sum.csv",
    "impedances.csv",
    "receiver_index.csv",
    "source_index.csv",
    "hrir.sofa",
    "hrtf.sofa",
];

/// The folder of the responses at each angle.
pub const POLARS: &str = "polars";

/// The folders that each hold a series of frames, frequencies or angles.
pub const SERIES: &[&str] = &["slice_#", "box_#", "wall", POLARS];

/// The files in the folder of a series.
pub const SERIES_FILES: &[&str] = &[
    "frame_#.vtu",
    "series.pvd",
    "times.npy",
    "points.npy",
    "triangles.npy",
    "total.npy",
    "scattered.npy",
    "pressure.npy",
    "density.npy",
    "frequency_#.vtu",
    "spectrum.pvd",
    "frequencies.npy",
    "total_spectrum.npy",
    "scattered_spectrum.npy",
    "pressure_spectrum.npy",
    "density_spectrum.npy",
    "response hor ±.frd",
    "response ver ±.frd",
];

/// The folders of a sweep's sources, each of which is a folder of results.
pub const SOURCES: &[&str] = &["source_#"];

/// The name of the folder of one source of a sweep.
pub fn source_name(source: usize) -> String {
    format!("source_{source}")
}

/// The folder of one `source` of a sweep within `results`, or without a source that folder itself.
pub fn source_path(results: &Path, source: Option<usize>) -> PathBuf {
    match source {
        Some(source) => results.join(source_name(source)),
        None => results.to_owned(),
    }
}

/// The entries of `folder` that match, in the order of the `patterns`. A folder that cannot be read
/// has none.
pub fn matching(folder: &Path, patterns: &[&str]) -> Vec<PathBuf> {
    let Ok(entries) = fs::read_dir(folder) else { return Vec::new() };
    let entries: Vec<fs::DirEntry> = entries.flatten().collect();

    let mut paths = Vec::new();
    for pattern in patterns {
        for entry in &entries {
            if matches(&entry.file_name().to_string_lossy(), pattern) {
                paths.push(entry.path());
            }
        }
    }
    paths
}

fn matches(name: &str, pattern: &str) -> bool {
    let Some((prefix, suffix)) = pattern.split_once(['#', '±']) else { return name == pattern };

    let marks = if pattern.contains('±') { "-." } else { "" };
    let is_number = |text: &str| {
        !text.is_empty() && text.chars().all(|own| own.is_ascii_digit() || marks.contains(own))
    };
    name.strip_prefix(prefix).and_then(|rest| rest.strip_suffix(suffix)).is_some_and(is_number)
}
