//! Puts off Ctrl-C and its kin while files are being changed, so that the change can be undone first.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::{flag, low_level};

use crate::error::{Error, ErrorKind};

#[derive(Default)]
pub struct HeldSignals {
    /// The last one that came, or 0.
    received: Arc<AtomicUsize>,
    is_released: Arc<AtomicBool>,
}

/// The end of the terminal, unless `nohup` has said to ignore it.
#[cfg(unix)]
fn hang_up() -> Option<i32> {
    // SAFETY: zeroes are a valid `sigaction`, and without a new action the call only fills in the present one.
    let present = unsafe {
        let mut present: libc::sigaction = std::mem::zeroed();
        libc::sigaction(libc::SIGHUP, std::ptr::null(), &mut present);
        present
    };
    (present.sa_sigaction != libc::SIG_IGN).then_some(libc::SIGHUP)
}

#[cfg(not(unix))]
fn hang_up() -> Option<i32> {
    None
}

impl HeldSignals {
    pub fn hold() -> Result<Self, Error> {
        let held = Self::default();
        for signal in [SIGINT, SIGTERM].into_iter().chain(hang_up()) {
            flag::register_conditional_default(signal, Arc::clone(&held.is_released))
                .and_then(|_| flag::register_usize(signal, Arc::clone(&held.received), signal as usize))
                .map_err(|error| {
                    ErrorKind::Program
                        .because(format!("nothing was written, because Ctrl-C could not be caught: {error}"))
                })?;
        }
        Ok(held)
    }

    pub fn has_any(&self) -> bool {
        self.received.load(Ordering::SeqCst) != 0
    }

    /// If a signal has come, ends the process as that would have, so that a calling script stops too.
    pub fn release(self) {
        self.is_released.store(true, Ordering::SeqCst);
        if self.has_any() {
            _ = low_level::emulate_default_handler(self.received.load(Ordering::SeqCst) as i32);
        }
    }
}
