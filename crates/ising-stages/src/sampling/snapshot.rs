//! The stage that draws one equilibrium state.

use ising_core::{Dynamics, Model, Rates, Size};
use ising_pipeline::{Context, Error, Gives, Invalid, Result, Source, Stage, Table, Unit};
use serde::{Deserialize, Serialize};

use super::recorder::Record;
use super::{Algorithm, Batch, Sampler, Schedule, ladder, relaxation_time};
use crate::tables::SnapshotSpin;

/// The table has a row for every spin.
const MAX_SIDE: usize = 1024;

/// The burn-in, in relaxation times. A cluster chain's is a few sweeps everywhere.
const BURN_IN: f64 = 32.0;
const CLUSTER_RELAXATION: f64 = 8.0;

/// Draws one equilibrium state: by clusters for parallel dynamics, and else by the dynamics.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Snapshot {
    /// `sequential` or `parallel`.
    dynamics: Dynamics,
    /// The side L, up to 1024.
    size: Size,
    /// The neighbour coupling J.
    j: f64,
    /// The self-interaction K.
    k: f64,
    /// `dynamics` or `cluster`, in place of the default.
    sampler: Option<Sampler>,
}

impl Snapshot {
    fn batch(&self, seed: u64, relaxation: f64) -> Result<Batch, Invalid> {
        Invalid::unless(
            self.size.side() <= MAX_SIDE,
            "size",
            format!("must be at most {MAX_SIDE}"),
        )?;
        let model = |j, field| {
            Model::new(self.dynamics, self.size.side(), j, self.k)
                .map_err(|e| Invalid::new(field, e))
        };
        let model = model(0.0, "k").and(model(self.j, "j"))?;
        let sampler = self.sampler.unwrap_or(Sampler::fastest(self.dynamics));
        sampler.check(self.dynamics)?;
        // A cluster chain is not in equilibrium at the very end of its burn-in, so it runs on.
        let half = ladder::count(BURN_IN / 2.0 * relaxation.max(CLUSTER_RELAXATION));
        let schedule = Schedule {
            burn_in: half,
            stride: half,
            measurements: 1,
        };
        let algorithm = Algorithm::new(sampler, model, Rates::Rescaled);
        Ok(Batch {
            record: Record::Spins,
            replicas: 1,
            ..Batch::new(model, algorithm, seed, 0, schedule)
        })
    }
}

impl Stage for Snapshot {
    const KIND: &'static str = "Snapshot";
    const SOURCE: &'static [Source] = crate::sources::ALL;

    fn gives(&self) -> Gives {
        Gives::rows::<SnapshotSpin>()
    }

    fn validate(&self) -> Result<(), Invalid> {
        self.batch(0, 0.0).map(drop)
    }

    fn seconds(&self) -> f64 {
        let expected = |batch: Batch| {
            self.batch(
                0,
                super::critical_relaxation_time(batch.model, batch.algorithm),
            )
        };
        self.batch(0, 0.0)
            .and_then(expected)
            .map_or(0.0, |batch| batch.seconds())
    }

    fn memory(&self) -> u64 {
        self.batch(0, 0.0).map_or(0, |batch| batch.memory())
    }

    fn uses_units(&self) -> bool {
        true
    }

    fn run(&self, cx: &Context) -> Result<Table> {
        let batch = |relaxation| self.batch(cx.seed(), relaxation).map_err(Error::bad_input);
        let mut chosen = batch(0.0)?;
        if chosen.algorithm != Algorithm::Cluster {
            let relaxation = relaxation_time(cx.work(), &chosen)?;
            chosen = batch(relaxation.sweeps)?;
            if relaxation.is_lower_bound {
                cx.warn(format!(
                    "not equilibrated, perhaps: the state is {} sweeps from a ground state, \
                     and pilot runs did not relax",
                    chosen.schedule.sweeps()
                ));
            }
        }
        let Self { dynamics, j, k, .. } = *self;
        let side = self.size.side() as i64;
        let spins = (0..).zip(cx.work().run_unit(&chosen)?);
        let rows: Vec<_> = spins
            .map(|(site, spin)| SnapshotSpin {
                dynamics,
                j,
                k,
                x: site % side,
                y: site / side,
                spin: spin as i64,
            })
            .collect();
        Ok(Table::from_rows(&rows))
    }
}
