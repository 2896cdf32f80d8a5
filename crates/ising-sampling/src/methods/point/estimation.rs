//! From a point's sums to its observables, with errors and with the reasons to doubt them.

use ising_diagnostics::{Diagnostic, Diagnostics};
use ising_stats::codes::{FEW_EVENTS, NO_ESTIMATE};
use ising_stats::{Estimate, Undefined, autocorrelation_time};

use super::{Averages, Point};
use crate::observables::{Averaged, Recipe};
use crate::run::{MOMENTS, Run, Tally, blocks_of};
use crate::{Mean, Measurement, Observable, Signal};

/// The runs of one point, and their sums.
pub(super) struct Pooled<'a, M> {
    pub point: &'a Point<M>,
    pub runs: &'a [Run],
    pub results: &'a [Vec<f64>],
    pub tally: Tally,
}

/// Each entry's value, and its estimate or the reason why it has no error.
type Estimated = Vec<(f64, Result<Estimate, Undefined>)>;

impl<M> Pooled<'_, M> {
    /// Adds each of the `observables`, and says why one that the graph has is undefined or doubtful.
    pub fn estimate(&self, observables: &[Observable], averages: &mut Averages) {
        let (mut missing, said) = (Vec::new(), &mut averages.diagnostics);
        for &observable in observables {
            let (name, is_time) = (
                observable.name(),
                matches!(observable.recipe, Recipe::Time(_)),
            );
            let exists = observable.exists_on(self.runs[0].system.graph());
            let found =
                (exists && (self.point.times || !is_time)).then(|| self.entries(observable, said));
            let found = found.map(|found| match found.as_deref() {
                Ok([(_, Err(reason))]) if observable.key().is_none() => Err(reason.clone()),
                _ => found,
            });
            let is_asked = !is_time || observable.is_among(&self.point.also);
            let entries = found.and_then(|found| {
                found
                    .map_err(|reason| missing.push((name, reason, is_asked)))
                    .ok()
            });
            let entries = entries.unwrap_or_default();
            if observable.key().is_some() {
                averages.lists.push(self.list(observable, &entries, said));
            } else {
                let estimate = entries.into_iter().find_map(|(_, estimate)| estimate.ok());
                averages.estimates.push((name, estimate));
            }
        }
        for alike in missing.chunk_by(|a, b| (&a.1, a.2) == (&b.1, b.2)) {
            let names = Vec::from_iter(alike.iter().map(|(name, ..)| *name)).join(", ");
            let (_, reason, is_asked) = &alike[0];
            said.push(note_unless(
                *is_asked,
                NO_ESTIMATE.says(format!("no {names}: {reason}")),
            ));
        }
    }

    fn entries(
        &self,
        observable: Observable,
        said: &mut Diagnostics,
    ) -> Result<Estimated, Undefined> {
        let (first, graph) = (&self.runs[0], self.runs[0].system.graph());
        let length = observable.entries(graph);
        let formula: fn(Averaged) -> f64 = match observable.recipe {
            _ if observable.vanishes_in(first) => {
                return Ok(vec![(0.0, Ok(Estimate::exact(0.0))); length]);
            }
            Recipe::Time(signal) => {
                let tau = self.tau(observable, signal, said)?;
                return Ok(vec![(tau.value, Ok(tau))]);
            }
            Recipe::Mean => |mean| mean.own,
            Recipe::Formula(formula) => formula,
        };
        let with_probe = observable.probe().map(|probe| {
            let columns = (0, [1..1 + MOMENTS, first.columns_of(probe)]);
            blocks_of(self.runs, self.results, |_| columns.clone())
        });
        let with_probe = with_probe.transpose()?;
        let blocks = with_probe.as_ref().unwrap_or(&self.tally.blocks);
        let entry = |moments: &[f64], index: usize| {
            let own = with_probe
                .as_ref()
                .map_or(f64::NAN, |_| moments[MOMENTS + index]);
            formula(Averaged { moments, own })
        };
        let (means, estimates) = (blocks.means(), blocks.jackknife_each(length, entry)?);
        Ok((0..length)
            .map(|index| entry(&means, index))
            .zip(estimates)
            .collect())
    }

    fn tau(
        &self,
        observable: Observable,
        signal: Signal,
        said: &mut Diagnostics,
    ) -> Result<Estimate, Undefined> {
        let first = &self.runs[0];
        let signals = first.lags.as_ref().map_or(&[][..], |lags| &lags.signals);
        let place = signals.iter().position(|&measured| measured == signal);
        let reason = "cluster updates do not follow the model's time";
        let place = place.ok_or_else(|| Undefined::Invalid(reason.into()))?;
        let sums = blocks_of(self.runs, self.results, |row| {
            let width = row.saturating_sub(first.width()) / signals.len();
            let start = first.width() + place * width;
            let own = start..start + width;
            (start, [own])
        })?;
        let is_symmetric = first.system.is_symmetric();
        let found = autocorrelation_time(&sums, signal.mean(is_symmetric))?;
        // Without a field, no other average depends on how slowly m changes its sign.
        let matters = signal != Signal::M || !is_symmetric || observable.is_among(&self.point.also);
        let doubts = found.warnings.iter().map(Diagnostic::from);
        said.extend(doubts.map(|doubt| note_unless(matters, doubt.about(observable.name()))));
        Ok(found.tau)
    }

    fn list(
        &self,
        observable: Observable,
        entries: &Estimated,
        said: &mut Diagnostics,
    ) -> Measurement {
        let mean = |(value, estimate): &(f64, Result<Estimate, _>)| match *estimate {
            Ok(estimate) => Mean::from(estimate),
            Err(_) => Mean {
                value: *value,
                error: None,
            },
        };
        let means = Vec::from_iter(entries.iter().map(mean));
        let (without, all) = (
            means.iter().filter(|mean| mean.error.is_none()).count(),
            means.len(),
        );
        if without > 0 {
            let cause = format!(
                "too few events: {without} of its {all} entries have no scatter, and so no error"
            );
            said.push(FEW_EVENTS.says(cause).about(observable.name()));
        }
        Measurement::new(observable, means, self.point.labels.as_ref())
    }
}

fn note_unless(matters: bool, diagnostic: Diagnostic) -> Diagnostic {
    match matters {
        true => diagnostic,
        false => diagnostic.into_note(),
    }
}
