use std::fs::{self, File};
use std::io::{self, BufWriter};
use std::path::{Path, PathBuf};

use crate::failure::Failure;

/// The names that a run may write. Nothing else in the folder is touched.
const RESULTS: [&str; 4] = ["summary.json", "probes.csv", "far_field.csv", "diagnostics.csv"];

/// The folder that receives a run's results.
pub struct Folder(PathBuf);

impl Folder {
    /// Makes the folder and tries it, so that no run is wasted on a place that cannot be written.
    pub fn claim(path: &Path, overwrite: bool) -> Result<Self, Failure> {
        if let Some(name) = RESULTS.iter().find(|name| !overwrite && path.join(name).exists()) {
            return Err(Failure::Refused(format!(
                "{} already holds a result ({name}): choose another --out, or add --overwrite",
                path.display()
            )));
        }
        let trial = path.join(".tdie-trial");
        fs::create_dir_all(path)
            .and_then(|()| fs::write(&trial, b"?"))
            .and_then(|()| fs::remove_file(&trial))
            .map_err(Failure::writing(path))?;
        Ok(Self(path.to_owned()))
    }

    /// Writes a file under another name and then renames it, so that it is whole or absent.
    pub fn write(
        &self,
        name: &str,
        fill: impl FnOnce(&mut BufWriter<File>) -> io::Result<()>,
    ) -> Result<(), Failure> {
        let (path, draft) = (self.0.join(name), self.0.join(format!(".{name}.partial")));
        let written = File::create(&draft).and_then(|file| {
            let mut writer = BufWriter::new(file);
            fill(&mut writer)?;
            writer.into_inner()?.sync_all()?;
            fs::rename(&draft, &path)
        });
        if written.is_err() {
            let _ = fs::remove_file(&draft);
        }
        written.map_err(Failure::writing(&path))
    }
}
