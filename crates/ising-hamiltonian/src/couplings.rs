//! The five couplings that come from expanding log cosh(J·h + K·S) over the five-spin cross.

use std::fmt;

use ising_core::Couplings;

use crate::cross::{ALIGNMENTS, Product};

/// One of the five couplings that fit in the cross of a spin and its four neighbours.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum CrossCoupling {
    /// Nearest neighbours.
    J1,
    /// Diagonal neighbours.
    J2,
    /// Two spins with one between them.
    J3,
    /// A spin and three of its neighbours.
    T4,
    /// The four neighbours of a spin.
    F4,
}

impl CrossCoupling {
    /// All five, in the paper's order.
    pub const ALL: [Self; 5] = [Self::J1, Self::J2, Self::J3, Self::T4, Self::F4];

    /// Its value in the stationary −H = Σᵢ log cosh(J·hᵢ + K·Sᵢ) of parallel dynamics.
    ///
    /// It keeps its relative accuracy where the closed forms cancel or overflow.
    ///
    /// ```
    /// use ising_hamiltonian::{Couplings, CrossCoupling};
    /// let frozen = Couplings::new(1.0, 500.0)?;
    /// assert_eq!(CrossCoupling::J1.parallel(frozen), 2.0);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn parallel(self, at: Couplings) -> f64 {
        f64::from(self.crosses()) * log_cosh_coefficient(self.product(), at.j(), at.k())
    }

    /// Its value in the exponent of the flip rate of sequential dynamics, as the paper defines
    /// it. All but J₁ equal the parallel couplings.
    ///
    /// These are not the couplings of the stationary state, which [`Series`](crate::Series) gives.
    pub fn dynamical(self, at: Couplings) -> f64 {
        match self {
            Self::J1 => dynamical_j1(at.j(), at.k()),
            _ => self.parallel(at),
        }
    }

    /// The closed form of [`Self::parallel`], as pairs (n, c) in Σ c·log cosh(K + n·J)/16.
    pub fn closed_form(self) -> Vec<(i32, i32)> {
        let weights = self
            .product()
            .overlaps()
            .map(|overlap| overlap * i32::from(self.crosses()));
        ALIGNMENTS
            .into_iter()
            .zip(weights)
            .rev()
            .filter(|&(_, c)| c != 0)
            .collect()
    }

    /// The spins that it couples, with the centre of the cross at (0, 0).
    pub fn sites(self) -> Vec<[i32; 2]> {
        self.product().sites()
    }

    pub(crate) fn product(self) -> Product {
        Product(match self {
            Self::J1 => 0b0001,
            Self::J2 => 0b0011,
            Self::J3 => 0b0101,
            Self::T4 => 0b0111,
            Self::F4 => 0b1111,
        })
    }

    /// How many crosses of the lattice hold one such cluster.
    pub(crate) fn crosses(self) -> u8 {
        match self {
            Self::J1 | Self::J2 => 2,
            Self::J3 | Self::T4 | Self::F4 => 1,
        }
    }
}

impl fmt::Display for CrossCoupling {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{self:?}"))
    }
}

/// Below this |J| the expansion goes through the Taylor series, whose terms then fall by a
/// factor 4|J|/(π/2) < 1/3 each.
const SMALL_J: f64 = 0.125;
const TAYLOR_TERMS: usize = 40;

/// The coefficient of `product` in log cosh(K + J·x).
///
/// It is a difference of up to fourth order between nearly equal numbers, so each regime first
/// drops the part of log cosh that would cancel.
pub(crate) fn log_cosh_coefficient(product: Product, j: f64, k: f64) -> f64 {
    let odd = product.holds_centre();
    let sign = if odd { j.signum() * k.signum() } else { 1.0 };
    let (j, k) = (j.abs(), k.abs());
    let coefficient = if j < SMALL_J {
        taylor_coefficient(product, j, k, libm::tanh(k))
    } else if odd && k < 1.0 {
        product.coefficient(|x| libm::atanh(libm::tanh(k) * libm::tanh(j * x)))
    } else {
        // log cosh z = z + softplus(−2z) − log 2
        j * product.coefficient_in_power(1) as f64
            + product.coefficient(|x| softplus(-2.0 * (k + j * x)))
    };
    sign * coefficient + 0.0
}

/// The coefficient of one bond in J·x + log cosh(K + J·x), whose two parts cancel as K → −∞.
pub(crate) fn dynamical_j1(j: f64, k: f64) -> f64 {
    let bond = CrossCoupling::J1.product();
    if k >= 0.0 {
        j + log_cosh_coefficient(bond, j, k)
    } else if j.abs() < SMALL_J {
        taylor_coefficient(bond, j, k, one_plus_tanh(k))
    } else {
        bond.coefficient(|x| softplus(2.0 * (k + j * x)))
    }
}

/// The coefficient of `product` in log cosh(K + J·x), with `slope` in place of its first
/// derivative tanh K.
fn taylor_coefficient(product: Product, j: f64, k: f64, slope: f64) -> f64 {
    // The Taylor coefficients of T(y) = tanh(K + y) follow from T′ = 1 − T².
    let mut tanh = [0.0; TAYLOR_TERMS];
    tanh[0] = libm::tanh(k);
    tanh[1] = one_plus_tanh(k) * one_plus_tanh(-k);
    for n in 1..TAYLOR_TERMS - 1 {
        let square: f64 = (0..=n).map(|i| tanh[i] * tanh[n - i]).sum();
        tanh[n + 1] = -square / (n + 1) as f64;
    }
    tanh[0] = slope;
    (1..=TAYLOR_TERMS).rev().fold(0.0, |higher, n| {
        j * (higher + tanh[n - 1] / n as f64 * product.coefficient_in_power(n as u32) as f64)
    })
}

/// log(1 + eᶻ), without overflow.
pub(crate) fn softplus(z: f64) -> f64 {
    z.max(0.0) + libm::log1p(libm::exp(-z.abs()))
}

/// 1 + tanh K, accurate also where it is tiny.
pub(crate) fn one_plus_tanh(k: f64) -> f64 {
    2.0 / (1.0 + libm::exp(-2.0 * k))
}
