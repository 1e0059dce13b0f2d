//! The `tdie` program: scene files in, signals out.

mod commands;
mod failure;
mod output;
mod progress;
mod scene;

use std::process::ExitCode;

use clap::Parser;

/// Sound pulses scattering off 3D obstacles.
#[derive(Parser)]
#[command(name = "tdie", version, after_help = failure::EXIT_HELP)]
enum Command {
    Run(commands::run::Arguments),
}

fn main() -> ExitCode {
    let result = match Command::parse() {
        Command::Run(arguments) => commands::run::run(&arguments),
    };
    match result {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => {
            progress::say(format_args!("error: {failure}"));
            failure.exit_code()
        }
    }
}
