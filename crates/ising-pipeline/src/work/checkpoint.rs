//! The handle through which a long work unit saves its state and reports its progress.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Read, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use ising_tables::internal::contain;

use super::{Stop, UnitOrder};
use crate::hash::Key;
use crate::work::check_stop;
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
/// A large state goes through [`Checkpoint::stream`] and [`Checkpoint::reader`] instead, which hold
/// no copy of it. The default handle keeps nothing, for running a unit by hand.
pub struct Checkpoint {
    shelf: Option<(Arc<dyn Shelf>, Key)>,
    resumed: Option<Saved>,
    due_at: Instant,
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
    fn load(&self, unit: Key) -> Result<Option<Saved>>;
    fn save(&self, unit: Key, fraction: f64, state: WriteState<'_>) -> Result<()>;
}

/// A checkpoint that has been found intact.
pub(crate) struct Saved {
    pub fraction: f64,
    pub state: BufReader<File>,
}

pub(crate) type WriteState<'a> = &'a dyn Fn(&mut dyn Write) -> io::Result<()>;

/// The most work that a killed process loses on each core, unless saving takes over a second.
const INTERVAL: Duration = Duration::from_secs(10);

static SAVES_UNDER_WAY: AtomicUsize = AtomicUsize::new(0);

/// Whether any unit in this process is writing its state, which an exit now would lose.
#[doc(hidden)]
pub fn is_saving() -> bool {
    SAVES_UNDER_WAY.load(Ordering::Relaxed) > 0
}

impl Checkpoint {
    pub(crate) fn new(
        order: &UnitOrder,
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
        let mut state = Vec::new();
        self.reader()?.read_to_end(&mut state).ok()?;
        Some(state)
    }

    /// The same as [`Checkpoint::load`], for a state to be read piece by piece.
    pub fn reader(&mut self) -> Option<impl BufRead + use<>> {
        let Saved { fraction, state } = self.resumed.take()?;
        self.meter.expect(-self.seconds * (fraction - self.counted));
        self.counted = fraction;
        Some(state)
    }

    /// Whether it is time to save: every ten seconds, and after a [`Stop`]. A state that is slow to
    /// save is due less often, so that saving takes a tenth of the time at most.
    /// It costs a look at the clock.
    pub fn due(&self) -> bool {
        self.stop.is_requested() || (self.shelf.is_some() && Instant::now() >= self.due_at)
    }

    /// Saves the state. After a [`Stop`] it then returns an error, which the unit must pass on.
    pub fn save(&mut self, state: &[u8]) -> Result<()> {
        self.stream(|file| file.write_all(state))
    }

    /// The same as [`Checkpoint::save`], for a state that `write` makes piece by piece.
    ///
    /// It is called twice, first for the checksum, and must write the same bytes both times.
    pub fn stream(&mut self, write: impl Fn(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        let start = Instant::now();
        if let Some((shelf, key)) = &self.shelf {
            SAVES_UNDER_WAY.fetch_add(1, Ordering::Relaxed);
            let saved = contain(|| shelf.save(*key, self.counted, &write));
            SAVES_UNDER_WAY.fetch_sub(1, Ordering::Relaxed);
            saved.inspect_err(|_| self.save_failed = true)?;
        }
        self.due_at = Instant::now() + INTERVAL.max(10 * start.elapsed());
        check_stop(&self.stop)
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
            due_at: Instant::now() + INTERVAL,
            meter: Meter::default(),
            stop: Stop::default(),
            seconds: 0.0,
            spin_updates: 0,
            counted: 0.0,
        }
    }
}
