//! The stationary state and the autocorrelation times of the 2×2 and 4×4 tori, by linear algebra.

mod chain;
mod elimination;
mod entropy;
mod states;
mod times;
mod wide;

use ising_core::{Model, Size};

use crate::Error;
use chain::MarkovChain;
use states::States;
use wide::Wide;

/// The stationary state of a small torus, found from its transition matrix alone.
///
/// ```
/// use ising_hamiltonian::{Dynamics, ExactTorus, Model};
///
/// // Free spins forget their state in one parallel sweep.
/// let torus = ExactTorus::solve(Model::new(Dynamics::Parallel, 2, 0.0, 0.0)?)?;
/// let observables = torus.observables();
/// assert!((observables.m2 - 0.25).abs() < 1e-14);
/// assert!((observables.tau_m? - 0.5).abs() < 1e-14);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct ExactTorus {
    model: Model,
    chain: MarkovChain,
    stationary: Vec<Wide>,
}

/// Stationary means and times. Magnetizations are per spin.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Observables {
    /// ⟨|m|⟩.
    pub abs_m: f64,
    /// ⟨m²⟩.
    pub m2: f64,
    /// ⟨m⁴⟩.
    pub m4: f64,
    /// 1 − ⟨m⁴⟩/(3⟨m²⟩²).
    pub binder: Result<f64, NoValue>,
    /// The Binder cumulant of one sublattice's magnetization.
    pub sublattice_binder: Result<f64, NoValue>,
    /// The mean square of the staggered magnetization.
    pub staggered_m2: f64,
    /// The mean product of two neighbours.
    pub bond: f64,
    /// ½ + Σ Γ(t) of m, in sweeps.
    pub tau_m: Result<f64, NoValue>,
    /// ½ + Σ Γ(t) of |m|, in sweeps.
    pub tau_abs_m: Result<f64, NoValue>,
}

/// Why an observable has no value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum NoValue {
    /// Its size is past 10³⁰⁸.
    #[error("its size is past 1e308, the largest floating-point number")]
    TooLarge,
    /// Fewer than eight digits would be right.
    #[error("rounding would leave fewer than eight of its digits")]
    LostToRounding,
}

impl NoValue {
    fn check_range(value: Wide) -> Result<f64, Self> {
        Some(value.to_f64())
            .filter(|value| value.is_finite())
            .ok_or(Self::TooLarge)
    }
}

impl ExactTorus {
    /// The largest L.
    pub const MAX_SIDE: usize = 4;

    /// Finds the stationary state, at any J and K.
    ///
    /// # Errors
    /// If L is larger than [`Self::MAX_SIDE`].
    pub fn solve(model: Model) -> Result<Self, Error> {
        Self::check_size(model.size)?;
        let chain = MarkovChain::new(
            States::new(model.size.side()),
            model.dynamics,
            model.couplings,
        );
        let stationary = chain.stationary();
        Ok(Self {
            model,
            chain,
            stationary,
        })
    }

    /// Checks a size without solving anything.
    ///
    /// # Errors
    /// If L is larger than [`Self::MAX_SIDE`].
    pub fn check_size(size: Size) -> Result<(), Error> {
        match size.side() {
            ..=Self::MAX_SIDE => Ok(()),
            side => Err(Error::TorusTooLarge { side }),
        }
    }

    /// Every observable, with both autocorrelation times.
    pub fn observables(&self) -> Observables {
        let states = &self.chain.states;
        let moment = |n| self.mean(|state| power(states.magnetization(state), n));
        let sublattice_moment = |n| {
            self.mean(|state| {
                let [even, odd] = states.sublattice_magnetizations(state);
                f64::midpoint(power(even, n), power(odd, n))
            })
        };
        let binder =
            |m2: Wide, m4: Wide| NoValue::check_range(Wide::ONE - m4 / (Wide::from(3.0) * m2 * m2));
        let staggered_m2 = self.mean(|state| {
            let [even, odd] = states.sublattice_magnetizations(state);
            power((even - odd) / 2.0, 2)
        });
        // The only mean whose terms cancel. What symmetry makes 0 should not show as 10⁻¹⁷.
        let bond = self.mean(|state| states.bond(state)).to_f64();
        let rounding = 1e-14 * self.mean(|state| states.bond(state).abs()).to_f64();
        Observables {
            abs_m: moment(1).to_f64(),
            m2: moment(2).to_f64(),
            m4: moment(4).to_f64(),
            binder: binder(moment(2), moment(4)),
            sublattice_binder: binder(sublattice_moment(2), sublattice_moment(4)),
            staggered_m2: staggered_m2.to_f64(),
            bond: if bond.abs() < rounding { 0.0 } else { bond },
            tau_m: times::tau_m(&self.chain, &self.stationary),
            tau_abs_m: times::tau_abs_m(&self.chain, &self.stationary),
        }
    }

    /// Γ(t) of |m|, for t = 0, 1, 2 … sweeps. It is NaN where |m| does not fluctuate.
    pub fn abs_m_autocorrelation(&self) -> impl Iterator<Item = f64> {
        times::abs_m_autocorrelation(&self.chain, &self.stationary)
    }

    /// The entropy that the whole torus produces in one sweep, in units of Boltzmann's constant.
    ///
    /// It vanishes exactly when detailed balance holds, and rounding then leaves about 10⁻²⁸.
    pub fn entropy_production(&self) -> f64 {
        entropy::production(self.model, &self.chain.states, &self.log_weights())
    }

    /// The logarithm of every state's stationary probability. Bit x + L·y of the index is set
    /// where the spin at (x, y) is up.
    pub fn log_probabilities(&self) -> Vec<f64> {
        let (states, log_weights) = (&self.chain.states, self.log_weights());
        (0..states.count())
            .map(|state| log_weights[states.pair(state)])
            .collect()
    }

    fn log_weights(&self) -> Vec<f64> {
        let pairs = self.chain.states.pairs.iter().zip(&self.stationary);
        pairs
            .map(|(pair, &p)| (p / Wide::from(pair.size as f64)).ln())
            .collect()
    }

    /// The mean of a function with every symmetry of the model.
    fn mean(&self, f: impl Fn(usize) -> f64) -> Wide {
        let pairs = self.chain.states.pairs.iter().zip(&self.stationary);
        pairs.map(|(pair, &p)| p * Wide::from(f(pair.state))).sum()
    }
}

/// |x|ⁿ.
fn power(x: f64, n: usize) -> f64 {
    std::iter::repeat_n(x.abs(), n).product()
}
