//! The model's parameters, each validated when it is built.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::Error;

/// The critical coupling without self-interaction, J_c(0) = ln(1 + √2)/2.
pub const ONSAGER_COUPLING: f64 = 0.440_686_793_509_771_5;

/// The Binder cumulant U* of the critical Ising model on a large square torus.
pub const CRITICAL_BINDER: f64 = 0.610_69;

/// The order in which spins are updated.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Dynamics {
    /// One site at a time, chosen uniformly at random, L² times a sweep.
    Sequential,
    /// All sites at once, from the old state.
    Parallel,
}

impl fmt::Display for Dynamics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Sequential => "sequential",
            Self::Parallel => "parallel",
        })
    }
}

impl FromStr for Dynamics {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        match name {
            "sequential" => Ok(Self::Sequential),
            "parallel" => Ok(Self::Parallel),
            _ => Err(Error::UnknownDynamics(name.to_owned())),
        }
    }
}

/// The side L of the torus: even, so that the lattice has two sublattices.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(try_from = "u64", into = "u64")]
pub struct Size(u32);

impl Size {
    /// The largest side. One batch of replicas then takes 4 GiB for each stored state.
    pub const MAX: usize = 8192;

    /// Checks that `side` is even and from 2 to [`Size::MAX`].
    pub fn new(side: usize) -> Result<Self, Error> {
        Self::try_from(side as u64)
    }

    /// L.
    pub fn side(self) -> usize {
        self.0 as usize
    }

    /// N = L².
    pub fn sites(self) -> usize {
        self.side() * self.side()
    }

    /// The sites east, south, west and north of `site`, where sites are numbered row by row.
    pub(crate) fn neighbours(self, site: usize) -> [usize; 4] {
        let (side, sites) = (self.side(), self.sites());
        let (row, x) = (site - site % side, site % side);
        [
            row + (x + 1) % side,
            (site + side) % sites,
            row + (x + side - 1) % side,
            (site + sites - side) % sites,
        ]
    }

    /// The sublattice of `site`: 0 where x + y is even, and 1 where it is odd.
    pub(crate) fn sublattice(self, site: usize) -> usize {
        (site + site / self.side()) % 2
    }
}

impl TryFrom<u64> for Size {
    type Error = Error;

    fn try_from(side: u64) -> Result<Self, Error> {
        if side.is_multiple_of(2) && (2..=Self::MAX as u64).contains(&side) {
            Ok(Self(side as u32))
        } else {
            Err(Error::Size(side))
        }
    }
}

impl From<Size> for u64 {
    fn from(size: Size) -> Self {
        size.0.into()
    }
}

impl fmt::Display for Size {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// The neighbour coupling J and the self-interaction K, both finite and of either sign.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "(f64, f64)", into = "(f64, f64)")]
pub struct Couplings {
    j: f64,
    k: f64,
}

impl Couplings {
    /// The largest |J| and |K|, far past where any flip probability differs from 0 or 1.
    pub const MAX: f64 = 1e6;

    /// Checks that J and K are numbers no larger in size than [`Couplings::MAX`].
    pub fn new(j: f64, k: f64) -> Result<Self, Error> {
        for (name, value) in [("J", j), ("K", k)] {
            if value.is_nan() || value.abs() > Self::MAX {
                return Err(Error::Coupling { name, value });
            }
        }
        // Adding 0 turns −0 into 0, so that the two name one point.
        Ok(Self {
            j: j + 0.0,
            k: k + 0.0,
        })
    }

    /// J.
    pub fn j(self) -> f64 {
        self.j
    }

    /// K.
    pub fn k(self) -> f64 {
        self.k
    }

    /// The probability 1/(1 + exp(2(J·hS + K))) that an updated spin flips, by the number of
    /// its neighbours that differ from it, 0 to 4.
    ///
    /// ```
    /// let free = ising_core::Couplings::new(0.0, 0.0)?;
    /// assert_eq!(free.flip_probabilities(), [0.5; 5]);
    /// # Ok::<(), ising_core::Error>(())
    /// ```
    pub fn flip_probabilities(self) -> [f64; 5] {
        // The platform's `exp` differs in its last bit between machines; libm's does not.
        self.barriers().map(|x| 1.0 / (1.0 + libm::exp(x)))
    }

    fn log_flip_probabilities(self) -> [f64; 5] {
        self.barriers()
            .map(|x| -x.max(0.0) - libm::log1p(libm::exp(-x.abs())))
    }

    /// 2(J·hS + K), by the number of unlike neighbours.
    fn barriers(self) -> [f64; 5] {
        [4.0, 2.0, 0.0, -2.0, -4.0].map(|hs| 2.0 * (self.j * hs + self.k))
    }
}

impl TryFrom<(f64, f64)> for Couplings {
    type Error = Error;

    fn try_from((j, k): (f64, f64)) -> Result<Self, Error> {
        Self::new(j, k)
    }
}

impl From<Couplings> for (f64, f64) {
    fn from(couplings: Couplings) -> Self {
        (couplings.j, couplings.k)
    }
}

/// One kinetic Ising model: an update rule, a torus and its couplings.
///
/// ```
/// use ising_core::{Dynamics, Model};
///
/// let model = Model::new(Dynamics::Parallel, 60, 0.2822, 0.5)?;
/// assert_eq!(model.size.sites(), 3600);
/// assert!(Model::new(Dynamics::Parallel, 61, 0.2822, 0.5).is_err());
/// # Ok::<(), ising_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Model {
    /// The update rule.
    pub dynamics: Dynamics,
    /// The side of the torus.
    pub size: Size,
    /// J and K.
    pub couplings: Couplings,
}

impl Model {
    /// Validates L, J and K.
    pub fn new(dynamics: Dynamics, side: usize, j: f64, k: f64) -> Result<Self, Error> {
        Ok(Self {
            dynamics,
            size: Size::new(side)?,
            couplings: Couplings::new(j, k)?,
        })
    }

    /// Whether the ordered phase is a checkerboard, so that the staggered magnetization is the
    /// order parameter. Under parallel dynamics at K = 0 both kinds of order coexist.
    pub fn is_antiferromagnetic(self) -> bool {
        let Couplings { j, k } = self.couplings;
        match self.dynamics {
            Dynamics::Sequential => j < 0.0,
            Dynamics::Parallel => (j < 0.0) != (k < 0.0),
        }
    }

    /// The five flip probabilities that a sampler uses, in the order of
    /// [`Couplings::flip_probabilities`].
    pub fn flip_probabilities(self, rates: Rates) -> [f64; 5] {
        if !self.is_rescaled(rates) {
            return self.couplings.flip_probabilities();
        }
        // In logarithms, because at large K all five underflow while their ratios do not.
        let logs = self.couplings.log_flip_probabilities();
        let largest = logs[0].max(logs[4]);
        logs.map(|log| Rates::LARGEST * libm::exp(log - largest))
    }

    /// How many sweeps of the real dynamics one sweep at these rates stands for. Rescaled, it grows
    /// as e^(2K), and is infinite past K ≈ 355.
    pub fn time_scale(self, rates: Rates) -> f64 {
        if !self.is_rescaled(rates) {
            return 1.0;
        }
        let logs = self.couplings.log_flip_probabilities();
        Rates::LARGEST * libm::exp(-logs[0].max(logs[4]))
    }

    fn is_rescaled(self, rates: Rates) -> bool {
        rates == Rates::Rescaled && self.dynamics == Dynamics::Sequential
    }
}

/// Whether sequential dynamics runs on a faster clock.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Rates {
    /// The model's own flip probabilities.
    Literal,
    /// All five times one factor, which makes the largest 0.95. That leaves the stationary state
    /// of sequential dynamics as it is and divides every time by the factor. Parallel dynamics
    /// has no such freedom and keeps its own probabilities.
    Rescaled,
}

impl Rates {
    /// Below 1, or at J = 0 every visit would flip and replicas would move in lockstep.
    const LARGEST: f64 = 0.95;
}
