//! The work of the stages that wait for their inputs, which the meter expects before they ask for it.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Mutex;

use super::lock;
use crate::Meter;

/// The waiting stages, by their turn.
pub(crate) struct Backlog {
    meter: Meter,
    stages: Mutex<BTreeMap<usize, WaitingStage>>,
}

struct WaitingStage {
    /// `None` once they are no longer expected.
    seconds: Option<f64>,
    /// The turns of the stages whose points decide which units it will ask for.
    upstream: BTreeSet<usize>,
}

impl Backlog {
    pub fn new(meter: &Meter) -> Self {
        Self {
            meter: meter.clone(),
            stages: Mutex::default(),
        }
    }

    /// Expects a stage's `seconds`, which are those with nothing cached.
    pub fn enter(&self, turn: usize, seconds: f64, upstream: BTreeSet<usize>) {
        if seconds > 0.0 {
            self.meter.expect(seconds);
            let seconds = Some(seconds);
            lock(&self.stages).insert(turn, WaitingStage { seconds, upstream });
        }
    }

    /// The stage waits no more. If it runs, it announces its own work.
    pub fn leave(&self, turn: usize) {
        let mut stages = lock(&self.stages);
        let seconds = stages.remove(&turn).and_then(|stage| stage.seconds);
        self.meter.expect(-seconds.unwrap_or(0.0));
        self.tell_meter(&stages);
    }

    /// Most points of this stage were cached. So those of the stages after it may well be too, and
    /// nothing can be said of their work until they start.
    pub fn mostly_cached(&self, turn: usize) {
        let mut stages = lock(&self.stages);
        for stage in stages.values_mut() {
            if stage.upstream.contains(&turn) {
                self.meter.expect(-stage.seconds.take().unwrap_or(0.0));
            }
        }
        self.tell_meter(&stages);
    }

    fn tell_meter(&self, stages: &BTreeMap<usize, WaitingStage>) {
        let has_unknown = stages.values().any(|stage| stage.seconds.is_none());
        self.meter.set_partial(has_unknown);
    }
}
