//! One scene in the forms that people write and save.

use hound::{SampleFormat, WavSpec, WavWriter};

use crate::harness::{Desk, TORUS, edited, monopole_error};

const GAUSSIAN: &str = r#"kind = "gaussian", amplitude = 5, delay = 6, width = 1"#;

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
        let spec = WavSpec {
            channels: 1,
            sample_rate: 10,
            bits_per_sample: 32,
            sample_format: SampleFormat::Float,
        };
        let mut wav = WavWriter::create(desk.path("pulse.wav"), spec).unwrap();
        times().for_each(|t| wav.write_sample(0.5 * pulse(t) as f32).unwrap());
        wav.finalize().unwrap();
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

#[test]
fn a_table_names_its_probes_and_check_tells_how_it_was_read() {
    let keys = "probe_file = 'ears.csv'\nprobe_scale = 0.001\nwav = { rate = 10 }";
    let desk = Desk::with(edited(
        &edited(TORUS, "probes = [[1.3, 0.1, 0.8]]", keys),
        "end = 12",
        "end = 20",
    ));
    desk.write("ears.csv", "name;z (mm);y (mm);x (mm)\n<left>;800;100;1300\n");
    assert!(desk.tdie("check scene.toml").stdout.contains("1 row; x from column 4 (`x (mm)`)"));
    let desk = desk.solved();
    assert!(monopole_error(&desk, 1.0) < 3e-4);
    assert_eq!(desk.summary()["probe_names"][0], "<left>");
    let report = std::fs::read_to_string(desk.path("out/report.html")).unwrap();
    assert!(report.contains("&lt;left&gt;") && !report.contains("<left>"));
    // Format 3 is plain float, which has no mask of loudspeakers.
    assert_eq!(std::fs::read(desk.path("out/probe_0.wav")).unwrap()[20..24], [3, 0, 1, 0]);
    assert_eq!(
        hound::WavReader::open(desk.path("out/probe_0.wav")).unwrap().spec().sample_rate,
        10
    );

    desk.write(
        "scene.toml",
        edited(TORUS, "probes = [[1.3, 0.1, 0.8]]", "probe_file = 'ears.csv'"),
    );
    let answer = desk.tdie("check scene.toml");
    assert!(
        answer.status == 2 && answer.stderr.contains("probe_scale = 0.001"),
        "{}",
        answer.stderr
    );
}
