//! `run`: every step on a thread of its own, which waits for the step's inputs.

use std::collections::BTreeMap;
use std::sync::{Condvar, Mutex, PoisonError};
use std::time::Instant;

use super::outcome::{self, Outcome, Status, Statuses};
use super::pass::Pass;
use crate::spec::Step;
use crate::store::{Guard, Item, Record};
use crate::work::{Pool, Runner, lock};
use crate::{Error, ErrorKind, Options, Pipeline, Result, slurm};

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
        let cache = options.cache(true);
        let connect = |slurm| slurm::connect(slurm, &cache.voice, &options.stop);
        let slurm = options.slurm.as_ref().map(connect).transpose()?;
        let _guard = Guard::for_run(&cache, &self.name, &options.stop)?;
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
                &Runner::new(Some(pass.cache.clone()), !options.fresh),
            )?,
        };
        let cores = (Mutex::new(options.threads.max(1)), Condvar::new());
        let run = Run {
            pass,
            cores,
            owners: Mutex::default(),
            statuses: Mutex::default(),
        };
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

struct Run<'a> {
    pass: Pass<'a>,
    /// The cores that are free for stages that compute on their own thread.
    cores: (Mutex<usize>, Condvar),
    /// The step that publishes each file.
    owners: Mutex<BTreeMap<String, usize>>,
    statuses: Mutex<Statuses>,
}

impl Run<'_> {
    fn step(&self, index: usize) {
        let pass = &self.pass;
        let step = &pass.pipeline.steps[index];
        let mut result = None;
        if self.await_inputs(step) {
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
    }

    /// Whether all of a step's inputs came to have a result.
    ///
    /// Meanwhile its work counts as expected, or the time left would jump up when it starts.
    fn await_inputs(&self, step: &Step) -> bool {
        let is_held_up = step.stage.uses_units() && !step.inputs.is_empty();
        let seconds = if is_held_up {
            step.stage.seconds()
        } else {
            0.0
        };
        let Pass {
            options, results, ..
        } = &self.pass;
        options.meter.expect(seconds);
        let is_ready = step
            .inputs
            .iter()
            .all(|&input| results[input].wait().is_some());
        options.meter.expect(-seconds);
        is_ready
    }

    fn bring_up_to_date(&self, index: usize) -> Result<(Status, Record)> {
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
            pass.cache.voice.warn(format!("{}: {warning}", step.name));
        }
        let items = pass.items(index, &recipe, &record);
        self.claim(index, &items)?;
        pass.publisher
            .publish(&step.name, (key, recipe, record.clone()), &items, |key| {
                pass.object(key)
            })?;
        Ok((status, record))
    }

    fn compute(&self, index: usize) -> Result<Record> {
        let step = &self.pass.pipeline.steps[index];
        let needs_core = usize::from(!step.stage.uses_units());
        let (free, freed) = &self.cores;
        *freed
            .wait_while(lock(free), |free| *free < needs_core)
            .unwrap_or_else(PoisonError::into_inner) -= needs_core;
        let start = Instant::now();
        let record = if self.pass.options.stop.is_requested() {
            Err(Error::interrupted())
        } else {
            self.pass.compute(index).0
        };
        *lock(free) += needs_core;
        freed.notify_all();
        let seconds = start.elapsed().as_secs_f64();
        record.inspect(|_| {
            self.pass
                .cache
                .voice
                .note(format!("ran {} ({seconds:.1} s)", step.name))
        })
    }

    fn claim(&self, index: usize, items: &[Item]) -> Result<()> {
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
