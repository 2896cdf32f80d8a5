//! The board on which stages post units, and from which an executor takes them.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Condvar, Mutex, OnceLock, PoisonError};

use super::{Finished, Task, interrupted, lock};
use crate::hash::Key;
use crate::{Error, Meter, Result};

/// The units of one run. Each is run at most once, however many stages ask for it.
pub(crate) struct Board {
    pub meter: Meter,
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

/// A claim on the result of one unit.
pub(crate) struct Ticket {
    pub task: Task,
    result: OnceLock<Result<Arc<Finished>>>,
}

#[derive(Default)]
struct State {
    tickets: HashMap<Key, Arc<Ticket>>,
    /// By falling priority, then in the order of posting.
    queue: BTreeMap<(Reverse<u64>, usize), Arc<Ticket>>,
    /// The bytes that the units under way have asked for.
    memory: u64,
    closed: bool,
}

impl Board {
    pub fn new(archive: Option<Arc<dyn Archive>>, meter: &Meter) -> Arc<Self> {
        Arc::new(Self {
            meter: meter.clone(),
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

    pub fn is_rehearsal(&self) -> bool {
        !self.staffed.load(Ordering::Relaxed)
    }

    /// A ticket for each task: settled already if the unit is archived, and queued if not.
    pub fn post(&self, tasks: Vec<Task>, priority: f64) -> Result<Vec<Arc<Ticket>>> {
        if interrupted() {
            return Err(Error::interrupted());
        }
        let find = |task: &Task| {
            self.archive
                .as_ref()
                .map_or(Ok(None), |archive| archive.find(task.order.key))
        };
        let archived = tasks.iter().map(find).collect::<Result<Vec<_>>>()?;
        let mut state = lock(&self.state);
        let tickets = tasks.into_iter().zip(archived).map(|(task, archived)| {
            if let Some(ticket) = state.tickets.get(&task.order.key) {
                return Arc::clone(ticket);
            }
            let result = archived.map_or_else(OnceLock::new, |unit| OnceLock::from(Ok(unit)));
            let ticket = Arc::new(Ticket { task, result });
            state
                .tickets
                .insert(ticket.task.order.key, Arc::clone(&ticket));
            if !ticket.is_settled() {
                self.meter.expect(ticket.task.order.seconds);
                // The bits of floats that are not negative are in the order of their values.
                let place = (Reverse(priority.to_bits()), state.tickets.len());
                state.queue.insert(place, Arc::clone(&ticket));
            }
            ticket
        });
        let tickets = tickets.collect();
        self.changed.notify_all();
        Ok(tickets)
    }

    /// Waits for the next unit, and for room for it in `memory` bytes. `None` once the board is closed.
    pub fn next(&self, memory: u64) -> Option<Arc<Ticket>> {
        let mut state = lock(&self.state);
        while !state.closed {
            let in_use = state.memory;
            if let Some(first) = state.queue.first_entry() {
                let wanted = in_use.saturating_add(first.get().task.order.memory);
                if in_use == 0 || wanted <= memory {
                    let ticket = first.remove();
                    state.memory = wanted;
                    return Some(ticket);
                }
            }
            state = self
                .changed
                .wait(state)
                .unwrap_or_else(PoisonError::into_inner);
        }
        None
    }

    /// Gives back the memory of a unit that came from [`Board::next`].
    pub fn release(&self, ticket: &Ticket) {
        let mut state = lock(&self.state);
        state.memory = state.memory.saturating_sub(ticket.task.order.memory);
        self.changed.notify_all();
    }

    /// Takes all the queued units.
    pub fn drain(&self) -> Vec<Arc<Ticket>> {
        std::mem::take(&mut lock(&self.state).queue)
            .into_values()
            .collect()
    }

    /// Wakes those who wait for a result, which must have been archived.
    pub fn settle(&self, ticket: &Ticket, result: Result<Finished>) {
        ticket.result.get_or_init(|| result.map(Arc::new));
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

impl Ticket {
    pub fn is_settled(&self) -> bool {
        self.result.get().is_some()
    }

    pub fn wait(&self) -> Result<Arc<Finished>> {
        self.result.wait().clone()
    }
}
