//! The stage that predicts the first-order shift of the sequential line with no expansion in J.

use ising_core::Dynamics;
use ising_hamiltonian::{CriticalLine, CrossCoupling, LinearBalance};
use ising_pipeline::{
    Checkpoint, Context, Error, Gives, Input, Invalid, Result, Source, Stage, Table, Unit,
};
use ising_stats::Estimate;
use serde::{Deserialize, Serialize};

use super::first_order::{LEAST_ORDER, row, slope};
use crate::tables::{CriticalPoint, FirstOrderShift};

/// `FirstOrderShifts` for the sequential line, with the couplings of the series' shapes taken from
/// global balance at J_c and not from their powers of J. This converges as the order grows.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct BalancedShifts {
    /// The measured points. Parallel ones are left out.
    points: Input<CriticalPoint>,
    /// The shapes are those of the series up to this power of J, from 3 to 7.
    order: usize,
}

impl BalancedShifts {
    fn unit(&self, ks: Vec<f64>) -> ThermalExcess {
        let order = self.order;
        ThermalExcess { order, ks }
    }
}

impl Stage for BalancedShifts {
    const KIND: &'static str = "BalancedShifts";
    const SOURCE: &'static [Source] = crate::sources::ALL;

    fn gives(&self) -> Gives {
        Gives::rows::<FirstOrderShift>()
    }

    fn validate(&self) -> Result<(), Invalid> {
        let most = LinearBalance::MAX_ORDER;
        Invalid::unless(
            (LEAST_ORDER..=most).contains(&self.order),
            "order",
            format!("must be from {LEAST_ORDER} to {most}"),
        )
    }

    fn seconds(&self) -> f64 {
        self.unit(Vec::new()).seconds()
    }

    fn memory(&self) -> u64 {
        self.unit(Vec::new()).memory()
    }

    fn uses_units(&self) -> bool {
        true
    }

    fn run(&self, cx: &Context) -> Result<Table> {
        let mut points = Vec::new();
        for point in cx.rows(&self.points)? {
            let root = CriticalLine::SequentialApproximation.j_c(point.k);
            match root.and_then(|j| Some((j, slope(CrossCoupling::dynamical, j, point.k)?))) {
                Some((j, slope)) if point.dynamics == Dynamics::Sequential => {
                    points.push((point, j, slope));
                }
                _ => cx.warn(format!(
                    "{} K = {} is left out: it is not on the sequential approximation's line",
                    point.dynamics, point.k
                )),
            }
        }
        let ks = points.iter().map(|(point, ..)| point.k).collect();
        let excesses = cx.work().run_unit(&self.unit(ks))?;
        let mut rows = Vec::new();
        for ((point, j, slope), excess) in points.iter().zip(excesses.chunks(self.order + 1)) {
            let shifts = Vec::from_iter(excess.iter().map(|excess| 0.0 - excess / slope));
            rows.extend((LEAST_ORDER..=self.order).map(|order| FirstOrderShift {
                order: Some(order as i64),
                partial_sum: Some(shifts[order]),
                ..row(point, *j, limit(&shifts[..=order]))
            }));
        }
        Ok(Table::from_rows(&rows))
    }
}

/// The limit of `values`, one for each order from 0. Its error is the larger of its change with the
/// last order and half of what the extrapolation adds.
fn limit(values: &[f64]) -> Option<Estimate> {
    let (&last, earlier) = values.split_last()?;
    let (value, before) = (power_law_limit(values)?, power_law_limit(earlier)?);
    let error = (value - before).abs().max((value - last).abs() / 2.0);
    Some(Estimate::new(value, error))
}

/// The a of a + b·n^(−p) through the last three orders n, if there is one with p ≥ 1.
fn power_law_limit(values: &[f64]) -> Option<f64> {
    let &[first, second, third] = values.get(LEAST_ORDER..)?.last_chunk()?;
    if first == second && second == third {
        return Some(third);
    }
    let n = (values.len() - 1) as f64;
    // The last two steps of m^(−p), in units of n^(−p).
    let steps = |p: f64| {
        let [two_back, one_back] = [2.0, 1.0].map(|back| libm::pow(n / (n - back), p));
        [two_back - one_back, one_back - 1.0]
    };
    let is_steeper = |p: f64| steps(p)[0] / steps(p)[1] > (first - second) / (second - third);
    let (mut low, mut high) = (1.0, 64.0);
    if is_steeper(low) || !is_steeper(high) {
        return None;
    }
    for _ in 0..64 {
        let middle = f64::midpoint(low, high);
        *(if is_steeper(middle) {
            &mut high
        } else {
            &mut low
        }) = middle;
    }
    Some(third - (second - third) / steps(high)[1])
}

/// [`LinearBalance::thermal_excess`] at each K in turn.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct ThermalExcess {
    order: usize,
    ks: Vec<f64>,
}

impl ThermalExcess {
    fn numbers(&self) -> Result<Vec<f64>> {
        let balance = LinearBalance::new(self.order)?;
        let at = |&k: &f64| {
            let singular = || Error::bad_input(format!("global balance is singular at K = {k}"));
            balance.thermal_excess(k).ok_or_else(singular)
        };
        Ok(self.ks.iter().map(at).collect::<Result<Vec<_>>>()?.concat())
    }

    /// The cost over that of the highest order.
    fn share(&self) -> f64 {
        libm::pow(20.0, self.order as f64 - LinearBalance::MAX_ORDER as f64)
    }
}

impl Unit for ThermalExcess {
    const KIND: &'static str = "balance-thermal-excess";
    type Output = Vec<f64>;

    fn behaviour() -> Vec<u8> {
        let (order, ks) = (LEAST_ORDER + 1, vec![0.5]);
        super::behaviour(Self { order, ks }.numbers())
    }

    fn seconds(&self) -> f64 {
        150.0 * self.share()
    }

    fn memory(&self) -> u64 {
        (1.2e9 * self.share()) as u64
    }

    fn run(&self, _: &mut Checkpoint) -> Result<Vec<f64>> {
        self.numbers()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sequence(term: impl Fn(f64) -> f64) -> Vec<f64> {
        (0..=7).map(|n| term(f64::from(n))).collect()
    }

    #[test]
    fn a_power_law_is_extrapolated_exactly() {
        let values = sequence(|n| -0.05 + 9.0 * n.powf(-2.5));
        let found = limit(&values).unwrap();
        assert!((found.value + 0.05).abs() < 1e-12, "{found:?}");
        assert!((found.error - 4.5 * 7f64.powf(-2.5)).abs() < 1e-12);
        assert_eq!(limit(&values[..6]), None);
    }

    #[test]
    fn the_error_covers_other_approaches_to_a_limit() {
        let terms: [fn(f64) -> f64; 3] = [
            |n| 0.4_f64.powf(n),
            |n| (n - 1.5).powi(-2),
            |n| n.powi(-2) + 8.0 * n.powi(-4),
        ];
        for term in terms {
            let found = limit(&sequence(term)).unwrap();
            assert!(found.value.abs() < found.error, "{found:?}");
        }
    }

    #[test]
    fn a_sequence_that_swings_or_drifts_has_no_limit() {
        assert_eq!(limit(&sequence(|n| (-0.5_f64).powf(n))), None);
        assert_eq!(limit(&sequence(f64::ln)), None);
    }
}
