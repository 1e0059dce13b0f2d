//! What the program says while it works, on standard error.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::time::{Duration, Instant};

use indicatif::{HumanDuration, ProgressBar, ProgressStyle};

const LOG_INTERVAL: Duration = Duration::from_secs(10);

/// Writes a line. A closed standard error is no reason to lose a run.
pub fn say(message: impl Display) {
    let _ = writeln!(io::stderr(), "{message}");
}

/// A bar on a terminal, and a line every ten seconds in a log.
pub struct Progress {
    bar: ProgressBar,
    started: Instant,
    next_line: Option<Duration>,
}

impl Progress {
    pub fn start() -> Self {
        let style = ProgressStyle::with_template("{wide_bar} step {pos} of {len}, {msg} left");
        Self {
            bar: ProgressBar::no_length().with_style(style.expect("the template is well formed")),
            started: Instant::now(),
            next_line: (!io::stderr().is_terminal()).then_some(LOG_INTERVAL),
        }
    }

    pub fn update(&mut self, done: usize, total: usize) {
        // Steps come in bursts, so only the mean rate of the whole run predicts well.
        let elapsed = self.started.elapsed();
        let left = HumanDuration(elapsed.mul_f64((total - done) as f64 / done as f64));
        self.bar.set_length(total as u64);
        self.bar.set_position(done as u64);
        self.bar.set_message(left.to_string());
        if self.next_line.is_some_and(|due| elapsed >= due) {
            say(format_args!("step {done} of {total}, {left} left"));
            self.next_line = Some(elapsed + LOG_INTERVAL);
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
