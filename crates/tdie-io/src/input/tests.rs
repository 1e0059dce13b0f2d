//! Recordings, as people save them.

use std::io::Cursor;

use hound::{SampleFormat, WavSpec, WavWriter};

use super::wav;

fn recording(bits: u16, format: SampleFormat, channels: u16, rate: u32, values: &[f64]) -> Vec<u8> {
    let mut bytes = Cursor::new(Vec::new());
    let mut writer = WavWriter::new(
        &mut bytes,
        WavSpec { channels, sample_rate: rate, bits_per_sample: bits, sample_format: format },
    )
    .unwrap();
    for value in values {
        match format {
            SampleFormat::Float => writer.write_sample(*value as f32),
            SampleFormat::Int => {
                writer.write_sample((value * 2_f64.powi(i32::from(bits) - 1)).round() as i32)
            }
        }
        .unwrap();
    }
    writer.finalize().unwrap();
    bytes.into_inner()
}

#[test]
fn wav_reads_alike_at_every_depth() {
    let values = [0.5, -0.25, 0.125, -1.0];
    for (bits, format) in [
        (16, SampleFormat::Int),
        (24, SampleFormat::Int),
        (32, SampleFormat::Int),
        (32, SampleFormat::Float),
    ] {
        let (mono, stereo) =
            (recording(bits, format, 1, 8000, &values), recording(bits, format, 2, 8000, &values));
        assert_eq!(wav::read(&mono, None).unwrap().values, values);
        assert_eq!(wav::read(&stereo, Some(1)).unwrap().values, [-0.25, -1.0]);
        assert!(
            wav::read(&stereo, None).is_err_and(|cause| cause.to_string().contains("choose one"))
        );
        assert!(
            wav::read(&mono[..mono.len() - 3], None)
                .is_err_and(|cause| cause.to_string().contains("truncated"))
        );
    }
}

#[test]
fn wav_reads_as_recorders_and_pipes_write_it() {
    let chunk = |name: &[u8], body: &[u8]| {
        [name, &(body.len() as u32).to_le_bytes(), body, &[0][..body.len() % 2]].concat()
    };
    let format = |tag: u16, bits: u16, extension: &[u16]| {
        let fields =
            [&[tag, 1, 8000, 0, 1000 * (bits % 64), 0, bits / 8, bits], extension].concat();
        chunk(b"fmt ", &fields.iter().flat_map(|field| field.to_le_bytes()).collect::<Vec<_>>())
    };
    let (short, long) = ([0, 0x40, 0, 0xe0], [0, 0, 0, 0x40, 0, 0, 0, 0xe0]);
    let doubles = [0.5, -0.25].map(f64::to_le_bytes).concat();
    let top_24_bits = [22, 24, 4, 0, 1, 0, 0, 16, 0x80, 0xaa00, 0x3800, 0x719b];
    let files = [
        [chunk(b"bext", b"odd"), format(1, 16, &[]), chunk(b"data", &short)],
        [format(1, 16, &[]), b"data\xff\xff\xff\xff".to_vec(), short.to_vec()],
        [format(1, 32, &[0]), chunk(b"data", &long), chunk(b"id3 ", b"tag")],
        [format(0xfffe, 32, &top_24_bits), chunk(b"LIST", b"INFO1"), chunk(b"data", &long)],
        [format(3, 64, &[0]), chunk(b"fact", &[2, 0, 0, 0]), chunk(b"data", &doubles)],
    ];
    let read = |chunks: &[Vec<u8>]| {
        wav::read(&chunk(b"RIFF", &[b"WAVE".to_vec(), chunks.concat()].concat()), None)
    };
    for (index, chunks) in files.iter().enumerate() {
        let recording = read(chunks).unwrap();
        assert_eq!((recording.rate, recording.values), (8000.0, vec![0.5, -0.25]), "file {index}");
    }
    let companded = read(&[format(7, 8, &[0]), chunk(b"data", &short)]);
    assert!(companded.is_err_and(|cause| cause.to_string().contains("uncompressed")));
}

#[test]
fn rf64_takes_its_length_from_its_own_chunk() {
    let riff = recording(16, SampleFormat::Int, 1, 8000, &[0.5, -0.25]);
    let (format, samples) = (&riff[12..riff.len() - 12], &riff[riff.len() - 4..]);
    let sizes = [0_u64, 4, 2].map(u64::to_le_bytes);
    let unknown = [0xff; 4];
    let parts: [&[u8]; 10] = [
        b"RF64",
        &unknown,
        b"WAVEds64\x1c\0\0\0",
        sizes.as_flattened(),
        &[0; 4],
        format,
        b"data",
        &unknown,
        samples,
        b"LIST\0\0\0\0",
    ];
    assert_eq!(wav::read(&parts.concat(), None).unwrap().values, [0.5, -0.25]);
}
