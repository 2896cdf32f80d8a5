//! What one stage has asked for, and the time that it took.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::Finished;
use crate::Error;
use crate::hash::Key;

/// The units that one stage has asked for.
#[derive(Default)]
pub(crate) struct Ledger {
    pub used: BTreeMap<Key, Arc<Finished>>,
    pub behaviours: BTreeMap<String, Key>,
    /// In a rehearsal, the seconds of each unit that is not cached.
    pub missing: BTreeMap<Key, f64>,
    /// In a rehearsal, the seconds that each point expected to follow its missing units.
    pub beyond: Vec<f64>,
    /// How many points were announced with their seconds.
    pub points: usize,
    /// How many of them have ended on cached units alone.
    pub cached_points: usize,
    /// The first error that the stage was to pass on. It fails the stage even if the stage goes on.
    pub failure: Option<Error>,
    pub clock: StageClock,
}

impl Ledger {
    /// The share of the points that need new units, if most need none.
    pub fn new_share(&self) -> Option<f64> {
        let share = 1.0 - self.cached_points as f64 / self.points as f64;
        (share < 0.5).then_some(share)
    }
}

/// The time of a stage's units, and the time for which it waited for them.
#[derive(Default)]
pub(crate) struct StageClock {
    /// The seconds of the units that ran for it on this machine: their sum, and the longest.
    core_seconds: f64,
    longest: f64,
    /// How many of its points are waiting, and since when any has been.
    waiting: Option<(usize, Instant)>,
    waited: Duration,
}

impl StageClock {
    pub fn wait_begins(&mut self) {
        self.waiting.get_or_insert((0, Instant::now())).0 += 1;
    }

    pub fn wait_ends(&mut self) {
        match &mut self.waiting {
            Some((count @ 2.., _)) => *count -= 1,
            last => {
                self.waited += last
                    .take()
                    .map_or(Duration::ZERO, |(_, since)| since.elapsed())
            }
        }
    }

    pub fn unit_took(&mut self, seconds: f64) {
        self.core_seconds += seconds;
        self.longest = self.longest.max(seconds);
    }

    /// The seconds that a stage which ended after `elapsed` would have taken alone on the `cores`.
    pub fn own_seconds(&self, elapsed: Duration, cores: usize) -> f64 {
        let units = (self.core_seconds / cores.max(1) as f64).max(self.longest);
        elapsed.saturating_sub(self.waited).as_secs_f64() + units
    }
}
