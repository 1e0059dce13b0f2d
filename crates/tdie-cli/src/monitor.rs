//! Showing a job's progress, and passing signals on to it.

use std::io::{self, IsTerminal};
use std::time::{Duration, Instant};

use indicatif::{HumanDuration, ProgressBar, ProgressStyle};
use tdie::io::{Event, Monitor};

use crate::interrupts::Interrupts;
use crate::terminal::{is_quiet, say, warn};

const LOG_INTERVAL: Duration = Duration::from_secs(10);

pub struct TerminalMonitor<'a> {
    interrupts: &'a Interrupts,
    progress: Option<Progress>,
}

impl<'a> TerminalMonitor<'a> {
    pub fn new(interrupts: &'a Interrupts) -> Self {
        Self { interrupts, progress: None }
    }

    fn count(&mut self, unit: &'static str, done: usize, total: usize) {
        self.progress.get_or_insert_with(|| Progress::start(unit, done - 1)).update(done, total);
        self.progress.take_if(|_| done >= total);
    }
}

impl Monitor for TerminalMonitor<'_> {
    fn event(&mut self, event: Event) {
        self.progress
            .take_if(|_| !matches!(event, Event::Step { .. } | Event::Frame { done: 2.., .. }));
        match event {
            Event::Checked(outlook) => say(outlook),
            Event::Warning(warning) => warn(warning),
            Event::Note(note) => say(note),
            Event::Solving => self.interrupts.hold(),
            Event::Run(run) => say(run),
            Event::Step { done, total } => self.count("step", done, total),
            Event::Solved => self.interrupts.release(),
            Event::Frame { done, total } => self.count("frame", done, total),
            _ => {}
        }
    }

    fn should_stop(&mut self) -> bool {
        self.interrupts.signal() != 0
    }
}

/// A bar on a terminal, and a line every ten seconds in a log.
struct Progress {
    bar: ProgressBar,
    unit: &'static str,
    started: Instant,
    /// What was done when the clock started.
    head_start: usize,
    next_line: Option<Duration>,
}

impl Progress {
    fn start(unit: &'static str, head_start: usize) -> Self {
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

    fn update(&mut self, done: usize, total: usize) {
        // Steps come in bursts, so only the mean rate of the whole run predicts well.
        let elapsed = self.started.elapsed();
        let left = elapsed.as_secs_f64() * total.saturating_sub(done) as f64
            / (done - self.head_start).max(1) as f64;
        let message = format!(
            "{} {done} of {total}, {} left",
            self.unit,
            HumanDuration(Duration::from_secs_f64(left))
        );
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
