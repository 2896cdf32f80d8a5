//! Asking for work units, many points at a time.

mod board;
mod checkpoint;
mod memory;
mod pool;
mod unit;

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock, Mutex, MutexGuard, PoisonError};

pub(crate) use board::{Archive, Board, Ticket};
pub use checkpoint::Checkpoint;
pub(crate) use checkpoint::Shelf;
pub use memory::check_memory;
pub(crate) use pool::{Pool, Runner};
pub(crate) use unit::{Finished, Order, Task, behaviour};
pub use unit::{Payload, Unit};

use crate::hash::Key;
use crate::{Error, ErrorKind, MAX_POINTS, Meter, Result};
use ising_tables::internal::contain;

/// The most points of one [`Work::each`] that are under way at once, each on a waiting thread.
const POINTS_AT_ONCE: usize = 256;

/// The handle through which adaptive code gets the results of work units.
pub struct Work {
    board: Arc<Board>,
    ledger: Arc<Mutex<Ledger>>,
    /// The seconds that were announced for this point and have not been asked for yet.
    allowance: Mutex<f64>,
    /// The longest points go first, so that no core is left alone with one at the end.
    priority: f64,
    /// The threads of a handle that belongs to no pipeline.
    _pool: Option<Pool>,
}

/// The units that one stage has asked for.
#[derive(Default)]
pub(crate) struct Ledger {
    pub used: BTreeMap<Key, Arc<Finished>>,
    pub behaviours: BTreeMap<String, Key>,
    /// In a rehearsal, the seconds of each unit that is not cached.
    pub missing: BTreeMap<Key, f64>,
    /// In a rehearsal, the seconds that each point expected to follow its missing units.
    pub beyond: Vec<f64>,
    /// Whether any point was announced with its seconds.
    pub announced: bool,
    /// The first unit that gave no result. It fails the stage even if the stage goes on.
    pub failure: Option<Error>,
}

impl Work {
    /// Runs units on `threads` threads, reports to `meter`, and writes nothing.
    pub fn in_memory(threads: usize, meter: &Meter) -> Result<Self> {
        let board = Board::new(None, meter);
        let pool = Pool::start(&board, threads, &Runner::new(None, false))?;
        Ok(Self {
            _pool: Some(pool),
            ..Self::new(&board)
        })
    }

    pub(crate) fn new(board: &Arc<Board>) -> Self {
        Self {
            board: Arc::clone(board),
            ledger: Arc::default(),
            allowance: Mutex::new(0.0),
            priority: 0.0,
            _pool: None,
        }
    }

    /// The spin updates that have been run, by this handle and all that share its meter.
    pub fn spin_updates(&self) -> u64 {
        self.board.meter.read().spin_updates
    }

    /// The result of one unit.
    pub fn run_unit<U: Unit>(&self, unit: &U) -> Result<U::Output> {
        Ok(self.run_units(std::slice::from_ref(unit))?.remove(0))
    }

    /// The results of some units, in order. Those that are not cached are run side by side.
    ///
    /// Pass an error on: it is also how Ctrl-C and `plan` stop a stage. Do not call this from
    /// rayon's threads, which it would hold up.
    pub fn run_units<U: Unit>(&self, units: &[U]) -> Result<Vec<U::Output>> {
        let finished = self.obtain(units).inspect_err(|error| {
            lock(&self.ledger)
                .failure
                .get_or_insert_with(|| error.clone());
        })?;
        let unpack = |unit: &Arc<Finished>| U::Output::unpack(&unit.sums, unit.text.as_deref());
        Ok(finished.iter().map(unpack).collect())
    }

    fn obtain<U: Unit>(&self, units: &[U]) -> Result<Vec<Arc<Finished>>> {
        // A stage that asks for the impossible is refused now, and not after all its other points.
        let failure = lock(&self.ledger).failure.clone();
        if let Some(refusal) = failure.filter(|error| error.kind() == ErrorKind::BadInput) {
            return Err(refusal);
        }
        let tasks = units.iter().map(Task::new).collect::<Result<Vec<_>>>()?;
        lock(&self.ledger)
            .behaviours
            .insert(U::KIND.to_owned(), behaviour::<U>());
        self.spend(tasks.iter().map(|task| task.order.seconds).sum());
        let tickets = self.board.post(tasks, self.priority)?;
        // Every ticket is waited for, so that one failure does not abandon the other units.
        let results: Vec<_> = tickets.iter().map(|ticket| self.redeem(ticket)).collect();
        results.into_iter().collect()
    }

    fn redeem(&self, ticket: &Ticket) -> Result<Arc<Finished>> {
        let order = &ticket.task.order;
        if self.board.is_rehearsal() && !ticket.is_settled() {
            lock(&self.ledger).missing.insert(order.key, order.seconds);
            return Err(Error::interrupted());
        }
        let finished = ticket.wait()?;
        lock(&self.ledger)
            .used
            .insert(order.key, Arc::clone(&finished));
        Ok(finished)
    }

    /// Takes up to `seconds` from the allowance, and says how many it took.
    fn spend(&self, seconds: f64) -> f64 {
        let mut allowance = lock(&self.allowance);
        let spent = seconds.min(*allowance);
        *allowance -= spent;
        self.board.meter.expect(-spent);
        spent
    }

    /// Calls `body` for many points at once, so that their units keep every core busy.
    ///
    /// `seconds` is a point's expected total on one core, cached units included; `plan` and the
    /// time left rest on it. `body` must ask for its units through the handle that it is given.
    /// The results are in the order of the points. If one point fails the others still finish.
    pub fn each<P: Sync, T: Send>(
        &self,
        points: &[P],
        seconds: impl Fn(&P) -> f64,
        body: impl Fn(&Work, &P) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        if points.len() > MAX_POINTS {
            let count = points.len();
            return Err(Error::bad_input(format!(
                "{count} points are more than the limit of {MAX_POINTS}"
            )));
        }
        let handles: Vec<Work> = points
            .iter()
            .map(|point| self.for_point(seconds(point)))
            .collect();
        let slots: Vec<_> = points.iter().map(|_| Mutex::new(None)).collect();
        let next = AtomicUsize::new(0);
        let drive = || loop {
            let index = next.fetch_add(1, Ordering::Relaxed);
            let Some(work) = handles.get(index) else {
                break;
            };
            let result = work.finish_point(|work| body(work, &points[index]));
            *lock(&slots[index]) = Some(result);
        };
        std::thread::scope(|scope| {
            for _ in 1..points.len().min(POINTS_AT_ONCE) {
                // If the system has no more threads to give, those we have do the rest.
                if std::thread::Builder::new()
                    .spawn_scoped(scope, drive)
                    .is_err()
                {
                    break;
                }
            }
            drive();
        });
        let mut results: Vec<_> = slots.iter().filter_map(|slot| lock(slot).take()).collect();
        let is_fault =
            |result: &Result<T>| matches!(result, Err(e) if e.kind() != ErrorKind::Interrupted);
        if let Some(index) = results.iter().position(is_fault) {
            results.swap(0, index);
        }
        results.into_iter().collect()
    }

    /// The same as [`Work::each`] for one point: calls `body`, which is expected to take `seconds`.
    pub fn announce<T>(&self, seconds: f64, body: impl FnOnce(&Work) -> Result<T>) -> Result<T> {
        self.for_point(seconds).finish_point(body)
    }

    /// Calls `body`, and then expects no more of this point.
    fn finish_point<T>(&self, body: impl FnOnce(&Work) -> Result<T>) -> Result<T> {
        let result = contain(|| body(self));
        let unspent = self.spend(f64::INFINITY);
        if result.is_err() {
            lock(&self.ledger).beyond.push(unspent);
        }
        result
    }

    fn for_point(&self, seconds: f64) -> Self {
        let seconds = usable_seconds(seconds);
        self.spend(seconds);
        self.board.meter.expect(seconds);
        lock(&self.ledger).announced = true;
        Self {
            ledger: Arc::clone(&self.ledger),
            allowance: Mutex::new(seconds),
            priority: self.priority.max(seconds),
            ..Self::new(&self.board)
        }
    }

    pub(crate) fn take_ledger(&self) -> Ledger {
        std::mem::take(&mut lock(&self.ledger))
    }
}

/// An estimate from a stage or a unit, which counts as 0 if it is negative or not finite.
pub(crate) fn usable_seconds(seconds: f64) -> f64 {
    if seconds.is_finite() {
        seconds.max(0.0)
    } else {
        0.0
    }
}

static STOP: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

/// The flag that asks all work in this process to save its state and stop, for a signal to set.
pub fn stop_flag() -> Arc<AtomicBool> {
    Arc::clone(&STOP)
}

pub(crate) fn interrupted() -> bool {
    STOP.load(Ordering::Relaxed)
}

/// Locks a mutex. A stage's panic is reported as its failure, so poison is no news.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
