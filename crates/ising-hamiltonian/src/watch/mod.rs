//! How a long computation reports its progress, is stopped, and goes on later.

mod codec;
mod journal;
mod probe;
pub(crate) mod slices;

use std::ops::ControlFlow;

pub(crate) use codec::{StateDecoder, StateEncoder};
pub(crate) use journal::{Journal, Tick, unwatched};
pub(crate) use probe::seconds_on_one_core;

/// Follows a long computation, and may stop it or keep its state for another attempt.
///
/// A computation that is resumed gives the bits of an unbroken one, on any number of threads. A
/// closure of the fraction done is a watch that keeps nothing:
///
/// ```
/// use std::ops::ControlFlow;
///
/// use ising_hamiltonian::{Error, Series};
///
/// let mut until_half = |done: f64| match done < 0.5 {
///     true => ControlFlow::Continue(()),
///     false => ControlFlow::Break(()),
/// };
/// assert_eq!(Series::sequential_watched(6, &mut until_half), Err(Error::Stopped));
/// ```
pub trait Watch {
    /// The state that an earlier attempt gave to [`reach`](Self::reach). If it is damaged, of
    /// another version or of another computation, the work starts again.
    fn saved(&mut self) -> Option<Vec<u8>> {
        None
    }

    /// Told what `fraction` of the work is done, many times a second and on the caller's thread.
    /// `Break` ends the computation with [`Error::Stopped`](crate::Error::Stopped).
    ///
    /// It may call `state`, though not every time: that of a series holds all its terms.
    fn reach(&mut self, fraction: f64, state: &dyn Fn() -> Vec<u8>) -> ControlFlow<()>;
}

impl<F: FnMut(f64) -> ControlFlow<()>> Watch for F {
    fn reach(&mut self, fraction: f64, _: &dyn Fn() -> Vec<u8>) -> ControlFlow<()> {
        self(fraction)
    }
}

/// The watch of a computation that nobody follows.
pub(crate) fn go_on(_: f64) -> ControlFlow<()> {
    ControlFlow::Continue(())
}
