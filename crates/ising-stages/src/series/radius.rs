//! The stage that estimates where the sequential series converges.

use std::f64::consts::FRAC_PI_2;

use ising_hamiltonian::{CriticalLine, Summary, radius_of_convergence};
use ising_pipeline::{Checkpoint, Context, Gives, Invalid, Result, Source, Stage, Table, Unit};
use serde::{Deserialize, Serialize};

use super::summary;
use crate::tables::Radius;
use crate::validation::{check_k, check_list};

/// The earliest ratio of the test then starts at J³, the first order with a higher coupling.
const LEAST_ORDER: usize = 10;

/// Estimates the radius of convergence in J of the sequential series from the growth of its
/// coefficients over the last four orders.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct SeriesRadius {
    /// The highest power of J, at least 10.
    order: usize,
    /// The self-interactions K.
    ks: Vec<f64>,
}

impl Stage for SeriesRadius {
    const KIND: &'static str = "SeriesRadius";
    const SOURCE: &'static [Source] = crate::sources::ALL;

    fn gives(&self) -> Gives {
        Gives::rows::<Radius>()
    }

    fn validate(&self) -> Result<(), Invalid> {
        super::check_order(self.order, LEAST_ORDER)?;
        check_list("ks", &self.ks, check_k)
    }

    fn seconds(&self) -> f64 {
        let (order, ks) = (self.order, &self.ks);
        Summary::OrderSizes { order, ks }.seconds()
    }

    fn uses_units(&self) -> bool {
        true
    }

    fn run(&self, cx: &Context) -> Result<Table> {
        let (order, ks) = (self.order, self.ks.clone());
        let stored = cx.work().run_unit(&OrderSizes { order, ks })?;
        let sizes = self.ks.iter().zip(stored.chunks_exact(2 * (order + 1)));
        let rows = sizes.map(|(&k, sizes)| {
            let (largest, per_spin) = sizes.split_at(order + 1);
            let (single, summed) = (
                radius_of_convergence(largest),
                radius_of_convergence(per_spin),
            );
            Radius {
                k,
                single: single.map(|radius| radius.value),
                single_error: single.map(|radius| radius.error),
                summed: summed.map(|radius| radius.value),
                summed_error: summed.map(|radius| radius.error),
                flip_rate: libm::hypot(k, FRAC_PI_2) / 4.0,
                j_c: CriticalLine::SequentialApproximation.j_c(k),
            }
        });
        Ok(Table::from_rows(&Vec::from_iter(rows)))
    }
}

/// At each K, the largest coefficient of every order, and then the sum per spin of every order.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct OrderSizes {
    order: usize,
    ks: Vec<f64>,
}

impl OrderSizes {
    fn summary(&self) -> Summary<'_> {
        let (order, ks) = (self.order, &self.ks);
        Summary::OrderSizes { order, ks }
    }
}

impl Unit for OrderSizes {
    const KIND: &'static str = "series-order-sizes";
    type Output = Vec<f64>;

    fn behaviour() -> Vec<u8> {
        let (order, ks) = (summary::PROBE_ORDER, &[0.5]);
        summary::behaviour(Summary::OrderSizes { order, ks })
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
