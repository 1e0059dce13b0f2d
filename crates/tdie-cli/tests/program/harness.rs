use std::fs;
use std::path::PathBuf;
use std::process::{Command, Output};

use tempfile::TempDir;

/// A small scene whose answer is the monopole itself.
pub const TORUS: &str = r#"[[obstacle]]
shape = "torus"
panels = [9, 6]

[[source]]
kind = "interior"
position = [0.9, -0.2, 0.1]
signal = { kind = "gaussian", amplitude = 5, delay = 6, width = 1 }

[time]
end = 12

[solver]
order = 4

[output]
sample_step = 0.25
probes = [[1.3, 0.1, 0.8]]
"#;

/// A scratch folder that holds `scene.toml`.
pub struct Desk(TempDir);

pub struct Answer {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl From<Output> for Answer {
    fn from(output: Output) -> Self {
        Self {
            status: output.status.code().unwrap(),
            stdout: String::from_utf8(output.stdout).unwrap(),
            stderr: String::from_utf8(output.stderr).unwrap(),
        }
    }
}

impl Desk {
    pub fn with(scene: impl AsRef<[u8]>) -> Self {
        let desk = Self(TempDir::new().unwrap());
        desk.write("scene.toml", scene);
        desk
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::write(self.path(name), contents).unwrap();
    }

    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_tdie"));
        command.current_dir(self.0.path()).args(arguments.split(' '));
        command
    }

    pub fn tdie(&self, arguments: &str) -> Answer {
        self.command(arguments).output().unwrap().into()
    }

    /// Runs a line of `sh`, in which `$TDIE` is the program.
    #[cfg(unix)]
    pub fn shell(&self, line: &str) -> Output {
        Command::new("sh")
            .current_dir(self.0.path())
            .env("TDIE", env!("CARGO_BIN_EXE_tdie"))
            .args(["-c", line])
            .output()
            .unwrap()
    }

    pub fn run(&self) -> Answer {
        self.tdie("run scene.toml --out out")
    }

    /// Runs the scene, which must succeed.
    pub fn solved(self) -> Self {
        let answer = self.run();
        assert_eq!(answer.status, 0, "{}", answer.stderr);
        self
    }

    pub fn column(&self, file: &str, name: &str) -> Vec<f64> {
        let text = fs::read_to_string(self.path(file)).unwrap();
        let mut rows = text.lines().map(|row| row.split(','));
        let index = rows.next().unwrap().position(|cell| cell == name).unwrap();
        rows.map(|mut row| row.nth(index).unwrap().parse().unwrap()).collect()
    }

    pub fn summary(&self) -> serde_json::Value {
        serde_json::from_slice(&fs::read(self.path("out/summary.json")).unwrap()).unwrap()
    }
}

/// `scene` with `from`, which must occur, replaced by `to`.
pub fn edited(scene: &str, from: &str, to: &str) -> String {
    assert!(scene.contains(from), "the scene has no {from}");
    scene.replacen(from, to, 1)
}

/// The largest error of the first probe of [`TORUS`], or of a scene with its source and probe.
pub fn monopole_error(desk: &Desk, sound_speed: f64) -> f64 {
    let range = 0.74_f64.sqrt();
    let exact = |t: f64| {
        5.0 * (-0.5 * (t * sound_speed - range - 6.0).powi(2)).exp()
            / (4.0 * std::f64::consts::PI * range)
    };
    let (times, values) =
        (desk.column("out/probes.csv", "t"), desk.column("out/probes.csv", "scattered_0"));
    assert!(times.len() > 40 && values.iter().all(|value| value.is_finite()));
    times.iter().zip(values).map(|(&t, value)| (value - exact(t)).abs()).fold(0.0, f64::max)
}
