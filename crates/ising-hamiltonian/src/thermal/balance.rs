//! The sequential couplings to first order about the Ising critical point, and to all orders in J.
//!
//! Where J₁(J, K) = J_c(0), the flip rate is w₀·exp(−T₄·F). Here w₀ obeys detailed balance with the
//! critical Ising model, and F is the flipped spin times the four triples of its neighbours. No
//! Hamiltonian has F as its part Φ that holds the flipped spin. To first order in T₄, global balance
//! picks the one that comes nearest, by the measure ⟨w₀·(Φ − T₄·F)²⟩. That is a linear least-squares
//! problem for the couplings, and its means are those of the critical Ising model.

use std::collections::BTreeSet;

use ising_core::{Couplings, ONSAGER_COUPLING};
use nalgebra::{DMatrix, DVector};
use rustc_hash::FxHashMap;

use super::sites::SpinProduct;
use super::{mean, terminals};
use crate::couplings::softplus;
use crate::series::{SHARDS, Sharded};
use crate::watch::{Journal, go_on};
use crate::{CriticalLine, CrossCoupling, Error, Series, Shape};

const NEIGHBOURS: [[i32; 2]; 4] = [[1, 0], [0, 1], [-1, 0], [0, -1]];
const ENTRIES_PER_REPORT: usize = 16;

/// Global balance of sequential dynamics, linearized about the Ising critical point and solved
/// among the shapes of a [`Series`]. It holds where the series in J diverges.
///
/// ```
/// use ising_hamiltonian::LinearBalance;
///
/// // Each order's shapes take back some of what T₄ alone would give.
/// let excess = LinearBalance::new(5)?.thermal_excess(0.25).unwrap();
/// assert!(excess[3] < excess[4] && excess[4] < excess[5]);
/// # Ok::<(), ising_hamiltonian::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct LinearBalance {
    order: usize,
    /// Each shape, with the order at which the series first has it.
    shapes: Vec<(usize, Shape)>,
    /// ⟨X·Y·e⟩, where X and Y run over each shape's Φ and then F. In turn e is 1, the sum of the
    /// products of two neighbours, and the product of all four.
    overlaps: [DMatrix<f64>; 3],
}

impl LinearBalance {
    /// The highest order. Each takes about twenty times the time and memory of the one before.
    pub const MAX_ORDER: usize = 7;

    /// Sets up the equations for the shapes of the series up to J^`order`.
    ///
    /// # Errors
    /// If `order` is 0 or past [`Self::MAX_ORDER`].
    pub fn new(order: usize) -> Result<Self, Error> {
        Self::set_up(order, &mut Journal::open(&mut go_on, ""), 1.0)
    }

    /// [`Self::thermal_excess`] at each K in turn. The setting up is the first `share` of the work.
    pub(crate) fn thermal_excesses(
        order: usize,
        ks: &[f64],
        mut journal: Journal<'_>,
        share: f64,
    ) -> Result<Vec<f64>, Error> {
        let balance = Self::set_up(order, &mut journal, share)?;
        let rows = balance.shapes.len() + 1;
        for (index, &k) in ks.iter().enumerate().skip(journal.steps - rows) {
            journal.record(&balance.thermal_excess(k).ok_or(Error::Singular { k })?);
            journal.reach(share + (1.0 - share) * (index + 1) as f64 / ks.len() as f64)?;
        }
        Ok(journal.numbers.split_off(entries_above(rows)))
    }

    fn set_up(order: usize, journal: &mut Journal<'_>, share: f64) -> Result<Self, Error> {
        if !(1..=Self::MAX_ORDER).contains(&order) {
            return Err(Error::BalanceOrder(order));
        }
        let series = Series::sequential(order)?;
        let mut seen = BTreeSet::new();
        let firsts = series.terms().iter().filter(|term| seen.insert(term.shape));
        let shapes = Vec::from_iter(firsts.map(|term| (term.order, term.shape)));
        let mut sums = Vec::from_iter(
            shapes
                .iter()
                .map(|(_, shape)| SpinProduct::around_origin(shape)),
        );
        sums.push(Vec::from_iter(
            SpinProduct::of(NEIGHBOURS.into_iter().skip(1)).orbit(),
        ));
        Ok(Self {
            order,
            shapes,
            overlaps: overlaps(&sums, journal, share)?,
        })
    }

    /// How far the couplings, each times its [thermal weight](Shape::thermal_weight), exceed J_c(0)
    /// at the J where J₁(J, K) = J_c(0). Entry n uses the shapes up to Jⁿ.
    ///
    /// It is `None` if there is no such J, or if the equations are singular there.
    pub fn thermal_excess(&self, k: f64) -> Option<Vec<f64>> {
        let at = Couplings::new(CriticalLine::SequentialApproximation.j_c(k)?, k).ok()?;
        let weighted = self.overlaps.iter().zip(mean_rate(at));
        let all: DMatrix<f64> = weighted.map(|(overlap, weight)| overlap * weight).sum();
        let excess = |order: usize| {
            let count = self.shapes.partition_point(|&(first, _)| first <= order);
            let force = DVector::from(all.column(self.shapes.len()).rows(0, count));
            let couplings = all.view((0, 0), (count, count)).cholesky()?.solve(&force);
            let terms = self.shapes.iter().zip(&couplings);
            let sum: f64 = terms
                .map(|((_, shape), g)| g * shape.thermal_weight())
                .sum();
            Some(CrossCoupling::T4.dynamical(at) * sum + 0.0)
        };
        (0..=self.order).map(excess).collect()
    }
}

/// The mean of w₀ over the flipped spin, up to a factor, as the weights of the three overlaps.
fn mean_rate(at: Couplings) -> [f64; 3] {
    let log_rate = |x: f64| -softplus(2.0 * (at.j() * x + at.k()));
    let [zero, two, four] = [0.0, 2.0, 4.0].map(|h| {
        // w₀ shares the flip rate's even part, and has exp(−J_c(0)·h·S) as its odd part.
        let even = f64::midpoint(log_rate(h), log_rate(-h)) - log_rate(0.0);
        libm::exp(even) / libm::cosh(ONSAGER_COUPLING * h)
    });
    [
        3.0 * zero + 4.0 * two + four,
        four - zero,
        3.0 * zero - 4.0 * two + four,
    ]
}

/// The three critical overlaps of each two `sums` of products, which have the lattice's symmetry.
///
/// Each row of their lower triangle is a step of the journal. The means that are known take too
/// much room to be saved, so a resumed attempt finds again those that it needs.
fn overlaps(
    sums: &[Vec<SpinProduct>],
    journal: &mut Journal<'_>,
    share: f64,
) -> Result<[DMatrix<f64>; 3], Error> {
    let even_subsets = (0..16u32).filter(|subset| subset.count_ones() % 2 == 0);
    let factors = Vec::from_iter(even_subsets.map(|subset| {
        let chosen = (0..4).filter(|i| subset >> i & 1 == 1);
        let overlap = subset.count_ones() as usize / 2;
        (overlap, SpinProduct::of(chosen.map(|i| NEIGHBOURS[i])))
    }));
    let mut known = vec![FxHashMap::default(); SHARDS];
    let mut critical_mean = |product: SpinProduct| {
        let pfaffian = |shape: &Shape| mean(&terminals(&shape.sites()), 0.0);
        let shape = product.shape();
        *known[shape.shard()]
            .entry(shape)
            .or_insert_with_key(pfaffian)
    };
    let products = |sums: &[Vec<SpinProduct>]| sums.iter().map(Vec::len).sum::<usize>() as f64;
    for (i, sum) in sums.iter().enumerate().skip(journal.steps) {
        let side = products(&sums[..i]) / products(sums);
        let mut row = vec![[0.0; 3]; i + 1];
        // By the symmetry, one product stands for its whole orbit.
        let orbits = sum.iter().map(|&x| (x, x.orbit()));
        for (x, orbit) in orbits.filter(|(x, orbit)| orbit.first() == Some(x)) {
            for (j, (other, entry)) in sums.iter().zip(&mut row).enumerate() {
                if j % ENTRIES_PER_REPORT == 0 {
                    journal.reach(share * side * side)?;
                }
                for &(overlap, factor) in &factors {
                    let means: f64 = other.iter().map(|&y| critical_mean(x * y * factor)).sum();
                    entry[overlap] += orbit.len() as f64 * means;
                }
            }
        }
        journal.record(row.as_flattened());
    }
    Ok([0, 1, 2].map(|overlap| {
        DMatrix::from_fn(sums.len(), sums.len(), |i, j| {
            journal.numbers[entries_above(i.max(j)) + 3 * i.min(j) + overlap]
        })
    }))
}

/// How many numbers the three lower triangles have before this row.
fn entries_above(row: usize) -> usize {
    3 * row * (row + 1) / 2
}

#[cfg(test)]
mod tests {
    use std::f64::consts::{FRAC_1_SQRT_2, PI};

    use super::*;

    /// With J₁ alone the problem is a weighted mean over |h| = 2 and 4, whose probabilities follow
    /// from Onsager's ⟨h²⟩ and from ⟨S·h⟩ = ⟨h·tanh(J·h)⟩.
    #[test]
    fn the_bond_alone_has_its_closed_form() {
        let squared = 4.0 + 16.0 / PI + 4.0 * (1.0 - 4.0 / (PI * PI));
        let [t2, t4] = [2.0, 4.0].map(|h| (h * ONSAGER_COUPLING).tanh());
        let p4 = (FRAC_1_SQRT_2 - squared * t2 / 8.0) / (t4 - 2.0 * t2);
        let p2 = squared / 4.0 - 4.0 * p4;
        for k in [-1.0, 0.25, 1.0] {
            let j = CriticalLine::SequentialApproximation.j_c(k).unwrap();
            let rate = |x: f64| 1.0 / (1.0 + (2.0 * (j * x + k)).exp());
            let [two, four] = [(2.0, p2), (4.0, p4)].map(|(h, p): (f64, f64)| {
                p * h * h * (rate(h) * rate(-h)).sqrt() / (ONSAGER_COUPLING * h).cosh()
            });
            let t4 = CrossCoupling::T4.dynamical(Couplings::new(j, k).unwrap());
            let ours = LinearBalance::new(1).unwrap().thermal_excess(k).unwrap();
            assert!((ours[1] / t4 - (four - two) / (four + two)).abs() < 1e-8);
        }
    }

    #[test]
    fn overlaps_do_not_depend_on_which_sum_is_cut_to_its_orbits() {
        let shapes = LinearBalance::new(4).unwrap().shapes;
        let mut sums = Vec::from_iter(
            shapes
                .iter()
                .map(|(_, shape)| SpinProduct::around_origin(shape)),
        );
        for ((_, shape), sum) in shapes.iter().zip(&sums) {
            assert_eq!(sum.len(), shape.multiplicity() * shape.spins());
        }
        let overlaps =
            |sums: &[_]| overlaps(sums, &mut Journal::open(&mut go_on, ""), 1.0).unwrap();
        let forward = overlaps(&sums);
        sums.reverse();
        for (forward, backward) in forward.iter().zip(overlaps(&sums)) {
            let pairs = forward.iter().zip(backward.iter().rev());
            assert!(pairs.into_iter().all(|(a, b)| (a - b).abs() < 1e-9));
        }
    }

    #[test]
    fn detailed_balance_leaves_no_excess_and_bad_input_gives_none() {
        let balance = LinearBalance::new(3).unwrap();
        assert_eq!(balance.thermal_excess(0.0).unwrap(), [0.0; 4]);
        assert_eq!(balance.thermal_excess(f64::NAN), None);
        assert!(LinearBalance::new(0).is_err() && LinearBalance::new(8).is_err());
    }
}
