//! Work without the GIL, which Ctrl-C ends.
//!
//! Python handles signals only on its main thread, and only when asked. So the work gets a thread
//! of its own, which never touches Python, while the caller waits and asks. No thread is kept from
//! one call to the next, and rayon's global pool is never started, so that a fork is safe.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use ising_sampling::{Error, Local, Result, Stop};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

use crate::messages::exception;

/// The time from one look at the signals to the next.
pub const BETWEEN_LOOKS: Duration = Duration::from_millis(50);

/// A pass over fewer sites and edges than this takes a small part of a second.
pub const BRIEF: usize = 1 << 22;

/// How long stopped work is waited for. After that it is left to end by itself.
const GRACE: Duration = Duration::from_millis(200);

/// As much as a main thread has, on which the command does the same work.
const STACK_BYTES: usize = 8 << 20;

/// What the work and its caller tell each other.
#[derive(Clone, Default)]
pub struct Control {
    stop: Stop,
    /// The bits of the fraction that is done.
    done: Arc<AtomicU64>,
}

impl Control {
    /// Says how much is `done` of `all`, and fails if the work is no longer wanted.
    pub fn reach(&self, done: f64, all: f64) -> Result<()> {
        let fraction = if all > 0.0 {
            (done / all).clamp(0.0, 1.0)
        } else {
            0.0
        };
        self.done.store(fraction.to_bits(), Ordering::Relaxed);
        if self.stop.is_stopped() {
            return Err(Error::Stopped);
        }
        Ok(())
    }

    /// A runner that reports here, and stops when told to.
    pub fn runner(&self, threads: usize) -> Result<Local> {
        let runner = Local::with_threads(threads)?;
        let (control, stop) = (self.clone(), runner.stop_handle());
        Ok(runner.on_progress(move |progress| {
            if control.reach(progress.done, progress.expected).is_err() {
                stop.stop();
            }
        }))
    }
}

/// Does the `work` on another thread, and meanwhile calls `progress` with the fraction that is done.
///
/// An exception from a signal's handler or from `progress` stops it.
pub fn run<T: Send + 'static>(
    py: Python<'_>,
    progress: Option<&Bound<'_, PyAny>>,
    work: impl FnOnce(&Control) -> Result<T> + Send + 'static,
) -> PyResult<T> {
    let (control, (sender, mut receiver)) = (Control::default(), mpsc::channel());
    let theirs = control.clone();
    thread::Builder::new()
        .stack_size(STACK_BYTES)
        .spawn(move || drop(sender.send(work(&theirs))))
        .map_err(|e| PyRuntimeError::new_err(format!("cannot start a thread: {e}")))?;
    let mut wait = |time| {
        // Only a unique reference to it may leave the GIL behind.
        let receiver = &mut receiver;
        py.detach(move || receiver.recv_timeout(time))
    };
    loop {
        match wait(BETWEEN_LOOKS) {
            Ok(result) => return result.map_err(exception),
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => {
                return Err(PyRuntimeError::new_err(
                    "internal error: the work ended without a result",
                ));
            }
        }
        if let Err(error) = look(
            py,
            progress,
            f64::from_bits(control.done.load(Ordering::Relaxed)),
        ) {
            control.stop.stop();
            // So that its memory is free for the next call.
            drop(wait(GRACE));
            return Err(error);
        }
    }
}

/// The same as [`run`], but work that `is_brief` is spared the start of a thread.
pub fn run_unless<T: Send + 'static>(
    py: Python<'_>,
    is_brief: bool,
    work: impl FnOnce() -> Result<T> + Send + 'static,
) -> PyResult<T> {
    if is_brief {
        return py.detach(work).map_err(exception);
    }
    run(py, None, |_| work())
}

/// Lets Python handle its signals, and shows the progress.
pub fn look(py: Python<'_>, progress: Option<&Bound<'_, PyAny>>, done: f64) -> PyResult<()> {
    py.check_signals()?;
    progress.map_or(Ok(()), |progress| progress.call1((done,)).map(drop))
}

/// Does `work` that uses rayon on a pool of its own.
pub fn in_pool<T: Send>(threads: usize, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
    pool.map_err(|e| Error::Failed(format!("cannot start {threads} threads: {e}")))?
        .install(work)
}
