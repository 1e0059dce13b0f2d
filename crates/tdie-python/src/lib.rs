//! The module `tdie._native`: jobs that run without the interpreter's lock. `python/tdie` gives them their interface.

mod control;
mod jobs;
mod signals;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::control::{Control, Notice, NoticeKind};
    #[pymodule_export]
    use crate::jobs::{Ending, Existing, Failure, FaultKind, check, main, run};
    #[pymodule_export]
    use crate::signals::{Signals, Spectra};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
