//! Following a job and stopping it, from another thread.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError};

use pyo3::prelude::*;
use tdie::io::{Event, Monitor};

#[pyclass(frozen, eq)]
#[derive(Clone, Copy, PartialEq)]
pub enum NoticeKind {
    Warning,
    Run,
    Step,
}

/// Something that a job has done or found.
#[pyclass(frozen, get_all)]
pub struct Notice {
    kind: NoticeKind,
    text: String,
}

#[pyclass(frozen)]
#[derive(Default)]
pub struct Control {
    notices: Mutex<Vec<Notice>>,
    should_stop: AtomicBool,
}

#[pymethods]
impl Control {
    #[new]
    fn new() -> Self {
        Self::default()
    }

    /// The notices since the last call. Of steps in a row, only the latest is kept.
    fn take(&self) -> Vec<Notice> {
        std::mem::take(&mut self.notices.lock().unwrap_or_else(PoisonError::into_inner))
    }

    /// Ends the job after its current step.
    fn stop(&self) {
        self.should_stop.store(true, Ordering::Relaxed);
    }
}

impl Monitor for &Control {
    fn event(&mut self, event: Event) {
        let (kind, text) = match event {
            Event::Warning(warning) => (NoticeKind::Warning, warning.to_owned()),
            Event::Run(run) => (NoticeKind::Run, run.to_string()),
            Event::Step { done, total } => (NoticeKind::Step, format!("step {done} of {total}")),
            Event::Frame { done, total } => (NoticeKind::Step, format!("frame {done} of {total}")),
            _ => return,
        };
        let mut notices = self.notices.lock().unwrap_or_else(PoisonError::into_inner);
        notices.pop_if(|last| last.kind == NoticeKind::Step);
        notices.push(Notice { kind, text });
    }

    fn should_stop(&mut self) -> bool {
        self.should_stop.load(Ordering::Relaxed)
    }
}
