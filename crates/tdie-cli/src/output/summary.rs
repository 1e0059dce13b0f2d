//! `summary.json`: what was solved, how, and how long it took.

use std::io::Write;

use serde::Serialize;
use tdie::{InstructionSet, Method, Plan, Scheme, Solution};

use super::Folder;
use crate::failure::Failure;
use crate::scene::Scene;

const FORMAT_VERSION: u32 = 1;

#[derive(Serialize, Clone, Copy, PartialEq, Eq)]
#[serde(rename_all = "snake_case")]
pub enum Status {
    Done,
    Unstable,
}

#[derive(Serialize, Clone, Copy)]
pub struct Seconds {
    pub setup: f64,
    pub stepping: f64,
    pub output: f64,
    pub total: f64,
}

#[derive(Serialize)]
pub struct Summary {
    version: u32,
    program: &'static str,
    status: Status,
    nodes: usize,
    steps: usize,
    step: f64,
    area: f64,
    volume: f64,
    error_estimate: Option<f64>,
    repairs: Vec<String>,
    warnings: Vec<String>,
    seconds: Seconds,
    settings: Settings,
    scene: serde_json::Value,
}

#[derive(Serialize)]
struct Settings {
    scheme: &'static str,
    order: usize,
    spline_degree: usize,
    spacing: f64,
    coupling: Vec<Coupling>,
    damping: f64,
    solve: Solve,
    instructions: String,
}

#[derive(Serialize)]
struct Coupling {
    a: f64,
    b: f64,
}

#[derive(Serialize)]
#[serde(rename_all = "snake_case", tag = "method")]
enum Solve {
    Corrector { sweeps: usize, shift: f64 },
    Gmres,
    Implicit,
}

impl Summary {
    pub fn new(
        scene: &Scene,
        plan: &Plan,
        solution: &Solution,
        status: Status,
        seconds: Seconds,
    ) -> Self {
        let resolution = plan.resolution();
        let couplings = resolution.couplings.iter().flatten();
        Self {
            version: FORMAT_VERSION,
            program: concat!("tdie ", env!("CARGO_PKG_VERSION")),
            status,
            nodes: resolution.nodes,
            steps: solution.diagnostics().len(),
            step: resolution.step,
            area: resolution.area,
            volume: resolution.volume,
            error_estimate: None,
            repairs: scene.repairs.clone(),
            warnings: solution.warnings().iter().map(ToString::to_string).collect(),
            seconds,
            settings: Settings {
                scheme: if resolution.scheme == Scheme::Published { "published" } else { "auto" },
                order: resolution.order,
                spline_degree: resolution.spline_degree,
                spacing: resolution.spacing,
                coupling: couplings.map(|c| Coupling { a: c.a, b: c.b }).collect(),
                damping: resolution.damping,
                solve: match plan.method() {
                    Method::Corrector { sweeps, shift, .. } => Solve::Corrector { sweeps, shift },
                    Method::Krylov { .. } => Solve::Gmres,
                    _ => Solve::Implicit,
                },
                instructions: InstructionSet::best().to_string(),
            },
            scene: scene.to_json(),
        }
    }

    pub fn write(&self, folder: &Folder) -> Result<(), Failure> {
        folder.write("summary.json", |file| {
            serde_json::to_writer_pretty(&mut *file, self)?;
            writeln!(file)
        })
    }
}
