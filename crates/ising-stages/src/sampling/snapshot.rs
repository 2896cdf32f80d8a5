//! The stage that draws one equilibrium state.

use ising_core::{Dynamics, Model, Size};
use ising_pipeline::{BadInput, Context, Gives, Invalid, Result, Source, Stage, Table};
use ising_sampling::Sampler;
use serde::{Deserialize, Serialize};

use super::work::sample;
use crate::tables::SnapshotSpin;

/// The table has a row for every spin.
const MAX_SIDE: usize = 1024;
/// Measured at L = 1024, where the table is copied several times on its way to a file.
const TABLE_BYTES_PER_SPIN: u64 = 300;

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
    fn method(&self, seed: u64) -> Result<ising_sampling::Snapshot, Invalid> {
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
        let mut method = ising_sampling::Snapshot::new(model);
        method.sampler = self.sampler;
        method.seed = seed;
        method.validate()?;
        Ok(method)
    }
}

impl Stage for Snapshot {
    const KIND: &'static str = "Snapshot";
    const SOURCE: &'static [Source] = crate::sources::ALL;

    fn gives(&self) -> Gives {
        Gives::rows::<SnapshotSpin>()
    }

    fn validate(&self) -> Result<(), Invalid> {
        self.method(0).map(drop)
    }

    fn seconds(&self) -> f64 {
        self.method(0).map_or(0.0, |method| method.seconds())
    }

    fn memory(&self) -> u64 {
        let table = TABLE_BYTES_PER_SPIN * self.size.sites() as u64;
        self.method(0).map_or(0, |method| method.memory()) + table
    }

    fn uses_units(&self) -> bool {
        true
    }

    fn run(&self, cx: &Context) -> Result<Table> {
        let method = self.method(cx.seed()).bad_input()?;
        let drawn = sample(cx.work(), |runner| method.draw(runner))?;
        drawn.warnings.iter().for_each(|warning| cx.warn(warning));
        let Self { dynamics, j, k, .. } = *self;
        let side = self.size.side() as i64;
        let spins = (0..).zip(drawn.spins);
        let rows: Vec<_> = spins
            .map(|(site, spin)| SnapshotSpin {
                dynamics,
                j,
                k,
                x: site % side,
                y: site / side,
                spin: spin.into(),
            })
            .collect();
        Ok(Table::from_rows(&rows))
    }
}
