//! One job array's folder: its orders, its script, and a pack and a log for each task.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use crate::store::{Cache, name_of, pack};
use crate::work::Order;
use crate::{Result, write_atomically};

pub(super) const SCRIPT: &str = "task.sh";
const SCRIPT_TEXT: &str = "#!/bin/sh\nexec \"$1\" slurm-task \"$2\" \"$SLURM_ARRAY_TASK_ID\"\n";
const ORDERS: &str = "orders";

/// A job array. Its folder is written before it is submitted, so none is ever forgotten.
pub(super) struct Array {
    pub folder: PathBuf,
    pub tasks: Vec<Vec<Order>>,
    /// The tasks that have not been seen to end.
    pub live: BTreeSet<usize>,
    /// Slurm's id for it, once known.
    pub job: Option<String>,
}

impl Array {
    pub fn create(cache: &Cache, parent: &Path, tasks: Vec<Vec<Order>>) -> Result<Self> {
        let array = Self::new(parent.join(pack::unique_name()), tasks);
        // A network file system may go on denying that a file exists if another machine made it.
        (0..array.tasks.len()).try_for_each(|task| pack::write(&array.pack(task), []))?;
        write_atomically(&array.folder.join(SCRIPT), SCRIPT_TEXT.as_bytes())?;
        cache.write_json(&array.folder.join(ORDERS), &array.tasks)?;
        Ok(array)
    }

    /// `None` if the folder was never finished, and so never submitted.
    pub fn open(cache: &Cache, folder: &Path) -> Result<Option<Self>> {
        Ok(cache
            .read_json(&folder.join(ORDERS))?
            .map(|tasks| Self::new(folder.to_owned(), tasks)))
    }

    fn new(folder: PathBuf, tasks: Vec<Vec<Order>>) -> Self {
        Self {
            folder,
            live: (0..tasks.len()).collect(),
            tasks,
            job: None,
        }
    }

    /// The name by which the array is found in the queue, whether or not its id was ever learnt.
    pub fn job_name(&self) -> String {
        format!("ising-{}", name_of(&self.folder))
    }

    pub fn pack(&self, task: usize) -> PathBuf {
        self.folder.join(format!("{task}.pack"))
    }

    /// Moves a failed task's log to where it outlives the array, and quotes its end.
    pub fn keep_log(&self, cache: &Cache, task: usize) -> String {
        const LINES: usize = 10;
        let Ok(bytes) = std::fs::read(self.folder.join(format!("{task}.log"))) else {
            return "it left no log, so it was cancelled or could not start".to_owned();
        };
        let path = cache
            .folder("logs")
            .join(format!("{}-{task}.log", self.job_name()));
        let place = write_atomically(&path, &bytes)
            .map(|()| format!(", {},", path.display()))
            .unwrap_or_default();
        let text = String::from_utf8_lossy(&bytes);
        let lines: Vec<_> = text.lines().collect();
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
