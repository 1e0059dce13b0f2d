//! Formulas and files, as people write and save them.

use std::io::Cursor;

use hound::{SampleFormat, WavSpec, WavWriter};
use tdie_cli::formula::Formula;
use tdie_cli::input::{table, wav};

use crate::harness::{Desk, TORUS, edited, monopole_error};

const GAUSSIAN: &str = r#"kind = "gaussian", amplitude = 5, delay = 6, width = 1"#;

#[test]
fn formulas_follow_school_precedence() {
    let cases = [
        ("-t^2", -9.0),
        ("2^3^2", 512.0),
        ("2^-1", 0.5),
        ("1e-3 * 1E3", 1.0),
        ("8/2/2 - 1 - 1", 0.0),
        ("Cos(PI) + max(t, 2)", 2.0),
        ("2*-t**2", -18.0),
    ];
    for (text, exact) in cases {
        assert_eq!(Formula::parse(text, &["t"]).unwrap().value([3.0, 0.0]), exact, "{text}");
    }
    for (text, at) in [("2t", 1), ("sin t", 4), ("1,5", 1), ("(t", 2), ("t + x", 4), ("", 0)] {
        assert_eq!(Formula::parse(text, &["t"]).unwrap_err().at, at, "{text}");
    }
    assert!(Formula::parse(&"(".repeat(10_000), &[]).unwrap_err().message.contains("nested"));
}

#[test]
fn formulas_know_their_slopes() {
    let text = "sin(u)*cos(v)^2/tan(u) + asin(u)*acos(v) - atan(u)^v + sinh(u)*cosh(v)*tanh(u) \
                + exp(u)*ln(v) + log10(u)*sqrt(v) + abs(-u) + atan2(u, v) + min(u, v)";
    let formula = Formula::parse(text, &["u", "v"]).unwrap();
    for (slope, [du, dv]) in
        formula.sloped([0.3, 0.7]).slopes.into_iter().zip([[1e-6, 0.0], [0.0, 1e-6]])
    {
        assert!(
            (slope
                - (formula.value([0.3 + du, 0.7 + dv]) - formula.value([0.3 - du, 0.7 - dv]))
                    / 2e-6)
                .abs()
                < 1e-8
        );
    }
}

#[test]
fn tables_read_alike_however_they_were_saved() {
    let read = |text: &str| table::read(text, &[&["x"], &["y"], &["z"]]);
    for text in [
        "1.5,2,-3\n4,5,6e-1",
        "My probes, 2024\n\nx,y,z\n1.5,2,-3\n,,\n4,5,0.6\n",
        "sep=;\nX [m];Y [m];Z [m]\n1,5;2;−3\n;;\n4;5;0,6;\n",
        "name\tz\ty\tx\nleft\t-3\t2\t1.5\nright\t.6\t5\t4",
        "# comment\n  1.5   2  -3\n 4 5 0.6",
        "\"1,5\",\"2\",\"-3\"\n\"4\",\"5\",\"0,6\"",
    ] {
        assert_eq!(read(text).unwrap(), [[1.5, 2.0, -3.0], [4.0, 5.0, 0.6]], "{text}");
    }
    for (text, cause) in [
        ("1.5,2,3O\n4,5,6", "line 1 has `3O`"),
        ("1,5,2,3\n", "4 columns"),
        ("1.000;2,5;3", "mixes"),
        ("x,y,z", "no rows"),
        ("1,2,3\n#DIV/0!,5,6", "line 2 has `#DIV/0!`"),
        ("x,y,z\n1,5,2,3", "more columns"),
    ] {
        assert!(read(text).unwrap_err().to_string().contains(cause), "{text}: {:?}", read(text));
    }
}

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
fn one_scene_in_many_forms_gives_the_same_field() {
    let pulse = |t: f64| (-0.5 * (t - 6.0) * (t - 6.0)).exp();
    let times = || (0..140).map(|k| f64::from(k) / 10.0);
    let table: String =
        times().map(|t| format!("{t};{:e}\r\n", 5.0 * pulse(t)).replace('.', ",")).collect();
    let torus =
        "'parametric'\nx = '(1 + cos(v)/2)*cos(u)'\ny = '(1 + cos(v)/2)*sin(u)'\nz = '-sin(v)/2'";
    let windows =
        format!("\u{feff}# Größe\n{}", edited(TORUS, "shape = \"torus\"", "Shape = \"Torus\""))
            .replace('\n', "\r\n");
    let scenes: [Vec<u8>; 6] = [
        edited(
            &edited(TORUS, "\"torus\"", torus),
            GAUSSIAN,
            "kind = 'formula', value = '5*exp(-(t-6)^2/2)'",
        )
        .into(),
        edited(TORUS, GAUSSIAN, "kind = 'samples', file = 'pulse.CSV'").into(),
        edited(
            TORUS,
            GAUSSIAN,
            "kind = 'samples', file = 'pulse.wav', amplitude = 10, band_limit = 3",
        )
        .into(),
        edited(TORUS, "probes = [[1.3, 0.1, 0.8]]", "probe_file = 'probes.txt'").into(),
        windows.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        [b"# Gr\xf6\xdfe\n", TORUS.as_bytes()].concat(),
    ];
    for (index, scene) in scenes.into_iter().enumerate() {
        let desk = Desk::with(scene);
        desk.write("Pulse.csv", format!("Messung\r\nZeit;Druck\r\n{table}"));
        desk.write(
            "pulse.wav",
            recording(
                24,
                SampleFormat::Int,
                1,
                10,
                &times().map(|t| 0.5 * pulse(t)).collect::<Vec<_>>(),
            ),
        );
        desk.write("probes.txt", "x y z\n1.3 0.1 0.8\n");
        assert!(monopole_error(&desk.solved(), 1.0) < 3e-4, "scene {index}");
    }
}

#[test]
fn lines_and_circles_follow_the_listed_probes() {
    let more = "line = { from = [3, 0, 0], to = [0, 0, 3], points = 4 }\ncircle = { radius = 2, axis = [1, 0, 0], points = 4 }\n";
    let plane = edited(
        TORUS,
        "\"interior\"\nposition = [0.9, -0.2, 0.1]",
        "'plane'\ndirection = [0, 0, 1]",
    );
    let desk = Desk::with(plane + more).solved();
    for (probe, z) in [0.8, 0.0, 1.0, 2.0, 3.0, 0.0, 2.0, 0.0, -2.0].into_iter().enumerate() {
        let at_six = |name: &str| desk.column("out/probes.csv", &format!("{name}_{probe}"))[24];
        assert!(
            (at_six("total") - at_six("scattered") - 5.0 * f64::exp(-0.5 * z * z)).abs() < 1e-12,
            "probe {probe}"
        );
    }
}
