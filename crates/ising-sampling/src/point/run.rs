//! Running a point: its pilot runs, its batches and its estimates.

use ising_core::{GraphModel, Model};

use super::averages::{Averages, First};
use super::estimation::{Sums, estimate};
use super::graph::{self, GraphTally};
use super::plan::Point;
use super::torus::TorusTally;
use crate::batch::Schedule;
use crate::relaxation::relaxation_time;
use crate::runner::Counted;
use crate::{Invalid, Observable, Result, Runner, Sampler};

impl<M: Clone + Into<GraphModel>> Point<M> {
    /// Runs the point.
    pub fn measure(&self, runner: &impl Runner) -> Result<Averages> {
        self.validate()?;
        let runner = Counted::new(runner);
        let (averages, schedule) = match self.torus() {
            Some(model) => self.on_torus(model, &runner)?,
            None => self.on_graph(&runner)?,
        };
        Ok(Averages {
            replicas: Some(self.replicas()),
            burn_in: Some(schedule.burn_in),
            sweeps: Some(schedule.measured_sweeps()),
            spin_updates: runner.spin_updates(),
            ..averages
        })
    }

    /// The exact averages, by linear algebra, for the 2×2 or 4×4 torus without a field.
    pub fn solve(&self) -> Result<Averages> {
        let torus = self.torus().ok_or_else(|| {
            Invalid::new("sampler", "the exact solution is for the periodic square lattice of L = 2 or 4, without a field")
        })?;
        if !self.also.is_empty() {
            return Err(Invalid::new(
                "also",
                "the exact solution gives only the usual observables",
            )
            .into());
        }
        crate::exact::averages(torus)
    }

    fn on_torus(&self, model: Model, runner: &impl Runner) -> Result<(Averages, Schedule)> {
        let relaxation = match self.sampler {
            Sampler::Dynamics if !self.is_scheduled() => {
                // If that is only a lower bound, the run itself will show it and say so.
                Some(relaxation_time(runner, &self.batches(model, None)[0])?.sweeps)
            }
            _ => None,
        };
        let batches = self.batches(model, relaxation);
        let sums = runner.run(&batches)?;
        let tally = TorusTally::of(&batches, &sums, self.times)?;
        let averages = self.averages(&tally, tally.doubts(), First::Torus(batches[0].clone()))?;
        Ok((averages, batches[0].schedule))
    }

    fn on_graph(&self, runner: &impl Runner) -> Result<(Averages, Schedule)> {
        let pilots = || graph::relaxation(runner, &self.graph_batches(None)[0]);
        let piloted = (!self.is_scheduled()).then(pilots).transpose()?;
        let batches = self.graph_batches(piloted.as_ref().and_then(|found| found.relaxation));
        let sums = runner.run(&batches)?;
        let tally = GraphTally::of(&batches, &sums)?;
        let piloted = match piloted {
            Some(piloted) => piloted,
            None => graph::check_run(runner, &batches[0], tally.rough_m())?,
        };
        let doubts = piloted
            .warning
            .into_iter()
            .chain(tally.doubts(piloted.relaxation));
        let averages = self.averages(&tally, doubts.collect(), First::Graph(batches[0].clone()))?;
        Ok((averages, batches[0].schedule))
    }

    fn averages(
        &self,
        sums: &impl Sums,
        mut warnings: Vec<String>,
        first: First,
    ) -> Result<Averages> {
        let (model, observables) = (self.general(), Observable::of_point(&self.also)?);
        let estimates = estimate(&observables, &model.graph, sums, &mut warnings);
        Ok(Averages {
            first: Some(first),
            ..Averages::new(model, self.sampler, estimates, warnings)
        })
    }

    fn is_scheduled(&self) -> bool {
        self.sweeps.is_some() && self.burn_in.is_some()
    }
}
