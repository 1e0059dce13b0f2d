//! Ctrl-C and SIGTERM, held back until a checkpoint is written.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

use crate::failure::Failure;

pub struct Interrupts {
    signal: Arc<AtomicUsize>,
    /// While it is set, a signal ends the program at once.
    impatient: Arc<AtomicBool>,
}

impl Interrupts {
    /// From now on, a first signal is only noted, and a second ends the program.
    pub fn listen() -> Result<Self, Failure> {
        let (signal, impatient) = (Arc::default(), Arc::default());
        for number in [SIGINT, SIGTERM] {
            flag::register_conditional_shutdown(number, 128 + number, Arc::clone(&impatient))
                .and_then(|_| flag::register_usize(number, Arc::clone(&signal), number as usize))
                .and_then(|_| flag::register(number, Arc::clone(&impatient)))
                .map_err(|cause| Failure::System(format!("cannot listen for signals: {cause}")))?;
        }
        Ok(Self { signal, impatient })
    }

    pub fn signal(&self) -> Option<u8> {
        Some(self.signal.load(Ordering::SeqCst) as u8).filter(|&signal| signal != 0)
    }

    /// Notes a signal that another rank had.
    pub fn raise(&self, signal: u8) {
        self.signal.store(usize::from(signal), Ordering::SeqCst);
    }

    /// Fails if there was a signal, and lets the next one end the program.
    pub fn release(&self) -> Result<(), Failure> {
        self.impatient.store(true, Ordering::SeqCst);
        self.signal().map_or(Ok(()), |signal| Err(Failure::Interrupted { signal }))
    }
}
