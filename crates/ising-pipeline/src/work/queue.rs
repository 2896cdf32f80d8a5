//! The order in which waiting units get a core. It changes no result.
//!
//! Stages take turns, so that some finish early instead of all finishing late. Two things override
//! that: a unit so long that it would end the run alone starts at once, and a stage keeps one core
//! during the moment that it takes to choose its next units.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::time::{Duration, Instant};

use super::UnitTask;
use crate::hash::Key;

/// The longest that a core is kept for a stage that has asked for nothing.
const LONGEST_HOLD: f64 = 1.0;
/// A unit starts out of turn when the work that is left is this many times what the cores can do
/// while it runs. Estimates are rough, so it is more than 1.
const MARGIN: f64 = 1.5;

/// Who asks for a unit.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Priority {
    /// The turn of its stage; the lowest goes first.
    pub turn: usize,
    /// The seconds of its point. A stage's longest points go first, so that all end together.
    pub seconds: f64,
}

/// By turn, then by falling seconds of the point, then in the order of posting. The bits of floats
/// that are not negative are in the order of their values.
type QueuePosition = (usize, Reverse<u64>, usize);

/// The units that wait for a core, and those that have one.
#[derive(Default)]
pub(super) struct Queue {
    waiting: BTreeMap<QueuePosition, UnitTask>,
    places: HashMap<Key, QueuePosition>,
    /// The waiting units by their own seconds.
    lengths: BTreeSet<(u64, Reverse<QueuePosition>)>,
    posted: usize,
    running: HashMap<Key, RunningUnit>,
    /// The stages that are under way, by turn, and when a unit of each last ended.
    stages: BTreeMap<usize, Instant>,
}

struct RunningUnit {
    turn: usize,
    memory: u64,
    is_out_of_turn: bool,
}

/// What the cores have to work with.
#[derive(Clone, Copy)]
pub(super) struct Capacity {
    pub cores: usize,
    pub memory: u64,
}

impl Queue {
    pub fn push(&mut self, task: UnitTask, priority: Priority) {
        self.posted += 1;
        let place = (
            priority.turn,
            Reverse(priority.seconds.to_bits()),
            self.posted,
        );
        self.places.insert(task.order.key, place);
        self.lengths
            .insert((task.order.seconds.to_bits(), Reverse(place)));
        self.waiting.insert(place, task);
    }

    /// Moves a waiting unit up, if a stage with an earlier turn wants it too.
    pub fn promote(&mut self, unit: Key, priority: Priority) {
        let place = self
            .places
            .get(&unit)
            .filter(|place| priority.turn < place.0);
        if let Some(task) = place.copied().and_then(|place| self.remove(place)) {
            self.push(task, priority);
        }
    }

    fn remove(&mut self, place: QueuePosition) -> Option<UnitTask> {
        let task = self.waiting.remove(&place)?;
        self.places.remove(&task.order.key);
        self.lengths
            .remove(&(task.order.seconds.to_bits(), Reverse(place)));
        Some(task)
    }

    pub fn drain(&mut self) -> Vec<UnitTask> {
        self.places.clear();
        self.lengths.clear();
        std::mem::take(&mut self.waiting).into_values().collect()
    }

    pub fn stage_begins(&mut self, turn: usize, now: Instant) {
        self.stages.insert(turn, now);
    }

    pub fn stage_ends(&mut self, turn: usize) {
        self.stages.remove(&turn);
    }

    /// The unit for a free core, when the whole run has `seconds_left` of work. If there is none,
    /// how long it is until there may be one although nothing else has happened.
    pub fn start(
        &mut self,
        capacity: Capacity,
        seconds_left: f64,
        now: Instant,
    ) -> Result<UnitTask, Option<Duration>> {
        let (&first, task) = self.waiting.first_key_value().ok_or(None)?;
        let in_use: u64 = self
            .running
            .values()
            .map(|unit| unit.memory)
            .fold(0, u64::saturating_add);
        let fits = |place: &QueuePosition| {
            in_use == 0
                || in_use.saturating_add(self.waiting[place].order.memory) <= capacity.memory
        };
        let overdue = self.overdue(capacity.cores, seconds_left).filter(fits);
        if overdue.is_none() {
            if !fits(&first) {
                return Err(None);
            }
            let is_last_core = self.running.len() + 1 >= capacity.cores;
            if is_last_core && let Some(rest) = self.hold(first.0, task.order.seconds, now) {
                return Err(Some(rest));
            }
        }
        let place = overdue.unwrap_or(first);
        let task = self.remove(place).ok_or(None)?;
        let running = RunningUnit {
            turn: place.0,
            memory: task.order.memory,
            is_out_of_turn: overdue.is_some(),
        };
        self.running.insert(task.order.key, running);
        Ok(task)
    }

    /// The longest unit, if it has to start now. One core always keeps to the turns.
    fn overdue(&self, cores: usize, seconds_left: f64) -> Option<QueuePosition> {
        let &(seconds, Reverse(place)) = self.lengths.last()?;
        let taken = self.running.values().filter(|unit| unit.is_out_of_turn);
        let is_due = MARGIN * f64::from_bits(seconds) * cores as f64 >= seconds_left;
        (is_due && taken.count() + 1 < cores).then_some(place)
    }

    /// How long a core should yet be kept from a unit of `turn`, for an earlier stage that has no
    /// unit under way. It would otherwise wait for one of those `seconds` after each of its own.
    fn hold(&self, turn: usize, seconds: f64, now: Instant) -> Option<Duration> {
        let patience = Duration::from_secs_f64((seconds / 4.0).min(LONGEST_HOLD));
        let is_idle = |turn: usize| self.running.values().all(|unit| unit.turn != turn);
        let idle = self
            .stages
            .range(..turn)
            .filter(|(turn, _)| is_idle(**turn));
        let until = idle.map(|(_, &since)| since + patience).max()?;
        (until > now).then(|| until - now)
    }

    pub fn finish(&mut self, unit: Key, now: Instant) {
        let turn = self.running.remove(&unit).map(|unit| unit.turn);
        if let Some(since) = turn.and_then(|turn| self.stages.get_mut(&turn)) {
            *since = now;
        }
    }
}

#[cfg(test)]
mod tests {
    use serde::{Deserialize, Serialize};

    use super::*;
    use crate::{Checkpoint, Result, Unit};

    #[derive(Clone, Serialize, Deserialize)]
    struct Lasts(f64);

    impl Unit for Lasts {
        const KIND: &'static str = "lasts";
        type Output = String;

        fn behaviour() -> Vec<u8> {
            Vec::new()
        }

        fn seconds(&self) -> f64 {
            self.0
        }

        fn run(&self, _: &mut Checkpoint) -> Result<String> {
            Ok(String::new())
        }
    }

    const TWO_CORES: Capacity = Capacity {
        cores: 2,
        memory: 0,
    };

    /// A queue of units of (turn, seconds), each a point of its own.
    fn queue(units: &[(usize, f64)]) -> Queue {
        let mut queue = Queue::default();
        for &(turn, seconds) in units {
            queue.push(
                UnitTask::new(&Lasts(seconds)).unwrap(),
                Priority { turn, seconds },
            );
        }
        queue
    }

    fn starts(queue: &mut Queue, seconds_left: f64, now: Instant) -> Vec<f64> {
        let next = || queue.start(TWO_CORES, seconds_left, now).ok();
        std::iter::from_fn(next)
            .map(|task| task.order.seconds)
            .collect()
    }

    #[test]
    fn stages_take_turns_and_a_shared_unit_has_the_earlier_one() {
        let mut queue = queue(&[(2, 7.0), (2, 9.0), (2, 8.0), (1, 1.0), (1, 2.0)]);
        queue.promote(
            UnitTask::new(&Lasts(7.0)).unwrap().order.key,
            Priority::default(),
        );
        assert_eq!(
            starts(&mut queue, 1e3, Instant::now()),
            [7.0, 2.0, 1.0, 9.0, 8.0]
        );
    }

    #[test]
    fn a_unit_that_would_end_the_run_alone_starts_at_once_but_not_on_every_core() {
        let mut queue = queue(&[(0, 1.0), (1, 90.0), (2, 100.0)]);
        assert_eq!(
            starts(&mut queue, 191.0, Instant::now()),
            [100.0, 1.0, 90.0]
        );
    }

    #[test]
    fn the_last_core_waits_a_moment_for_an_earlier_stage() {
        let (now, second) = (Instant::now(), Duration::from_secs(1));
        for has_ended in [false, true] {
            let mut queue = queue(&[(1, 20.0), (1, 10.0)]);
            queue.stage_begins(0, now);
            assert_eq!(starts(&mut queue, 1e3, now), [20.0]);
            assert_eq!(queue.start(TWO_CORES, 1e3, now).err(), Some(Some(second)));
            if has_ended {
                queue.stage_ends(0);
            }
            let then = if has_ended { now } else { now + second };
            assert_eq!(starts(&mut queue, 1e3, then), [10.0]);
        }
    }
}
