//! The inside of the `tdie` program.
//!
//! Nothing here is for other projects: the hidden items serve this workspace's studies and fuzzers,
//! and change without notice. Depend on the `tdie` crate instead.

mod commands;
mod crew;
mod failure;
#[doc(hidden)]
pub mod formula;
#[doc(hidden)]
pub mod fuzzing;
#[doc(hidden)]
pub mod input;
mod interrupts;
mod machine;
mod output;
mod progress;
mod report;
mod scene;
mod store;
mod transfer;
mod units;

use std::process::ExitCode;

use clap::Parser;
use tdie_io::plot;

use crate::crew::Crew;
use crate::failure::Failure;

const AFTER_HELP: &str = "To start:
  tdie example head > head.toml
  tdie run head.toml --out head

Exit status:
  0  done
  1  a fault of the system, such as a full disk
  2  input refused
  3  the solution grew, or the tolerance was not met
  130 or 143  interrupted, with a checkpoint written";

/// Sound pulses scattering off 3D obstacles
#[derive(Parser)]
#[command(name = "tdie", version, after_help = AFTER_HELP)]
enum Command {
    Run(commands::run::Arguments),
    Check(commands::check::Arguments),
    Evaluate(commands::evaluate::Arguments),
    Example(commands::example::Arguments),
    /// Print the JSON schema of the scene file, for editors
    Schema,
}

impl Command {
    fn run(&self, crew: &Crew) -> Result<(), Failure> {
        match self {
            Self::Run(arguments) => commands::run::run(arguments, crew),
            Self::Check(arguments) => commands::check::run(arguments, crew),
            Self::Evaluate(arguments) => commands::evaluate::run(arguments, crew),
            _ if !crew.leads() => Ok(()),
            Self::Example(arguments) => commands::example::run(arguments),
            Self::Schema => progress::print(format_args!("{:#}", scene::schema())),
        }
    }
}

fn report(failure: &Failure) -> ExitCode {
    progress::shout(format_args!("error: {failure}"));
    failure.exit_code()
}

#[doc(hidden)]
pub fn main() -> ExitCode {
    let command = Command::parse();
    match Crew::join() {
        // The failure is reported while the crew lasts, since the launcher kills what outlives it.
        Ok(crew) => command.run(&crew).map_or_else(|e| report(&e), |()| ExitCode::SUCCESS),
        Err(failure) => report(&failure),
    }
}
