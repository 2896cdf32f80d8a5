//! The executor that runs units on this machine's cores.

use std::sync::{Arc, OnceLock};
use std::thread::JoinHandle;

use super::{Board, Checkpoint, Finished, Shelf, Task, interrupted, memory};
use crate::{Error, Meter, Result};

/// Threads that serve a board until they are dropped.
pub(crate) struct Pool {
    board: Arc<Board>,
    threads: Vec<JoinHandle<()>>,
}

/// Runs single units on this machine.
#[derive(Clone)]
pub(crate) struct Runner {
    shelf: Option<Arc<dyn Shelf>>,
    resume: bool,
    memory: u64,
    /// The first failure to store work. From then on any more would only be lost, so none is begun.
    disk_failure: Arc<OnceLock<Error>>,
}

impl Pool {
    pub fn start(board: &Arc<Board>, threads: usize, runner: &Runner) -> Result<Self> {
        let mut pool = Self::idle(board);
        for _ in 0..threads.max(1) {
            let runner = runner.clone();
            pool.spawn(move |board| {
                while let Some(ticket) = board.next(runner.memory / 4 * 3) {
                    let result = runner.run(&ticket.task, &board.meter);
                    let result = result.and_then(|unit| {
                        board
                            .archive(&unit)
                            .inspect_err(|error| runner.halt(error))?;
                        Ok(unit)
                    });
                    board.release(&ticket);
                    board.settle(&ticket, result);
                }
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

impl Runner {
    /// Units save checkpoints on `shelf`, and start from those that are there if they may `resume`.
    pub fn new(shelf: Option<Arc<dyn Shelf>>, resume: bool) -> Self {
        Self {
            shelf,
            resume,
            memory: memory::total(),
            disk_failure: Arc::default(),
        }
    }

    pub fn run(&self, task: &Task, meter: &Meter) -> Result<Finished> {
        if interrupted() {
            return Err(Error::interrupted());
        }
        if let Some(error) = self.disk_failure.get() {
            return Err(error.clone());
        }
        memory::check(task.order.memory, self.memory)?;
        let mut checkpoint = Checkpoint::new(&task.order, self.shelf.clone(), meter);
        if self.resume {
            checkpoint.resume()?;
        }
        let result = task.run(&mut checkpoint);
        if let (Err(error), true) = (&result, checkpoint.save_failed) {
            self.halt(error);
        }
        result
    }

    fn halt(&self, error: &Error) {
        self.disk_failure.get_or_init(|| error.clone());
    }
}
