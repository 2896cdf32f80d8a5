//! The long computations that reduce the sequential couplings to a few numbers.

use ising_core::Couplings;

use crate::watch::{Journal, Tick};
use crate::{Error, FirstOrder, LinearBalance, Series, Watch};

/// A computation on the sequential couplings that can take minutes, and gives a short list of
/// numbers, as a cache would keep them. A [`Watch`] can follow, stop and resume it.
///
/// ```
/// use std::ops::ControlFlow;
///
/// use ising_hamiltonian::{FirstOrder, Summary};
///
/// let summary = Summary::ThermalSums { order: 5 };
/// let numbers = summary.numbers(&mut |_done: f64| ControlFlow::Continue(()))?;
/// assert_eq!(numbers, FirstOrder::thermal_sums(5)?);
/// # Ok::<(), ising_hamiltonian::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Summary<'a> {
    /// For each of the [`Series::classes`] at each point: J, K, `spins`, `span`, `shapes`,
    /// `leading_order`, `largest`, `last_change` and `per_spin`.
    Classes {
        /// The highest power of J.
        order: usize,
        /// Each J and K.
        points: &'a [[f64; 2]],
    },
    /// At each K, the `largest` of all the [`Series::order_sizes`], and then their `per_spin`.
    OrderSizes {
        /// The highest power of J.
        order: usize,
        /// The self-interactions K.
        ks: &'a [f64],
    },
    /// [`FirstOrder::thermal_sums`].
    ThermalSums {
        /// The highest power of J.
        order: usize,
    },
    /// [`LinearBalance::thermal_excess`] at each K in turn.
    ThermalExcess {
        /// The shapes are those of the series up to this power of J.
        order: usize,
        /// The self-interactions K.
        ks: &'a [f64],
    },
}

impl Summary<'_> {
    /// Does the work.
    ///
    /// # Errors
    /// If the order is out of range, a coupling is invalid, the balance is [`Error::Singular`], or
    /// `watch` has the work [`Error::Stopped`].
    pub fn numbers(self, watch: &mut dyn Watch) -> Result<Vec<f64>, Error> {
        let (task, [first, rest]) = (format!("{self:?}"), self.costs());
        let share = first / (first + rest);
        match self {
            Self::Classes { order, points } => {
                let (series, journal) = Series::derive(order, share, watch, &task)?;
                let step = |index: usize, tick: Tick<'_>| classes(&series, points[index], tick);
                go_through(&series, journal, share, points.len(), &step)
            }
            Self::OrderSizes { order, ks } => {
                let (series, journal) = Series::derive(order, share, watch, &task)?;
                let step = |index: usize, tick: Tick<'_>| order_sizes(&series, ks[index], tick);
                go_through(&series, journal, share, ks.len(), &step)
            }
            Self::ThermalSums { order } => {
                let (series, journal) = Series::derive(order, share, watch, &task)?;
                FirstOrder::thermal_sums_in(&series, journal, share)
            }
            Self::ThermalExcess { order, ks } => {
                LinearBalance::thermal_excesses(order, ks, Journal::open(watch, &task), share)
            }
        }
    }

    /// About how long it takes on one core of this machine.
    pub fn seconds(self) -> f64 {
        let [first, rest] = self.costs();
        (first + rest) * Series::slowness()
    }

    /// About how many bytes of memory it needs, a saved state included.
    pub fn memory(self) -> u64 {
        match self {
            Self::Classes { order, .. }
            | Self::OrderSizes { order, .. }
            | Self::ThermalSums { order } => Series::memory(order),
            Self::ThermalExcess { order, .. } => grown(1.2e9, 20.0, order, 7) as u64,
        }
    }

    /// The time of setting up the series or the balance, and of the rest, in the unit of
    /// [`Series::cost`].
    fn costs(self) -> [f64; 2] {
        match self {
            Self::Classes { order, points } => {
                let each = grown(0.045, 4.5, order, 10);
                [Series::cost(order), each * points.len() as f64]
            }
            Self::OrderSizes { order, ks } => {
                let each = grown(0.033, 4.5, order, 10);
                [Series::cost(order), each * ks.len() as f64]
            }
            Self::ThermalSums { order } => [Series::cost(order), grown(0.19, 5.4, order, 10)],
            Self::ThermalExcess { order, ks } => {
                let each = grown(0.003, 6.0, order, 6);
                [grown(7.7, 23.0, order, 6), each * ks.len() as f64]
            }
        }
    }
}

/// A quantity at `order` that has `value` at the order `at`, and grows by `factor` with each.
fn grown(value: f64, factor: f64, order: usize, at: usize) -> f64 {
    value * libm::pow(factor, order as f64 - at as f64)
}

type SummaryStep<'a> = &'a dyn Fn(usize, Tick<'_>) -> Result<Vec<f64>, Error>;

/// Takes those of `count` steps that are left, after a series that was the first `share` of the work.
fn go_through(
    series: &Series,
    mut journal: Journal<'_>,
    share: f64,
    count: usize,
    step: SummaryStep<'_>,
) -> Result<Vec<f64>, Error> {
    for index in journal.steps..count {
        let numbers = step(index, &mut |within| {
            let done = (index as f64 + within) / count as f64;
            journal.reach_with(share + (1.0 - share) * done, &|writer| series.write(writer))
        })?;
        journal.record(&numbers);
    }
    Ok(journal.numbers)
}

fn classes(series: &Series, [j, k]: [f64; 2], tick: Tick<'_>) -> Result<Vec<f64>, Error> {
    let mut numbers = Vec::new();
    for class in series.classes_watched(Couplings::new(j, k)?, tick)? {
        let counts = [class.spins, class.span, class.shapes, class.leading_order];
        numbers.extend([j, k]);
        numbers.extend(counts.map(|count| count as f64));
        numbers.extend([class.largest, class.last_change, class.per_spin]);
    }
    Ok(numbers)
}

fn order_sizes(series: &Series, k: f64, tick: Tick<'_>) -> Result<Vec<f64>, Error> {
    let sizes = series.order_sizes_watched(k, tick)?;
    let largest = sizes.iter().map(|size| size.largest);
    Ok(Vec::from_iter(
        largest.chain(sizes.iter().map(|size| size.per_spin)),
    ))
}
