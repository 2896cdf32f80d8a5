//! `run`: every step on a thread of its own, which waits for the step's inputs.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::time::Instant;

use super::session::Session;
use crate::event::Voice;
use crate::store::{Cache, Guard, Item, Record};
use crate::work::{Pool, Runner, interrupted, lock};
use crate::{Error, ErrorKind, Options, Pipeline, Result, slurm};

/// What a successful run did.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// The stages that were brought up to date, each after its inputs.
    pub stages: Vec<StageOutcome>,
    /// The spin updates of this run alone.
    pub spin_updates: u64,
    /// The lines that the stages want printed last.
    pub closing: Vec<String>,
}

/// What became of one stage.
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct StageOutcome {
    /// The stage's name.
    pub name: String,
    /// Whether it ran.
    pub status: Status,
}

/// Whether a stage ran.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Status {
    /// Its code ran, though all its units may have been cached.
    Ran,
    /// Its result came from the cache.
    Cached,
}

struct Run<'a> {
    session: Session<'a>,
    /// The cores that are free for stages that compute on their own thread.
    cores: (Mutex<usize>, Condvar),
    /// The step that publishes each file.
    owners: Mutex<BTreeMap<String, usize>>,
    statuses: Mutex<BTreeMap<usize, Result<Status>>>,
}

impl Pipeline {
    /// Runs what is out of date, and publishes every table and figure.
    ///
    /// A stage that fails is reported to the listener at once, and all that does not depend on it
    /// still runs. The error then names the stages that failed.
    pub fn run(&self, options: &Options) -> Result<Outcome> {
        let selected = self.select(&options.only)?;
        let is_too_large = |&index: &usize| self.steps[index].check_memory(options).is_err();
        if selected.iter().any(is_too_large) {
            // The plan refuses such a step, unless a larger machine has done its work already.
            self.plan(options)?;
        }
        let slurm = options
            .slurm
            .as_ref()
            .map(slurm::Slurm::connect)
            .transpose()?;
        let cache = Cache::new(&options.folder, Voice(Arc::clone(&options.listener)), true);
        let _guard = Guard::for_run(&cache, &self.name)?;
        let session = Session::open(self, options, cache)?;
        if session.publisher.has_foreign_units() {
            // They are about to be replaced, perhaps by fewer.
            session.units.known()?;
        }
        session.units.verify()?;
        let before = options.meter.read().spin_updates;
        let pool = match slurm {
            Some(cluster) => slurm::serve(cluster, &session.board, &session.cache, &self.name)?,
            None => Pool::start(
                &session.board,
                options.threads,
                &Runner::new(Some(session.cache.clone()), !options.fresh),
            )?,
        };
        let cores = (Mutex::new(options.threads.max(1)), Condvar::new());
        let run = Run {
            session,
            cores,
            owners: Mutex::default(),
            statuses: Mutex::default(),
        };
        std::thread::scope(|scope| {
            for &index in &selected {
                let run = &run;
                if std::thread::Builder::new()
                    .spawn_scoped(scope, move || run.step(index))
                    .is_err()
                {
                    // Its inputs were started before it, so it can as well run here.
                    run.step(index);
                }
            }
        });
        drop(pool);
        run.finish(&selected, options.meter.read().spin_updates - before)
    }
}

impl Run<'_> {
    fn step(&self, index: usize) {
        let session = &self.session;
        let step = &session.pipeline.steps[index];
        let mut result = None;
        if step
            .inputs
            .iter()
            .all(|&input| session.results[input].wait().is_some())
        {
            let done = crate::error::contain(|| self.bring_up_to_date(index));
            // After Ctrl-C a stage may fail only because its child process had the signal too.
            let done = done.map_err(|error| {
                if interrupted() {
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
                session.cache.voice.fail(format!("{}: {error}", step.name));
            }
            result = done.as_ref().ok().map(|(_, record)| record.clone());
            lock(&self.statuses).insert(index, done.map(|(status, _)| status));
        }
        session.results[index].get_or_init(|| result);
    }

    fn bring_up_to_date(&self, index: usize) -> Result<(Status, Record)> {
        let session = &self.session;
        let step = &session.pipeline.steps[index];
        let recipe = session.recipe(index)?;
        let key = session.key(index, &recipe);
        let (status, record) = match session.cached(index, key)? {
            Some(record) => (Status::Cached, record),
            None => {
                session.publisher.post_notice()?;
                let record = self.compute(index)?;
                if session.recipe(index)? != recipe {
                    return Err(Error::failed("a file that it reads changed while it ran"));
                }
                session.cache.keep_record(key, &record)?;
                (Status::Ran, record)
            }
        };
        for warning in &record.warnings {
            session
                .cache
                .voice
                .warn(format!("{}: {warning}", step.name));
        }
        let items = session.items(index, &recipe, &record);
        self.claim(index, &items)?;
        session
            .publisher
            .publish(&step.name, (key, recipe, record.clone()), &items, |key| {
                session.object(key)
            })?;
        Ok((status, record))
    }

    fn compute(&self, index: usize) -> Result<Record> {
        let step = &self.session.pipeline.steps[index];
        let needs_core = usize::from(!step.stage.uses_units());
        let (free, freed) = &self.cores;
        *freed
            .wait_while(lock(free), |free| *free < needs_core)
            .unwrap_or_else(PoisonError::into_inner) -= needs_core;
        let start = Instant::now();
        let record = if interrupted() {
            Err(Error::interrupted())
        } else {
            self.session.compute(index).0
        };
        *lock(free) += needs_core;
        freed.notify_all();
        let seconds = start.elapsed().as_secs_f64();
        record.inspect(|_| {
            self.session
                .cache
                .voice
                .note(format!("ran {} ({seconds:.1} s)", step.name))
        })
    }

    fn claim(&self, index: usize, items: &[Item]) -> Result<()> {
        let mut owners = lock(&self.owners);
        for item in items {
            if let Some(other) = owners.insert(item.path.clone(), index) {
                let other = &self.session.pipeline.steps[other].name;
                return Err(Error::bad_input(format!(
                    "`{other}` also writes {}",
                    item.path
                )));
            }
        }
        Ok(())
    }

    fn finish(self, selected: &BTreeSet<usize>, spin_updates: u64) -> Result<Outcome> {
        let Session {
            pipeline,
            publisher,
            ..
        } = &self.session;
        let statuses = std::mem::take(&mut *lock(&self.statuses));
        self.check(selected, &statuses)?;
        publisher.retire_all_but(
            &pipeline
                .steps
                .iter()
                .map(|step| step.name.as_str())
                .collect(),
        )?;
        let figures = publisher.folder("figures").display().to_string();
        let mut outcome = Outcome {
            stages: Vec::new(),
            spin_updates,
            closing: Vec::new(),
        };
        for (index, status) in statuses {
            outcome.stages.push(StageOutcome {
                name: pipeline.steps[index].name.clone(),
                status: status?,
            });
            let lines = self.session.result(index)?.closing.iter();
            outcome
                .closing
                .extend(lines.map(|line| line.replace("{figures}", &figures)));
        }
        let behind = self.left_behind(selected)?;
        if behind.is_empty() {
            publisher.remove_notice();
        } else {
            publisher.post_notice()?;
            self.session.cache.voice.warn(format!(
                "the published files of {} are out of date",
                behind.join(", ")
            ));
        }
        Ok(outcome)
    }

    /// Fails if any step did, after withdrawing the files that could not be brought up to date.
    fn check(
        &self,
        selected: &BTreeSet<usize>,
        statuses: &BTreeMap<usize, Result<Status>>,
    ) -> Result<()> {
        let Session {
            pipeline,
            publisher,
            ..
        } = &self.session;
        let errors: Vec<_> = statuses
            .iter()
            .filter_map(|(&index, status)| Some((index, status.as_ref().err()?)))
            .collect();
        if errors.is_empty() {
            return Ok(());
        }
        // On a full disk even this may fail, and the first error is the one to report.
        let _ = publisher.post_notice();
        if errors
            .iter()
            .any(|(_, error)| error.kind() == ErrorKind::Interrupted)
        {
            return Err(Error::new(
                ErrorKind::Interrupted,
                "interrupted; run again to go on from here",
            ));
        }
        let undone = selected
            .iter()
            .filter(|&&index| self.session.result(index).is_err());
        undone.for_each(|&index| publisher.withdraw(&pipeline.steps[index].name));
        let names: Vec<_> = errors
            .iter()
            .map(|(index, _)| pipeline.steps[*index].name.as_str())
            .collect();
        let mut message = format!("failed: {}", names.join(", "));
        if selected.len() > statuses.len() {
            message += &format!(
                "; stages left undone for that: {}",
                selected.len() - statuses.len()
            );
        }
        let all_bad_input = errors
            .iter()
            .all(|(_, error)| error.kind() == ErrorKind::BadInput);
        Err(if all_bad_input {
            Error::bad_input(message)
        } else {
            Error::failed(message)
        })
    }

    /// The stages outside `--only` that have published something, and are not current.
    fn left_behind(&self, selected: &BTreeSet<usize>) -> Result<Vec<&str>> {
        let session = &self.session;
        let mut behind = Vec::new();
        for (index, step) in session
            .pipeline
            .steps
            .iter()
            .enumerate()
            .filter(|(index, _)| !selected.contains(index))
        {
            let recipe = session.recipe(index)?;
            let record = session.cached(index, session.key(index, &recipe))?;
            let is_current = |record: &Record| {
                session
                    .items(index, &recipe, record)
                    .iter()
                    .all(|item| session.publisher.current(item).is_some())
            };
            if session.publisher.last(&step.name).is_some()
                && !record.as_ref().is_some_and(is_current)
            {
                behind.push(step.name.as_str());
            }
            session.results[index].get_or_init(|| record);
        }
        Ok(behind)
    }
}
