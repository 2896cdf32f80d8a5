//! Talking to Slurm, through `sbatch`, `squeue`, `scancel` and `scontrol`; accounting is never needed.

use std::collections::{BTreeMap, BTreeSet};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use super::Slurm;
use super::arguments::Wishes;
use super::array::{JobArray, SCRIPT, SlurmJob};
use super::packing;
use super::replies::SbatchRefusal;
use crate::codes::SLURM_RETRY;
use crate::event::Voice;
use crate::work::check_stop;
use crate::{Error, Result, Stop};

/// How long the controller may give no answer before a run stops waiting for it.
pub(super) const PATIENCE: Duration = Duration::from_secs(600);

/// A cluster that has answered.
pub(crate) struct SlurmCluster {
    options: Slurm,
    wishes: Wishes,
    /// The most tasks in one array.
    pub(super) max_tasks: usize,
    /// Whether `--mem` is ours to give.
    pub(super) asks_for_memory: bool,
}

/// The tasks of one array that are still in the queue.
#[derive(Default)]
pub(super) struct Queued {
    pub job: SlurmJob,
    pub tasks: BTreeSet<usize>,
    pub pending: BTreeSet<usize>,
    /// Why the first of the pending tasks waits.
    pub reason: Option<String>,
    /// Whether it may run in several partitions. The reason is then that of only one.
    pub has_choice: bool,
}

/// Checks the options, and asks the cluster for its limits.
pub(crate) fn connect(options: &Slurm, voice: &Voice, stop: &Stop) -> Result<SlurmCluster> {
    let wishes = Wishes::of(options, |name| std::env::var(name).ok())?;
    let start = Instant::now();
    let mut configs = Vec::new();
    for cluster in wishes.clusters.iter().flat_map(|names| names.split(',')) {
        // If the name is wrong, `sbatch` will say so.
        configs.extend(output(
            command("scontrol", Some(cluster)).args(["show", "config"]),
        ));
    }
    while configs.is_empty() {
        check_stop(stop)?;
        match output(command("scontrol", None).args(["show", "config"])) {
            Err(error) if error.to_string().contains("timed out") && start.elapsed() < PATIENCE => {
                voice.warn(SLURM_RETRY, format!("{error}; trying again"));
                std::thread::sleep(Duration::from_secs(2));
            }
            config => configs.push(config?),
        }
    }
    let least = |name: &str| {
        let number = |config: &String| {
            let rest = config.split_once(name)?.1.trim_start_matches([' ', '=']);
            rest.split(|c: char| !c.is_ascii_digit())
                .next()?
                .parse::<usize>()
                .ok()
        };
        configs.iter().filter_map(number).min()
    };
    let others = ["max_array_tasks", "MaxJobCount"]
        .into_iter()
        .filter_map(least);
    let max_tasks = others.fold(least("MaxArraySize").unwrap_or(1001), usize::min);
    if max_tasks == 0 {
        return Err(Error::failed(
            "this cluster has job arrays turned off (MaxArraySize = 0)",
        ));
    }
    Ok(SlurmCluster {
        options: options.clone(),
        max_tasks,
        asks_for_memory: !wishes.sets_memory,
        wishes,
    })
}

impl SlurmCluster {
    /// The seconds of work for one task, when `total` are to be shared out.
    pub(super) fn task_seconds(&self, total: f64) -> f64 {
        let usual = (total / 1000.0).clamp(60.0, 3600.0);
        // A node may well be half as fast as the machine on which the estimates were made.
        self.options
            .task_seconds
            .unwrap_or(usual)
            .min(self.wishes.time_limit / 2.0)
    }

    /// The most tasks that the user wants in the queue at once.
    pub(super) fn max_jobs(&self) -> usize {
        self.options.max_jobs.map_or(usize::MAX, usize::from)
    }

    /// All that is known of a job before `sbatch` has answered.
    pub(super) fn unanswered_job(&self) -> SlurmJob {
        SlurmJob {
            id: None,
            cluster: self.wishes.clusters.clone(),
        }
    }

    pub(super) fn submit(&self, array: &JobArray) -> Result<SlurmJob, (SbatchRefusal, Error)> {
        let folder =
            std::path::absolute(&array.folder).map_err(|e| (SbatchRefusal::Other, e.into()))?;
        let mut sbatch = Command::new("sbatch");
        sbatch.env_remove("SBATCH_WAIT");
        sbatch.args(["--ntasks=1", "--cpus-per-task=1"]);
        if self.asks_for_memory {
            let megabytes = array.tasks.iter().flatten().map(packing::megabytes).max();
            sbatch.args(megabytes.map(|megabytes| format!("--mem={megabytes}M")));
        }
        // The user's arguments override those above, but not those that the bookkeeping needs.
        sbatch
            .args(
                self.options
                    .time
                    .iter()
                    .map(|time| format!("--time={time}")),
            )
            .args(&self.options.arguments)
            .args(["--parsable", "--open-mode=append", "--output"])
            .arg(JobArray::log_pattern(&folder))
            // Slurm tells of a lack of memory on standard error, which the user may have sent elsewhere.
            .arg("--error")
            .arg(JobArray::log_pattern(&folder))
            .arg(format!("--array=0-{}", array.tasks.len() - 1))
            .arg(format!("--job-name={}", array.job_name()));
        // Paths reach the script as its arguments, so no shell ever reads them.
        sbatch
            .arg("--chdir")
            .arg(&folder)
            .arg(folder.join(SCRIPT))
            .arg(&self.options.program)
            .arg(&folder);
        let reply = output(&mut sbatch).map_err(|e| (SbatchRefusal::of(&e.to_string()), e))?;
        // A site's wrapper may print more than `id` or `id;cluster`.
        let job = reply.lines().rev().find_map(|line| {
            let mut parts = line.trim().splitn(2, ';').map(str::to_owned);
            let id = parts.next().filter(|id| id.parse::<u64>().is_ok())?;
            let cluster = parts.next().or(self.wishes.clusters.clone());
            Some(SlurmJob {
                id: Some(id),
                cluster,
            })
        });
        let no_id = || Error::failed(format!("`sbatch` gave no job's id, but `{}`", reply.trim()));
        job.ok_or_else(|| (SbatchRefusal::Silence, no_id()))
    }

    /// What is left in the queue of these arrays, by their job names.
    pub(super) fn queue(&self, arrays: &[JobArray]) -> Result<BTreeMap<String, Queued>> {
        let mut by_cluster = BTreeMap::<_, Vec<_>>::new();
        for array in arrays {
            let names = by_cluster.entry(array.job.cluster.as_deref()).or_default();
            names.push(array.job_name());
        }
        let mut queue = BTreeMap::new();
        for (cluster, names) in by_cluster {
            let mut squeue = squeue(cluster);
            // With its headings, which say on which of several clusters a job is.
            squeue.args([
                "--array",
                "--format=%j %F %K %t %P %r",
                "--name",
                &names.join(","),
            ]);
            read_queue(&output(&mut squeue)?, cluster, &mut queue)?;
        }
        Ok(queue)
    }

    /// Whether the user has any job in the queue, of this run or not.
    pub(super) fn has_any_job(&self) -> Result<bool> {
        let ids = output(squeue(self.wishes.clusters.as_deref()).arg("--format=%F"))?;
        Ok(ids.lines().any(|line| line.trim().parse::<u64>().is_ok()))
    }

    /// Cancels those tasks of a job that have not started.
    pub(super) fn cancel_pending(&self, job: &SlurmJob) -> Result<()> {
        let id = job
            .id
            .as_ref()
            .ok_or_else(|| Error::failed("the job has no id"))?;
        output(command("scancel", job.cluster.as_deref()).args(["--state=PENDING", id])).map(drop)
    }
}

fn read_queue<'a>(
    listing: &'a str,
    mut cluster: Option<&'a str>,
    queue: &mut BTreeMap<String, Queued>,
) -> Result<()> {
    for line in listing.lines().map(str::trim) {
        cluster = line.strip_prefix("CLUSTER: ").or(cluster);
        if !line.starts_with(JobArray::NAME_PREFIX) {
            continue;
        }
        let unreadable =
            || Error::failed(format!("cannot understand this line from squeue: {line}"));
        let [name, id, task, state, partitions, reason] =
            line.splitn(6, ' ').collect::<Vec<_>>()[..]
        else {
            return Err(unreadable());
        };
        let task = task.parse().map_err(|_| unreadable())?;
        let queued = queue.entry(name.to_owned()).or_default();
        queued.job = SlurmJob {
            id: Some(id.to_owned()),
            cluster: cluster.map(str::to_owned),
        };
        queued.tasks.insert(task);
        if state == "PD" {
            queued.pending.insert(task);
            queued.reason.get_or_insert_with(|| reason.to_owned());
            queued.has_choice |= partitions.contains(',');
        }
    }
    Ok(())
}

/// With `--me` the controller sends one user's jobs, and not those of the whole cluster.
fn squeue(cluster: Option<&str>) -> Command {
    let mut squeue = command("squeue", cluster);
    squeue.args(["--me", "--all"]);
    squeue
}

/// A command to one cluster, or to this one. It is rid of the user's own defaults, which could hide
/// a job, and so have it sent twice.
fn command(program: &str, cluster: Option<&str>) -> Command {
    let mut command = Command::new(program);
    let prefix = format!("{}_", program.to_uppercase());
    for (name, _) in std::env::vars_os() {
        if name == "SLURM_CLUSTERS" || name.to_string_lossy().starts_with(&prefix) {
            command.env_remove(name);
        }
    }
    command.args(cluster.map(|name| format!("--clusters={name}")));
    command
}

fn output(command: &mut Command) -> Result<String> {
    let program = command.get_program().display().to_string();
    // In a group of its own, Ctrl-C cannot stop sbatch between submitting and saying so.
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(command, 0);
    let output = command.stdin(Stdio::null()).output();
    let output = output.map_err(|e| {
        Error::failed(format!(
            "cannot run `{program}`: {e}; is Slurm installed here?"
        ))
    })?;
    if !output.status.success() {
        return Err(Error::failed(format!(
            "`{program}` failed: {}",
            String::from_utf8_lossy(&output.stderr).trim()
        )));
    }
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}
