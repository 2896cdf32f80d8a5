//! Submitting the units that stages ask for, and watching the queue until they are back.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::array::Array;
use super::client::Cluster;
use super::packing;
use crate::hash::Key;
use crate::store::{Cache, list, pack};
use crate::work::{Board, Finished, Order, Pool, Shelf, Task};
use crate::{Error, Result};

/// How often a unit is sent without getting any further before it is given up.
const ATTEMPTS: u32 = 3;
/// How long the queue may give no answer before the run stops waiting.
const PATIENCE: Duration = Duration::from_secs(600);
const TICK: Duration = Duration::from_millis(100);
/// Units are held back until no more have come for this long, so that many points share an array.
const LULL: Duration = Duration::from_millis(300);

/// Serves a board from a cluster, starting with the arrays that an earlier run left there.
pub(crate) fn serve(
    cluster: Cluster,
    board: &Arc<Board>,
    cache: &Arc<Cache>,
    pipeline: &str,
) -> Result<Pool> {
    let folder = cache.folder("slurm").join(pipeline);
    let arrays = list(&folder)
        .into_iter()
        .filter_map(|folder| Array::open(cache, &folder).transpose());
    let mut dispatcher = Dispatcher {
        arrays: arrays.collect::<Result<_>>()?,
        cluster,
        cache: Arc::clone(cache),
        folder,
        wanted: BTreeMap::new(),
        arrived: BTreeSet::new(),
        unclaimed: BTreeMap::new(),
        news_at: Instant::now(),
    };
    dispatcher.poll(board)?;
    if let Some(jobs) = dispatcher.queued() {
        cache.voice.note(format!("picking up {jobs}"));
    }
    let mut pool = Pool::idle(board);
    pool.spawn(move |board| dispatcher.serve(board))?;
    Ok(pool)
}

struct Dispatcher {
    cluster: Cluster,
    cache: Arc<Cache>,
    folder: PathBuf,
    arrays: Vec<Array>,
    wanted: BTreeMap<Key, Wanted>,
    arrived: BTreeSet<Key>,
    /// Units of an earlier run's arrays that came back before any stage asked for them.
    unclaimed: BTreeMap<Key, Finished>,
    /// When a unit last went out or came back.
    news_at: Instant,
}

struct Wanted {
    task: Task,
    failures: u32,
    /// The fraction that its checkpoint had done after the last failure.
    reached: f64,
}

impl Dispatcher {
    fn serve(&mut self, board: &Board) {
        let stop = ising_tables::internal::contain(|| self.watch(board)).err();
        if let Some(jobs) = self.queued() {
            let ids: Vec<_> = self
                .arrays
                .iter()
                .filter_map(|array| array.job.as_deref())
                .collect();
            let ids = ids.join(" ");
            self.cache.voice.note(format!(
                "left on the cluster: {jobs}; run again to pick them up, or `scancel {ids}`"
            ));
        }
        let Some(error) = stop else { return };
        for &key in self.wanted.keys() {
            board.answer(key, Err(error.clone().into()));
        }
        board.serve(u64::MAX, |_| Err(error.clone().into()));
    }

    fn watch(&mut self, board: &Board) -> Result<()> {
        let [mut asked_at, mut polled_at, mut answered_at] = [Instant::now(); 3];
        let mut may_submit = true;
        while !board.is_closed() {
            std::thread::sleep(TICK);
            board.stop.check()?;
            for task in board.drain() {
                asked_at = Instant::now();
                let key = task.order.key;
                self.wanted.insert(
                    key,
                    Wanted {
                        task,
                        failures: 0,
                        reached: 0.0,
                    },
                );
                if let Some(unit) = self.unclaimed.remove(&key) {
                    self.deliver(board, key, unit)?;
                }
            }
            if may_submit && asked_at.elapsed() >= LULL {
                match self.submit() {
                    Err(error) if self.arrays.is_empty() => return Err(error),
                    // Perhaps a limit on queued jobs, which will lift as ours finish.
                    Err(error) => {
                        self.cache
                            .voice
                            .warn(format!("{error}; trying again when a job has finished"));
                        may_submit = false;
                    }
                    Ok(()) => {}
                }
            }
            // The longer nothing happens, the less the controller is bothered.
            let interval = (self.news_at.elapsed() / 10)
                .clamp(Duration::from_secs(1), Duration::from_secs(30));
            if polled_at.elapsed() >= interval {
                let arrays = self.arrays.len();
                match self.poll(board) {
                    Ok(()) => answered_at = Instant::now(),
                    Err(error) if answered_at.elapsed() > PATIENCE => return Err(error),
                    Err(error) => self.cache.voice.warn(format!("{error}; trying again")),
                }
                may_submit |= self.arrays.len() < arrays;
                polled_at = Instant::now();
            }
        }
        self.wind_up(board)
    }

    /// Gives the last tasks a moment to leave the queue, so that their folders can go.
    fn wind_up(&mut self, board: &Board) -> Result<()> {
        let is_back = |array: &Array| {
            array
                .tasks
                .iter()
                .flatten()
                .all(|order| self.arrived.contains(&order.key))
        };
        if self.arrays.iter().all(is_back) {
            for _ in 0..10 {
                self.poll(board)?;
                if self.arrays.is_empty() {
                    break;
                }
                std::thread::sleep(LULL);
            }
        }
        Ok(())
    }

    /// Submits the wanted units that no live task has.
    fn submit(&mut self) -> Result<()> {
        let live = self
            .arrays
            .iter()
            .flat_map(|array| array.live.iter().flat_map(|&task| &array.tasks[task]));
        let sent: BTreeSet<Key> = live.map(|order| order.key).collect();
        let unsent = self.wanted.iter().filter(|(key, _)| !sent.contains(key));
        let orders: Vec<Order> = unsent
            .map(|(_, wanted)| wanted.task.order.clone())
            .collect();
        let seconds = self
            .cluster
            .task_seconds(orders.iter().map(|order| order.seconds).sum());
        for tasks in packing::pack(orders, seconds).chunks(self.cluster.max_tasks) {
            let mut array = Array::create(&self.cache, &self.folder, tasks.to_vec())?;
            let job = self
                .cluster
                .submit(&array)
                .inspect_err(|_| array.remove())?;
            let units: usize = tasks.iter().map(Vec::len).sum();
            self.cache.voice.note(format!(
                "submitted job {job} (tasks: {}, work units: {units})",
                tasks.len()
            ));
            array.job = Some(job);
            self.arrays.push(array);
            self.news_at = Instant::now();
        }
        Ok(())
    }

    /// Collects finished units, and deals with the tasks that have left the queue.
    fn poll(&mut self, board: &Board) -> Result<()> {
        if self.arrays.is_empty() {
            return Ok(());
        }
        // The queue is read before the packs, so a task that has left it has written all it will.
        let mut queue = self.cluster.queue(&self.arrays)?;
        for index in 0..self.arrays.len() {
            let queued = queue
                .remove(&self.arrays[index].job_name())
                .unwrap_or_default();
            if !queued.tasks.is_empty() {
                self.arrays[index].job = Some(queued.job);
            }
            for task in &self.arrays[index].live - &queued.pending {
                let units = pack::read(&self.arrays[index].pack(task))?.units;
                for unit in &units {
                    if !self.arrived.contains(&unit.key) {
                        self.deliver(board, unit.key, unit.unpack()?)?;
                    }
                }
                if !queued.tasks.contains(&task) {
                    self.arrays[index].live.remove(&task);
                    self.ended(board, index, task, !units.is_empty());
                }
            }
        }
        self.arrays
            .extract_if(.., |array| array.live.is_empty())
            .for_each(|array| array.remove());
        Ok(())
    }

    fn deliver(&mut self, board: &Board, key: Key, unit: Finished) -> Result<()> {
        if !self.arrived.contains(&key) {
            board.archive(&unit)?;
        }
        if let Some(Wanted { task, .. }) = self.wanted.remove(&key) {
            board
                .meter
                .advance(task.order.seconds, task.order.spin_updates);
            board.answer(key, Ok(unit));
        } else {
            self.unclaimed.insert(key, unit);
        }
        self.arrived.insert(key);
        self.news_at = Instant::now();
        Ok(())
    }

    /// Reports a task that ended with units undone. They are sent again unless they keep failing.
    fn ended(&mut self, board: &Board, array: usize, task: usize, mut got_further: bool) {
        let array = &self.arrays[array];
        let undone: Vec<Key> = array.tasks[task]
            .iter()
            .map(|order| order.key)
            .filter(|key| !self.arrived.contains(key))
            .collect();
        if undone.is_empty() {
            return;
        }
        let name = format!(
            "task {task} of job {}",
            array.job.clone().unwrap_or_else(|| array.job_name())
        );
        let log = array.keep_log(&self.cache, task);
        self.cache.voice.warn(format!(
            "{name} ended with {} of its work units undone; {log}",
            undone.len()
        ));
        for key in &undone {
            if let (Some(wanted), Ok(Some((fraction, _)))) =
                (self.wanted.get_mut(key), self.cache.load(*key))
            {
                got_further |= fraction > wanted.reached;
                wanted.reached = wanted.reached.max(fraction);
            }
        }
        for key in undone {
            let Some(wanted) = self.wanted.get_mut(&key) else {
                continue;
            };
            wanted.failures += u32::from(!got_further);
            if wanted.failures >= ATTEMPTS {
                let error = Error::failed(format!(
                    "a work unit failed {ATTEMPTS} times on the cluster, last in {name}; {log}"
                ));
                board.answer(key, Err(error.into()));
                self.wanted.remove(&key);
            }
        }
    }

    /// The tasks that are still in the queue, in words.
    fn queued(&self) -> Option<String> {
        let tasks: usize = self.arrays.iter().map(|array| array.live.len()).sum();
        let jobs: Vec<_> = self
            .arrays
            .iter()
            .filter_map(|array| array.job.as_deref())
            .collect();
        (tasks > 0).then(|| format!("{tasks} queued or running tasks of job {}", jobs.join(", ")))
    }
}
