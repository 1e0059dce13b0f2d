//! The folder of results: claiming it, and writing files that are whole or absent.

use std::fs::{self, File, TryLockError};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use crate::error::{Contents, Error};

/// The folder of the saved state, inside that of the results.
pub const STATE: &str = "state";

/// The names that a run writes, with # for a number. Nothing else in the folder is touched.
const RESULTS: [&str; 14] = [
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
    "hrir.sofa",
    "hrtf.sofa",
];
const SERIES: [&str; 3] = ["slice_#", "box_#", "wall"];
const SERIES_FILES: [&str; 16] = [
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
];
/// The checkpoint goes first, so that it never lists a density file that is gone.
const STATE_FILES: [&str; 2] = ["checkpoint", "run-#.density"];
const SOURCES: [&str; 1] = ["source_#"];
const LOCK: &str = ".tdie-lock";

/// What becomes of an earlier job in the same folder.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Existing {
    /// It stays, and the folder is refused.
    #[default]
    Keep,
    /// It is continued from its checkpoint, also to a later end. Results without one stay.
    Resume,
    /// It is removed. Files of other names are not touched.
    Replace,
}

/// The folder that receives a run's results.
pub struct Folder {
    path: PathBuf,
    /// The folder of a source has none: that of its sweep serves.
    _lock: Option<File>,
}

pub fn source_path(results: &Path, source: Option<usize>) -> PathBuf {
    source.map_or(results.to_owned(), |source| results.join(format!("source_{source}")))
}

fn matches(name: &str, pattern: &str) -> bool {
    let Some((before, after)) = pattern.split_once('#') else { return name == pattern };
    let number = name.strip_prefix(before).and_then(|rest| rest.strip_suffix(after));
    number.is_some_and(|number| {
        !number.is_empty() && number.bytes().all(|byte| byte.is_ascii_digit())
    })
}

/// The entries of `folder` that match, in the order of the `patterns`.
fn matching(folder: &Path, patterns: &[&str]) -> Vec<PathBuf> {
    let entries: Vec<_> = fs::read_dir(folder).into_iter().flatten().flatten().collect();
    let of_pattern = |pattern| {
        entries.iter().filter(move |entry| matches(&entry.file_name().to_string_lossy(), pattern))
    };
    patterns.iter().copied().flat_map(of_pattern).map(fs::DirEntry::path).collect()
}

fn remove(files: Vec<PathBuf>) -> Result<(), Error> {
    files.iter().try_for_each(|file| fs::remove_file(file).map_err(Error::writing(file)))
}

impl Folder {
    /// Makes the folder and locks it, so that no run is wasted on a place that cannot be written.
    /// A job that resumes has its first checkpoint in the folder `resumed`.
    pub fn claim(path: &Path, existing: Existing, resumed: &Path) -> Result<Self, Error> {
        let folder = Self::lock(path)?;
        let sources =
            || matching(path, &SOURCES).into_iter().map(|path| Self { path, _lock: None });
        let is_run = |path: &Path| path.join(STATE).join(STATE_FILES[0]).exists();
        let has_checkpoint = is_run(resumed);
        let is_taken = |path: &Path| {
            is_run(path)
                || !matching(path, &RESULTS).is_empty()
                || !matching(path, &SERIES).is_empty()
        };
        let has_results = is_taken(path) || sources().any(|source| is_taken(&source.path));
        let refuse = |contents| Err(Error::Occupied { folder: path.to_owned(), contents });
        match existing {
            Existing::Replace => {
                for source in sources() {
                    source.remove_state().and(source.remove_results())?;
                    let _ = fs::remove_dir(source.path);
                }
                folder.remove_state().and(folder.remove_results()).map(|()| folder)
            }
            Existing::Keep if has_checkpoint => refuse(Contents::Run),
            _ if has_results && !has_checkpoint => refuse(Contents::Results),
            _ => Ok(folder),
        }
    }

    /// Makes the folder and locks it, whatever it holds.
    pub fn lock(path: &Path) -> Result<Self, Error> {
        let lock = create_folder(path)
            .and_then(|()| File::create(path.join(LOCK)))
            .map_err(Error::writing(path))?;
        // Some network file systems have no locks, and that is no reason to refuse them.
        if matches!(lock.try_lock(), Err(TryLockError::WouldBlock)) {
            return Err(Error::Locked { folder: path.to_owned() });
        }
        Ok(Self { path: path.to_owned(), _lock: Some(lock) })
    }

    /// The folder of one source of a sweep, or this one.
    pub fn of_source(&self, source: Option<usize>) -> Self {
        Self { path: source_path(&self.path, source), _lock: None }
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn remove_results(&self) -> Result<(), Error> {
        for series in matching(&self.path, &SERIES) {
            remove(matching(&series, &SERIES_FILES))?;
            let _ = fs::remove_dir(series);
        }
        remove(matching(&self.path, &RESULTS))
    }

    pub fn remove_state(&self) -> Result<(), Error> {
        remove(matching(&self.path.join(STATE), &STATE_FILES))?;
        let _ = fs::remove_dir(self.path.join(STATE));
        Ok(())
    }

    /// Starts a file, which takes its name only once it is whole.
    pub fn draft(&self, name: &str) -> Result<Draft, Error> {
        let path = self.path.join(name);
        let temporary = path.with_added_extension("partial");
        let file = create_folder(path.parent().unwrap_or(&self.path))
            .and_then(|()| File::create(&temporary));
        Ok(Draft { file: BufWriter::new(file.map_err(Error::writing(&path))?), temporary, path })
    }

    pub fn write(
        &self,
        name: &str,
        fill: impl FnOnce(&mut BufWriter<File>) -> io::Result<()>,
    ) -> Result<(), Error> {
        let mut draft = self.draft(name)?;
        draft.add(fill)?;
        draft.finish()
    }

    pub fn write_text(&self, name: &str, text: &str) -> Result<(), Error> {
        self.write(name, |file| file.write_all(text.as_bytes()))
    }
}

/// A file that is being written under another name.
pub struct Draft {
    file: BufWriter<File>,
    temporary: PathBuf,
    path: PathBuf,
}

impl Draft {
    pub fn add(
        &mut self,
        fill: impl FnOnce(&mut BufWriter<File>) -> io::Result<()>,
    ) -> Result<(), Error> {
        fill(&mut self.file).map_err(Error::writing(&self.path))
    }

    /// The contents reach the disk before the name does, so the file is whole or absent after a power cut too.
    pub fn finish(mut self) -> Result<(), Error> {
        self.file
            .flush()
            .and_then(|()| self.file.get_ref().sync_all())
            .and_then(|()| fs::rename(&self.temporary, &self.path))
            .map_err(Error::writing(&self.path))?;
        sync_entry(&self.path);
        Ok(())
    }
}

/// Makes the folder's entry for `path` durable. Windows and some network file systems cannot.
pub fn sync_entry(path: &Path) {
    let parent =
        path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let _ = File::open(parent).and_then(|folder| folder.sync_all());
}

/// Makes a folder and any missing parents, durably.
pub fn create_folder(path: &Path) -> io::Result<()> {
    let missing: Vec<&Path> = path.ancestors().take_while(|folder| !folder.exists()).collect();
    fs::create_dir_all(path)?;
    missing.into_iter().for_each(sync_entry);
    Ok(())
}

impl Drop for Draft {
    fn drop(&mut self) {
        let _ = fs::remove_file(&self.temporary);
    }
}
