//! The board on which stages post units, and from which an executor takes them.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Condvar, Mutex, OnceLock, PoisonError};

use super::{Failure, Finished, SpareThreads, Stop, Task, lock};
use crate::hash::Key;
use crate::{Meter, Result};

/// The units of one run. Each is run at most once, however many stages ask for it.
pub(crate) struct Board {
    pub meter: Meter,
    pub stop: Stop,
    pub threads: SpareThreads,
    archive: Option<Arc<dyn Archive>>,
    state: Mutex<State>,
    changed: Condvar,
    staffed: AtomicBool,
}

/// Where finished units are kept between runs.
pub(crate) trait Archive: Send + Sync {
    fn find(&self, key: Key) -> Result<Option<Arc<Finished>>>;
    fn keep(&self, unit: &Finished) -> Result<()>;
}

/// What became of a unit.
pub(crate) type Answer = Result<Arc<Finished>, Failure>;

/// The place of one unit's answer, at which all who asked for it wait.
type Slot = Arc<OnceLock<Answer>>;

#[derive(Default)]
struct State {
    slots: HashMap<Key, Slot>,
    /// By falling priority, then in the order of posting.
    queue: BTreeMap<(Reverse<u64>, usize), Task>,
    /// The bytes that the units under way have asked for.
    memory: u64,
    closed: bool,
}

impl Board {
    pub fn new(
        archive: Option<Arc<dyn Archive>>,
        meter: &Meter,
        stop: &Stop,
        threads: SpareThreads,
    ) -> Arc<Self> {
        Arc::new(Self {
            meter: meter.clone(),
            stop: stop.clone(),
            threads,
            archive,
            state: Mutex::default(),
            changed: Condvar::new(),
            staffed: AtomicBool::new(false),
        })
    }

    /// Tells the board that an executor serves it. Until then it only rehearses.
    pub fn staff(&self) {
        self.staffed.store(true, Ordering::Relaxed);
    }

    /// Waits for the answer to every task. In a rehearsal, one that is not archived has none.
    pub fn ask(&self, tasks: Vec<Task>, priority: f64) -> Result<Vec<Option<Answer>>> {
        let is_staffed = self.staffed.load(Ordering::Relaxed);
        let answer = |slot: &Slot| {
            if is_staffed {
                Some(slot.wait().clone())
            } else {
                slot.get().cloned()
            }
        };
        Ok(self.post(tasks, priority)?.iter().map(answer).collect())
    }

    /// A slot for each task: filled already if the unit is archived. If it is not, it is queued.
    fn post(&self, tasks: Vec<Task>, priority: f64) -> Result<Vec<Slot>> {
        self.stop.check()?;
        let find = |task: &Task| {
            self.archive
                .as_ref()
                .map_or(Ok(None), |archive| archive.find(task.order.key))
        };
        let archived = tasks.iter().map(find).collect::<Result<Vec<_>>>()?;
        let mut state = lock(&self.state);
        let slots = tasks.into_iter().zip(archived).map(|(task, archived)| {
            if let Some(slot) = state.slots.get(&task.order.key) {
                return Arc::clone(slot);
            }
            let slot = Arc::new(archived.map_or_else(OnceLock::new, |unit| Ok(unit).into()));
            state.slots.insert(task.order.key, Arc::clone(&slot));
            if slot.get().is_none() {
                self.meter.expect(task.order.seconds);
                // The bits of floats that are not negative are in the order of their values.
                let place = (Reverse(priority.to_bits()), state.slots.len());
                state.queue.insert(place, task);
            }
            slot
        });
        let slots = slots.collect();
        self.changed.notify_all();
        Ok(slots)
    }

    /// Answers one unit after another with `run`, until the board is closed.
    ///
    /// Many threads may serve at once. A unit waits until it fits into `memory` bytes beside theirs.
    pub fn serve(&self, memory: u64, run: impl Fn(&Task) -> Result<Finished, Failure>) {
        while let Some(task) = self.next(memory) {
            let result = run(&task);
            let mut state = lock(&self.state);
            state.memory = state.memory.saturating_sub(task.order.memory);
            drop(state);
            self.changed.notify_all();
            self.answer(task.order.key, result);
        }
    }

    fn next(&self, memory: u64) -> Option<Task> {
        let mut state = lock(&self.state);
        while !state.closed {
            let in_use = state.memory;
            if let Some(first) = state.queue.first_entry() {
                let wanted = in_use.saturating_add(first.get().order.memory);
                if in_use == 0 || wanted <= memory {
                    let task = first.remove();
                    state.memory = wanted;
                    return Some(task);
                }
            }
            state = self
                .changed
                .wait(state)
                .unwrap_or_else(PoisonError::into_inner);
        }
        None
    }

    /// Takes all the queued units, each of which must be given an [answer](Self::answer).
    pub fn drain(&self) -> Vec<Task> {
        std::mem::take(&mut lock(&self.state).queue)
            .into_values()
            .collect()
    }

    /// Wakes those who wait for a unit. A result must have been archived.
    pub fn answer(&self, unit: Key, result: Result<Finished, Failure>) {
        if let Some(slot) = lock(&self.state).slots.get(&unit) {
            slot.get_or_init(|| result.map(Arc::new));
        }
    }

    pub fn archive(&self, unit: &Finished) -> Result<()> {
        self.archive
            .as_ref()
            .map_or(Ok(()), |archive| archive.keep(unit))
    }

    pub fn close(&self) {
        lock(&self.state).closed = true;
        self.changed.notify_all();
    }

    pub fn is_closed(&self) -> bool {
        lock(&self.state).closed
    }
}
