//! Approximate critical lines J_c(K).

use std::fmt;

use ising_core::{Couplings, ONSAGER_COUPLING};

use crate::CrossCoupling::{J1, J2, J3};
use crate::bisect::bisect;
use crate::couplings::{dynamical_j1, log_cosh_coefficient, one_plus_tanh};

/// An approximation to the critical line. Each is exact at K = 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum CriticalLine {
    /// The root of J₁(J, K) = J_c(0), with the dynamical J₁ of sequential dynamics.
    SequentialApproximation,
    /// The paper's mean-field theory, J_c(0)/(1 + tanh K).
    Mft1,
    /// A reconstruction of the mean-field theory of the parallel Hamiltonian, whose equation the
    /// paper does not give: the root of 4(|J₁| + J₂ + J₃) = 1, with J rescaled to be exact at
    /// K = 0. It is even in K, as the parallel phase diagram is.
    Mft2,
}

impl CriticalLine {
    /// Every line.
    pub const ALL: &[Self] = &[Self::SequentialApproximation, Self::Mft1, Self::Mft2];

    /// The positive J_c at `k`, or `None` if there is none up to [`Couplings::MAX`] or `k` is
    /// not a valid coupling.
    ///
    /// ```
    /// use ising_hamiltonian::CriticalLine;
    /// let j_c = CriticalLine::SequentialApproximation.j_c(1.0).unwrap();
    /// assert!((j_c - 0.26).abs() < 1e-3);
    /// ```
    pub fn j_c(self, k: f64) -> Option<f64> {
        let k = Couplings::new(0.0, k).ok()?.k();
        let j_c = match self {
            Self::SequentialApproximation => {
                rising_root(|j| dynamical_j1(j, k) - ONSAGER_COUPLING)?
            }
            Self::Mft1 => ONSAGER_COUPLING / one_plus_tanh(k),
            Self::Mft2 => ONSAGER_COUPLING * (mean_field_root(k.abs())? / mean_field_root(0.0)?),
        };
        (j_c <= Couplings::MAX).then_some(j_c)
    }
}

impl fmt::Display for CriticalLine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::SequentialApproximation => "sequential-approximation",
            Self::Mft1 => "mft1",
            Self::Mft2 => "mft2",
        })
    }
}

fn mean_field_root(k: f64) -> Option<f64> {
    rising_root(|j| {
        let pairs = [J1, J2, J3]
            .map(|pair| f64::from(pair.crosses()) * log_cosh_coefficient(pair.product(), j, k));
        4.0 * pairs.iter().sum::<f64>() - 1.0
    })
}

/// The root of a rising function that is negative at 0.
fn rising_root(f: impl Fn(f64) -> f64) -> Option<f64> {
    (f(Couplings::MAX) >= 0.0).then(|| bisect(0.0, Couplings::MAX, |j| f(j) >= 0.0))
}
