//! How far the higher couplings move a critical line.
//!
//! To first order about the Ising critical point, the line is where the couplings, each times its
//! thermal weight, add up to J_c(0). The approximation keeps J₁ alone. The rest of the sum, over
//! −dJ₁/dJ, is therefore the shift from it.

use ising_core::{Couplings, Dynamics, ONSAGER_COUPLING};

use crate::limits::{extrapolate, partial_sums, resum};
use crate::watch::{Journal, go_on, slices};
use crate::{CriticalLine, CrossCoupling, Error, Limit, Series, Term};

/// The thermal weights that one core finds between two reports.
const WEIGHTS_PER_SLICE: usize = 512;

/// The root of J₁(J, K) = J_c(0) at one K, from which the higher couplings shift the critical line.
#[derive(Clone, Copy, Debug)]
pub struct FirstOrder {
    j: f64,
    k: f64,
    /// dJ₁/dJ.
    slope: f64,
}

/// The first-order shift of the sequential line, from the series up to one power of J.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct OrderShift {
    /// That power.
    pub order: usize,
    /// The shift from those orders as they stand.
    pub partial_sum: f64,
    /// What they predict for all orders, if there are enough of them.
    pub limit: Option<Limit>,
}

impl FirstOrder {
    /// The first power of J with a coupling other than J₁.
    pub const LEAST_ORDER: usize = 3;

    /// The root for sequential dynamics, if J₁ reaches J_c(0) at this K.
    pub fn sequential(k: f64) -> Option<Self> {
        let j = CriticalLine::SequentialApproximation.j_c(k)?;
        let slope = slope(CrossCoupling::dynamical, j, k)?;
        Some(Self { j, k, slope })
    }

    /// The root for parallel dynamics and the shift from it, since its couplings are exact.
    pub fn parallel(k: f64) -> Option<[f64; 2]> {
        let k = k.abs();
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
        let shift = -sum / slope(CrossCoupling::parallel, j, k)?;
        (miss(j)?.abs() < 1e-12).then_some([j, shift])
    }

    /// The root.
    pub fn j(self) -> f64 {
        self.j
    }

    /// The thermally weighted sum of the sequential couplings, less the flip rate's J₁: for each
    /// power of J from 0 to `order`, the coefficients of the same powers of tanh K.
    pub fn thermal_sums(order: usize) -> Result<Vec<f64>, Error> {
        let series = Series::sequential(order)?;
        Self::thermal_sums_in(&series, Journal::open(&mut go_on, ""), 0.0)
    }

    /// The sums of `series`, as the rest of a task of which it was the first `share`. A step is a term.
    pub(crate) fn thermal_sums_in(
        series: &Series,
        mut journal: Journal<'_>,
        share: f64,
    ) -> Result<Vec<f64>, Error> {
        let (terms, length) = (series.terms(), series.order() + 1);
        let add = |numbers: &mut [f64], term: &Term, weight: f64| {
            let sums = &mut numbers[term.order * length..][..length];
            for (sum, c) in sums.iter_mut().zip(term.coefficient.rounded_coefficients()) {
                *sum += weight * c;
            }
        };
        journal.numbers.resize(length * length, 0.0);
        let per_core = WEIGHTS_PER_SLICE.min(terms.len() / 8);
        for slice in slices::cut(journal.steps..terms.len(), per_core) {
            let weights = slices::map(slice.clone(), &|i| terms[i].shape.thermal_weight());
            for (term, weight) in terms[slice.clone()].iter().zip(weights) {
                add(&mut journal.numbers, term, weight);
            }
            journal.steps = slice.end;
            let done = slice.end as f64 / terms.len() as f64;
            journal.reach_with(share + (1.0 - share) * done, &|writer| series.write(writer))?;
        }
        for term in Series::of_cross_couplings(Dynamics::Sequential, series.order())?.terms() {
            if term.shape == CrossCoupling::J1.shape() {
                add(&mut journal.numbers, term, -1.0);
            }
        }
        Ok(journal.numbers)
    }

    /// The shift at each order of [`thermal_sums`](Self::thermal_sums), by Padé approximants.
    pub fn resummed(self, thermal_sums: &[f64]) -> Vec<OrderShift> {
        let t = libm::tanh(self.k);
        let at_t = |polynomial: &[f64]| polynomial.iter().rev().fold(0.0, |sum, c| sum * t + c);
        let polynomials = thermal_sums.chunks_exact(thermal_sums.len().isqrt().max(1));
        let coefficients = Vec::from_iter(polynomials.map(|p| -at_t(p) / self.slope));
        let sums = partial_sums(&coefficients, self.j);
        by_order(&sums, |order| resum(&coefficients[..=order], self.j))
    }

    /// The shift at each order of a [`thermal_excess`](crate::LinearBalance::thermal_excess),
    /// extrapolated as a power of the order.
    pub fn balanced(self, thermal_excess: &[f64]) -> Vec<OrderShift> {
        let shifts = Vec::from_iter(
            thermal_excess
                .iter()
                .map(|excess| 0.0 - excess / self.slope),
        );
        by_order(&shifts, |order| {
            extrapolate(&shifts[..=order], Self::LEAST_ORDER)
        })
    }
}

fn by_order(sums: &[f64], limit: impl Fn(usize) -> Option<Limit>) -> Vec<OrderShift> {
    let shift = |order| OrderShift {
        order,
        partial_sum: sums[order],
        limit: limit(order),
    };
    (FirstOrder::LEAST_ORDER..sums.len()).map(shift).collect()
}

/// dJ₁/dJ.
fn slope(coupling: fn(CrossCoupling, Couplings) -> f64, j: f64, k: f64) -> Option<f64> {
    const STEP: f64 = 1e-5;
    let j1 = |j| Some(coupling(CrossCoupling::J1, Couplings::new(j, k).ok()?));
    Some((j1(j + STEP)? - j1(j - STEP)?) / (2.0 * STEP))
}
