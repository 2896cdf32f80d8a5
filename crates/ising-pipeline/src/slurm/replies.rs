//! What Slurm's words mean: why `sbatch` gave no job, and why a job waits.

use ising_diagnostics::{Setting, Text, text};

/// Why `sbatch` gave no job.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum SbatchRefusal {
    /// The controller did not answer, and may have taken the job all the same.
    Silence,
    /// A limit on this user's queued jobs. It lifts as they end, if there are any.
    OwnLimit,
    /// A limit on the jobs of an account or of the whole cluster, which others' jobs may fill.
    SharedLimit,
    /// No node has that much memory, or none has said how much it has.
    Memory,
    /// Something that asking again will not change.
    Other,
}

impl SbatchRefusal {
    /// The meaning of what a command of Slurm's wrote to its standard error.
    pub fn of(message: &str) -> Self {
        let text = message.to_lowercase();
        let says = |phrases: &[&str]| phrases.iter().any(|phrase| text.contains(phrase));
        // Before that sentence about policy, Slurm usually names the limit.
        let names_another_limit = || message.split_whitespace().any(is_limit_on_one_job);
        if says(&["grpsubmitjobs", "submitjobsperaccount"]) {
            Self::SharedLimit
        } else if says(&["maxsubmitjob"]) || says(&["job submit limit"]) && !names_another_limit() {
            Self::OwnLimit
        } else if says(&SILENCES) {
            Self::Silence
        } else if says(&["temporarily unavailable", "unable to create job record"]) {
            Self::SharedLimit
        } else if says(&["memory specification can not be satisfied"]) {
            Self::Memory
        } else {
            Self::Other
        }
    }
}

const SILENCES: [&str; 10] = [
    "timed out",
    "unable to contact slurm controller",
    "zero bytes were transmitted",
    "communication connection failure",
    "message receive failure",
    "message send failure",
    "unexpected message received",
    "unexpected missing socket",
    "connection reset",
    "in standby mode",
];

/// What to do about a job that waits.
#[derive(Debug, PartialEq)]
pub(super) struct Advice {
    pub text: Text,
    /// Whether the job, as it was submitted, can never start.
    pub is_hopeless: bool,
}

/// Advice on a reason that `squeue` gives. `None` if it is one that passes by itself.
pub(super) fn advice(reason: &str) -> Option<Advice> {
    let is_about = |what: &str| is_limit_on_one_job(reason) && reason.contains(what);
    let (is_hopeless, text) = match reason {
        "PartitionTimeLimit" => (
            true,
            text![
                "lower --time to the partition's limit, which `sinfo` shows, or choose another --partition"
            ],
        ),
        _ if is_about("Wall") || is_about("Minutes") => (
            true,
            text![
                "lower --time to the limit of your account or QOS, or choose another with --account or ",
                sbatch("--qos=NAME")
            ],
        ),
        _ if reason == "MaxMemPerLimit" || is_about("MaxMem") => (
            true,
            text![
                "ask for less memory with ",
                sbatch("--mem=SIZE"),
                ", or choose a --partition or QOS that allows more"
            ],
        ),
        _ if is_limit_on_one_job(reason) => (
            true,
            text![
                "its account or QOS does not allow a job of this size; choose another with --account or ",
                sbatch("--qos=NAME")
            ],
        ),
        "DependencyNeverSatisfied" => (true, text!["drop or correct ", sbatch("--dependency")]),
        // Slurm gives these for jobs that go on to start too, as while nodes are down.
        "PartitionNodeLimit" | "PartitionConfig" | "BadConstraints" => (
            false,
            text![
                "if this lasts, the partition cannot give what is asked; check --time and ",
                Setting::named("sbatch"),
                ", or choose another --partition"
            ],
        ),
        "PartitionDown" | "PartitionInactive" => (
            false,
            text!["wait for the partition to reopen, or choose another --partition"],
        ),
        "InvalidAccount" | "AccountNotAllowed" | "InvalidQOS" | "QOSNotAllowed" => (
            false,
            text![
                "if this lasts, choose another --account, --partition or ",
                sbatch("--qos=NAME")
            ],
        ),
        "JobHeldAdmin" => (
            false,
            text!["ask the cluster's administrators why they hold it"],
        ),
        _ if reason == "JobHeldUser" || reason.ends_with("held") => (
            false,
            text!["`scontrol release` with the job's id lets it start"],
        ),
        _ if reason.starts_with("ReqNodeNotAvail") => (
            false,
            text![
                "nodes are down or reserved; before a maintenance, a shorter --time may still fit"
            ],
        ),
        _ if reason.contains("Grp") && reason.contains("Minutes") && !reason.contains("Run") => (
            false,
            text![
                "the allocation is used up; lower --time, choose another --account, or ask for more"
            ],
        ),
        _ => return None,
    };
    Some(Advice { text, is_hopeless })
}

/// The setting that hands `argument` on to `sbatch`. Slurm's own arguments are named as Slurm names them.
pub(super) fn sbatch(argument: &str) -> Setting {
    Setting::text("sbatch", argument)
}

/// Whether a reason is a limit that one job breaks alone, such as `QOSMaxWallDurationPerJobLimit`.
fn is_limit_on_one_job(reason: &str) -> bool {
    let is_maximum = reason.starts_with("QOSMax") || reason.starts_with("AssocMax");
    reason.starts_with("QOSMin")
        || is_maximum && (reason.contains("PerJob") || reason.ends_with("PerNode"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn refusals_are_told_apart() {
        let policy = "sbatch: error: Batch job submission failed: Job violates accounting/QOS \
            policy (job submit limit, user's size and/or time limits)";
        for (limit, refusal) in [
            ("", SbatchRefusal::OwnLimit),
            ("AssocMaxSubmitJobLimit", SbatchRefusal::OwnLimit),
            ("QOSMaxSubmitJobPerUserLimit", SbatchRefusal::OwnLimit),
            ("AssocGrpSubmitJobsLimit", SbatchRefusal::SharedLimit),
            ("MaxSubmitJobsPerAccount", SbatchRefusal::SharedLimit),
            ("QOSMaxWallDurationPerJobLimit", SbatchRefusal::Other),
        ] {
            let message = format!("sbatch: error: {limit}\n{policy}");
            assert_eq!(SbatchRefusal::of(&message), refusal, "{limit}");
        }
        for (cause, refusal) in [
            (
                "Socket timed out on send/recv operation",
                SbatchRefusal::Silence,
            ),
            (
                "Unable to contact slurm controller (connect failure)",
                SbatchRefusal::Silence,
            ),
            (
                "Resource temporarily unavailable",
                SbatchRefusal::SharedLimit,
            ),
            ("Invalid partition name specified", SbatchRefusal::Other),
        ] {
            assert_eq!(SbatchRefusal::of(cause), refusal, "{cause}");
        }
    }

    #[test]
    fn only_what_one_job_breaks_alone_is_hopeless() {
        for reason in [
            "Priority",
            "AssocMaxJobsLimit",
            "QOSMaxMemoryPerUser",
            "QOSGrpCPURunMinutesLimit",
        ] {
            assert_eq!(advice(reason), None, "{reason}");
        }
        for (reason, is_hopeless, change) in [
            ("AssocMaxWallDurationPerJobLimit", true, "--time"),
            ("QOSMaxMemoryPerJob", true, "--mem"),
            ("QOSMinCpuNotSatisfied", true, "--qos"),
            ("AssocGrpCPUMinutesLimit", false, "--account"),
            ("launch failed requeued held", false, "release"),
            ("ReqNodeNotAvail, Reserved for maintenance", false, "--time"),
        ] {
            let advice = advice(reason).unwrap();
            assert!(
                advice.is_hopeless == is_hopeless && advice.text.to_string().contains(change),
                "{reason}"
            );
        }
    }
}
