//! The module `tdie._native`: jobs that run without the interpreter's lock.
//!
//! The package in `python/tdie` gives them their interface, and `_native.pyi` there their types.

mod control;
mod ending;
mod jobs;
mod signals;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::control::{Control, Notice, NoticeKind};
    #[pymodule_export]
    use crate::ending::{Ending, Failure, FaultKind};
    #[pymodule_export]
    use crate::jobs::{Existing, check, main, run};
    #[pymodule_export]
    use crate::signals::{Array, Figures, Signals, Spectra};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
