//! Ctrl-C and SIGTERM, held back until a checkpoint is written.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

use crate::failure::Failure;

pub struct Interrupts {
    signal: Arc<AtomicUsize>,
    /// While it is set, a signal ends the program at once.
    is_fatal: Arc<AtomicBool>,
}

impl Interrupts {
    pub fn listen() -> Result<Self, Failure> {
        let (signal, is_fatal) = (Arc::default(), Arc::new(AtomicBool::new(true)));
        for number in [SIGINT, SIGTERM] {
            flag::register_conditional_shutdown(number, 128 + number, Arc::clone(&is_fatal))
                .and_then(|_| flag::register_usize(number, Arc::clone(&signal), number as usize))
                .and_then(|_| flag::register(number, Arc::clone(&is_fatal)))
                .map_err(|cause| Failure::System(format!("cannot listen for signals: {cause}")))?;
        }
        Ok(Self { signal, is_fatal })
    }

    /// The number of the signal that was noted, or 0.
    pub fn signal(&self) -> u8 {
        self.signal.load(Ordering::SeqCst) as u8
    }

    /// From now on, a first signal is only noted, and a second ends the program.
    pub fn hold(&self) {
        self.is_fatal.store(false, Ordering::SeqCst);
    }

    /// Lets the next signal end the program.
    pub fn release(&self) {
        self.is_fatal.store(true, Ordering::SeqCst);
    }
}
