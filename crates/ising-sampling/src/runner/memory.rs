//! Refusing work that cannot fit in memory before it starts.

use crate::{Error, Result};

/// How many jobs that need so many `bytes` can run at once, or an error if not even one can.
pub(crate) fn copies_that_fit(bytes: u64) -> Result<usize> {
    let available = ising_core::memory::available();
    if bytes > available {
        let [needed, available] = [bytes, available].map(|bytes| bytes as f64 / 1e9);
        return Err(Error::bad_input(format!(
            "this needs {needed:.2} GB of memory, and the most that can be had here is {available:.2} GB"
        )));
    }
    let copies = available / 4 * 3 / bytes.max(1);
    Ok(usize::try_from(copies).unwrap_or(usize::MAX).max(1))
}
