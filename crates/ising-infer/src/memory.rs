//! Counts what grows with the input before it is allocated, so that too much is refused.

use crate::error::Error;

/// Asking the system takes longer than a small fit, so this much is taken unasked.
const UNASKED: u64 = 16 << 20;
/// The system is asked again after this much, since others take memory too.
const BETWEEN_QUESTIONS: u64 = 256 << 20;

/// The bytes that may be taken before the system must be asked again.
pub(crate) struct Allowance(u64);

impl Allowance {
    pub fn new() -> Self {
        Self(UNASKED)
    }

    /// Makes sure that there is room for `count` things of `size` bytes.
    pub fn claim(&mut self, count: usize, size: usize) -> Result<(), Error> {
        let needed = (count as u64).saturating_mul(size as u64);
        if needed > self.0 {
            let available = ising_core::memory::available();
            if needed > available {
                return Err(Error::Memory { needed, available });
            }
            self.0 = available.min(needed + BETWEEN_QUESTIONS);
        }
        self.0 -= needed;
        Ok(())
    }
}
