//! Running a point: its pilot runs, its runs and its estimates.

use ising_core::GraphModel;

use super::averages::Averages;
use super::estimation::Pooled;
use super::plan::Point;
use crate::methods::pilot;
use crate::run::{Run, Tally};
use crate::runner::{Counted, copies_that_fit};
use crate::{Invalid, Observable, Result, Runner, Sampler};

impl<M: Clone + Into<GraphModel>> Point<M> {
    /// Runs the point.
    pub fn measure(&self, runner: &impl Runner) -> Result<Averages> {
        let (unscheduled, runner) = (self.first_run()?, Counted::new(runner));
        copies_that_fit(self.pooled_bytes(&unscheduled))?;
        let is_scheduled = self.sweeps.is_some() && self.burn_in.is_some();
        let before = (self.sampler == Sampler::Dynamics && !is_scheduled)
            .then(|| pilot::before(&runner, &unscheduled))
            .transpose()?;
        let runs = self.runs(
            &unscheduled,
            before.as_ref().and_then(|found| found.relaxation),
        );
        let results = Run::all(&runner, &runs)?;
        let (first, tally) = (&runs[0], Tally::of_grid(&runs, &results)?);
        let piloted = before.map_or_else(|| pilot::after(&runner, first, &tally), Ok)?;

        let mut averages = Averages::new(first.system.model().clone(), self.sampler);
        averages.diagnostics.extend(piloted.doubt);
        averages
            .diagnostics
            .extend(tally.doubts(piloted.relaxation));
        let pooled = Pooled {
            point: self,
            runs: &runs,
            results: &results,
            tally,
        };
        pooled.estimate(&Observable::of_point(&self.also)?, &mut averages);
        Ok(Averages {
            warnings: averages.diagnostics.warnings(),
            replicas: Some(self.replicas()),
            burn_in: Some(first.clock.burn_in),
            sweeps: Some(first.clock.sweeps),
            spin_updates: runner.spin_updates(),
            first: Some(first.clone()),
            ..averages
        })
    }

    /// The exact averages, by linear algebra, for the 2×2 or 4×4 torus without a field.
    pub fn solve(&self) -> Result<Averages> {
        let reason = "the exact solution is for the periodic square lattice of L = 2 or 4, \
                      without a field and with the same K at every site";
        let torus = self.system()?.torus();
        let torus = torus.ok_or_else(|| Invalid::new("sampler", reason))?;
        let reason = "the exact solution gives only the usual observables";
        Invalid::unless(self.also.is_empty(), "also", reason)?;
        crate::exact::solve(torus, false)
    }
}
