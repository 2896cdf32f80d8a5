//! From a point's batches to its observables, with errors and with the reasons to doubt them.

use ising_stats::{Blocks, Estimate, Undefined, autocorrelation_time};

use crate::batch::{Batch, Record};
use crate::observables::Recipe;
use crate::sampler::Algorithm;
use crate::tally::Tally;
use crate::{Observable, Result, Signal};

/// From this many replicas on, errors rest on their scatter, and not on that of time blocks.
pub(super) const ENOUGH_REPLICAS: usize = 8;

type Named = (&'static str, Option<Estimate>);

/// Each of the `observables`, and the warnings. `times` says whether τ was asked for.
pub(super) fn estimate(
    observables: &[Observable],
    times: bool,
    batches: &[Batch],
    results: &[Vec<f64>],
) -> Result<(Vec<Named>, Vec<String>)> {
    let (tally, first) = (Tally::of_grid(batches, results)?, &batches[0]);
    let replicas = batches.iter().map(|batch| batch.replicas).sum();
    let mut warnings = doubts(replicas, &tally, first);
    // The cluster sampler sums over the relative sign of the sublattices, which is free at K = 0.
    let has_no_bond = first.algorithm == Algorithm::Cluster && first.model.couplings.k() == 0.0;
    let mut find = |observable: &Observable| match (observable.recipe, first.record) {
        _ if has_no_bond && observable.name() == "bond" => Some(Ok(Estimate::exact(0.0))),
        (Recipe::Means { formula, .. }, _) => {
            Some(tally.estimate(formula, first.own_column(observable.name())))
        }
        (Recipe::Time(signal), Record::MomentsAndTimes { .. }) => {
            let found = lag_sums(batches, results, signal)
                .and_then(|sums| autocorrelation_time(&sums, signal.mean()));
            Some(found.map(|found| {
                let named = |warning| format!("{}: {warning}", observable.name());
                warnings.extend(found.warnings.iter().map(named));
                found.tau
            }))
        }
        (Recipe::Time(_), _) => times.then(|| {
            Err(Undefined::Invalid(
                "cluster updates do not follow the model's time".into(),
            ))
        }),
    };
    let found = Vec::from_iter(observables.iter().map(|o| (o.name(), find(o))));
    let undefined: Vec<_> = found
        .iter()
        .filter_map(|(name, found)| Some((*name, found.clone()?.err()?)))
        .collect();
    for same_reason in undefined.chunk_by(|a, b| a.1 == b.1) {
        let names: Vec<_> = same_reason.iter().map(|(name, _)| *name).collect();
        warnings.push(format!("no {}: {}", names.join(", "), same_reason[0].1));
    }
    let defined = |(name, found): (_, Option<Result<_, _>>)| (name, found.and_then(Result::ok));
    Ok((found.into_iter().map(defined).collect(), warnings))
}

/// Why the moments and their errors may be wrong.
fn doubts(replicas: usize, tally: &Tally, batch: &Batch) -> Vec<String> {
    let warnings = tally.drift().into_iter().chain(tally.few_events());
    let mut doubts = Vec::from_iter(warnings.map(|warning| warning.to_string()));
    let Ok(time) = tally.relaxation_time() else {
        return doubts;
    };
    doubts.extend(tally.short_burn_in(batch.schedule.burn_in));
    let sweeps = batch.schedule.measured_sweeps();
    let (independent, needed) = if replicas < ENOUGH_REPLICAS {
        (sweeps / batch.time_blocks, 10.0)
    } else {
        (sweeps, 4.0)
    };
    if (independent as f64) < needed * time {
        doubts.push(format!(
            "too short for its τ: {sweeps} sweeps, with a relaxation time of at least {time:.1}; \
             run more sweeps"
        ));
    }
    doubts
}

/// The grid of one correlator's sums, which follow the moments in each row.
fn lag_sums(batches: &[Batch], results: &[Vec<f64>], signal: Signal) -> Result<Blocks, Undefined> {
    let (mut blocks, mut groups) = (Blocks::new(), 0);
    for (batch, sums) in batches.iter().zip(results) {
        for (group, time, row) in batch.rows(sums) {
            let lags = &row[batch.static_columns()..];
            let (m, abs_m) = lags.split_at(lags.len() / 2);
            let row = if signal == Signal::M { m } else { abs_m };
            blocks.push_cell(groups + group, time, row[0], row)?;
        }
        groups += batch.groups();
    }
    Ok(blocks)
}
