//! The checkpoint: which scene the stored runs belong to, and how many of their steps are whole.

use std::io::{self, Write};
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::density_file::{Densities, StoredRun, density_path};
use crate::error::Error;
use crate::folder::{Folder, STATE};
use crate::input::read_limited;
use crate::scene::Scene;

const NAME: &str = "checkpoint";
const MARK: &str = "tdie checkpoint";
const VERSION: u32 = 2;

/// A first line with the format's version and a checksum, then this as JSON.
#[derive(Serialize, Deserialize)]
pub struct Checkpoint {
    /// [`Scene::identity`].
    scene: serde_json::Value,
    pub runs: Vec<StoredRun>,
    /// The run that gave the result, once there is one.
    pub result: Option<usize>,
    /// The runs that replace it at lower and lower frequencies. Version 1 has none.
    #[serde(default)]
    pub lower: Vec<usize>,
    /// Whether that run was stopped for growing.
    pub grew: bool,
}

impl Checkpoint {
    pub fn empty(scene: &Scene) -> Self {
        Self {
            scene: scene.identity.clone(),
            runs: Vec::new(),
            result: None,
            lower: Vec::new(),
            grew: false,
        }
    }

    /// The checkpoint among `results`, if there is one. It must be whole and belong to `scene`.
    pub fn read(results: &Path, scene: &Scene) -> Result<Option<Self>, Error> {
        let path = results.join(STATE).join(NAME);
        let checkpoint = match read_limited(&path, 64 << 20) {
            Err(cause) if cause.kind() == io::ErrorKind::NotFound => return Ok(None),
            bytes => Self::parse(&path, &bytes.map_err(|cause| Error::damaged(&path, cause))?)?,
        };
        let Some(identity) = scene.identity.as_object() else {
            return Err(Error::NoIdentity { path });
        };
        let stored = checkpoint.scene.as_object().into_iter().flat_map(|parts| parts.keys());
        let differs = |name: &&String| {
            checkpoint.scene.get(name).map(without_unused_keys)
                != identity.get(*name).map(without_unused_keys)
        };
        match identity.keys().chain(stored).find(differs).cloned() {
            Some(part) => Err(Error::OtherScene { path, part }),
            None => Ok(Some(checkpoint)),
        }
    }

    pub fn parse(path: &Path, bytes: &[u8]) -> Result<Self, Error> {
        let fields = || {
            let (first, body) = str::from_utf8(bytes).ok()?.split_once('\n')?;
            let (version, checksum) = first.strip_prefix(MARK)?.trim_start().split_once(' ')?;
            Some((version.parse().ok()?, checksum, body))
        };
        match fields().ok_or_else(|| Error::damaged(path, "its first line is wrong"))? {
            (1..=VERSION, checksum, body) if checksum == checksum_of(body) => {
                serde_json::from_str(body).map_err(|cause| Error::damaged(path, cause))
            }
            (version, ..) if version > VERSION => {
                Err(Error::TooNew { path: path.to_owned(), version })
            }
            _ => Err(Error::damaged(path, "its checksum is wrong")),
        }
    }

    /// The stored steps of a run.
    pub fn densities(&self, results: &Path, run: usize) -> Result<Densities, Error> {
        let path = density_path(results, run);
        Densities::open(
            &path,
            *self
                .runs
                .get(run)
                .ok_or_else(|| Error::damaged(&path, "the checkpoint does not list it"))?,
        )
    }

    pub fn write(&self, folder: &Folder) -> Result<(), Error> {
        folder.write(&format!("{STATE}/{NAME}"), |file| {
            let body = serde_json::to_string_pretty(self)? + "\n";
            write!(file, "{MARK} {VERSION} {}\n{body}", checksum_of(&body))
        })
    }
}

/// No density depends on the effort, which decides how many runs are made, or on the units' names.
fn without_unused_keys(part: &serde_json::Value) -> serde_json::Value {
    let mut part = part.clone();
    part.as_object_mut()
        .into_iter()
        .for_each(|keys| keys.retain(|key, _| key != "effort" && key != "units"));
    // A table that is left empty equals one that was not given.
    if part.as_object().is_some_and(|keys| keys.is_empty()) {
        serde_json::Value::Null
    } else {
        part
    }
}

fn checksum_of(body: &str) -> String {
    format!("{:08x}", crc32fast::hash(body.as_bytes()))
}
