//! Asking work to stop.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};

/// The handle that stops one runner or one run of a pipeline, and no other in the process.
///
/// Its clones are the same handle, so one can be given to another thread. Work that keeps
/// checkpoints saves its state, and whoever waits for it gets an error. A stop cannot be taken
/// back: to go on, use a new handle.
#[derive(Clone, Debug, Default)]
pub struct Stop(Arc<AtomicBool>);

impl Stop {
    /// Asks the work to stop, and returns at once.
    pub fn request(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether the work has been asked to stop, through this handle or through [`stop_flag`].
    pub fn is_requested(&self) -> bool {
        self.is_stopped() || EVERYTHING.load(Ordering::Relaxed)
    }

    /// The same as [`request`](Self::request).
    pub fn stop(&self) {
        self.request();
    }

    /// Whether the work has been asked to stop through this handle itself.
    pub fn is_stopped(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

static EVERYTHING: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

/// The flag that asks all pipelines in this process to save their state and stop, for a signal to set.
///
/// It is for a program that is about to exit. A library stops its own work with a [`Stop`].
pub fn stop_flag() -> Arc<AtomicBool> {
    Arc::clone(&EVERYTHING)
}
