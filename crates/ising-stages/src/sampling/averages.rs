//! Every observable at one point, with errors and with the reasons to doubt them.

use ising_core::{Means, Model, Moment};
use ising_pipeline::Result;
use ising_stats::{Blocks, Estimate, Undefined, autocorrelation_time};

use super::chain::Chain;
use super::point::ENOUGH_REPLICAS;
use super::recorder::{MOMENT_COLUMNS, Record};
use super::{Batch, Cumulant, Point, Sampler, Signal, Tally};
use crate::tables::Moments;

/// What a [`Point`] measured.
#[derive(Clone, Debug)]
pub struct Averages {
    /// The observables. One that is `None` has a warning, unless it is a τ that was not asked for.
    pub moments: Moments,
    /// The reasons to doubt them.
    pub warnings: Vec<String>,
    /// The replicas that were run.
    pub replicas: usize,
    first: Batch,
}

/// The first replica at one measurement.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Frame {
    /// Sweeps since the end of the burn-in.
    pub sweep: u64,
    /// The magnetization per spin.
    pub m: f64,
    /// The staggered magnetization per spin.
    pub staggered_m: f64,
    /// The mean product of two neighbours.
    pub bond: f64,
}

impl Averages {
    pub(super) fn new(point: &Point, batches: &[Batch], results: &[Vec<f64>]) -> Result<Self> {
        let tally = Tally::of_grid(batches, results)?;
        let mut warnings = doubts(point, &tally, &batches[0]);
        let mut time = |signal| match batches[0].record {
            Record::MomentsAndTimes { .. } => {
                let found = lag_sums(batches, results, signal)
                    .and_then(|sums| autocorrelation_time(&sums, signal.mean()));
                Some(found.map(|found| {
                    warnings.extend(
                        found
                            .warnings
                            .iter()
                            .map(|warning| format!("tau_{signal}: {warning}")),
                    );
                    found.tau
                }))
            }
            _ if point.times => Some(Err(Undefined::Invalid(
                "cluster updates do not follow the model's time".into(),
            ))),
            _ => None,
        };
        let bond = match point.sampler {
            // The sampler sums over the relative sign of the sublattices, which is free at K = 0.
            Sampler::Cluster if point.model.couplings.k() == 0.0 => Ok(Estimate::exact(0.0)),
            _ => tally.mean(Moment::Bond),
        };
        let found = [
            ("abs_m", Some(tally.mean(Moment::AbsM))),
            ("m2", Some(tally.mean(Moment::M2))),
            ("m4", Some(tally.mean(Moment::M4))),
            ("binder", Some(tally.binder(Cumulant::Full))),
            (
                "sublattice_binder",
                Some(tally.binder(Cumulant::Sublattice)),
            ),
            ("staggered_m2", Some(tally.mean(Moment::StaggeredM2))),
            ("bond", Some(bond)),
            ("tau_m", time(Signal::M)),
            ("tau_abs_m", time(Signal::AbsM)),
        ];
        let undefined: Vec<_> = found
            .iter()
            .filter_map(|(name, found)| Some((*name, found.clone()?.err()?)))
            .collect();
        for same_reason in undefined.chunk_by(|a, b| a.1 == b.1) {
            let names: Vec<_> = same_reason.iter().map(|(name, _)| *name).collect();
            warnings.push(format!("no {}: {}", names.join(", "), same_reason[0].1));
        }
        Ok(Self {
            moments: row(
                point,
                found.map(|(_, found)| found.and_then(Result::ok)),
                &warnings,
            ),
            warnings,
            replicas: point.replicas(),
            first: batches[0].clone(),
        })
    }

    /// The sweeps of each replica before the first measurement.
    pub fn burn_in(&self) -> u64 {
        self.first.schedule.burn_in
    }

    /// The measured sweeps of each replica.
    pub fn sweeps(&self) -> u64 {
        self.first.schedule.measured_sweeps()
    }

    /// Runs the first replica again, shows `watch` each measurement, and gives its last spins,
    /// ±1 and row by row.
    pub fn replay(&self, mut watch: impl FnMut(Frame) -> Result<()>) -> Result<Vec<i8>> {
        let mut sweep = 0;
        let chain = self.first.replay(|chain| {
            sweep += self.first.schedule.stride;
            let (m, staggered_m, bond) = match chain {
                Chain::Sliced(sampler) => {
                    let magnetizations = sampler.magnetizations();
                    (
                        magnetizations.full()[0],
                        magnetizations.staggered()[0],
                        sampler.bonds()[0],
                    )
                }
                Chain::Cluster(sampler) => {
                    let means = Means::of(self.first.model.size, &sampler.spins())?;
                    (means.m, means.staggered_m, means.bond)
                }
            };
            watch(Frame {
                sweep,
                m,
                staggered_m,
                bond,
            })
        })?;
        Ok(chain.spins())
    }
}

/// Why the moments and their errors may be wrong.
fn doubts(point: &Point, tally: &Tally, batch: &Batch) -> Vec<String> {
    let warnings = tally.drift().into_iter().chain(tally.few_events());
    let mut doubts = Vec::from_iter(warnings.map(|warning| warning.to_string()));
    let Ok(time) = tally.relaxation_time() else {
        return doubts;
    };
    doubts.extend(tally.short_burn_in(batch.schedule.burn_in));
    let sweeps = batch.schedule.measured_sweeps();
    let (independent, needed) = if point.replicas() < ENOUGH_REPLICAS {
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
            let (m, abs_m) = row[MOMENT_COLUMNS..].split_at((row.len() - MOMENT_COLUMNS) / 2);
            let row = if signal == Signal::M { m } else { abs_m };
            blocks.push_cell(groups + group, time, row[0], row)?;
        }
        groups += batch.groups();
    }
    Ok(blocks)
}

fn row(point: &Point, estimates: [Option<Estimate>; 9], warnings: &[String]) -> Moments {
    let Model {
        dynamics,
        size,
        couplings,
    } = point.model;
    let (j, k) = (couplings.j(), couplings.k());
    let [
        abs_m,
        m2,
        m4,
        binder,
        sublattice_binder,
        staggered_m2,
        bond,
        tau_m,
        tau_abs_m,
    ] = estimates.map(|estimate| estimate.map(|e| (e.value, e.error)).unzip());
    Moments {
        dynamics,
        size: size.side() as i64,
        j,
        k,
        sampler: point.sampler.to_string(),
        abs_m: abs_m.0,
        abs_m_error: abs_m.1,
        m2: m2.0,
        m2_error: m2.1,
        m4: m4.0,
        m4_error: m4.1,
        binder: binder.0,
        binder_error: binder.1,
        sublattice_binder: sublattice_binder.0,
        sublattice_binder_error: sublattice_binder.1,
        staggered_m2: staggered_m2.0,
        staggered_m2_error: staggered_m2.1,
        bond: bond.0,
        bond_error: bond.1,
        tau_m: tau_m.0,
        tau_m_error: tau_m.1,
        tau_abs_m: tau_abs_m.0,
        tau_abs_m_error: tau_abs_m.1,
        warning: (!warnings.is_empty()).then(|| warnings.join("; ")),
    }
}
