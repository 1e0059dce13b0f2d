//! The density of one run, step by step. All numbers are little-endian.
//!
//! The header is the mark, the version (u32), the length of a JSON text (u64), that text, and the
//! CRC-32 of all those. Each step is its largest datum and its density (f64), then their CRC-32,
//! which continues from the header's plus the step's index.

use std::fs::{File, OpenOptions};
use std::io::{self, BufReader, BufWriter, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use tdie_solver::{Discretisation, StoredStep};

use crate::error::Error;
use crate::folder::{STATE, sync_entry};

const MARK: &[u8; 12] = b"tdie density";
/// Since version 2, the steps may be the response to a pulse, or begin after a silence. Since version 3,
/// patches may be graded, of several orders, or on merged facets.
const VERSION: u32 = 3;

pub fn density_path(results: &Path, run: usize) -> PathBuf {
    results.join(STATE).join(format!("run-{run}.density"))
}

/// The part of a density file that a checkpoint lists.
#[derive(Serialize, Deserialize, Clone, Copy)]
pub struct StoredRun {
    /// The checksum of the file's header.
    pub header: u32,
    pub steps: usize,
}

#[derive(Serialize, Deserialize)]
struct Contents {
    nodes: u32,
    discretisation: Discretisation,
}

pub struct Header {
    contents: Contents,
    checksum: u32,
    bytes: u64,
}

/// Exactly `count` bytes. The buffer grows only as they arrive, so the count may be anything.
fn take(file: &mut impl Read, count: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    if file.take(count).read_to_end(&mut bytes)? as u64 == count {
        Ok(bytes)
    } else {
        Err(io::Error::other("it ends early"))
    }
}

fn little_endian(bytes: &[u8]) -> u64 {
    bytes.iter().rfold(0, |value, &byte| value << 8 | u64::from(byte))
}

impl Header {
    pub fn read(path: &Path, file: &mut impl Read) -> Result<Self, Error> {
        let mut next = |count| take(file, count).map_err(|cause| Error::damaged(path, cause));
        let start = next(24)?;
        let (version, length) = (little_endian(&start[12..16]) as u32, little_endian(&start[16..]));
        if start.starts_with(MARK) && version > VERSION {
            return Err(Error::TooNew { path: path.to_owned(), version });
        }
        let (text, checksum) = (next(length)?, little_endian(&next(4)?) as u32);
        if !start.starts_with(MARK) || checksum != crc32fast::hash(&[&start[..], &text].concat()) {
            return Err(Error::damaged(path, "the checksum of its header is wrong"));
        }
        let contents =
            serde_json::from_slice(&text).map_err(|cause| Error::damaged(path, cause))?;
        Ok(Self { contents, checksum, bytes: length + 28 })
    }

    fn step_bytes(&self) -> u64 {
        8 * (u64::from(self.contents.nodes) + 1) + 4
    }
}

fn step_checksum(header: u32, index: usize, numbers: &[u8]) -> [u8; 4] {
    let mut hasher = crc32fast::Hasher::new_with_initial(header.wrapping_add(index as u32));
    hasher.update(numbers);
    hasher.finalize().to_le_bytes()
}

/// Reads the steps that a checkpoint lists.
pub struct Densities {
    path: PathBuf,
    file: BufReader<File>,
    header: Header,
    steps: usize,
    next: usize,
    failure: Option<Error>,
}

impl Densities {
    pub(super) fn open(path: &Path, stored: StoredRun) -> Result<Self, Error> {
        let mut file =
            BufReader::new(File::open(path).map_err(|cause| Error::damaged(path, cause))?);
        let header = Header::read(path, &mut file)?;
        if header.checksum != stored.header {
            return Err(Error::damaged(path, "it is from another run than the checkpoint"));
        }
        Ok(Self {
            path: path.to_owned(),
            file,
            header,
            steps: stored.steps,
            next: 0,
            failure: None,
        })
    }

    pub fn discretisation(&self) -> &Discretisation {
        &self.header.contents.discretisation
    }

    /// The densities alone.
    pub fn values(&mut self) -> impl Iterator<Item = Vec<f64>> {
        self.map(|step| step.density)
    }

    /// Fails if the steps ended because one was damaged.
    pub fn finish(self) -> Result<(), Error> {
        self.failure.map_or(Ok(()), Err)
    }

    fn read_step(&mut self) -> io::Result<StoredStep> {
        let bytes = take(&mut self.file, self.header.step_bytes())?;
        let (numbers, checksum) = bytes.as_chunks::<8>();
        if checksum != step_checksum(self.header.checksum, self.next, numbers.as_flattened()) {
            return Err(io::Error::other(format!(
                "the checksum of step {} is wrong",
                self.next + 1
            )));
        }
        self.next += 1;
        let density = numbers[1..].iter().map(|&number| f64::from_le_bytes(number)).collect();
        Ok(StoredStep { data_max: f64::from_le_bytes(numbers[0]), density })
    }
}

impl Iterator for Densities {
    type Item = StoredStep;

    fn next(&mut self) -> Option<StoredStep> {
        if self.next == self.steps || self.failure.is_some() {
            return None;
        }
        self.read_step()
            .map_err(|cause| self.failure = Some(Error::damaged(&self.path, cause)))
            .ok()
    }
}

/// Appends steps to a density file.
pub struct Appender {
    file: BufWriter<File>,
    pub stored: StoredRun,
}

impl Appender {
    pub fn create(path: &Path, nodes: usize, discretisation: &Discretisation) -> io::Result<Self> {
        let text = serde_json::to_vec(&Contents {
            nodes: nodes as u32,
            discretisation: discretisation.clone(),
        })?;
        let header =
            [&MARK[..], &VERSION.to_le_bytes(), &(text.len() as u64).to_le_bytes(), &text].concat();
        let (mut file, checksum) = (BufWriter::new(File::create(path)?), crc32fast::hash(&header));
        sync_entry(path);
        file.write_all(&header)?;
        file.write_all(&checksum.to_le_bytes())?;
        Ok(Self { file, stored: StoredRun { header: checksum, steps: 0 } })
    }

    /// Continues after the steps that `densities` holds, and drops whatever follows them.
    pub fn after(densities: &Densities) -> io::Result<Self> {
        let mut file = OpenOptions::new().write(true).open(&densities.path)?;
        file.set_len(
            densities.header.bytes + densities.steps as u64 * densities.header.step_bytes(),
        )?;
        file.seek(SeekFrom::End(0))?;
        Ok(Self {
            file: BufWriter::new(file),
            stored: StoredRun { header: densities.header.checksum, steps: densities.steps },
        })
    }

    pub fn push(&mut self, data_max: f64, density: &[f64]) -> io::Result<()> {
        let numbers: Vec<u8> =
            [data_max].iter().chain(density).flat_map(|number| number.to_le_bytes()).collect();
        self.file.write_all(&numbers)?;
        self.file.write_all(&step_checksum(self.stored.header, self.stored.steps, &numbers))?;
        self.stored.steps += 1;
        Ok(())
    }

    pub fn sync(&mut self) -> io::Result<()> {
        self.file.flush()?;
        self.file.get_ref().sync_data()
    }
}
