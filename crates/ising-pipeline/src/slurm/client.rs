//! Talking to Slurm, through `sbatch`, `squeue` and `scontrol`; accounting is never needed.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::process::{Command, Stdio};

use super::Slurm;
use super::array::{Array, SCRIPT};
use crate::{Error, Result};

/// A cluster that has answered.
pub(crate) struct Cluster {
    options: Slurm,
    /// The most tasks in one array.
    pub max_tasks: usize,
    /// The time limit of a task, in seconds.
    time_limit: f64,
}

/// The tasks of one array that are still in the queue.
#[derive(Default)]
pub(super) struct Queued {
    pub job: String,
    pub tasks: BTreeSet<usize>,
    pub pending: BTreeSet<usize>,
}

impl Slurm {
    /// Checks the options, and asks the cluster for its limits.
    pub(crate) fn connect(&self) -> Result<Cluster> {
        let time_limit = self.time.as_deref().map_or(Ok(f64::INFINITY), |time| {
            let forms = "MINUTES, HOURS:MINUTES:SECONDS or DAYS-HOURS";
            seconds(time).ok_or_else(|| {
                Error::bad_input(format!("`{time}` is not a time limit such as {forms}"))
            })
        })?;
        let config = output(Command::new("scontrol").args(["show", "config"]))?;
        let number_after = |name: &str| {
            let rest = config.split_once(name)?.1.trim_start_matches([' ', '=']);
            rest.split(|c: char| !c.is_ascii_digit())
                .next()?
                .parse::<usize>()
                .ok()
        };
        let max_tasks = number_after("MaxArraySize")
            .unwrap_or(1001)
            .min(number_after("max_array_tasks").unwrap_or(usize::MAX));
        if max_tasks == 0 {
            return Err(Error::failed(
                "this cluster has job arrays turned off (MaxArraySize = 0)",
            ));
        }
        Ok(Cluster {
            options: self.clone(),
            max_tasks,
            time_limit,
        })
    }
}

impl Cluster {
    /// The seconds of work for one task, when `total` are to be shared out.
    pub(super) fn task_seconds(&self, total: f64) -> f64 {
        let usual = (total / 1000.0).clamp(60.0, 3600.0);
        // A node may well be half as fast as the machine on which the estimates were made.
        self.options
            .task_seconds
            .unwrap_or(usual)
            .min(self.time_limit / 2.0)
    }

    /// Submits an array, and gives its job's id.
    pub(super) fn submit(&self, array: &Array) -> Result<String> {
        const MEGABYTE: u64 = 1 << 20;
        let folder = std::path::absolute(&array.folder)?;
        let mut sbatch = Command::new("sbatch");
        sbatch.args(["--ntasks=1", "--cpus-per-task=1"]);
        let memory = array
            .tasks
            .iter()
            .flatten()
            .map(|order| order.memory / MEGABYTE)
            .max()
            .unwrap_or(0);
        if memory > 256
            && !self
                .options
                .arguments
                .iter()
                .any(|argument| argument.starts_with("--mem"))
        {
            sbatch.arg(format!("--mem={}M", memory + 256));
        }
        // The user's arguments override those above, but not those that the bookkeeping needs.
        sbatch
            .args(
                self.options
                    .time
                    .iter()
                    .map(|time| format!("--time={time}")),
            )
            .args(&self.options.arguments);
        sbatch
            .args(["--parsable", "--open-mode=append"])
            .arg("--output")
            .arg(log_pattern(&folder));
        sbatch
            .arg(format!("--array=0-{}", array.tasks.len() - 1))
            .arg(format!("--job-name={}", array.job_name()));
        // Paths reach the script as its arguments, so no shell ever reads them.
        sbatch
            .arg("--chdir")
            .arg(&folder)
            .arg(folder.join(SCRIPT))
            .arg(&self.options.program)
            .arg(&folder);
        let reply = output(&mut sbatch)?;
        Ok(reply
            .trim()
            .split(';')
            .next()
            .unwrap_or_default()
            .to_owned())
    }

    /// What is left in the queue of these arrays, by their job names.
    pub(super) fn queue(&self, arrays: &[Array]) -> Result<BTreeMap<String, Queued>> {
        let names: Vec<_> = arrays.iter().map(Array::job_name).collect();
        let mut squeue = Command::new("squeue");
        // The user's own defaults for squeue could hide a job, which would then be sent twice.
        for (name, _) in
            std::env::vars_os().filter(|(name, _)| name.to_string_lossy().starts_with("SQUEUE_"))
        {
            squeue.env_remove(name);
        }
        squeue.args([
            "--noheader",
            "--all",
            "--array",
            "--format=%j %F %K %t",
            "--name",
            &names.join(","),
        ]);
        let mut queue = BTreeMap::<String, Queued>::new();
        for line in output(&mut squeue)?.lines() {
            let unreadable =
                || Error::failed(format!("cannot understand this line from squeue: {line}"));
            let [name, job, task, state] = line.split_whitespace().collect::<Vec<_>>()[..] else {
                return Err(unreadable());
            };
            let task = task.parse().map_err(|_| unreadable())?;
            let queued = queue.entry(name.to_owned()).or_default();
            queued.job = job.to_owned();
            queued.tasks.insert(task);
            queued.pending.extend((state == "PD").then_some(task));
        }
        Ok(queue)
    }
}

/// Slurm reads `%` in a log's path as a pattern, and `%%` as the sign itself.
fn log_pattern(folder: &Path) -> String {
    format!("{}/%a.log", folder.to_string_lossy().replace('%', "%%"))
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

/// The seconds in a time limit as `sbatch --time` takes it.
fn seconds(time: &str) -> Option<f64> {
    if ["unlimited", "infinite"].contains(&time.to_lowercase().as_str()) {
        return Some(f64::INFINITY);
    }
    let (days, clock) = time
        .split_once('-')
        .map_or((None, time), |(days, clock)| (Some(days), clock));
    let number = |text: &str| text.parse::<u32>().ok().map(f64::from);
    let parts = clock
        .split(':')
        .map(number)
        .collect::<Option<Vec<_>>>()
        .filter(|parts| parts.len() <= 3)?;
    let units = if days.is_some() || parts.len() == 3 {
        &[3600.0, 60.0, 1.0][..]
    } else {
        &[60.0, 1.0]
    };
    let total = days.map_or(Some(0.0), number)? * 86_400.0
        + parts
            .iter()
            .zip(units)
            .map(|(n, unit)| n * unit)
            .sum::<f64>();
    Some(if total == 0.0 { f64::INFINITY } else { total })
}

#[cfg(test)]
mod tests {
    #[test]
    fn time_limits_are_read_as_sbatch_reads_them() {
        let forms = [
            ("5", 300),
            ("5:30", 330),
            ("2:00:01", 7201),
            ("1-2", 93_600),
            ("1-0:30", 88_200),
            ("1-0:0:5", 86_405),
        ];
        for (text, seconds) in forms {
            assert_eq!(super::seconds(text), Some(f64::from(seconds)), "{text}");
        }
        assert_eq!(super::seconds("0"), Some(f64::INFINITY));
        for text in ["", "soon", "1:2:3:4", "-5", "1.5"] {
            assert_eq!(super::seconds(text), None, "{text}");
        }
    }
}
