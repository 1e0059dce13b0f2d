//! Files and folders that are whole or absent, even after a power cut.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use super::sync::{sync_entry, sync_file};
use crate::error::Error;

/// A file that is being written under another name. Dropping it unfinished removes it.
pub struct Draft {
    file: BufWriter<File>,
    temporary: PathBuf,
    path: PathBuf,
}

impl Draft {
    /// Starts the file that is to become `path`, and makes its folder.
    pub fn create(path: PathBuf) -> Result<Self, Error> {
        if let Some(folder) = path.parent() {
            create_folder(folder).map_err(Error::writing(&path))?;
        }
        let temporary = path.with_added_extension("partial");
        let file = File::create(&temporary).map_err(Error::writing(&path))?;
        Ok(Self { file: BufWriter::new(file), temporary, path })
    }

    /// Appends what `fill` writes.
    pub fn add(
        &mut self,
        fill: impl FnOnce(&mut BufWriter<File>) -> io::Result<()>,
    ) -> Result<(), Error> {
        fill(&mut self.file).map_err(Error::writing(&self.path))
    }

    /// Gives the file its name.
    pub fn finish(mut self) -> Result<(), Error> {
        self.sync_and_rename().map_err(Error::writing(&self.path))
    }

    /// The contents reach the disk before the name does, so a power cut cannot leave half a file.
    fn sync_and_rename(&mut self) -> io::Result<()> {
        self.file.flush()?;
        sync_file(self.file.get_ref())?;
        fs::rename(&self.temporary, &self.path)?;
        sync_entry(&self.path)
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        let _ = fs::remove_file(&self.temporary);
    }
}

/// Makes a folder and any missing parents, durably.
pub fn create_folder(path: &Path) -> io::Result<()> {
    let missing: Vec<&Path> = path.ancestors().take_while(|folder| !folder.exists()).collect();
    fs::create_dir_all(path)?;
    for folder in missing {
        sync_entry(folder)?;
    }
    Ok(())
}
