//! Ctrl-C, SIGTERM and SIGHUP, held back until a checkpoint is written.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

#[cfg(unix)]
use signal_hook::consts::SIGHUP;
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

use crate::failure::Failure;

pub struct Interrupts {
    signal: Arc<AtomicUsize>,
    /// While it is set, a signal ends the program at once.
    is_fatal: Arc<AtomicBool>,
    /// The same for SIGHUP, which comes twice when a terminal closes.
    is_hangup_fatal: Arc<AtomicBool>,
}

impl Interrupts {
    pub fn listen() -> Result<Self, Failure> {
        let (signal, is_fatal) = (Arc::default(), Arc::new(AtomicBool::new(true)));
        let refused = |cause| Failure::System(format!("cannot listen for signals: {cause}"));
        for number in [SIGINT, SIGTERM] {
            flag::register_conditional_shutdown(number, 128 + number, Arc::clone(&is_fatal))
                .and_then(|_| flag::register_usize(number, Arc::clone(&signal), number as usize))
                .and_then(|_| flag::register(number, Arc::clone(&is_fatal)))
                .map_err(refused)?;
        }
        let is_hangup_fatal = Arc::new(AtomicBool::new(true));
        #[cfg(unix)]
        if !is_hangup_ignored() {
            flag::register_conditional_shutdown(SIGHUP, 128 + SIGHUP, Arc::clone(&is_hangup_fatal))
                .and_then(|_| flag::register_usize(SIGHUP, Arc::clone(&signal), SIGHUP as usize))
                .map_err(refused)?;
        }
        Ok(Self { signal, is_fatal, is_hangup_fatal })
    }

    /// The number of the signal that was noted, or 0.
    pub fn signal(&self) -> u8 {
        self.signal.load(Ordering::SeqCst) as u8
    }

    /// From now on, a first signal is only noted, and a second ends the program.
    pub fn hold(&self) {
        self.is_fatal.store(false, Ordering::SeqCst);
        self.is_hangup_fatal.store(false, Ordering::SeqCst);
    }

    /// Lets the next signal end the program.
    pub fn release(&self) {
        self.is_fatal.store(true, Ordering::SeqCst);
        self.is_hangup_fatal.store(true, Ordering::SeqCst);
    }
}

/// Under `nohup` the signal must stay ignored. Where the system does not tell, a terminal shows that
/// there is no `nohup`, which redirects it.
#[cfg(unix)]
fn is_hangup_ignored() -> bool {
    use std::io::IsTerminal;
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status
        .lines()
        .find_map(|line| u64::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    mask.map_or(!std::io::stderr().is_terminal(), |mask| mask >> (SIGHUP - 1) & 1 == 1)
}
