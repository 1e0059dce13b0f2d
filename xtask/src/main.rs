//! `cargo xtask`: convergence studies and benchmarks.

mod bench;
mod convergence;
mod experiments;
mod findings;
mod fit;
mod lab;
mod menu;
mod page;
mod studies;

use std::process::ExitCode;

use clap::Parser;

/// Convergence studies and benchmarks.
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    Convergence(convergence::Arguments),
    Bench(bench::Arguments),
}

fn main() -> ExitCode {
    // On a thread of the pool, short parallel sections need no thread to be woken.
    let result = rayon::scope(|_| match Task::parse() {
        Task::Convergence(arguments) => convergence::run(&arguments),
        Task::Bench(arguments) => bench::run(&arguments),
    });
    result.unwrap_or_else(|error| {
        eprintln!("error: {error:#}");
        ExitCode::from(2)
    })
}
