//! The stage that predicts how far the higher couplings move a critical line.

use ising_core::Dynamics;
use ising_hamiltonian::{FirstOrder, Summary};
use ising_pipeline::{
    Checkpoint, Context, Gives, Input, Invalid, Result, Source, Stage, Table, Unit,
};
use serde::{Deserialize, Serialize};

use super::summary;
use crate::tables::{CriticalPoint, FirstOrderShift};

/// Compares J_c at infinite size, less the root of J₁(J, K) = J_c(0), with what the higher
/// couplings predict to first order about the Ising critical point.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct FirstOrderShifts {
    /// The measured points. Parallel ones test the method, since their couplings are exact.
    points: Input<CriticalPoint>,
    /// The highest power of J in the sequential series, at least 3.
    order: usize,
}

impl Stage for FirstOrderShifts {
    const KIND: &'static str = "FirstOrderShifts";
    const SOURCE: &'static [Source] = crate::sources::ALL;

    fn gives(&self) -> Gives {
        Gives::rows::<FirstOrderShift>()
    }

    fn validate(&self) -> Result<(), Invalid> {
        super::check_order(self.order, FirstOrder::LEAST_ORDER)
    }

    fn seconds(&self) -> f64 {
        ThermalSums { order: self.order }.seconds()
    }

    fn uses_units(&self) -> bool {
        true
    }

    fn run(&self, cx: &Context) -> Result<Table> {
        let sums = cx.work().run_unit(&ThermalSums { order: self.order })?;
        let mut rows = Vec::new();
        for point in cx.rows(&self.points)? {
            let found = match point.dynamics {
                Dynamics::Sequential => FirstOrder::sequential(point.k)
                    .map(|root| FirstOrderShift::by_order(&point, root.j(), &root.resummed(&sums))),
                Dynamics::Parallel => FirstOrder::parallel(point.k)
                    .map(|[j, shift]| vec![FirstOrderShift::exact(&point, j, shift)]),
            };
            match found {
                Some(found) => rows.extend(found),
                None => cx.warn(format!(
                    "{} K = {} is left out: J₁ does not reach J_c(0) there",
                    point.dynamics, point.k
                )),
            }
        }
        Ok(Table::from_rows(&rows))
    }
}

/// [`FirstOrder::thermal_sums`].
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct ThermalSums {
    order: usize,
}

impl ThermalSums {
    fn summary(&self) -> Summary<'_> {
        Summary::ThermalSums { order: self.order }
    }
}

impl Unit for ThermalSums {
    const KIND: &'static str = "series-thermal-sums";
    type Output = Vec<f64>;

    fn behaviour() -> Vec<u8> {
        let order = summary::PROBE_ORDER;
        summary::behaviour(Summary::ThermalSums { order })
    }

    fn seconds(&self) -> f64 {
        self.summary().seconds()
    }

    fn memory(&self) -> u64 {
        self.summary().memory()
    }

    fn run(&self, checkpoint: &mut Checkpoint) -> Result<Vec<f64>> {
        summary::run(self.summary(), checkpoint)
    }
}
