//! When a run's parameters change, and when it is measured.

use serde::{Deserialize, Serialize};

use crate::{Error, Result, Schedule};

/// The times of a run, in sweeps.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Clock {
    pub burn_in: u64,
    /// From one measurement to the next. The last sweep always has one.
    pub stride: u64,
    /// Those after the burn-in.
    pub sweeps: u64,
    /// The time blocks that pool the measurements. With `None` each is kept, and so is the start.
    pub blocks: Option<u64>,
    /// Changes of J, K and the field after the burn-in.
    pub schedule: Schedule,
}

impl Clock {
    /// The longest run: over a day for the smallest torus.
    pub const MAX_SWEEPS: u64 = 1_000_000_000_000;

    /// A clock without blocks, at the system's own parameters.
    pub fn new(burn_in: u64, stride: u64, measurements: u64) -> Self {
        Self {
            burn_in,
            stride,
            sweeps: stride.saturating_mul(measurements),
            blocks: None,
            schedule: Schedule::default(),
        }
    }

    /// A clock that keeps a row for the start, and one every so many sweeps.
    pub fn evolution(sweeps: u64, every: u64, schedule: Schedule) -> Self {
        Self {
            sweeps,
            schedule,
            ..Self::new(0, every, 0)
        }
    }

    pub fn in_blocks(self, blocks: u64) -> Self {
        let blocks = Some(blocks);
        Self { blocks, ..self }
    }

    pub fn total(&self) -> u64 {
        self.burn_in.saturating_add(self.sweeps)
    }

    /// Those after the start.
    pub fn measurements(&self) -> u64 {
        self.sweeps.div_ceil(self.stride)
    }

    /// The sweeps from the end of the burn-in to a measurement.
    pub fn sweep_of(&self, number: u64) -> u64 {
        number.saturating_mul(self.stride).min(self.sweeps)
    }

    pub(super) fn check(&self) -> Result<()> {
        if self.total() <= Self::MAX_SWEEPS {
            return Ok(());
        }
        let [total, limit] = [self.total(), Self::MAX_SWEEPS].map(|sweeps| sweeps as f64);
        let reason = format!("{total:.1e} sweeps are more than the limit of {limit:e}");
        Err(Error::BadInput(reason))
    }
}
