//! The stage that estimates where the sequential series converges.

use std::f64::consts::FRAC_PI_2;

use ising_hamiltonian::{CriticalLine, Series};
use ising_pipeline::{Checkpoint, Context, Gives, Invalid, Result, Source, Stage, Table, Unit};
use ising_stats::Estimate;
use serde::{Deserialize, Serialize};

use crate::tables::Radius;
use crate::validation::{check_k, check_list};

/// The earliest ratio of [`radius`] then starts at J³, the first order with a higher coupling.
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
        super::seconds(self.order, self.ks.len())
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
            let (single, summed) = (radius(largest), radius(per_spin));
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

/// The ratio test over the last four orders.
///
/// A power of n in the coefficients biases it as 1/n. Its error is what extrapolating that drift
/// would add, or its distance from the test over two orders if that is larger.
fn radius(sizes: &[f64]) -> Option<Estimate> {
    // Odd and even orders hold different clusters, so they are taken in pairs.
    let log_pair = |order: usize| libm::log(sizes[order]) + libm::log(sizes[order - 1]);
    let last = sizes.len() - 1;
    let all = [(last, 4), (last - 2, 4), (last, 2)].map(|(end, steps)| {
        libm::exp((log_pair(end - steps) - log_pair(end)) / (2 * steps) as f64)
    });
    let [latest, earlier, short] = all;
    let earlier_middle = last as f64 - 4.5;
    let drift = (latest - earlier) * earlier_middle / 2.0;
    all.iter()
        .all(|radius| radius.is_normal())
        .then(|| Estimate::new(latest, drift.abs().max((short - latest).abs())))
}

/// At each K, the largest coefficient of every order, and then the sum per spin of every order.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct OrderSizes {
    order: usize,
    ks: Vec<f64>,
}

impl OrderSizes {
    fn numbers(&self) -> Result<Vec<f64>> {
        let series = Series::sequential(self.order)?;
        let mut numbers = Vec::new();
        for &k in &self.ks {
            let sizes = series.order_sizes(k)?;
            numbers.extend(sizes.iter().map(|size| size.largest));
            numbers.extend(sizes.iter().map(|size| size.per_spin));
        }
        Ok(numbers)
    }
}

impl Unit for OrderSizes {
    const KIND: &'static str = "series-order-sizes";
    type Output = Vec<f64>;

    fn behaviour() -> Vec<u8> {
        let (order, ks) = (super::PROBE_ORDER, vec![0.5]);
        super::behaviour(Self { order, ks }.numbers())
    }

    fn seconds(&self) -> f64 {
        super::seconds(self.order, self.ks.len())
    }

    fn memory(&self) -> u64 {
        crate::theory::series_memory(self.order)
    }

    fn run(&self, _: &mut Checkpoint) -> Result<Vec<f64>> {
        self.numbers()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_geometric_series_has_its_radius_even_if_odd_and_even_orders_differ() {
        let sizes = (0..=10).map(|n| f64::from(1 + n % 2) / 0.4_f64.powi(n));
        let found = radius(&Vec::from_iter(sizes)).unwrap();
        assert!((found.value - 0.4).abs() < 1e-14 && found.error < 1e-14);
        assert_eq!(radius(&[0.0; 11]), None);
    }

    #[test]
    fn the_error_is_the_bias_from_a_power_of_the_order() {
        let sizes = (0..=12).map(|n| f64::from(n) / 0.4_f64.powi(n));
        let found = radius(&Vec::from_iter(sizes)).unwrap();
        let bias = 0.4 - found.value;
        assert!((found.error / bias - 1.0).abs() < 0.1, "{found:?}");
    }
}
