use std::io::{self, Write};
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::log::Densities;
use super::{STATE, damaged, log_path, too_new};
use crate::failure::Failure;
use crate::input::read_limited;
use crate::output::Folder;
use crate::scene::Scene;

const NAME: &str = "checkpoint";
const MARK: &str = "tdie checkpoint";
const VERSION: u32 = 1;

/// A first line with the format's version and a checksum, then this as JSON.
#[derive(Serialize, Deserialize)]
pub struct Checkpoint {
    /// [`Scene::identity`].
    scene: serde_json::Value,
    pub runs: Vec<StoredRun>,
    /// The run that gave the result, once there is one.
    pub result: Option<usize>,
    /// Whether that run was stopped for growing.
    pub grew: bool,
}

#[derive(Serialize, Deserialize, Clone, Copy)]
pub struct StoredRun {
    /// The checksum of its log's header.
    pub header: u32,
    pub steps: usize,
}

impl Checkpoint {
    pub fn empty(scene: &Scene) -> Self {
        Self { scene: scene.identity.clone(), runs: Vec::new(), result: None, grew: false }
    }

    /// The checkpoint among `results`, if there is one. It must be whole and belong to `scene`.
    pub fn read(results: &Path, scene: &Scene) -> Result<Option<Self>, Failure> {
        let path = results.join(STATE).join(NAME);
        let checkpoint = match read_limited(&path, 64 << 20) {
            Err(cause) if cause.kind() == io::ErrorKind::NotFound => return Ok(None),
            bytes => Self::parse(&path, &bytes.map_err(|cause| damaged(&path, cause))?)?,
        };
        let mut parts = scene.identity.as_object().into_iter().flatten();
        match parts.find(|(name, value)| checkpoint.scene.get(name) != Some(value)) {
            Some((name, _)) => Err(Failure::Refused(format!(
                "{} belongs to another scene, which differs in its {name}: only `end` and [output] may change. \
                 Restore the scene, or solve again into another folder",
                path.display()
            ))),
            None => Ok(Some(checkpoint)),
        }
    }

    pub(super) fn parse(path: &Path, bytes: &[u8]) -> Result<Self, Failure> {
        let fields = || {
            let (first, body) = str::from_utf8(bytes).ok()?.split_once('\n')?;
            let (version, checksum) = first.strip_prefix(MARK)?.trim_start().split_once(' ')?;
            Some((version.parse().ok()?, checksum, body))
        };
        match fields().ok_or_else(|| damaged(path, "its first line is wrong"))? {
            (VERSION, checksum, body) if checksum == checksum_of(body) => {
                serde_json::from_str(body).map_err(|cause| damaged(path, cause))
            }
            (version, ..) if version > VERSION => Err(too_new(path, version)),
            _ => Err(damaged(path, "its checksum is wrong")),
        }
    }

    /// The stored steps of a run.
    pub fn densities(&self, results: &Path, run: usize) -> Result<Densities, Failure> {
        let path = log_path(results, run);
        Densities::open(
            &path,
            *self.runs.get(run).ok_or_else(|| damaged(&path, "the checkpoint does not list it"))?,
        )
    }

    pub fn write(&self, folder: &Folder) -> Result<(), Failure> {
        folder.write(&format!("{STATE}/{NAME}"), |file| {
            let body = serde_json::to_string_pretty(self)? + "\n";
            write!(file, "{MARK} {VERSION} {}\n{body}", checksum_of(&body))
        })
    }
}

fn checksum_of(body: &str) -> String {
    format!("{:08x}", crc32fast::hash(body.as_bytes()))
}
