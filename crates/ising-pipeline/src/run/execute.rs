//! `run`: every step on a thread of its own, which waits for the step's inputs.

use std::collections::BTreeMap;
use std::sync::{Condvar, Mutex, PoisonError};
use std::time::Instant;

use super::outcome::{self, RunOutcome, Status, Statuses};
use super::pass::Pass;
use super::stage_order::turns;
use crate::codes::STAGE_WARNING;
use crate::spec::PipelineStep;
use crate::store::{FolderLock, PublishedFile, StageRecord};
use crate::work::{Pool, UnitRunner, check_stop, lock, side_by_side};
use crate::{Error, ErrorKind, Pipeline, Result, RunOptions, slurm};

/// A stage that takes so many seconds is costly.
const COSTLY: f64 = 1.0;

impl Pipeline {
    /// Runs what is out of date, and publishes every table and figure.
    ///
    /// A stage that fails is reported to the listener at once, and all that does not depend on it
    /// still runs. The error then names the stages that failed.
    pub fn run(&self, options: &RunOptions) -> Result<RunOutcome> {
        let selected = self.select(&options.only)?;
        self.foresee(&selected)?;
        let is_too_large = |&index: &usize| self.steps[index].check_memory(options).is_err();
        if selected.iter().any(is_too_large) {
            // The plan refuses such a step, unless a larger machine has done its work already.
            self.plan(options)?;
        }
        let cache = options.cache(true);
        let connect = |slurm| slurm::connect(slurm, &cache.voice, &options.stop);
        let slurm = options.slurm.as_ref().map(connect).transpose()?;
        let _guard = FolderLock::for_run(&cache, &self.name, &options.stop)?;
        let pass = Pass::open(self, options, cache)?;
        // Foreign units are about to be replaced, perhaps by fewer. A cluster's may come in at any
        // moment, and must not do so while the packs are being merged.
        if pass.publisher.has_foreign_units() || slurm.is_some() {
            pass.units.known()?;
        }
        pass.units.verify()?;
        let before = options.meter.read().spin_updates;
        let pool = match slurm {
            Some(cluster) => slurm::serve(cluster, &pass.board, &pass.cache, &self.name)?,
            None => Pool::start(
                &pass.board,
                options.threads,
                &UnitRunner::new(Some(pass.cache.clone()), !options.fresh),
            )?,
        };
        let run = Execution {
            pass,
            turns: turns(self, &selected),
            cores: [(); 2].map(|()| (Mutex::new(options.threads.max(1)), Condvar::new())),
            owners: Mutex::default(),
            statuses: Mutex::default(),
        };
        // Before any starts, or the first to ask would take every core, and seem to be all there is.
        for &index in &selected {
            run.wait(index);
            if self.steps[index].inputs.is_empty() {
                run.begin(index);
            }
        }
        std::thread::scope(|scope| {
            for &index in &selected {
                let run = &run;
                if !run.pass.board.threads.spawn(scope, move || run.step(index)) {
                    // Its inputs were started before it, so it can as well run here.
                    run.step(index);
                }
            }
        });
        drop(pool);
        let statuses = std::mem::take(&mut *lock(&run.statuses));
        let spin_updates = options.meter.read().spin_updates - before;
        outcome::conclude(&run.pass, &selected, statuses, spin_updates)
    }
}

struct Execution<'a> {
    pass: Pass<'a>,
    turns: BTreeMap<usize, usize>,
    /// The cores that are free for stages that compute on their own thread. The cheap and the costly
    /// each have their own count, so that a figure does not wait for a long program.
    cores: [(Mutex<usize>, Condvar); 2],
    /// The step that publishes each file.
    owners: Mutex<BTreeMap<String, usize>>,
    statuses: Mutex<Statuses>,
}

impl Execution<'_> {
    fn step(&self, index: usize) {
        let pass = &self.pass;
        let step = &pass.pipeline.steps[index];
        let mut result = None;
        let has_result = |&input: &usize| pass.results[input].wait().is_some();
        let is_ready = step.inputs.iter().all(has_result);
        pass.board.backlog.leave(self.turns[&index]);
        if is_ready {
            self.begin(index);
            let done = ising_tables::internal::contain(|| self.bring_up_to_date(index));
            // After Ctrl-C a stage may fail only because its child process had the signal too.
            let done = done.map_err(|error| {
                if pass.options.stop.is_requested() {
                    Error::interrupted()
                } else {
                    error
                }
            });
            if let Some(error) = done
                .as_ref()
                .err()
                .filter(|error| error.kind() != ErrorKind::Interrupted)
            {
                pass.cache.voice.fail(format!("{}: {error}", step.name));
            }
            result = done.as_ref().ok().map(|(_, record)| record.clone());
            lock(&self.statuses).insert(index, done.map(|(status, _)| status));
        }
        pass.results[index].get_or_init(|| result);
        pass.board.stage_ends(self.turns[&index]);
    }

    fn wait(&self, index: usize) {
        let pipeline = self.pass.pipeline;
        let step = &pipeline.steps[index];
        // Only units can turn out to be cached when an input has changed.
        let inputs = step.inputs.iter().filter(|_| step.stage.uses_units());
        let upstream = pipeline.with_upstream(inputs.copied().collect());
        let upstream = upstream.iter().map(|input| self.turns[input]).collect();
        (self.pass.board.backlog).enter(self.turns[&index], expected_seconds(step), upstream);
    }

    fn begin(&self, index: usize) {
        if self.pass.pipeline.steps[index].stage.uses_units() {
            self.pass.board.stage_begins(self.turns[&index]);
        }
    }

    fn bring_up_to_date(&self, index: usize) -> Result<(Status, StageRecord)> {
        let pass = &self.pass;
        let step = &pass.pipeline.steps[index];
        let recipe = pass.recipe(index)?;
        let key = pass.key(index, &recipe);
        let (status, record) = match pass.cached(index, key)? {
            Some(record) => (Status::Cached, record),
            None => {
                pass.publisher.post_notice()?;
                let record = self.compute(index)?;
                if pass.recipe(index)? != recipe {
                    return Err(Error::failed("a file that it reads changed while it ran"));
                }
                pass.cache.keep_record(key, &record)?;
                (Status::Ran, record)
            }
        };
        for warning in &record.warnings {
            pass.cache
                .voice
                .warn(STAGE_WARNING, format!("{}: {warning}", step.name));
        }
        let items = pass.items(index, &recipe, &record);
        self.claim(index, &items)?;
        pass.publisher
            .publish(&step.name, (key, recipe, record.clone()), &items, |key| {
                pass.object(key)
            })?;
        Ok((status, record))
    }

    fn compute(&self, index: usize) -> Result<StageRecord> {
        let (pass, options) = (&self.pass, self.pass.options);
        let step = &pass.pipeline.steps[index];
        let needs_core = usize::from(!step.stage.uses_units());
        let seconds = needs_core as f64 * expected_seconds(step);
        options.meter.expect(seconds);
        let (free, freed) =
            &self.cores[usize::from(seconds > 0.0 || step.stage.has_side_effects())];
        *freed
            .wait_while(lock(free), |free| *free < needs_core)
            .unwrap_or_else(PoisonError::into_inner) -= needs_core;
        let start = Instant::now();
        let computed = check_stop(&options.stop).map(|()| pass.compute(index, self.turns[&index]));
        *lock(free) += needs_core;
        freed.notify_all();
        options.meter.advance(seconds, 0);
        let (record, ledger) = computed?;
        let time = if options.slurm.is_some() && step.stage.uses_units() {
            format!(
                "{:.1} s, with its wait for the cluster",
                start.elapsed().as_secs_f64()
            )
        } else {
            let cores = side_by_side(options.threads, step.stage.memory());
            format!("{:.1} s", ledger.clock.own_seconds(start.elapsed(), cores))
        };
        record.inspect(|_| pass.cache.voice.note(format!("ran {} ({time})", step.name)))
    }

    fn claim(&self, index: usize, items: &[PublishedFile]) -> Result<()> {
        let mut owners = lock(&self.owners);
        for item in items {
            if let Some(other) = owners.insert(item.path.clone(), index) {
                let other = &self.pass.pipeline.steps[other].name;
                return Err(Error::bad_input(format!(
                    "`{other}` also writes {}",
                    item.path
                )));
            }
        }
        Ok(())
    }
}

/// The work that a step counts for until it starts, or the time left would jump up then.
fn expected_seconds(step: &PipelineStep) -> f64 {
    let seconds = step.stage.seconds();
    if seconds >= COSTLY { seconds } else { 0.0 }
}
