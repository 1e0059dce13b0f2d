//! `cargo xtask`: convergence studies, benchmarks, calibrations and generated tables.

mod bench;
mod bounds;
mod calibrate;
mod commands;
mod convergence;
mod cross;
mod experiments;
mod findings;
mod fit;
mod fixture;
mod lab;
mod memory;
mod menu;
mod page;
mod studies;
mod triangle_nodes;

use std::process::ExitCode;

use clap::Parser;

/// Convergence studies, benchmarks, calibrations and generated tables.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    Convergence(convergence::Arguments),
    Bench(bench::Arguments),
    Calibrate(calibrate::Arguments),
    Cross(cross::Arguments),
    TriangleNodes(triangle_nodes::Arguments),
}

fn main() -> ExitCode {
    // On a thread of the pool, short parallel sections need no thread to be woken.
    let result = rayon::scope(|_| match Task::parse() {
        Task::Convergence(arguments) => convergence::run(&arguments),
        Task::Bench(arguments) => bench::run(&arguments),
        Task::Calibrate(arguments) => calibrate::run(&arguments),
        Task::Cross(arguments) => cross::run(&arguments),
        Task::TriangleNodes(arguments) => triangle_nodes::run(&arguments),
    });
    result.unwrap_or_else(|error| {
        eprintln!("error: {error:#}");
        ExitCode::from(2)
    })
}
