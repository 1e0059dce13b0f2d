//! `cargo xtask`: convergence studies and benchmarks.

mod convergence;
mod experiments;
mod findings;
mod fit;
mod lab;
mod page;
mod studies;

use std::process::ExitCode;

use clap::Parser;

/// Convergence studies and benchmarks.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    Convergence(convergence::Arguments),
}

fn main() -> ExitCode {
    let result = match Task::parse() {
        Task::Convergence(arguments) => convergence::run(&arguments),
    };
    result.unwrap_or_else(|error| {
        eprintln!("error: {error:#}");
        ExitCode::from(2)
    })
}
