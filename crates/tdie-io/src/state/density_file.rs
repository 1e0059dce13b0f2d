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
use crate::folder::{STATE, sync_entry, sync_file};

const MARK: &[u8; 12] = b"tdie density";
const VERSION: u32 = 4;

/// The bytes before the JSON text: the mark, the version and the text's length.
const PREAMBLE_BYTES: u64 = (MARK.len() + size_of::<u32>() + size_of::<u64>()) as u64;
const CHECKSUM_BYTES: u64 = size_of::<u32>() as u64;
const NUMBER_BYTES: usize = size_of::<f64>();

/// The path of a run's density file, in the folder `results`.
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

/// The JSON text of a header.
#[derive(Serialize, Deserialize)]
struct Contents {
    /// The values of a step. Each node had one in the releases that named this.
    #[serde(rename = "nodes")]
    unknowns: u32,
    discretisation: Discretisation,
}

/// The header of a density file that has been read.
pub struct Header {
    contents: Contents,
    checksum: u32,
    /// The header's size, and so the place of the first step.
    bytes: u64,
}

impl Header {
    /// Reads the header at the start of `file`. Errors name the `path` that it came from.
    pub fn read(path: &Path, file: &mut impl Read) -> Result<Self, Error> {
        let mut next = |count| read_bytes(file, count).map_err(|cause| Error::damaged(path, cause));

        let preamble = next(PREAMBLE_BYTES)?;
        let (mark, numbers) = preamble.split_at(MARK.len());
        let (version, text_bytes) = numbers.split_at(size_of::<u32>());
        let version = little_endian(version) as u32;
        let text_bytes = little_endian(text_bytes);
        if mark == MARK && version > VERSION {
            return Err(Error::TooNew { path: path.to_owned(), version });
        }

        let text = next(text_bytes)?;
        let checksum = little_endian(&next(CHECKSUM_BYTES)?) as u32;
        if mark != MARK || checksum != crc32fast::hash(&[&preamble[..], &text].concat()) {
            return Err(Error::damaged(path, "the checksum of its header is wrong"));
        }

        let contents =
            serde_json::from_slice(&text).map_err(|cause| Error::damaged(path, cause))?;
        Ok(Self { contents, checksum, bytes: PREAMBLE_BYTES + text_bytes + CHECKSUM_BYTES })
    }

    /// The size of a step: its largest datum, a number for each unknown, and a checksum.
    fn step_bytes(&self) -> u64 {
        NUMBER_BYTES as u64 * (1 + u64::from(self.contents.unknowns)) + CHECKSUM_BYTES
    }
}

/// Exactly `count` bytes. The buffer grows only as they arrive, so the count may be anything.
fn read_bytes(file: &mut impl Read, count: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    file.take(count).read_to_end(&mut bytes)?;
    if bytes.len() as u64 == count { Ok(bytes) } else { Err(io::Error::other("it ends early")) }
}

/// The unsigned number in up to eight bytes.
fn little_endian(bytes: &[u8]) -> u64 {
    bytes.iter().rfold(0, |value, &byte| value << u8::BITS | u64::from(byte))
}

/// The checksum of a step. It depends on the header's and on the index, so that a step from another
/// file, or from another place in this one, does not pass.
fn step_checksum(header: u32, index: usize, numbers: &[u8]) -> [u8; 4] {
    let mut hasher = crc32fast::Hasher::new_with_initial(header.wrapping_add(index as u32));
    hasher.update(numbers);
    hasher.finalize().to_le_bytes()
}

/// Reads the steps that a checkpoint lists.
///
/// The solver takes them as a plain iterator, so a damaged step just ends them.
/// [`Densities::finish`] then tells why.
pub struct Densities {
    path: PathBuf,
    file: BufReader<File>,
    header: Header,
    listed_steps: usize,
    steps_read: usize,
    failure: Option<Error>,
}

impl Densities {
    pub(super) fn open(path: &Path, stored: StoredRun) -> Result<Self, Error> {
        let file = File::open(path).map_err(|cause| Error::damaged(path, cause))?;
        let mut file = BufReader::new(file);
        let header = Header::read(path, &mut file)?;
        if header.checksum != stored.header {
            return Err(Error::damaged(path, "it is from another run than the checkpoint"));
        }

        Ok(Self {
            path: path.to_owned(),
            file,
            header,
            listed_steps: stored.steps,
            steps_read: 0,
            failure: None,
        })
    }

    pub fn discretisation(&self) -> &Discretisation {
        &self.header.contents.discretisation
    }

    /// The density of each step, without its largest datum.
    pub fn values(&mut self) -> impl Iterator<Item = Vec<f64>> {
        self.map(|step| step.density)
    }

    /// Fails if the steps ended because one was damaged.
    pub fn finish(self) -> Result<(), Error> {
        self.failure.map_or(Ok(()), Err)
    }

    /// Reads all steps, and fails if one is damaged.
    pub(super) fn verify(mut self) -> Result<(), Error> {
        while self.next().is_some() {}
        self.finish()
    }

    fn read_step(&mut self) -> io::Result<StoredStep> {
        let bytes = read_bytes(&mut self.file, self.header.step_bytes())?;
        let (numbers, checksum) = bytes.as_chunks::<NUMBER_BYTES>();
        let expected = step_checksum(self.header.checksum, self.steps_read, numbers.as_flattened());
        if checksum != expected {
            let step = self.steps_read + 1;
            return Err(io::Error::other(format!("the checksum of step {step} is wrong")));
        }

        self.steps_read += 1;
        let data_max = f64::from_le_bytes(numbers[0]);
        let density = numbers[1..].iter().copied().map(f64::from_le_bytes).collect();
        Ok(StoredStep { data_max, density })
    }
}

impl Iterator for Densities {
    type Item = StoredStep;

    fn next(&mut self) -> Option<StoredStep> {
        if self.steps_read == self.listed_steps || self.failure.is_some() {
            return None;
        }
        match self.read_step() {
            Ok(step) => Some(step),
            Err(cause) => {
                self.failure = Some(Error::damaged(&self.path, cause));
                None
            }
        }
    }
}

/// Appends steps to a density file.
pub struct Appender {
    file: BufWriter<File>,
    /// What the file holds once the buffer has reached it.
    stored: StoredRun,
}

impl Appender {
    /// Starts a file with its header.
    pub fn create(
        path: &Path,
        unknowns: usize,
        discretisation: &Discretisation,
    ) -> io::Result<Self> {
        let contents =
            Contents { unknowns: unknowns as u32, discretisation: discretisation.clone() };
        let text = serde_json::to_vec(&contents)?;
        let text_bytes = text.len() as u64;
        let header = [&MARK[..], &VERSION.to_le_bytes(), &text_bytes.to_le_bytes(), &text].concat();
        let checksum = crc32fast::hash(&header);

        let mut file = BufWriter::new(File::create(path)?);
        sync_entry(path)?;
        file.write_all(&header)?;
        file.write_all(&checksum.to_le_bytes())?;
        Ok(Self { file, stored: StoredRun { header: checksum, steps: 0 } })
    }

    /// Continues after the steps that `densities` holds, and drops whatever follows them.
    pub fn after(densities: &Densities) -> io::Result<Self> {
        let Densities { path, header, listed_steps, .. } = densities;
        let mut file = OpenOptions::new().write(true).open(path)?;
        file.set_len(header.bytes + *listed_steps as u64 * header.step_bytes())?;
        file.seek(SeekFrom::End(0))?;

        let stored = StoredRun { header: header.checksum, steps: *listed_steps };
        Ok(Self { file: BufWriter::new(file), stored })
    }

    pub fn push(&mut self, data_max: f64, density: &[f64]) -> io::Result<()> {
        let numbers: Vec<u8> =
            [data_max].iter().chain(density).flat_map(|number| number.to_le_bytes()).collect();
        self.file.write_all(&numbers)?;
        self.file.write_all(&step_checksum(self.stored.header, self.stored.steps, &numbers))?;
        self.stored.steps += 1;
        Ok(())
    }

    /// Waits until all steps are on the disk, and returns what a checkpoint may then list.
    pub fn sync(&mut self) -> io::Result<StoredRun> {
        self.file.flush()?;
        sync_file(self.file.get_ref())?;
        Ok(self.stored)
    }
}
