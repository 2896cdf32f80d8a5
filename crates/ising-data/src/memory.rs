//! Counts memory before it is allocated, so that an input too large is refused and not killed.

use std::cell::Cell;
use std::fmt;

use ising_diagnostics::InputAtFault;

/// So many bytes are granted between two looks at the system's limits, which take a while.
const GRANT: u64 = 8 << 20;

thread_local! {
    static GRANTED: Cell<u64> = const { Cell::new(GRANT) };
}

/// An input needs more memory than the process may take. `?` turns it into bad input.
#[derive(Clone, Copy, Debug)]
pub struct OutOfMemory {
    needed: u64,
    available: u64,
}

impl fmt::Display for OutOfMemory {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [needed, available] = [self.needed, self.available].map(|bytes| bytes as f64 / 1e9);
        write!(
            f,
            "this needs a further {needed:.2} GB of memory at least, and the most that can be had here is {available:.2} GB"
        )
    }
}

impl std::error::Error for OutOfMemory {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        Some(&InputAtFault)
    }
}

/// Announces that `count` things of `bytes` each are about to be allocated. It is cheap enough to
/// call for every cell.
pub fn claim(count: usize, bytes: usize) -> Result<(), OutOfMemory> {
    let bytes = (count as u64).saturating_mul(bytes as u64);
    if let Some(left) = GRANTED.get().checked_sub(bytes) {
        GRANTED.set(left);
        return Ok(());
    }
    let (needed, available) = (bytes.saturating_add(GRANT), ising_core::memory::available());
    if needed > available {
        return Err(OutOfMemory { needed, available });
    }
    GRANTED.set(GRANT);
    Ok(())
}

/// Announces a copy of `text`, with what the allocator adds to it.
pub fn claim_text(text: &str) -> Result<(), OutOfMemory> {
    claim(1, text.len() + 32)
}

/// Makes room for `more` items.
#[inline]
pub fn reserve<T>(items: &mut Vec<T>, more: usize) -> Result<(), OutOfMemory> {
    match items.capacity() - items.len() >= more {
        true => Ok(()),
        false => grow(items, more),
    }
}

#[cold]
fn grow<T>(items: &mut Vec<T>, more: usize) -> Result<(), OutOfMemory> {
    // By a quarter and not by doubling, so that little which would fit is refused.
    let more = more.max(items.len() / 4).max(8);
    claim(more, size_of::<T>())?;
    items.try_reserve_exact(more).map_err(|_| OutOfMemory {
        needed: (items.len().saturating_add(more) as u64).saturating_mul(size_of::<T>() as u64),
        available: ising_core::memory::available(),
    })
}

/// Adds one item.
#[inline]
pub fn push<T>(items: &mut Vec<T>, item: T) -> Result<(), OutOfMemory> {
    reserve(items, 1)?;
    items.push(item);
    Ok(())
}

/// `count` copies of `item`.
pub fn filled<T: Clone>(item: T, count: usize) -> Result<Vec<T>, OutOfMemory> {
    let mut items = Vec::new();
    reserve(&mut items, count)?;
    items.resize(count, item);
    Ok(items)
}

/// Appends what is left of a stream to `bytes`, and gives its length.
pub(crate) fn read_to_end(
    mut stream: impl std::io::Read,
    bytes: &mut Vec<u8>,
) -> std::io::Result<usize> {
    const PIECE: usize = 1 << 16;
    let start = bytes.len();
    loop {
        reserve(bytes, PIECE).map_err(std::io::Error::other)?;
        let mut piece = std::io::Read::take(&mut stream, PIECE as u64);
        if std::io::Read::read_to_end(&mut piece, bytes)? < PIECE {
            return Ok(bytes.len() - start);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_no_machine_holds_is_refused_as_bad_input() {
        let refusal = crate::Error::from(filled(0.0, usize::MAX / 16).unwrap_err());
        assert_eq!(refusal.kind(), crate::ErrorKind::BadInput);
        assert_eq!(filled(7, 3).unwrap(), [7; 3]);
    }
}
