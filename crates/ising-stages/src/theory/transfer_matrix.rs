//! The stage that finds the parallel critical line from transfer matrices.

use ising_core::Dynamics;
use ising_pipeline::{Context, Foresight, Gives, Invalid, Result, Source, Stage, Table, Work};
use ising_sampling::exact;
use serde::{Deserialize, Serialize};

use crate::sampling::line;
use crate::sampling::work::sample;
use crate::tables::CriticalPoint;
use crate::validation::{check_k, check_list};

/// Finds J_c of parallel dynamics at each K, free of sampling noise.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct TransferMatrix {
    /// Only `parallel` works. The field lets a spec swap this kind for a Binder stage.
    #[serde(default = "parallel")]
    dynamics: Dynamics,
    /// The self-interactions K.
    ks: Vec<f64>,
    /// The strips widen until the extrapolation's error is at most this.
    error: f64,
}

fn parallel() -> Dynamics {
    Dynamics::Parallel
}

impl TransferMatrix {
    fn points(&self) -> Result<Vec<exact::TransferMatrix>, Invalid> {
        let point = |&k| exact::TransferMatrix::new(self.dynamics, k, self.error);
        self.ks.iter().map(point).collect()
    }
}

impl Stage for TransferMatrix {
    const KIND: &'static str = "TransferMatrix";
    const SOURCE: &'static [Source] = crate::sources::ALL;

    fn gives(&self) -> Gives {
        Gives::rows::<CriticalPoint>()
    }

    fn validate(&self) -> Result<(), Invalid> {
        self.points()?;
        check_list("ks", &self.ks, check_k)
    }

    fn foresee(&self, _: &Foresight) -> Result<Option<Table>, Invalid> {
        Ok(line::foreseen(self.dynamics, &self.ks))
    }

    fn seconds(&self) -> f64 {
        let points = self.points().unwrap_or_default();
        points.iter().map(exact::TransferMatrix::seconds).sum()
    }

    fn uses_units(&self) -> bool {
        true
    }

    fn run(&self, cx: &Context) -> Result<Table> {
        let points = self.points().map_err(ising_pipeline::Error::bad_input)?;
        let rows = cx
            .work()
            .each(&points, exact::TransferMatrix::seconds, |work, point| {
                sample(work, |runner| point.run_or_warn(runner)).map(CriticalPoint::of)
            })?;
        rows.iter()
            .filter_map(|row| row.warning.as_ref())
            .for_each(|warning| cx.warn(warning));
        Ok(Table::from_rows(&rows))
    }
}

/// One critical point from transfer matrices. Its warning says if `error` was not reached.
///
/// # Errors
/// Bad input, for sequential dynamics, a |K| too small for the strips, or an `error` that is not
/// positive.
pub fn transfer_matrix_point(
    work: &Work,
    dynamics: Dynamics,
    k: f64,
    error: f64,
) -> Result<CriticalPoint> {
    let point = sample(work, |runner| {
        exact::TransferMatrix::new(dynamics, k, error)?.run(runner)
    });
    point.map(CriticalPoint::of)
}
