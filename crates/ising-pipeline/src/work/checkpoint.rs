//! The handle through which a long work unit saves its state and reports its progress.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::{Order, Stop};
use crate::hash::Key;
use crate::{Meter, Result};

/// The handle through which a long work unit saves its state and reports its progress.
///
/// ```text
/// let mut state = checkpoint.load().and_then(State::decode).unwrap_or_else(State::new);
/// while !state.is_done() {
///     state.advance();
///     checkpoint.progress(state.fraction_done());
///     if checkpoint.due() {
///         checkpoint.save(&state.encode())?;
///     }
/// }
/// ```
///
/// The default handle keeps nothing, for running a unit by hand.
pub struct Checkpoint {
    shelf: Option<(Arc<dyn Shelf>, Key)>,
    resumed: Option<(f64, Vec<u8>)>,
    saved_at: Instant,
    pub(super) save_failed: bool,
    meter: Meter,
    stop: Stop,
    seconds: f64,
    spin_updates: u64,
    /// The fraction of the unit that has been counted, or that an earlier process did.
    counted: f64,
}

/// Where checkpoints are kept, each with the fraction of its unit that was done.
pub(crate) trait Shelf: Send + Sync {
    fn load(&self, unit: Key) -> Result<Option<(f64, Vec<u8>)>>;
    fn save(&self, unit: Key, fraction: f64, state: &[u8]) -> Result<()>;
}

/// The most work that a killed process loses on each core.
const INTERVAL: Duration = Duration::from_secs(10);

impl Checkpoint {
    pub(crate) fn new(
        order: &Order,
        shelf: Option<Arc<dyn Shelf>>,
        meter: &Meter,
        stop: &Stop,
    ) -> Self {
        Self {
            shelf: shelf.map(|shelf| (shelf, order.key)),
            meter: meter.clone(),
            stop: stop.clone(),
            seconds: order.seconds,
            spin_updates: order.spin_updates,
            ..Self::default()
        }
    }

    /// Fetches what an earlier attempt saved, for the unit to [load](Self::load).
    pub(crate) fn resume(&mut self) -> Result<()> {
        if let Some((shelf, key)) = &self.shelf {
            self.resumed = shelf.load(*key)?;
        }
        Ok(())
    }

    /// The state that an earlier attempt at this unit saved, if it is there and intact.
    pub fn load(&mut self) -> Option<Vec<u8>> {
        let (fraction, state) = self.resumed.take()?;
        self.meter.expect(-self.seconds * (fraction - self.counted));
        self.counted = fraction;
        Some(state)
    }

    /// Whether it is time to save: every ten seconds, and after a [`Stop`]. It costs a look at the clock.
    pub fn due(&self) -> bool {
        self.stop.is_requested() || (self.shelf.is_some() && self.saved_at.elapsed() >= INTERVAL)
    }

    /// Saves the state. After a [`Stop`] it then returns an error, which the unit must pass on.
    pub fn save(&mut self, state: &[u8]) -> Result<()> {
        if let Some((shelf, key)) = &self.shelf {
            let saved = shelf.save(*key, self.counted, state);
            saved.inspect_err(|_| self.save_failed = true)?;
        }
        self.saved_at = Instant::now();
        self.stop.check()
    }

    /// Reports the fraction of the whole unit that is done, from 0 to 1. It takes a lock.
    pub fn progress(&mut self, fraction: f64) {
        let fraction = fraction.clamp(0.0, 1.0);
        if fraction > self.counted {
            let updates = |fraction: f64| match fraction {
                1.0 => self.spin_updates,
                _ => ((self.spin_updates as f64 * fraction) as u64).min(self.spin_updates),
            };
            let seconds = self.seconds * (fraction - self.counted);
            self.meter
                .advance(seconds, updates(fraction) - updates(self.counted));
            self.counted = fraction;
        }
    }
}

impl Default for Checkpoint {
    fn default() -> Self {
        Self {
            shelf: None,
            resumed: None,
            save_failed: false,
            saved_at: Instant::now(),
            meter: Meter::default(),
            stop: Stop::default(),
            seconds: 0.0,
            spin_updates: 0,
            counted: 0.0,
        }
    }
}
