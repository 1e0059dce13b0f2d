//! Finding a file that a scene names, and reading it within a limit.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};

/// The bytes of a regular file of at most `limit` bytes.
pub fn read_limited(path: &Path, limit: usize) -> io::Result<Vec<u8>> {
    let too_large = || io::Error::other(format!("it is past the limit of {} MB", limit >> 20));
    let metadata = fs::metadata(path)?;
    if metadata.is_dir() {
        return Err(io::Error::other("it is a folder, not a file"));
    }
    if metadata.len() > limit as u64 {
        return Err(too_large());
    }
    let mut bytes = Vec::new();
    bytes.try_reserve_exact(metadata.len() as usize + 1)?;
    File::open(path)?.take(limit as u64 + 1).read_to_end(&mut bytes)?;
    if bytes.len() > limit { Err(too_large()) } else { Ok(bytes) }
}

/// The file `name` beside a scene. A name written on Windows may differ from it in its slashes and
/// in letter case.
pub fn locate(folder: &Path, name: &str) -> PathBuf {
    let exact = folder.join(name);
    if exact.exists() {
        return exact;
    }
    let mut path = if folder.as_os_str().is_empty() { Path::new(".") } else { folder }.to_owned();
    for part in Path::new(&name.trim().replace('\\', "/")).components() {
        let lower = |name: &std::ffi::OsStr| name.to_string_lossy().to_lowercase();
        let entries =
            fs::read_dir(&path).into_iter().flatten().flatten().map(|entry| entry.file_name());
        let alike: Vec<_> =
            entries.filter(|entry| lower(entry) == lower(part.as_os_str())).collect();
        match (part, &alike[..]) {
            (Component::Normal(_), [only]) => path.push(only),
            _ => path.push(part),
        }
    }
    if path.exists() { path } else { exact }
}
