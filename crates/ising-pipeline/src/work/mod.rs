//! Asking for work units, many points at a time.

mod allowance;
mod backlog;
mod board;
mod checkpoint;
mod ledger;
mod memory;
mod pool;
mod queue;
mod threads;
mod unit;

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use allowance::MemoryAllowance;
pub(crate) use board::{Archive, Board};
pub use checkpoint::{Checkpoint, is_saving};
pub(crate) use checkpoint::{Saved, Shelf, WriteState};
pub use ising_core::{Stop, stop_flag};
pub(crate) use ledger::Ledger;
pub use memory::check_memory;
pub(crate) use memory::side_by_side;
pub(crate) use pool::{Pool, UnitRunner};
use queue::Priority;
pub(crate) use threads::SpareThreads;
pub(crate) use unit::{Failure, Finished, UnitOrder, UnitTask, behaviour};
pub use unit::{Payload, Unit};

use crate::{Error, ErrorKind, MAX_POINTS, Meter, Result};
use ising_tables::internal::contain;

/// The error that work which has been asked to stop passes on.
pub(crate) fn check_stop(stop: &Stop) -> Result<()> {
    if stop.is_requested() {
        return Err(Error::interrupted());
    }
    Ok(())
}

/// The most points of one [`Work::each`] that are under way at once, each on a waiting thread.
const POINTS_AT_ONCE: usize = 256;

/// The handle through which adaptive code gets the results of work units.
pub struct Work {
    board: Arc<Board>,
    ledger: Arc<Mutex<Ledger>>,
    allowance: Mutex<MemoryAllowance>,
    priority: Priority,
    /// The threads of a handle that belongs to no pipeline.
    pool: Option<Pool>,
}

impl Work {
    /// Runs units on `threads` threads, reports to `meter`, and writes nothing.
    ///
    /// The handle shares nothing with others in the process, and can be used again after an error.
    pub fn in_memory(threads: usize, meter: &Meter) -> Result<Self> {
        let board = Board::new(None, meter, &Stop::default(), SpareThreads::beside(0));
        let pool = Pool::start(&board, threads, &UnitRunner::new(None, false))?;
        Ok(Self {
            pool: Some(pool),
            ..Self::new(&board, 0)
        })
    }

    pub(crate) fn new(board: &Arc<Board>, turn: usize) -> Self {
        Self {
            board: Arc::clone(board),
            ledger: Arc::default(),
            allowance: Mutex::default(),
            priority: Priority { turn, seconds: 0.0 },
            pool: None,
        }
    }

    /// The spin updates that have been run, by this handle and all that share its meter.
    pub fn spin_updates(&self) -> u64 {
        self.board.meter.read().spin_updates
    }

    /// The handle that stops this work, from any thread. In a stage it stops the whole run.
    pub fn stop_handle(&self) -> Stop {
        self.board.stop.clone()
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
        let results = self.try_units(units)?;
        let results: Result<_> = results.into_iter().collect();
        results.inspect_err(|error| self.fail(error))
    }

    /// The same as [`Work::run_units`], for a caller that can go on after a unit has failed.
    ///
    /// Each unit has a result of its own, and the error that [`Unit::run`] gave fails no stage. The
    /// outer error is one that says nothing about the units, such as a stop, a full disk or too
    /// little memory. Pass it on.
    pub fn try_units<U: Unit>(&self, units: &[U]) -> Result<Vec<Result<U::Output>>> {
        let results = self.obtain(units).inspect_err(|error| self.fail(error))?;
        let unpack = |unit: Arc<Finished>| U::Output::unpack(&unit.sums, unit.text.as_deref());
        Ok(results.into_iter().map(|unit| unit.map(unpack)).collect())
    }

    fn obtain<U: Unit>(&self, units: &[U]) -> Result<Vec<Result<Arc<Finished>>>> {
        // A stage that asks for the impossible is refused now, and not after all its other points.
        let failure = lock(&self.ledger).failure.clone();
        if let Some(refusal) = failure.filter(|error| error.kind() == ErrorKind::BadInput) {
            return Err(refusal);
        }
        let tasks = units
            .iter()
            .map(UnitTask::new)
            .collect::<Result<Vec<_>>>()?;
        let cost = |task: &UnitTask| (task.order.key, task.order.seconds);
        let costs: Vec<_> = tasks.iter().map(cost).collect();
        let behaviour = behaviour::<U>();
        self.spend(costs.iter().map(|(_, seconds)| seconds).sum());
        lock(&self.ledger).clock.wait_begins();
        let answers = self.board.ask(tasks, self.priority, |are_cached| {
            lock(&self.allowance).found(are_cached, &self.board.meter);
        });
        let mut ledger = lock(&self.ledger);
        ledger.clock.wait_ends();
        let answers = answers?;
        for &(key, _) in &costs {
            ledger.clock.unit_took(self.board.claim_seconds(key));
        }
        ledger.behaviours.insert(U::KIND.to_owned(), behaviour);
        let enter = |((key, seconds), answer)| match answer {
            Some(Ok(unit)) => {
                ledger.used.insert(key, Arc::clone(&unit));
                Ok(Ok(unit))
            }
            Some(Err(Failure::OfUnit(error))) => Ok(Err(error)),
            Some(Err(Failure::OfRun(error))) => Err(error),
            None => {
                ledger.missing.insert(key, seconds);
                Err(Error::interrupted())
            }
        };
        // Every unit is entered in the ledger, also those after an error.
        let results: Vec<_> = costs.into_iter().zip(answers).map(enter).collect();
        results.into_iter().collect()
    }

    fn fail(&self, error: &Error) {
        if !self.is_standalone() {
            let failure = &mut lock(&self.ledger).failure;
            failure.get_or_insert_with(|| error.clone());
        }
    }

    /// Whether this is the handle that [`Work::in_memory`] gave. It has no stage to fail.
    fn is_standalone(&self) -> bool {
        self.pool.is_some()
    }

    /// The ledger of the points of one call, so that a standalone handle's errors end with the call.
    fn ledger_for_points(&self) -> Arc<Mutex<Ledger>> {
        if self.is_standalone() {
            Arc::default()
        } else {
            Arc::clone(&self.ledger)
        }
    }

    /// Takes up to `seconds` from the allowance, and says how many it took.
    fn spend(&self, seconds: f64) -> f64 {
        lock(&self.allowance).spend(seconds, &self.board.meter)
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
        let ledger = self.ledger_for_points();
        let handles: Vec<Work> = points
            .iter()
            .map(|point| self.for_point(seconds(point), Arc::clone(&ledger)))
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
                // If there are no more threads, those we have do the rest.
                if !self.board.threads.spawn(scope, drive) {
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
        self.for_point(seconds, self.ledger_for_points())
            .finish_point(body)
    }

    /// Calls `body`, and then expects no more of this point.
    fn finish_point<T>(&self, body: impl FnOnce(&Work) -> Result<T>) -> Result<T> {
        let result = contain(|| body(self));
        let unspent = self.spend(f64::INFINITY);
        let was_cached = lock(&self.allowance).was_cached();
        let mut ledger = lock(&self.ledger);
        if result.is_err() {
            ledger.beyond.push(unspent);
        } else if was_cached {
            ledger.cached_points += 1;
            if ledger.new_share().is_some() {
                self.board.backlog.mostly_cached(self.priority.turn);
            }
        }
        result
    }

    fn for_point(&self, seconds: f64, ledger: Arc<Mutex<Ledger>>) -> Self {
        let seconds = usable_seconds(seconds);
        self.spend(seconds);
        lock(&ledger).points += 1;
        Self {
            ledger,
            allowance: Mutex::new(MemoryAllowance::new(seconds, &self.board.meter)),
            priority: Priority {
                seconds: self.priority.seconds.max(seconds),
                ..self.priority
            },
            ..Self::new(&self.board, 0)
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

/// Locks a mutex. A stage's panic is reported as its failure, so poison is no news.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
