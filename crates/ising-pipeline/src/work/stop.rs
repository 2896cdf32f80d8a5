//! Asking work to save its state and stop.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};

use crate::{Error, Result};

/// The handle that stops one run, or one [`Work`](crate::Work), and no other in the process.
///
/// Its clones are the same handle, so one can be given to another thread. The units under way save
/// their state, and whoever waits for them gets an error of the kind
/// [`Interrupted`](crate::ErrorKind::Interrupted). A stop cannot be taken back: to go on, use a
/// new handle.
#[derive(Clone, Debug, Default)]
pub struct Stop(Arc<AtomicBool>);

impl Stop {
    /// Asks the work to stop, and returns at once.
    pub fn request(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether the work has been asked to stop, through this handle or through [`stop_flag`].
    pub fn is_requested(&self) -> bool {
        self.0.load(Ordering::Relaxed) || EVERYTHING.load(Ordering::Relaxed)
    }

    pub(crate) fn check(&self) -> Result<()> {
        if self.is_requested() {
            Err(Error::interrupted())
        } else {
            Ok(())
        }
    }
}

static EVERYTHING: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

/// The flag that asks all work in this process to save its state and stop, for a signal to set.
///
/// It is for a program that is about to exit. A library stops its own work with a [`Stop`].
pub fn stop_flag() -> Arc<AtomicBool> {
    Arc::clone(&EVERYTHING)
}
