//! The executor that runs units on this machine's cores.

use std::sync::{Arc, OnceLock};
use std::thread::JoinHandle;

use super::{Board, Checkpoint, Failure, Finished, Shelf, Stop, UnitTask, memory};
use crate::work::check_stop;
use crate::{Error, ErrorKind, Meter, Result};

/// Threads that serve a board until they are dropped.
pub(crate) struct Pool {
    board: Arc<Board>,
    threads: Vec<JoinHandle<()>>,
}

/// Runs single units on this machine.
#[derive(Clone)]
pub(crate) struct UnitRunner {
    shelf: Option<Arc<dyn Shelf>>,
    resume: bool,
    /// The first failure to store work. From then on any more would only be lost, so none is begun.
    disk_failure: Arc<OnceLock<Error>>,
}

impl Pool {
    pub fn start(board: &Arc<Board>, threads: usize, runner: &UnitRunner) -> Result<Self> {
        let mut pool = Self::idle(board);
        let more = (1..threads).take_while(|_| board.threads.take()).count();
        for _ in 0..=more {
            let runner = runner.clone();
            pool.spawn(move |board| {
                board.serve(more + 1, memory::shared(), |task| {
                    let unit = runner.run(task, &board.meter, &board.stop)?;
                    let archived = board.archive(&unit);
                    archived.inspect_err(|error| runner.halt(error))?;
                    Ok(unit)
                });
            })?;
        }
        Ok(pool)
    }

    /// A pool with no threads yet.
    pub fn idle(board: &Arc<Board>) -> Self {
        board.staff();
        Self {
            board: Arc::clone(board),
            threads: Vec::new(),
        }
    }

    /// Adds a thread, which must return once the board is closed.
    pub fn spawn(&mut self, serve: impl FnOnce(&Board) + Send + 'static) -> Result<()> {
        let board = Arc::clone(&self.board);
        let thread = std::thread::Builder::new().spawn(move || serve(&board));
        self.threads
            .push(thread.map_err(|e| Error::failed(format!("cannot start a thread: {e}")))?);
        Ok(())
    }
}

impl Drop for Pool {
    fn drop(&mut self) {
        self.board.close();
        for thread in self.threads.drain(..) {
            // A panic has been printed already.
            let _ = thread.join();
        }
    }
}

impl UnitRunner {
    /// Units save checkpoints on `shelf`, and start from those that are there if they may `resume`.
    pub fn new(shelf: Option<Arc<dyn Shelf>>, resume: bool) -> Self {
        Self {
            shelf,
            resume,
            disk_failure: Arc::default(),
        }
    }

    pub fn run(&self, task: &UnitTask, meter: &Meter, stop: &Stop) -> Result<Finished, Failure> {
        check_stop(stop)?;
        if let Some(error) = self.disk_failure.get() {
            return Err(error.clone().into());
        }
        memory::check_memory(task.order.memory)?;
        let mut checkpoint = Checkpoint::new(&task.order, self.shelf.clone(), meter, stop);
        if self.resume {
            checkpoint.resume()?;
        }
        task.run(&mut checkpoint).map_err(|error| {
            if checkpoint.save_failed {
                self.halt(&error);
                Failure::OfRun(error)
            } else if stop.is_requested() || error.kind() == ErrorKind::Interrupted {
                Failure::OfRun(error)
            } else {
                Failure::OfUnit(error)
            }
        })
    }

    fn halt(&self, error: &Error) {
        self.disk_failure.get_or_init(|| error.clone());
    }
}
