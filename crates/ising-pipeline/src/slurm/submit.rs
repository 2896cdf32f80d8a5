//! Submitting as many tasks as the site takes, and living with the answers of `sbatch`.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use super::array::JobArray;
use super::client::SlurmCluster;
use super::packing;
use super::queue_limit::QueueLimit;
use super::replies::{SbatchRefusal, sbatch};
use crate::codes::SLURM_RETRY;
use crate::store::Cache;
use crate::work::{UnitOrder, check_stop};
use crate::{Error, Result, Stop};

/// How often in a row the controller may lose an array before the run gives up.
const SILENCES: u32 = 10;
/// How long a user with no job at all is refused one, before the limit is taken to be 0.
const EMPTY_HANDED: Duration = Duration::from_secs(30);
/// The shortest and the longest time until a queue that was full is tried again.
const RETRY: [Duration; 2] = [Duration::from_secs(2), Duration::from_secs(60)];

/// Turns orders into arrays in the queue.
pub(super) struct Submitter<'a> {
    cache: &'a Cache,
    stop: &'a Stop,
    folder: PathBuf,
    room: QueueLimit,
    /// When to try for more room than the site last gave.
    retry_at: Option<Instant>,
    /// When the first offer was refused.
    refused_since: Option<Instant>,
    /// Since when even one task is refused, though the user has no job.
    empty_since: Option<Instant>,
    silences: u32,
    has_told_of_limit: bool,
    /// Whether orders were left for lack of room.
    pub is_held_back: bool,
}

impl<'a> Submitter<'a> {
    /// The arrays' folders are made in `folder`.
    pub fn new(cache: &'a Cache, stop: &'a Stop, folder: PathBuf) -> Self {
        Self {
            cache,
            stop,
            folder,
            room: QueueLimit::default(),
            retry_at: None,
            refused_since: None,
            empty_since: None,
            silences: 0,
            has_told_of_limit: false,
            is_held_back: false,
        }
    }

    /// How many tasks may be submitted beside those of `arrays`.
    pub fn room(&mut self, cluster: &SlurmCluster, arrays: &[JobArray]) -> usize {
        if self.retry_at.take_if(|at| Instant::now() >= *at).is_some() {
            self.room.hope();
        }
        let queued = queued(arrays);
        let allowed = cluster.max_jobs().saturating_sub(queued);
        self.room.offer(queued).min(allowed).min(cluster.max_tasks)
    }

    /// Submits as many of the orders as there is room for, and adds their arrays to `arrays`.
    ///
    /// If the controller gives no answer, the last of them has no id, and must be looked for.
    pub fn submit(
        &mut self,
        cluster: &mut SlurmCluster,
        orders: Vec<UnitOrder>,
        arrays: &mut Vec<JobArray>,
    ) -> Result<()> {
        let seconds = cluster.task_seconds(orders.iter().map(|order| order.seconds).sum());
        self.is_held_back = false;
        for group in packing::by_memory(orders) {
            let tasks = packing::pack(group, seconds);
            let mut rest = &tasks[..];
            while !rest.is_empty() {
                check_stop(self.stop)?;
                let count = self.room(cluster, arrays).min(rest.len());
                if count == 0 {
                    self.is_held_back = true;
                    return Ok(());
                }
                let (offered, job) = (rest[..count].to_vec(), cluster.unanswered_job());
                let mut array = JobArray::create(self.cache, &self.folder, offered, job)?;
                match cluster.submit(&array) {
                    Ok(job) => {
                        let noted = array.set_job(self.cache, job);
                        self.taken(&array, queued(arrays));
                        arrays.push(array);
                        noted?;
                        rest = &rest[count..];
                    }
                    Err((SbatchRefusal::Silence, error)) => {
                        arrays.push(array);
                        return self.unanswered(error);
                    }
                    Err((refusal, error)) => {
                        array.remove();
                        self.refused(cluster, &array, queued(arrays), refusal, error)?;
                    }
                }
            }
        }
        Ok(())
    }

    /// Notes that the queue has taken an array, beside `queued` other tasks.
    pub fn taken(&mut self, array: &JobArray, queued: usize) {
        let tasks = array.tasks.len();
        let units: usize = array.tasks.iter().map(Vec::len).sum();
        let note = format!("submitted job {array} (tasks: {tasks}, work units: {units})");
        self.cache.voice.note(note);
        self.room.taken(queued + tasks);
        (self.empty_since, self.silences) = (None, 0);
    }

    fn unanswered(&mut self, error: Error) -> Result<()> {
        self.silences += 1;
        if self.silences >= SILENCES {
            return Err(error.within(format!("{SILENCES} times in a row")));
        }
        let warning = format!("{error}; the job may have been accepted, so looking for it");
        self.cache.voice.warn(SLURM_RETRY, warning);
        Ok(())
    }

    /// Makes the next offer one that may be taken, or fails if there is none.
    fn refused(
        &mut self,
        cluster: &mut SlurmCluster,
        array: &JobArray,
        queued: usize,
        refusal: SbatchRefusal,
        error: Error,
    ) -> Result<()> {
        let voice = &self.cache.voice;
        match refusal {
            SbatchRefusal::Memory if cluster.asks_for_memory => {
                if !array.tasks.iter().flatten().all(packing::is_small) {
                    return Err(Error::failed(format!(
                        "{error}\nchoose a --partition whose nodes have the memory that the work \
                         units need, or set the amount with {}",
                        voice.spelled(&sbatch("--mem=SIZE").into())
                    )));
                }
                voice.note("this cluster's nodes declare next to no memory, so asking for none");
                cluster.asks_for_memory = false;
                return Ok(());
            }
            SbatchRefusal::OwnLimit | SbatchRefusal::SharedLimit => {
                if !std::mem::replace(&mut self.has_told_of_limit, true) {
                    voice.note(format!(
                        "{error}\nthe cluster limits the jobs in its queue, so submitting what \
                         fits, and the rest as jobs end"
                    ));
                }
                self.room.refused(queued, array.tasks.len());
            }
            _ if queued == 0 => return Err(error),
            // Perhaps a limit in the site's own words.
            _ => {
                voice.warn(SLURM_RETRY, format!("{error}; trying again later"));
                self.room.refused(queued, 1);
            }
        }
        let now = Instant::now();
        let refused_for = self.refused_since.get_or_insert(now).elapsed();
        self.retry_at = Some(now + (refused_for / 2).clamp(RETRY[0], RETRY[1]));
        let is_shut_out = queued == 0 && array.tasks.len() == 1;
        if is_shut_out
            && refusal == SbatchRefusal::OwnLimit
            && matches!(cluster.has_any_job(), Ok(false))
        {
            if self.empty_since.get_or_insert(now).elapsed() >= EMPTY_HANDED {
                return Err(Error::failed(format!(
                    "{error}\nyou have no job in the queue, so waiting will not help; choose \
                     another --account, --partition or {}, or lower --time",
                    voice.spelled(&sbatch("--qos=NAME").into())
                )));
            }
        } else {
            self.empty_since = None;
        }
        Ok(())
    }
}

/// The tasks that have not been seen to leave the queue.
pub(super) fn queued(arrays: &[JobArray]) -> usize {
    arrays.iter().map(|array| array.live.len()).sum()
}
