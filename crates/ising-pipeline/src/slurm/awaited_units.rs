//! The units that stages wait for: which have come back, and how often the others have failed.

use std::collections::{BTreeMap, BTreeSet};

use super::array::{JobArray, UnitErrors};
use super::packing;
use crate::codes::TASK_UNFINISHED;
use crate::hash::Key;
use crate::store::{Cache, pack};
use crate::work::{Board, Failure, Finished, Saved, Shelf, UnitOrder};
use crate::{Error, Result};

/// How often a unit is sent without getting any further before it is given up.
const ATTEMPTS: u32 = 3;

/// The units of a board that a cluster is to run.
pub(super) struct AwaitedUnits<'a> {
    board: &'a Board,
    cache: &'a Cache,
    waiting: BTreeMap<Key, Waiting>,
    arrived: BTreeSet<Key>,
    /// Units of an earlier run's arrays that came back before any stage asked for them.
    unclaimed: BTreeMap<Key, Finished>,
}

struct Waiting {
    order: UnitOrder,
    failures: u32,
    /// The fraction that its checkpoint had done after the last failure.
    reached: f64,
}

impl<'a> AwaitedUnits<'a> {
    pub fn new(board: &'a Board, cache: &'a Cache) -> Self {
        Self {
            board,
            cache,
            waiting: BTreeMap::new(),
            arrived: BTreeSet::new(),
            unclaimed: BTreeMap::new(),
        }
    }

    /// Takes the units that stages have posted, and says whether there were any.
    pub fn take_posted(&mut self) -> bool {
        let tasks = self.board.drain();
        let has_any = !tasks.is_empty();
        for task in tasks {
            let key = task.order.key;
            let waiting = Waiting {
                order: task.order,
                failures: 0,
                reached: 0.0,
            };
            self.waiting.insert(key, waiting);
            if let Some(unit) = self.unclaimed.remove(&key) {
                self.hand_over(key, unit);
            }
        }
        has_any
    }

    /// The orders that no live task has.
    pub fn unsent(&self, arrays: &[JobArray]) -> Vec<UnitOrder> {
        let live = arrays
            .iter()
            .flat_map(|array| array.live.iter().flat_map(|&task| &array.tasks[task]));
        let sent: BTreeSet<Key> = live.map(|order| order.key).collect();
        let unsent = self.waiting.iter().filter(|(key, _)| !sent.contains(key));
        unsent.map(|(_, waiting)| waiting.order.clone()).collect()
    }

    /// Whether all the units of a task have come back.
    pub fn is_back(&self, orders: &[UnitOrder]) -> bool {
        orders.iter().all(|order| self.arrived.contains(&order.key))
    }

    /// Archives the units that a task has finished, and hands them to the stages.
    pub fn collect(&mut self, array: &JobArray, task: usize) -> Result<()> {
        for packed in pack::read(&array.pack(task))?.units {
            if !self.arrived.contains(&packed.key) {
                let unit = packed.unpack()?;
                self.board.archive(&unit)?;
                self.arrived.insert(packed.key);
                self.hand_over(packed.key, unit);
            }
        }
        Ok(())
    }

    fn hand_over(&mut self, key: Key, unit: Finished) {
        if let Some(Waiting { order, .. }) = self.waiting.remove(&key) {
            self.board.meter.advance(order.seconds, order.spin_updates);
            self.board.answer(key, Ok(unit));
        } else {
            self.unclaimed.insert(key, unit);
        }
    }

    /// Reports a task that ended with units undone. They are sent again unless they keep failing.
    pub fn ended(&mut self, array: &JobArray, task: usize) -> Result<()> {
        let keys = array.tasks[task].iter().map(|order| order.key);
        let undone: Vec<Key> = keys.filter(|key| !self.arrived.contains(key)).collect();
        if undone.is_empty() {
            return Ok(());
        }
        let log = array.log(task);
        // Such as the tasks that the user cancelled between two runs.
        if log.is_none() && array.is_inherited {
            return Ok(());
        }
        let lacked_memory = log.as_deref().is_some_and(tells_of_too_little_memory);
        let name = format!("task {task} of job {array}");
        let log = array.keep_log(self.cache, task, log.as_deref());
        self.cache.voice.warn(
            TASK_UNFINISHED,
            format!(
                "{name} ended with {} of its work units undone; {log}",
                undone.len()
            ),
        );
        let mut got_further = undone.len() < array.tasks[task].len();
        for key in &undone {
            if let (Some(waiting), Ok(Some(Saved { fraction, .. }))) =
                (self.waiting.get_mut(key), self.cache.load(*key))
            {
                got_further |= fraction > waiting.reached;
                waiting.reached = waiting.reached.max(fraction);
            }
        }
        let errors: UnitErrors = self
            .cache
            .read_json(&array.errors(task))?
            .unwrap_or_default();
        for key in undone {
            let Some(waiting) = self.waiting.get_mut(&key) else {
                continue;
            };
            if lacked_memory {
                packing::ask_for_more_memory(&mut waiting.order);
            }
            waiting.failures += u32::from(!got_further);
            if waiting.failures >= ATTEMPTS {
                let failed = format!("a work unit failed {ATTEMPTS} times on the cluster");
                let failure = match errors.get(&key) {
                    // As a local run has it, since a stage may put it in its table.
                    Some(error) => Failure::OfUnit(Error::failed(error)),
                    None => Error::failed(format!("{failed}, last in {name}; {log}")).into(),
                };
                self.board.answer(key, Err(failure));
                self.waiting.remove(&key);
            }
        }
        Ok(())
    }

    /// Answers every unit with `error`, now and until the board is closed.
    pub fn fail(&self, error: &Error) {
        for &key in self.waiting.keys() {
            self.board.answer(key, Err(error.clone().into()));
        }
        self.board
            .serve(usize::MAX, u64::MAX, |_| Err(error.clone().into()));
    }
}

/// Whether a log has Slurm's words for a task that it killed for its memory, or Rust's for an
/// allocation that failed, or ours for a unit that was refused.
fn tells_of_too_little_memory(log: &str) -> bool {
    let phrases = [
        "oom-kill",
        "oom_kill",
        "memory limit",
        "memory allocation of",
        "GB of memory",
    ];
    phrases.iter().any(|phrase| log.contains(phrase))
}
