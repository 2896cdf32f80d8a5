//! Telling the user why jobs wait, and finding those that will wait for ever.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use ising_diagnostics::{Text, text};

use super::array::JobArray;
use super::client::Queued;
use super::replies::advice;
use crate::codes::JOB_WAITING;
use crate::event::Voice;

/// A wait that is shorter than this is not worth a word.
const BRIEF: Duration = Duration::from_secs(7);
/// How long it is until the same reason is given again.
const REMINDER: Duration = Duration::from_secs(1800);
/// What `squeue` says until the scheduler has looked at a job.
const NO_REASON: &str = "None";

/// The arrays that have tasks pending.
#[derive(Default)]
pub(super) struct Waits {
    /// By the job's name.
    waits: BTreeMap<String, Wait>,
    /// When each reason was last given.
    told: BTreeMap<String, Instant>,
}

struct Wait {
    since: Instant,
    reason: String,
    /// Whether the look before the last found the same reason. A job's first is often not its own.
    has_lasted: bool,
    has_choice: bool,
}

impl Waits {
    /// Takes in one look at the queue.
    pub fn observe(&mut self, queue: &BTreeMap<String, Queued>) {
        let wait = |(name, queued): (&String, &Queued)| {
            let (reason, last) = (queued.reason.clone()?, self.waits.get(name));
            let wait = Wait {
                since: last.map_or_else(Instant::now, |last| last.since),
                has_lasted: last.is_some_and(|last| last.reason == reason),
                has_choice: queued.has_choice,
                reason,
            };
            Some((name.clone(), wait))
        };
        self.waits = queue.iter().filter_map(wait).collect();
    }

    /// Whether some job waits for a reason that is still to be learnt.
    pub fn is_unexplained(&self) -> bool {
        let is_known = |wait: &Wait| wait.has_lasted && wait.reason != NO_REASON;
        !self.waits.values().all(is_known)
    }

    /// If an array can never start, the reason and what to change.
    pub fn hopeless(&self, array: &JobArray) -> Option<(&str, Text)> {
        let wait = self.waits.get(&array.job_name())?;
        let advice = advice(&wait.reason)?;
        (advice.is_hopeless && wait.has_lasted && !wait.has_choice)
            .then_some((&wait.reason, advice.text))
    }

    /// Says why an array waits, unless that is no news.
    pub fn tell(&mut self, array: &JobArray, voice: &Voice) {
        let Some(wait) = self.waits.get(&array.job_name()) else {
            return;
        };
        let (reason, advice) = (&wait.reason, advice(&wait.reason));
        let is_worth_it = wait.since.elapsed() >= BRIEF || advice.is_some() && wait.has_lasted;
        if !is_worth_it
            || self
                .told
                .get(reason)
                .is_some_and(|at| at.elapsed() < REMINDER)
        {
            return;
        }
        self.told.insert(reason.clone(), Instant::now());
        let waits = format!("job {array} is waiting");
        match advice {
            Some(advice) => voice.warn(
                JOB_WAITING,
                text![format!("{waits} ({reason}): "), advice.text],
            ),
            None if reason == NO_REASON => {
                voice.note(format!("{waits}; Slurm gives no reason yet"))
            }
            None => voice.note(format!("{waits} for its turn ({reason})")),
        }
    }
}
