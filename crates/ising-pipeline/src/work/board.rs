//! The board on which stages post units, and from which an executor takes them.

use std::collections::HashMap;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Condvar, Mutex, OnceLock, PoisonError};
use std::time::Instant;

use super::backlog::Backlog;
use super::queue::{Capacity, Priority, Queue};
use super::{Failure, Finished, SpareThreads, Stop, UnitTask, lock};
use crate::hash::Key;
use crate::work::check_stop;
use crate::{Meter, Result};

/// The units of one run. Each is run at most once, however many stages ask for it.
pub(crate) struct Board {
    pub meter: Meter,
    pub backlog: Backlog,
    pub stop: Stop,
    pub threads: SpareThreads,
    archive: Option<Arc<dyn Archive>>,
    state: Mutex<BoardState>,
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
struct BoardState {
    slots: HashMap<Key, Slot>,
    queue: Queue,
    /// The seconds that each unit took here, until a stage claims them.
    seconds: HashMap<Key, f64>,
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
            backlog: Backlog::new(meter),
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
    ///
    /// Before it waits, it tells `on_posted` whether all the answers are there already.
    pub fn ask(
        &self,
        tasks: Vec<UnitTask>,
        priority: Priority,
        on_posted: impl FnOnce(bool),
    ) -> Result<Vec<Option<Answer>>> {
        let slots = self.post(tasks, priority)?;
        on_posted(slots.iter().all(|slot| slot.get().is_some()));
        let is_staffed = self.staffed.load(Ordering::Relaxed);
        let answer = |slot: &Slot| {
            if is_staffed {
                Some(slot.wait().clone())
            } else {
                slot.get().cloned()
            }
        };
        Ok(slots.iter().map(answer).collect())
    }

    /// A slot for each task: filled already if the unit is archived. If it is not, it is queued.
    fn post(&self, tasks: Vec<UnitTask>, priority: Priority) -> Result<Vec<Slot>> {
        check_stop(&self.stop)?;
        let find = |task: &UnitTask| {
            self.archive
                .as_ref()
                .map_or(Ok(None), |archive| archive.find(task.order.key))
        };
        let archived = tasks.iter().map(find).collect::<Result<Vec<_>>>()?;
        let mut state = lock(&self.state);
        let slots = tasks.into_iter().zip(archived).map(|(task, archived)| {
            if let Some(slot) = state.slots.get(&task.order.key).cloned() {
                state.queue.promote(task.order.key, priority);
                return slot;
            }
            let slot = Arc::new(archived.map_or_else(OnceLock::new, |unit| Ok(unit).into()));
            state.slots.insert(task.order.key, Arc::clone(&slot));
            if slot.get().is_none() {
                self.meter.expect(task.order.seconds);
                state.queue.push(task, priority);
            }
            slot
        });
        let slots = slots.collect();
        self.changed.notify_all();
        Ok(slots)
    }

    /// Tells the board that the stage with this turn may ask for units from now on.
    pub fn stage_begins(&self, turn: usize) {
        lock(&self.state).queue.stage_begins(turn, Instant::now());
    }

    pub fn stage_ends(&self, turn: usize) {
        lock(&self.state).queue.stage_ends(turn);
        self.changed.notify_all();
    }

    /// The seconds that a unit has taken here. Only the first to ask is told.
    pub fn claim_seconds(&self, unit: Key) -> f64 {
        lock(&self.state).seconds.remove(&unit).unwrap_or(0.0)
    }

    /// Answers one unit after another with `run`, until the board is closed.
    ///
    /// As many threads as there are `cores` serve at once, and their units share `memory` bytes.
    pub fn serve(
        &self,
        cores: usize,
        memory: u64,
        run: impl Fn(&UnitTask) -> Result<Finished, Failure>,
    ) {
        while let Some(task) = self.next(Capacity { cores, memory }) {
            let (key, start) = (task.order.key, Instant::now());
            let result = run(&task);
            let mut state = lock(&self.state);
            state.queue.finish(key, Instant::now());
            state.seconds.insert(key, start.elapsed().as_secs_f64());
            drop(state);
            self.changed.notify_all();
            self.answer(key, result);
        }
    }

    fn next(&self, capacity: Capacity) -> Option<UnitTask> {
        let mut state = lock(&self.state);
        while !state.closed {
            let work = self.meter.read();
            state = match state
                .queue
                .start(capacity, work.expected - work.done, Instant::now())
            {
                Ok(task) => return Some(task),
                Err(None) => self
                    .changed
                    .wait(state)
                    .unwrap_or_else(PoisonError::into_inner),
                Err(Some(time)) => {
                    let woken = self.changed.wait_timeout(state, time);
                    woken.unwrap_or_else(PoisonError::into_inner).0
                }
            };
        }
        None
    }

    /// Takes all the queued units, each of which must be given an [answer](Self::answer).
    pub fn drain(&self) -> Vec<UnitTask> {
        lock(&self.state).queue.drain()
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
