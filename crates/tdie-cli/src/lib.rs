//! The inside of the `tdie` program.
//!
//! Nothing here is for other projects: the hidden items serve this workspace's studies and fuzzers,
//! and change without notice. Depend on the `tdie` crate instead.

mod commands;
mod failure;
#[doc(hidden)]
pub mod formula;
mod output;
#[doc(hidden)]
pub mod plot;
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

#[doc(hidden)]
pub fn main() -> ExitCode {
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
