//! How strongly a cluster's coupling moves the Ising critical point, from free fermions.
//!
//! Near J_c the mean of any even product of spins has a singular part A·(J − J_c)·log|J − J_c|. To
//! first order, couplings act on the critical point only through the sum of their A. The product is
//! one of bonds along any paths that pair its spins, so its mean is a Pfaffian. The singular part of
//! the propagator has rank 2, which makes the Pfaffian exactly linear in it.

mod balance;
mod propagator;
mod shift;
mod sites;

use std::collections::BTreeSet;

use crate::Shape;
pub use balance::LinearBalance;
use propagator::{BOND_WEIGHT, Terminal};
pub use shift::{FirstOrder, OrderShift};

impl Shape {
    /// The nearest-neighbour coupling that moves the Ising critical point as far as a unit coupling
    /// of this shape does, to first order and with all its orientations.
    ///
    /// ```
    /// use ising_hamiltonian::CrossCoupling;
    /// assert!((CrossCoupling::J2.shape().thermal_weight() - 2f64.sqrt()).abs() < 1e-9);
    /// ```
    pub fn thermal_weight(&self) -> f64 {
        // In the orientation of `sites`, so that a bond has weight 1 to the last bit.
        let bond = amplitude(&[[0, 0], [0, 1]]);
        self.multiplicity() as f64 * amplitude(&self.sites()) / (2.0 * bond)
    }
}

/// A of the product of the spins at `sites`, in an arbitrary unit.
fn amplitude(sites: &[[i32; 2]]) -> f64 {
    let terminals = terminals(sites);
    mean(&terminals, 1.0) - mean(&terminals, 0.0)
}

/// The critical mean of a product of bonds, with `singular` times the singular part added.
fn mean(terminals: &[Terminal], singular: f64) -> f64 {
    let entry = |i: usize, j: usize| {
        let (a, b) = (terminals[i], terminals[j]);
        let same_bond = if i / 2 == j / 2 {
            j as f64 - i as f64
        } else {
            0.0
        };
        BOND_WEIGHT * (same_bond - 2.0 * a.critical(b)) + singular * a.singular(b)
    };
    let all = 0..terminals.len();
    pfaffian(Vec::from_iter(
        all.clone()
            .map(|i| all.clone().map(|j| entry(i, j)).collect()),
    ))
}

/// Both ends of each bond of a set whose product is that of the spins, an even number of them.
fn terminals(sites: &[[i32; 2]]) -> Vec<Terminal> {
    let (mut unpaired, mut bonds) = (sites.to_vec(), BTreeSet::new());
    while let Some(mut here) = unpaired.pop() {
        // Any partner would do. The nearest keeps the Pfaffian small.
        let distance = |&i: &usize| {
            let [x, y] = unpaired[i];
            (x - here[0]).abs() + (y - here[1]).abs()
        };
        let nearest = (0..unpaired.len()).min_by_key(distance);
        let partner = unpaired.remove(nearest.expect("H is even in the spins"));
        for axis in 0..2 {
            while here[axis] != partner[axis] {
                let before = here;
                here[axis] += (partner[axis] - here[axis]).signum();
                let bond = (before.min(here), axis);
                if !bonds.remove(&bond) {
                    bonds.insert(bond);
                }
            }
        }
    }
    let ends = |(site, axis)| Terminal::ends_of_bond(site, axis);
    bonds.into_iter().flat_map(ends).collect()
}

/// The Pfaffian of an antisymmetric matrix of even size, by elimination with pivoting.
fn pfaffian(mut matrix: Vec<Vec<f64>>) -> f64 {
    let mut product = 1.0;
    while let Some(mut last) = matrix.pop() {
        let partner = matrix.len() - 1;
        let largest = (0..=partner).max_by(|&i, &j| last[i].abs().total_cmp(&last[j].abs()));
        if let Some(largest) = largest.filter(|&largest| largest != partner) {
            matrix.swap(largest, partner);
            for row in matrix.iter_mut().chain([&mut last]) {
                row.swap(largest, partner);
            }
            product = -product;
        }
        let (second, pivot) = (matrix.remove(partner), -last[partner]);
        if pivot == 0.0 {
            return 0.0;
        }
        product *= pivot;
        for (i, row) in matrix.iter_mut().enumerate() {
            let (of_second, of_last) = (last[i] / pivot, second[i] / pivot);
            for (j, entry) in row[..partner].iter_mut().enumerate() {
                *entry += of_second * second[j] - of_last * last[j];
            }
        }
    }
    product
}

#[cfg(test)]
mod tests {
    use std::f64::consts::{FRAC_1_SQRT_2, PI};

    use ising_core::ONSAGER_COUPLING;

    use super::*;

    #[test]
    fn critical_correlations_are_onsagers() {
        for (site, exact) in [
            ([1, 0], FRAC_1_SQRT_2),
            ([0, 1], FRAC_1_SQRT_2),
            ([1, 1], 2.0 / PI),
            ([2, 0], 1.0 - 4.0 / (PI * PI)),
            ([2, -2], 16.0 / (3.0 * PI * PI)),
        ] {
            let ours = mean(&terminals(&[[0, 0], site]), 0.0);
            assert!((ours - exact).abs() < 1e-10, "{site:?}: {ours}");
        }
    }

    /// ⟨S·Y⟩ = ⟨tanh(J·h)·Y⟩ at every J, and so for the singular parts too.
    #[test]
    fn amplitudes_of_large_clusters_obey_the_heat_bath_identity() {
        let neighbours = [[1, 0], [0, 1], [-1, 0], [0, -1]];
        let [two, four] = [2.0, 4.0].map(|h| libm::tanh(h * ONSAGER_COUPLING));
        let (single, triple) = ((four + 2.0 * two) / 8.0, (four - 2.0 * two) / 8.0);
        for others in [
            &[[1, 0]][..],
            &[[1, 0], [0, 1], [-1, 0]],
            &[[12, -3]],
            &[[0, 1], [2, 2], [-3, 1], [4, -2], [1, -1], [-2, -5], [3, 0]],
        ] {
            let times = |sites: &[[i32; 2]]| {
                let [a, b] = [others, sites].map(|s| BTreeSet::from_iter(s.iter().copied()));
                amplitude(&Vec::from_iter(&a ^ &b))
            };
            let field = (0..4).map(|i| {
                let rest = [1, 2, 3].map(|step| neighbours[(i + step) % 4]);
                single * times(&[neighbours[i]]) + triple * times(&rest)
            });
            let ratio = field.sum::<f64>() / times(&[[0, 0]]);
            assert!((ratio - 1.0).abs() < 1e-8, "{others:?}: {ratio}");
        }
    }
}
