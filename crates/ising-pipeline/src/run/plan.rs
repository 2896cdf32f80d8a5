//! `plan`: what a run would do, why, and about how long it would take.

use std::collections::BTreeSet;
use std::sync::Arc;

use serde::Serialize;

use super::reasons;
use super::session::Session;
use crate::event::Voice;
use crate::hash::Key;
use crate::store::{Cache, Record};
use crate::{ErrorKind, Options, Pipeline, Result};

/// What a run would do.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Plan {
    /// Each stage after its inputs.
    pub stages: Vec<StagePlan>,
    /// About how many seconds the run would take, on the threads of the options.
    pub seconds: f64,
    /// About how many seconds it would take on one core.
    pub core_seconds: f64,
}

/// What a run would do about one stage.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct StagePlan {
    /// The stage's name.
    pub name: String,
    /// What would be done.
    pub action: Action,
    /// Why; nothing if it is cached.
    pub reasons: Vec<String>,
    /// About how many seconds it would take if it had the threads to itself.
    pub seconds: f64,
}

/// What would be done about a stage.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Action {
    /// Nothing.
    Cached,
    /// Its files would be written again from its cached result.
    Restore,
    /// It would run, and find all its work units cached.
    Replay,
    /// It would run, unless a stage before it turns out to give the same table as last time.
    Run,
}

struct Planner<'a> {
    session: Session<'a>,
    /// The steps that are run in memory: those with units, and those that they need.
    rehearsed: BTreeSet<usize>,
    /// The missing units that have been charged to a step.
    charged: BTreeSet<Key>,
    core_seconds: f64,
}

impl Pipeline {
    /// Says what [`Pipeline::run`] would do. It runs no work unit and writes nothing.
    pub fn plan(&self, options: &Options) -> Result<Plan> {
        let selected = self.select(&options.only)?;
        let cache = Cache::new(&options.folder, Voice(Arc::clone(&options.listener)), false);
        let costly = selected
            .iter()
            .copied()
            .filter(|&index| self.steps[index].stage.uses_units());
        let mut planner = Planner {
            session: Session::open(self, options, cache)?,
            rehearsed: self.with_upstream(costly.collect()),
            charged: BTreeSet::new(),
            core_seconds: 0.0,
        };
        let stages = selected
            .iter()
            .map(|&index| planner.step(index))
            .collect::<Result<Vec<_>>>()?;
        let longest = stages.iter().map(|stage| stage.seconds).fold(0.0, f64::max);
        let core_seconds = planner.core_seconds;
        Ok(Plan {
            stages,
            seconds: longest.max(core_seconds / options.threads.max(1) as f64),
            core_seconds,
        })
    }
}

impl Planner<'_> {
    fn step(&mut self, index: usize) -> Result<StagePlan> {
        let session = &self.session;
        let step = &session.pipeline.steps[index];
        let mut plan = StagePlan {
            name: step.name.clone(),
            action: Action::Run,
            reasons: Vec::new(),
            seconds: 0.0,
        };
        let recipe = session.recipe(index)?;
        let is_ready = step
            .inputs
            .iter()
            .all(|&input| session.result(input).is_ok());
        if is_ready && let Some(record) = session.cached(index, session.key(index, &recipe))? {
            let items = session.items(index, &recipe, &record);
            let behind = items
                .iter()
                .filter(|item| session.publisher.current(item).is_none());
            plan.reasons = behind
                .map(|item| format!("{} is missing or differs", item.path))
                .collect();
            plan.action = if plan.reasons.is_empty() {
                Action::Cached
            } else {
                Action::Restore
            };
            session.results[index].get_or_init(|| Some(record));
            return Ok(plan);
        }
        plan.reasons = reasons::explain(session, index, &recipe);
        let threads = if step.stage.uses_units() {
            session.options.threads.max(1)
        } else {
            1
        };
        let (mut core_seconds, mut longest, mut record) = (step.stage.seconds(), 0.0, None);
        if is_ready && self.rehearsed.contains(&index) && !step.stage.has_side_effects() {
            (core_seconds, longest, record) = self.rehearse(index)?;
        }
        if record.as_ref().is_some_and(|record| record.units.is_some()) {
            plan.action = Action::Replay;
        } else {
            step.check_memory(self.session.options)?;
        }
        self.session.results[index].get_or_init(|| record);
        self.core_seconds += core_seconds;
        plan.seconds = f64::max(core_seconds / threads as f64, longest);
        Ok(plan)
    }

    /// Runs a step as far as cached units take it. Gives the seconds of the work that is left,
    /// those of its longest unit, and the result if nothing is left.
    fn rehearse(&mut self, index: usize) -> Result<(f64, f64, Option<Record>)> {
        let step = &self.session.pipeline.steps[index];
        let start = std::time::Instant::now();
        let (record, ledger) = self.session.compute(index);
        let replay = start.elapsed().as_secs_f64();
        match record {
            Ok(record) => Ok((replay, 0.0, Some(record))),
            Err(error) if error.kind() != ErrorKind::Interrupted => Err(error.within(&step.name)),
            Err(_) => {
                let new = ledger
                    .missing
                    .iter()
                    .filter(|(key, _)| self.charged.insert(**key));
                let new: Vec<f64> = new.map(|(_, seconds)| *seconds).collect();
                // Points that start on another step's units are likely to go on sharing them.
                let own = new.len() as f64 / ledger.missing.len().max(1) as f64;
                let mut seconds = new.iter().sum::<f64>() + own * ledger.beyond;
                if !ledger.announced && ledger.used.is_empty() {
                    seconds = seconds.max(own * step.stage.seconds());
                }
                Ok((seconds, new.into_iter().fold(0.0, f64::max), None))
            }
        }
    }
}
