//! Refusing work that needs more memory than this process may use.

use std::sync::LazyLock;

use crate::{Error, Result};

/// The bytes of a thread's stack.
pub(super) const STACK: u64 = 2 << 20;

/// Refuses, as bad input, work that needs more `bytes` of memory than this process may use.
pub fn check_memory(bytes: u64) -> Result<()> {
    if bytes <= total() {
        return Ok(());
    }
    let [needed, total] = [bytes, total()].map(|bytes| bytes as f64 / 1e9);
    Err(Error::bad_input(format!(
        "this needs {needed:.2} GB of memory, and the most that can be had here is {total:.2} GB"
    )))
}

/// The bytes that several units may take together.
pub(super) fn shared() -> u64 {
    total() / 4 * 3
}

/// How many of the `threads` can run units of so many `bytes` at once.
pub(crate) fn side_by_side(threads: usize, bytes: u64) -> usize {
    let fitting = usize::try_from(shared() / bytes.max(1)).unwrap_or(usize::MAX);
    threads.min(fitting).max(1)
}

/// The bytes that work may take. They are measured once, so that the units under way do not
/// make a run refuse what it accepted at its start.
pub(super) fn total() -> u64 {
    static TOTAL: LazyLock<u64> = LazyLock::new(|| {
        // polars starts a thread for each core when it first reads or writes.
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        ising_core::memory::available().saturating_sub(cores as u64 * STACK)
    });
    *TOTAL
}
