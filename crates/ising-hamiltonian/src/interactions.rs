//! The interactions \[A\] to \[I\]: the paper's clusters as the flipped spin sees them.

use std::collections::BTreeSet;

use crate::couplings::log_cosh_coefficient;
use crate::cross::Product;
use crate::series::images;
use crate::{Couplings, CrossCoupling, Series, Shape};

/// The order at which the last of the paper's clusters enters the sequential Hamiltonian.
const ORDER: usize = 4;

/// A cluster placed relative to the flipped spin, summed over its rotations and reflections.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Interaction {
    /// The paper's letter, `A` to `I`.
    pub letter: char,
    /// The spins of one image. The flipped spin is at (0, 0), and need not be among them.
    pub sites: Vec<[i32; 2]>,
    /// The number of distinct images.
    pub multiplicity: usize,
    /// Whether it appears in the flip rate. The others appear only in the Hamiltonian.
    pub dynamical: bool,
}

impl Interaction {
    /// The paper's nine, in the order of their letters.
    ///
    /// They are the products in the expansion of the flip rate, and the clusters that the solver
    /// finds for J̃₁, J̃₂, J̃₃ and T̃₄, with each of their spins as the flipped one.
    ///
    /// ```
    /// // [A]³ = 10[A] + 6[B]
    /// let all = ising_hamiltonian::Interaction::all();
    /// assert_eq!((all[1].letter, all[1].coefficient_in_power_of_a(3)), ('B', Some(6)));
    /// ```
    pub fn all() -> Vec<Self> {
        let on_cross: BTreeSet<_> = Product::all()
            .map(|product| orbit(&product.sites()))
            .collect();
        let mut orbits = on_cross.clone();
        let series = Series::sequential(ORDER).expect("so low an order does not overflow");
        for term in series.terms() {
            let sites = term.shape.sites();
            for [u, v] in &sites {
                orbits.insert(orbit(
                    &sites
                        .iter()
                        .map(|[x, y]| [x - u, y - v])
                        .collect::<Vec<_>>(),
                ));
            }
        }
        let named = orbits.iter().filter_map(|orbit| {
            let sites = orbit.last()?.clone();
            let dynamical = on_cross.contains(orbit);
            let letter = letter(&sites, dynamical)?;
            Some(Self {
                letter,
                sites,
                multiplicity: orbit.len(),
                dynamical,
            })
        });
        let mut interactions: Vec<_> = named.collect();
        interactions.sort_by_key(|interaction| interaction.letter);
        interactions
    }

    /// Its coefficient in \[A\]ⁿ, or `None` if n is past 60 and might overflow.
    pub fn coefficient_in_power_of_a(&self, n: u32) -> Option<i128> {
        (n <= 60).then(|| {
            self.product()
                .map_or(0, |product| product.coefficient_in_power(n))
        })
    }

    /// Its coefficient in log cosh(J·h + K·S), the denominator of the flip rate.
    pub fn coefficient_in_log_cosh(&self, at: Couplings) -> f64 {
        let coefficient = |product| log_cosh_coefficient(product, at.j(), at.k());
        self.product().map_or(0.0, coefficient)
    }

    fn product(&self) -> Option<Product> {
        Product::all().find(|product| orbit(&product.sites()).contains(&self.sites))
    }
}

/// The distinct images of a cluster about the origin, each sorted.
fn orbit(sites: &[[i32; 2]]) -> BTreeSet<Vec<[i32; 2]>> {
    let image = |i: usize| {
        let mut image: Vec<_> = sites.iter().map(|&site| images(site)[i]).collect();
        image.sort_unstable();
        image
    };
    (0..8).map(image).collect()
}

/// The paper's letter for a cluster, if it has one.
fn letter(sites: &[[i32; 2]], dynamical: bool) -> Option<char> {
    let reaches_two = sites.iter().any(|[x, y]| x.abs().max(y.abs()) == 2);
    Some(
        match (Shape::of(sites.iter().copied())?.name()?, dynamical) {
            (CrossCoupling::J1, _) => 'A',
            (CrossCoupling::T4, true) => 'B',
            // From an end of the T's bar, the other end is two sites away.
            (CrossCoupling::T4, false) if reaches_two => 'C',
            (CrossCoupling::T4, false) => 'D',
            (CrossCoupling::J2, true) => 'E',
            (CrossCoupling::J3, true) => 'F',
            (CrossCoupling::F4, true) => 'G',
            (CrossCoupling::J2, false) => 'H',
            (CrossCoupling::J3, false) => 'I',
            (CrossCoupling::F4, false) => return None,
        },
    )
}
