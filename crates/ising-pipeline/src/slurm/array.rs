//! One job array's folder: its orders, its script, its job, and a pack and a log for each task.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::fs::File;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use serde::{Deserialize, Serialize};

use crate::hash::Key;
use crate::store::{Cache, name_of, pack};
use crate::work::UnitOrder;
use crate::{Result, write_atomically};

pub(super) const SCRIPT: &str = "task.sh";
const SCRIPT_TEXT: &str = r#"#!/bin/sh
exec >>"$2/$SLURM_ARRAY_TASK_ID.log" 2>&1
exec "$1" slurm-task "$2" "$SLURM_ARRAY_TASK_ID"
"#;
const ORDERS: &str = "orders";
const JOB: &str = "job";
/// Slurm's own messages about all the tasks, where it cannot give each a file.
const SHARED_LOG: &str = "slurm.log";

/// A job array. Its folder is written before it is submitted, so none is ever forgotten.
pub(super) struct JobArray {
    pub folder: PathBuf,
    pub tasks: Vec<Vec<UnitOrder>>,
    /// The tasks that have not been seen to leave the queue.
    pub live: BTreeSet<usize>,
    /// Those of them that had not started at the last look.
    pub pending: BTreeSet<usize>,
    pub job: SlurmJob,
    /// Whether an earlier run submitted it, perhaps with other options.
    pub is_inherited: bool,
    /// The length and the time of each task's pack, when it was last looked at.
    stamps: Vec<Option<(u64, SystemTime)>>,
}

/// What Slurm calls an array, as far as that is known.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct SlurmJob {
    pub id: Option<String>,
    /// `None` for the cluster of this machine. Until there is an id, it may be a list.
    pub cluster: Option<String>,
}

/// What has happened to a task's pack.
pub(super) enum News {
    /// It may have more units.
    Grown,
    /// Its task has [knocked](JobArray::knock).
    Knock,
}

/// The error that each unit of a task gave, of those that failed by themselves.
pub(super) type UnitErrors = BTreeMap<Key, String>;

impl JobArray {
    /// How the name of every job starts.
    pub const NAME_PREFIX: &str = "ising-";

    pub fn create(
        cache: &Cache,
        parent: &Path,
        tasks: Vec<Vec<UnitOrder>>,
        job: SlurmJob,
    ) -> Result<Self> {
        let array = Self::new(parent.join(pack::unique_name()), tasks, job);
        // A network file system may go on denying that a file exists if another machine made it.
        (0..array.tasks.len()).try_for_each(|task| pack::write(&array.pack(task), []))?;
        write_atomically(&array.folder.join(SCRIPT), SCRIPT_TEXT.as_bytes())?;
        cache.write_json(&array.folder.join(JOB), &array.job)?;
        cache.write_json(&array.folder.join(ORDERS), &array.tasks)?;
        Ok(array)
    }

    /// `None` if the folder was never finished, and so never submitted. If it does not name its job,
    /// that is taken to be `job`.
    pub fn open(cache: &Cache, folder: &Path, job: SlurmJob) -> Result<Option<Self>> {
        let Some(tasks) = cache.read_json(&folder.join(ORDERS))? else {
            return Ok(None);
        };
        let job = cache.read_json(&folder.join(JOB))?.unwrap_or(job);
        Ok(Some(Self {
            is_inherited: true,
            ..Self::new(folder.to_owned(), tasks, job)
        }))
    }

    fn new(folder: PathBuf, tasks: Vec<Vec<UnitOrder>>, job: SlurmJob) -> Self {
        Self {
            folder,
            live: (0..tasks.len()).collect(),
            pending: BTreeSet::new(),
            stamps: vec![None; tasks.len()],
            tasks,
            job,
            is_inherited: false,
        }
    }

    /// The name by which the array is found in the queue, whether or not its id was ever learnt.
    pub fn job_name(&self) -> String {
        format!("{}{}", Self::NAME_PREFIX, name_of(&self.folder))
    }

    /// Notes the job, so that a later run asks the right cluster whatever its own options.
    pub fn set_job(&mut self, cache: &Cache, job: SlurmJob) -> Result<()> {
        if self.job == job {
            return Ok(());
        }
        self.job = job;
        cache.write_json(&self.folder.join(JOB), &self.job)
    }

    pub fn pack(&self, task: usize) -> PathBuf {
        self.folder.join(format!("{task}.pack"))
    }

    /// What has happened to a task's pack since this was last asked.
    pub fn news(&mut self, task: usize) -> Option<News> {
        // NFS gives the present length of a file that is opened, and of others an old one.
        let found = File::open(self.pack(task))
            .and_then(|file| file.metadata())
            .ok()?;
        let (length, time) = (found.len(), found.modified().ok()?);
        match self.stamps[task].replace((length, time)) {
            Some(old) if old.0 == length => (old.1 != time).then_some(News::Knock),
            _ => Some(News::Grown),
        }
    }

    /// Touches the pack of a task that is giving up, so that the run looks at the queue soon.
    pub fn knock(&self, task: usize) {
        let pack = File::options().write(true).open(self.pack(task));
        // The run looks within a minute in any case.
        let _ = pack.and_then(|pack| pack.set_modified(SystemTime::now()));
    }

    pub fn errors(&self, task: usize) -> PathBuf {
        self.folder.join(format!("{task}.errors"))
    }

    /// What `sbatch --output` and `--error` need for the logs to be in `folder`, which is absolute.
    ///
    /// Slurm reads `%` as a pattern, and `%%` as the sign itself. In a path with a backslash it reads
    /// no pattern at all, and `\\` as the sign itself.
    pub fn log_pattern(folder: &Path) -> String {
        match folder.to_str() {
            Some(folder) if folder.contains('\\') => {
                format!("{}/{SHARED_LOG}", folder.replace('\\', r"\\"))
            }
            Some(folder) => format!("{}/%a.log", folder.replace('%', "%%")),
            None => "/dev/null".to_owned(),
        }
    }

    /// The log of a task, if it has started.
    pub fn log(&self, task: usize) -> Option<String> {
        let read = |name: &str| std::fs::read(self.folder.join(name));
        let mut bytes = read(&format!("{task}.log")).ok()?;
        bytes.extend(read(SHARED_LOG).unwrap_or_default());
        Some(String::from_utf8_lossy(&bytes).into_owned())
    }

    /// Copies a failed task's log to where it outlives the array, and quotes its end.
    pub fn keep_log(&self, cache: &Cache, task: usize, log: Option<&str>) -> String {
        const LINES: usize = 10;
        let Some(log) = log else {
            return "it left no log, so it was cancelled or could not start".to_owned();
        };
        let path = cache
            .folder("logs")
            .join(format!("{}-{task}.log", self.job_name()));
        let place = write_atomically(&path, log.as_bytes())
            .map(|()| format!(", {},", path.display()))
            .unwrap_or_default();
        let lines: Vec<_> = log.lines().collect();
        format!(
            "its log{place} ends:\n  | {}",
            lines[lines.len().saturating_sub(LINES)..].join("\n  | ")
        )
    }

    pub fn remove(&self) {
        // A folder that stays is found again by the next run, and removed then.
        let _ = std::fs::remove_dir_all(&self.folder);
    }
}

/// Its job's id, or else its job's name.
impl fmt::Display for JobArray {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.job.id, &self.job.cluster) {
            (Some(id), Some(cluster)) => write!(f, "{id} on {cluster}"),
            (Some(id), None) => f.write_str(id),
            (None, _) => f.write_str(&self.job_name()),
        }
    }
}

/// The commands that cancel these arrays, each in backquotes.
pub(super) fn scancel_commands(arrays: &[JobArray]) -> String {
    let mut commands = Vec::new();
    let mut ids = BTreeMap::<String, Vec<&str>>::new();
    for array in arrays {
        let scancel = match &array.job.cluster {
            Some(cluster) => format!("scancel --clusters={cluster}"),
            None => "scancel".to_owned(),
        };
        match &array.job.id {
            Some(id) => ids.entry(scancel).or_default().push(id),
            None => commands.push(format!("`{scancel} --name={}`", array.job_name())),
        }
    }
    commands.extend(
        ids.iter()
            .map(|(scancel, ids)| format!("`{scancel} {}`", ids.join(" "))),
    );
    commands.join(" and ")
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::event::Voice;

    #[test]
    fn the_job_and_the_errors_of_version_1_are_read() {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/formats/1/submitted");
        let cache = Cache::new(
            &folder,
            Voice::new(Arc::new(drop), ToString::to_string),
            false,
        );
        let array = JobArray::open(&cache, &folder, SlurmJob::default())
            .unwrap()
            .unwrap();
        let errors: UnitErrors = cache.read_json(&array.errors(0)).unwrap().unwrap();
        assert_eq!(errors[&array.tasks[0][0].key], "an unlucky size");
        assert_eq!(scancel_commands(&[array]), "`scancel --clusters=east 41`");
    }
}
