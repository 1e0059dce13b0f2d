//! Samples from a WAV file.

const PCM: u16 = 1;
const FLOAT: u16 = 3;
/// The real format then follows, at the start of a GUID.
const EXTENSIBLE: u16 = 0xfffe;
/// A program that writes to a pipe cannot go back for the length, and puts one at least this large.
const UNKNOWN_LENGTH: usize = 0x7ff0_0000;

pub struct Recording {
    pub rate: f64,
    /// Full scale is 1.
    pub values: Vec<f64>,
}

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("it does not start as a WAV file does: export the sound as WAV")]
    NotWav,
    #[error("it is a Git LFS pointer, not the sound itself: fetch that with `git lfs pull`")]
    LfsPointer,
    #[error("the file ends early: it is truncated, so copy it again")]
    Truncated,
    #[error("its header is damaged, or gives no channel or no sample rate: save it again")]
    Header,
    #[error("it has samples of {bits} bits in format {tag}: save it as uncompressed PCM or float")]
    Encoding { tag: u16, bits: usize },
    #[error("it has {0} channels: choose one with `channel`, from 0 to {last}", last = .0 - 1)]
    Channel(usize),
}

struct Format {
    tag: u16,
    channels: usize,
    rate: u32,
    /// Bytes that hold one sample. Its bits fill them from the top.
    width: usize,
}

impl Format {
    fn parse(chunk: &[u8]) -> Option<Self> {
        let short = |at: usize| Some(u16::from_le_bytes(*chunk.get(at..)?.first_chunk()?));
        let tag = if short(0)? == EXTENSIBLE { short(24)? } else { short(0)? };
        let (channels, frame) = (usize::from(short(2)?), usize::from(short(12)?));
        let rate = u32::from_le_bytes(*chunk.get(4..)?.first_chunk()?);
        let width = usize::from(short(14)?).div_ceil(8);
        let is_plain = matches!(tag, PCM | FLOAT);
        (channels > 0 && rate > 0 && (!is_plain || frame == channels * width)).then_some(Self {
            tag,
            channels,
            rate,
            width,
        })
    }

    fn decoder(&self) -> Result<fn(&[u8]) -> f64, Error> {
        /// The sample in the top bytes of eight.
        fn raised(sample: &[u8]) -> u64 {
            sample.iter().fold(0, |bits, &byte| bits >> 8 | u64::from(byte) << 56)
        }
        match (self.tag, self.width) {
            (PCM, 1) => Ok(|sample| f64::from(sample[0]) / 128.0 - 1.0),
            (PCM, 2..=4) => Ok(|sample| raised(sample) as i64 as f64 / -(i64::MIN as f64)),
            (FLOAT, 4) => Ok(|sample| f64::from(f32::from_bits((raised(sample) >> 32) as u32))),
            (FLOAT, 8) => Ok(|sample| f64::from_bits(raised(sample))),
            (tag, width) => Err(Error::Encoding { tag, bits: 8 * width }),
        }
    }
}

/// The contents of the first chunk with this name.
fn chunk<'a>(mut chunks: &'a [u8], wanted: &[u8; 4]) -> Result<&'a [u8], Error> {
    while let Some((&[a, b, c, d, size @ ..], rest)) = chunks.split_first_chunk::<8>() {
        let size = u32::from_le_bytes(size) as usize;
        if [a, b, c, d] == *wanted {
            let to_the_end = (size >= UNKNOWN_LENGTH).then_some(rest);
            return rest.get(..size).or(to_the_end).ok_or(Error::Truncated);
        }
        // A chunk of odd length is followed by one more byte.
        chunks = rest.get(size.saturating_add(size % 2)..).unwrap_or_default();
    }
    Err(Error::Truncated)
}

pub fn is_wav(bytes: &[u8]) -> bool {
    [b"RIFF", b"RF64", b"BW64"].iter().any(|mark| bytes.starts_with(*mark))
}

/// One `channel`, counted from 0. It need not be given if all are the same.
pub fn read(bytes: &[u8], channel: Option<usize>) -> Result<Recording, Error> {
    if bytes.starts_with(b"version https://git-lfs") {
        return Err(Error::LfsPointer);
    }
    let riff = bytes.get(8..).filter(|_| is_wav(bytes));
    let chunks = riff.and_then(|form| form.strip_prefix(b"WAVE")).ok_or(Error::NotWav)?;
    let format = Format::parse(chunk(chunks, b"fmt ")?).ok_or(Error::Header)?;
    let (decode, Format { channels, width, .. }) = (format.decoder()?, &format);
    let mut data = chunk(chunks, b"data")?;
    // RF64 and BW64 give the length in 64 bits, in a chunk of their own.
    if !bytes.starts_with(b"RIFF") {
        let length =
            chunk(chunks, b"ds64")?.get(8..).and_then(<[u8]>::first_chunk).ok_or(Error::Header)?;
        match usize::try_from(u64::from_le_bytes(*length)) {
            Ok(0) => {}
            length => {
                data = length.ok().and_then(|length| data.get(..length)).ok_or(Error::Truncated)?
            }
        }
    }
    let frames = data.chunks_exact(channels * width);
    let differ = |frame: &[u8]| frame.chunks(*width).any(|sample| sample != &frame[..*width]);
    if channel.map_or_else(|| frames.clone().any(differ), |channel| channel >= *channels) {
        return Err(Error::Channel(*channels));
    }
    let first = channel.unwrap_or(0) * width;
    let values = frames.map(|frame| decode(&frame[first..first + width])).collect();
    Ok(Recording { rate: f64::from(format.rate), values })
}
