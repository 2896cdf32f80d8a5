//! The codes of what a run warns of.

ising_diagnostics::codes! {
    /// A stage doubts its result. The text starts with the stage's name.
    Warning STAGE_WARNING = "stage-warning";
    /// The published files of stages that were not selected are out of date.
    Warning OUT_OF_DATE = "out-of-date";
    /// A file of the cache is damaged, so what it held is computed again.
    Warning CACHE_DAMAGED = "cache-damaged";
    /// The file system has no locks, so marker files keep runs apart.
    Warning NO_LOCKS = "no-locks";
    /// A command of Slurm's failed or gave no answer, and is tried again.
    Warning SLURM_RETRY = "slurm-retry";
    /// A job waits for a reason that may not pass by itself.
    Warning JOB_WAITING = "job-waiting";
    /// A task on the cluster ended with work undone.
    Warning TASK_UNFINISHED = "task-unfinished";
}
