//! What the program says. Results go to standard output, and all else to standard error.

use std::fmt::Display;
use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, Ordering};

use crate::failure::Failure;

static QUIET: AtomicBool = AtomicBool::new(false);
static MUTE: AtomicBool = AtomicBool::new(false);

/// Silences every rank but the first, errors and results included.
pub fn mute() {
    MUTE.store(true, Ordering::Relaxed);
}

fn is_mute() -> bool {
    MUTE.load(Ordering::Relaxed)
}

pub fn set_quiet(quiet: bool) {
    QUIET.store(quiet, Ordering::Relaxed);
}

pub fn is_quiet() -> bool {
    QUIET.load(Ordering::Relaxed) || is_mute()
}

/// Writes a line even when quiet. A closed standard error is no reason to lose a run.
pub fn report(message: impl Display) {
    if !is_mute() {
        let _ = writeln!(io::stderr(), "{message}");
    }
}

pub fn warn(message: impl Display) {
    report(format_args!("warning: {message}"));
}

pub fn say(message: impl Display) {
    if !is_quiet() {
        report(message);
    }
}

/// Writes a command's result. A reader that has seen enough may close the pipe.
pub fn print(result: impl Display) -> Result<(), Failure> {
    if is_mute() {
        return Ok(());
    }
    match writeln!(io::stdout(), "{result}") {
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => {
            Err(Failure::System(format!("cannot write the output: {cause}")))
        }
        _ => Ok(()),
    }
}
