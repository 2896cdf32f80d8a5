//! `plan`: what a run would do, why, and about how long it would take.

use std::collections::{BTreeMap, BTreeSet};

use serde::Serialize;

use super::pass::Pass;
use super::reasons;
use crate::hash::Key;
use crate::store::{KeyRecipe, StageRecord};
use crate::work::{Ledger, side_by_side};
use crate::{ErrorKind, Pipeline, Result, RunOptions};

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
    pass: Pass<'a>,
    /// The steps that are run in memory: those with units, and those that they need.
    rehearsed: BTreeSet<usize>,
    /// The missing units that have been charged to a step.
    charged: BTreeSet<Key>,
    /// The seconds, as bits, that points of those steps expected after their missing units.
    charged_beyond: BTreeSet<u64>,
    /// For a step most of whose points are cached, the share that are not.
    new_shares: BTreeMap<usize, f64>,
    core_seconds: f64,
}

impl Pipeline {
    /// Says what [`Pipeline::run`] would do. It runs no work unit and writes nothing.
    pub fn plan(&self, options: &RunOptions) -> Result<Plan> {
        let selected = self.select(&options.only)?;
        self.foresee(&selected)?;
        let costly = selected
            .iter()
            .copied()
            .filter(|&index| self.steps[index].stage.uses_units());
        let mut planner = Planner {
            pass: Pass::open(self, options, options.cache(false))?,
            rehearsed: self.with_upstream(costly.collect()),
            charged: BTreeSet::new(),
            charged_beyond: BTreeSet::new(),
            new_shares: BTreeMap::new(),
            core_seconds: 0.0,
        };
        let stages = selected
            .iter()
            .map(|&index| planner.step(index))
            .collect::<Result<Vec<_>>>()?;
        // However many threads there are, a stage starts only when its inputs have ended.
        let mut ends = vec![0.0; self.steps.len()];
        for (&index, stage) in selected.iter().zip(&stages) {
            let inputs = self.steps[index].inputs.iter();
            ends[index] = inputs.map(|&input| ends[input]).fold(0.0, f64::max) + stage.seconds;
        }
        let longest = ends.into_iter().fold(0.0, f64::max);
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
        let pass = &self.pass;
        let step = &pass.pipeline.steps[index];
        let mut plan = StagePlan {
            name: step.name.clone(),
            action: Action::Run,
            reasons: Vec::new(),
            seconds: 0.0,
        };
        let recipe = pass.recipe(index)?;
        let is_ready = pass.is_ready(index);
        if is_ready && let Some(record) = pass.cached(index, pass.key(index, &recipe))? {
            let items = pass.items(index, &recipe, &record);
            let behind = items
                .iter()
                .filter(|item| pass.publisher.current(item).is_none());
            plan.reasons = behind
                .map(|item| format!("{} is missing or differs", item.path))
                .collect();
            plan.action = if plan.reasons.is_empty() {
                Action::Cached
            } else {
                Action::Restore
            };
            pass.results[index].get_or_init(|| Some(record));
            return Ok(plan);
        }
        plan.reasons = reasons::explain(pass, index, &recipe);
        let threads = if step.stage.uses_units() {
            side_by_side(pass.options.threads, step.stage.memory())
        } else {
            1
        };
        let (mut core_seconds, mut longest, mut record) = (step.stage.seconds(), 0.0, None);
        if is_ready && self.rehearsed.contains(&index) && !step.stage.has_side_effects() {
            (core_seconds, longest, record) = self.rehearse(index)?;
        } else if let Some(share) = self.inherited_share(index, &recipe) {
            self.new_shares.insert(index, share);
            core_seconds *= share;
        }
        if record.as_ref().is_some_and(|record| record.units.is_some()) {
            plan.action = Action::Replay;
        } else {
            step.check_memory(self.pass.options)?;
        }
        self.pass.results[index].get_or_init(|| record);
        self.core_seconds += core_seconds;
        plan.seconds = f64::max(core_seconds / threads as f64, longest);
        Ok(plan)
    }

    /// The share of its units that a step is likely to miss, where its inputs change in a few points
    /// and its own parameters in none. One new K on a line needs new times at that K alone.
    fn inherited_share(&self, index: usize, recipe: &KeyRecipe) -> Option<f64> {
        let pipeline = self.pass.pipeline;
        let step = &pipeline.steps[index];
        let last = self.pass.publisher.last(&step.name);
        let is_edited = last.is_some_and(|last| last.recipe.parameters != recipe.parameters);
        if is_edited || !step.stage.uses_units() {
            return None;
        }
        let upstream = pipeline.with_upstream(step.inputs.iter().copied().collect());
        let is_open = |&input: &usize| {
            pipeline.steps[input].stage.uses_units() && self.pass.result(input).is_err()
        };
        let shares = (upstream.into_iter().filter(is_open))
            .map(|input| self.new_shares.get(&input).copied());
        Option::<Vec<_>>::from_iter(shares)?
            .into_iter()
            .reduce(f64::max)
    }

    /// Runs a step as far as cached units take it. Gives the seconds of the work that is left,
    /// those of its longest unit, and the result if nothing is left.
    fn rehearse(&mut self, index: usize) -> Result<(f64, f64, Option<StageRecord>)> {
        let step = &self.pass.pipeline.steps[index];
        let start = std::time::Instant::now();
        let (record, ledger) = self.pass.compute(index, 0);
        let replay = start.elapsed().as_secs_f64();
        match record {
            Ok(record) => Ok((replay, 0.0, Some(record))),
            Err(error) if error.kind() != ErrorKind::Interrupted => Err(error.within(&step.name)),
            Err(_) => {
                (self.new_shares).extend(ledger.new_share().map(|share| (index, share)));
                let (seconds, longest) = self.charge(&ledger, step.stage.seconds());
                Ok((seconds, longest, None))
            }
        }
    }

    /// The seconds that a step adds to those before it, and the seconds of its longest new unit.
    fn charge(&mut self, ledger: &Ledger, with_nothing_cached: f64) -> (f64, f64) {
        let missing = ledger.missing.iter();
        let new = missing.filter(|(key, _)| self.charged.insert(**key));
        let new: Vec<f64> = new.map(|(_, seconds)| *seconds).collect();
        let own = new.len() as f64 / ledger.missing.len().max(1) as f64;
        let mut seconds: f64 = new.iter().sum();
        for beyond in &ledger.beyond {
            // Shared pilots alone say nothing of what follows. A point that also expects just what
            // an earlier one did is on the same tori, and may share any part of the rest.
            let is_twin = own < 1.0 && self.charged_beyond.contains(&beyond.to_bits());
            seconds += if is_twin { beyond / 2.0 } else { *beyond };
        }
        self.charged_beyond
            .extend(ledger.beyond.iter().map(|beyond| beyond.to_bits()));
        if ledger.points == 0 && ledger.used.is_empty() {
            seconds = seconds.max(own * with_nothing_cached);
        }
        (seconds, new.into_iter().fold(0.0, f64::max))
    }
}
