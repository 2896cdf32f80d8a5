//! Sending out the units that stages ask for, and watching the cluster until they are back.
//!
//! Results are read from the shared folder. The queue is needed only to learn why a task waits and
//! that one has ended, so the controller can be left alone most of the time.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::array::{JobArray, News, scancel_commands};
use super::awaited_units::AwaitedUnits;
use super::client::{PATIENCE, Queued, SlurmCluster};
use super::submit::{Submitter, queued};
use super::waits::Waits;
use crate::codes::SLURM_RETRY;
use crate::store::{Cache, list};
use crate::work::{Board, Pool, check_stop};
use crate::{Error, Result};

const TICK: Duration = Duration::from_millis(100);
/// Units are held back until no more have come for this long, so that many points share an array.
const LULL: Duration = Duration::from_millis(300);
/// How long a controller that answers again is given to work off the requests that it had missed.
const BACKLOG: Duration = Duration::from_secs(5);

/// Serves a board from a cluster, starting with the arrays that an earlier run left there.
pub(crate) fn serve(
    cluster: SlurmCluster,
    board: &Arc<Board>,
    cache: &Arc<Cache>,
    pipeline: &str,
) -> Result<Pool> {
    let folder = cache.folder("slurm").join(pipeline);
    let open = |folder: std::path::PathBuf| {
        JobArray::open(cache, &folder, cluster.unanswered_job()).transpose()
    };
    let arrays = list(&folder)
        .into_iter()
        .filter_map(open)
        .collect::<Result<_>>()?;
    let cache = Arc::clone(cache);
    let mut pool = Pool::idle(board);
    pool.spawn(move |board| {
        let now = Instant::now();
        let dispatcher = Dispatcher {
            cluster,
            board,
            cache: &cache,
            arrays,
            awaited: AwaitedUnits::new(board, &cache),
            submitter: Submitter::new(&cache, &board.stop, folder),
            waits: Waits::default(),
            started_at: now,
            stirred_at: now,
            looked_at: now,
            answered_at: None,
            missed_at: None,
        };
        dispatcher.serve();
    })?;
    Ok(pool)
}

struct Dispatcher<'a> {
    cluster: SlurmCluster,
    board: &'a Board,
    cache: &'a Cache,
    arrays: Vec<JobArray>,
    awaited: AwaitedUnits<'a>,
    submitter: Submitter<'a>,
    waits: Waits,
    started_at: Instant,
    /// When an array was last submitted, or a task last said that it gives up.
    stirred_at: Instant,
    /// When `squeue` was last called, and when it last answered.
    looked_at: Instant,
    answered_at: Option<Instant>,
    /// When the queue was first seen to lack an array about which `sbatch` had given no answer.
    missed_at: Option<Instant>,
}

impl Dispatcher<'_> {
    fn serve(mut self) {
        let stop = ising_tables::internal::contain(|| self.watch()).err();
        if let Some(jobs) = self.in_words() {
            let scancel = scancel_commands(&self.arrays);
            self.cache.voice.note(format!(
                "left on the cluster: {jobs}; run again to pick them up, or {scancel}"
            ));
        }
        if let Some(error) = stop {
            self.awaited.fail(&error);
        }
    }

    fn watch(&mut self) -> Result<()> {
        self.look()?;
        if let Some(jobs) = self.in_words() {
            self.cache.voice.note(format!("picking up {jobs}"));
        }
        let [mut asked_at, mut read_at] = [Instant::now(); 2];
        while !self.board.is_closed() {
            std::thread::sleep(TICK);
            check_stop(&self.board.stop)?;
            if self.awaited.take_posted() {
                asked_at = Instant::now();
            }
            if asked_at.elapsed() >= LULL {
                self.submit()?;
            }
            // A file server is shared too: at most a hundred packs are opened in a second.
            if read_at.elapsed() >= LULL + TICK * queued(&self.arrays) as u32 / 10 {
                self.collect();
                read_at = Instant::now();
            }
            if self.looked_at.elapsed() >= self.pause() {
                self.look()?;
            }
        }
        self.wind_up()
    }

    fn submit(&mut self) -> Result<()> {
        let before = self.arrays.len();
        if self.arrays.iter().any(is_in_doubt) {
            return Ok(());
        }
        if self.submitter.is_held_back && self.submitter.room(&self.cluster, &self.arrays) == 0 {
            return Ok(());
        }
        let orders = self.awaited.unsent(&self.arrays);
        self.submitter
            .submit(&mut self.cluster, orders, &mut self.arrays)?;
        if self.arrays.len() > before {
            self.stirred_at = Instant::now();
        }
        if before == 0 {
            (self.looked_at, self.answered_at) = (Instant::now(), None);
        }
        Ok(())
    }

    /// Takes in the units that tasks have finished since the last time.
    fn collect(&mut self) {
        for array in &mut self.arrays {
            for task in array.live.clone() {
                if self.awaited.is_back(&array.tasks[task]) {
                    continue;
                }
                match array.news(task) {
                    // It is read again when its task has ended, and an error is reported then.
                    Some(News::Grown) => _ = self.awaited.collect(array, task),
                    Some(News::Knock) => self.stirred_at = Instant::now(),
                    None => {}
                }
            }
        }
    }

    /// The time between two looks at the queue. It doubles from look to look after a submission,
    /// and the older the run, the longer it starts.
    fn pause(&self) -> Duration {
        let seconds = Duration::from_secs;
        let shortest = (self.started_at.elapsed() / 10).clamp(seconds(2), seconds(10));
        let has_finished = |array: &JobArray| {
            let mut live = array.live.iter();
            live.any(|&task| self.awaited.is_back(&array.tasks[task]))
        };
        let longest = if self.submitter.is_held_back && self.arrays.iter().any(has_finished) {
            shortest
        } else if self.waits.is_unexplained() || self.arrays.iter().any(is_in_doubt) {
            seconds(15)
        } else {
            seconds(60)
        };
        (self.stirred_at.elapsed() / 2).clamp(shortest, longest)
    }

    /// Looks at the queue, and deals with the tasks that wait in it and those that have left it.
    fn look(&mut self) -> Result<()> {
        if self.arrays.is_empty() {
            return Ok(());
        }
        let answered_at = *self.answered_at.get_or_insert_with(Instant::now);
        let queue = self.cluster.queue(&self.arrays);
        self.looked_at = Instant::now();
        match queue.and_then(|queue| self.follow(&queue)) {
            Ok(()) => self.answered_at = Some(self.looked_at),
            Err(error) if answered_at.elapsed() > PATIENCE => return Err(error),
            Err(error) => {
                self.cache
                    .voice
                    .warn(SLURM_RETRY, format!("{error}; trying again"));
                return Ok(());
            }
        }
        let cancelled = self.cancel_hopeless();
        self.arrays
            .extract_if(.., |array| array.live.is_empty())
            .for_each(|array| array.remove());
        cancelled
    }

    fn follow(&mut self, queue: &BTreeMap<String, Queued>) -> Result<()> {
        self.waits.observe(queue);
        let all = queued(&self.arrays);
        for array in &mut self.arrays {
            let (found, was_in_doubt) = (queue.get(&array.job_name()), is_in_doubt(array));
            if let Some(found) = found {
                array.set_job(self.cache, found.job.clone())?;
            }
            if was_in_doubt {
                // A short job may have come and gone.
                if found.is_some() || array.live.iter().any(|&task| array.log(task).is_some()) {
                    self.submitter.taken(array, all - array.live.len());
                } else if self.missed_at.get_or_insert(self.looked_at).elapsed() < BACKLOG {
                    continue;
                } else {
                    // Should it turn up after all, it finds no folder, and does nothing.
                    let note = "the job is not in the queue, so submitting it again";
                    self.cache.voice.note(note);
                    array.live.clear();
                }
                self.missed_at = None;
            }
            // The queue was read before the packs, so a task that has left it has written all it will.
            for task in array.live.clone() {
                if found.is_none_or(|found| !found.tasks.contains(&task)) {
                    self.awaited.collect(array, task)?;
                    self.awaited.ended(array, task)?;
                    array.live.remove(&task);
                }
            }
            array.pending = found.map(|found| found.pending.clone()).unwrap_or_default();
        }
        Ok(())
    }

    /// Cancels the tasks that can never start, lest the next run pick them up and wait as well.
    ///
    /// Those of an earlier run are then sent again with this run's options. Its own fail it.
    fn cancel_hopeless(&mut self) -> Result<()> {
        let mut outcome = Ok(());
        for array in &mut self.arrays {
            let hopeless = self.waits.hopeless(array);
            let Some((reason, advice)) =
                hopeless.filter(|_| self.cluster.cancel_pending(&array.job).is_ok())
            else {
                self.waits.tell(array, &self.cache.voice);
                continue;
            };
            array.live = &array.live - &array.pending;
            let news = format!("job {array} could never start ({reason}), and is cancelled");
            if array.is_inherited {
                self.cache.voice.note(news);
            } else {
                let advice = self.cache.voice.spelled(&advice);
                outcome = Err(Error::failed(format!("{news}: {advice}")));
            }
        }
        outcome
    }

    /// Gives the last tasks a moment to leave the queue, and removes the folders that are done with.
    fn wind_up(&mut self) -> Result<()> {
        let is_back = |awaited: &AwaitedUnits, array: &JobArray| {
            array
                .live
                .iter()
                .all(|&task| awaited.is_back(&array.tasks[task]))
        };
        for lulls in [1, 3, 6] {
            if self
                .arrays
                .iter()
                .any(|array| is_back(&self.awaited, array))
            {
                std::thread::sleep(LULL * lulls);
                self.look()?;
            }
        }
        self.arrays
            .extract_if(.., |array| is_back(&self.awaited, array))
            .for_each(|array| array.remove());
        Ok(())
    }

    /// The tasks that are still in the queue, in words.
    fn in_words(&self) -> Option<String> {
        let tasks = queued(&self.arrays);
        let jobs: Vec<_> = self.arrays.iter().map(JobArray::to_string).collect();
        (tasks > 0).then(|| format!("{tasks} queued or running tasks of job {}", jobs.join(", ")))
    }
}

/// Whether this run submitted the array, and has not learnt if it was accepted.
fn is_in_doubt(array: &JobArray) -> bool {
    array.job.id.is_none() && !array.is_inherited
}
