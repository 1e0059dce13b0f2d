//! What the program says. Results go to standard output, and all else to standard error.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use crate::failure::Failure;
use crate::units;

const LOG_INTERVAL: Duration = Duration::from_secs(10);

static QUIET: AtomicBool = AtomicBool::new(false);
static MUTE: AtomicBool = AtomicBool::new(false);

/// Silences a rank that does not lead, errors and results included.
pub fn mute() {
    MUTE.store(true, Ordering::Relaxed);
}

fn is_mute() -> bool {
    MUTE.load(Ordering::Relaxed)
}

pub fn set_quiet(quiet: bool) {
    QUIET.store(quiet, Ordering::Relaxed);
}

fn is_quiet() -> bool {
    QUIET.load(Ordering::Relaxed) || is_mute()
}

/// Writes a line even when quiet. A closed standard error is no reason to lose a run.
pub fn shout(message: impl Display) {
    if !is_mute() {
        let _ = writeln!(io::stderr(), "{message}");
    }
}

pub fn warn(message: impl Display) {
    shout(format_args!("warning: {message}"));
}

pub fn say(message: impl Display) {
    if !is_quiet() {
        shout(message);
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

/// A bar on a terminal, and a line every ten seconds in a log.
pub struct Progress {
    bar: ProgressBar,
    unit: &'static str,
    started: Instant,
    /// What was done when the clock started.
    head_start: usize,
    next_line: Option<Duration>,
}

impl Progress {
    pub fn start(unit: &'static str, head_start: usize) -> Self {
        let style =
            ProgressStyle::with_template("{wide_bar} {msg}").expect("the template is well formed");
        let bar = if is_quiet() {
            ProgressBar::hidden()
        } else {
            ProgressBar::no_length().with_style(style)
        };
        let next_line = (!io::stderr().is_terminal()).then_some(LOG_INTERVAL);
        Self { bar, unit, started: Instant::now(), head_start, next_line }
    }

    pub fn update(&mut self, done: usize, total: usize) {
        // Steps come in bursts, so only the mean rate of the whole run predicts well.
        let elapsed = self.started.elapsed();
        let left = elapsed.as_secs_f64() * total.saturating_sub(done) as f64
            / (done - self.head_start).max(1) as f64;
        let message = format!("{} {done} of {total}, {} left", self.unit, units::duration(left));
        if self.next_line.is_some_and(|due| elapsed >= due) {
            say(&message);
            self.next_line = Some(elapsed + LOG_INTERVAL);
        }
        self.bar.set_length(total as u64);
        self.bar.set_position(done as u64);
        self.bar.set_message(message);
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
