//! The stage that predicts how far the higher couplings move a critical line.
//!
//! To first order about the Ising critical point, the line is where the couplings, each times its
//! thermal weight, add up to J_c(0). The approximation keeps J₁ alone. The rest of the sum, over
//! −dJ₁/dJ, is therefore the shift from it.

use ising_core::{Couplings, Dynamics, ONSAGER_COUPLING};
use ising_hamiltonian::{CriticalLine, CrossCoupling, Series, Term};
use ising_pipeline::{
    Checkpoint, Context, Gives, Input, Invalid, Result, Source, Stage, Table, Unit,
};
use ising_stats::Estimate;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::resummation::{partial_sums, resum};
use crate::tables::{CriticalPoint, FirstOrderShift};

/// The first power of J with a coupling other than J₁.
pub(super) const LEAST_ORDER: usize = 3;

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
        super::check_order(self.order, LEAST_ORDER)
    }

    fn seconds(&self) -> f64 {
        ThermalSums { order: self.order }.seconds()
    }

    fn uses_units(&self) -> bool {
        true
    }

    fn run(&self, cx: &Context) -> Result<Table> {
        let polynomials = cx.work().run_unit(&ThermalSums { order: self.order })?;
        let polynomials = Vec::from_iter(polynomials.chunks_exact(self.order + 1));
        let mut rows = Vec::new();
        for point in cx.rows(&self.points)? {
            let found = match point.dynamics {
                Dynamics::Sequential => sequential(&point, &polynomials),
                Dynamics::Parallel => parallel(&point).map(|row| vec![row]),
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

/// One row for each order.
fn sequential(point: &CriticalPoint, polynomials: &[&[f64]]) -> Option<Vec<FirstOrderShift>> {
    let j = CriticalLine::SequentialApproximation.j_c(point.k)?;
    let slope = slope(CrossCoupling::dynamical, j, point.k)?;
    let t = libm::tanh(point.k);
    let at_t = |polynomial: &&[f64]| polynomial.iter().rev().fold(0.0, |sum, c| sum * t + c);
    let coefficients = Vec::from_iter(polynomials.iter().map(|p| -at_t(p) / slope));
    let sums = partial_sums(&coefficients, j);
    let rows = (LEAST_ORDER..sums.len()).map(|order| FirstOrderShift {
        order: Some(order as i64),
        partial_sum: Some(sums[order]),
        ..row(point, j, resum(&coefficients[..=order], j))
    });
    Some(rows.collect())
}

fn parallel(point: &CriticalPoint) -> Option<FirstOrderShift> {
    let k = point.k.abs();
    let miss = |j| {
        let at = Couplings::new(j, k).ok()?;
        Some(CrossCoupling::J1.parallel(at) - ONSAGER_COUPLING)
    };
    // J₁ is concave and below 2J, so Newton's method rises to the root if there is one.
    let j = (0..40).try_fold(ONSAGER_COUPLING / 2.0, |j, _| {
        Some(j - miss(j)? / slope(CrossCoupling::parallel, j, k)?)
    })?;
    let at = Couplings::new(j, k).ok()?;
    let higher = CrossCoupling::ALL
        .into_iter()
        .filter(|&c| c != CrossCoupling::J1);
    let sum: f64 = higher
        .map(|c| c.shape().thermal_weight() * c.parallel(at))
        .sum();
    let shift = Estimate::new(-sum / slope(CrossCoupling::parallel, j, k)?, 0.0);
    (miss(j)?.abs() < 1e-12).then(|| row(point, j, Some(shift)))
}

/// dJ₁/dJ.
pub(super) fn slope(coupling: fn(CrossCoupling, Couplings) -> f64, j: f64, k: f64) -> Option<f64> {
    const STEP: f64 = 1e-5;
    let j1 = |j| Some(coupling(CrossCoupling::J1, Couplings::new(j, k).ok()?));
    Some((j1(j + STEP)? - j1(j - STEP)?) / (2.0 * STEP))
}

pub(super) fn row(
    point: &CriticalPoint,
    approximation: f64,
    predicted: Option<Estimate>,
) -> FirstOrderShift {
    let measured = point.j_c_infinite.map(|j_c| j_c - approximation);
    let errors = point.j_c_infinite_error.zip(predicted);
    FirstOrderShift {
        dynamics: point.dynamics,
        k: point.k,
        approximation,
        measured,
        measured_error: point.j_c_infinite_error,
        order: None,
        partial_sum: None,
        predicted: predicted.map(|shift| shift.value),
        predicted_error: predicted.map(|shift| shift.error),
        unexplained: measured.zip(predicted).map(|(all, part)| all - part.value),
        unexplained_error: errors.map(|(error, part)| libm::hypot(error, part.error)),
        warning: point.warning.clone(),
    }
}

/// The thermally weighted sum of the sequential couplings, less the flip rate's J₁: for each power
/// of J from 0 to `order`, the coefficients of the same powers of tanh K.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct ThermalSums {
    order: usize,
}

impl ThermalSums {
    fn numbers(&self) -> Result<Vec<f64>> {
        let length = self.order + 1;
        let mut numbers = vec![0.0; length * length];
        let mut add = |term: &Term, weight: f64| {
            let sums = &mut numbers[term.order * length..][..length];
            for (sum, c) in sums.iter_mut().zip(term.coefficient.rounded_coefficients()) {
                *sum += weight * c;
            }
        };
        let series = Series::sequential(self.order)?;
        let terms = series.terms();
        let weights: Vec<_> = terms
            .par_iter()
            .map(|term| term.shape.thermal_weight())
            .collect();
        terms
            .iter()
            .zip(weights)
            .for_each(|(term, weight)| add(term, weight));
        for term in Series::of_cross_couplings(Dynamics::Sequential, self.order)?.terms() {
            if term.shape == CrossCoupling::J1.shape() {
                add(term, -1.0);
            }
        }
        Ok(numbers)
    }
}

impl Unit for ThermalSums {
    const KIND: &'static str = "series-thermal-sums";
    type Output = Vec<f64>;

    fn behaviour() -> Vec<u8> {
        let order = super::PROBE_ORDER;
        super::behaviour(Self { order }.numbers())
    }

    fn seconds(&self) -> f64 {
        // The Pfaffians cost about as much as the series.
        2.0 * super::seconds(self.order, 0)
    }

    fn memory(&self) -> u64 {
        crate::theory::series_memory(self.order)
    }

    fn run(&self, _: &mut Checkpoint) -> Result<Vec<f64>> {
        self.numbers()
    }
}
