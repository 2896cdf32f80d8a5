//! Locating a critical coupling from Binder cumulants.
//!
//! Short runs on small tori come near the line. The sizes that were asked for are then sampled in
//! rounds, mostly at the best guess of the crossing. Each round follows from the results so far
//! and from nothing else, so the target error only picks the round at which to stop.

mod approach;
mod curve;
mod extrapolate;
mod refine;
pub(crate) mod shifts;
pub(crate) mod stage;

use std::fmt;

use ising_core::{Couplings, Dynamics, Model, ONSAGER_COUPLING, Rates, Size};
use ising_hamiltonian::CriticalLine;
use ising_pipeline::{Error, Invalid, Result, Work};
use ising_stats::Undefined;
use serde::{Deserialize, Serialize};

use crate::sampling::{Algorithm, Cumulant, Sampler, check_relaxes, critical_relaxation_time};
use crate::tables::CriticalPoint;

const FROZEN: &str = "no critical point: near the line the runs never left the ground state";

/// The search for the critical coupling at one K.
#[derive(Clone, Debug)]
pub struct Search {
    dynamics: Dynamics,
    k: f64,
    /// The largest first. Those that the method does not take measure the finite-size shift.
    sizes: Vec<Size>,
    method: Method,
    cumulant: Cumulant,
    sampler: Sampler,
    rates: Rates,
    error: f64,
    least_sweeps: f64,
    seed: u64,
}

/// What marks the critical point.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Method {
    /// The cumulants of two sizes are equal.
    #[default]
    Crossing,
    /// The cumulant of one size is U*.
    UniversalBinder,
}

impl Method {
    /// The sizes that the method itself takes.
    fn sizes(self) -> usize {
        match self {
            Self::Crossing => 2,
            Self::UniversalBinder => 1,
        }
    }
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Crossing => "crossing",
            Self::UniversalBinder => "universal-binder",
        })
    }
}

impl Search {
    /// A search that stops at a statistical `error` in J.
    ///
    /// The largest two `sizes` are crossed, or the largest is set to U*. Smaller ones, up to three
    /// sizes in all, measure the finite-size shift, which otherwise takes half of the smallest.
    /// Without a `sampler` the faster one is used.
    pub fn new(
        dynamics: Dynamics,
        k: f64,
        method: Method,
        sizes: &[Size],
        sampler: Option<Sampler>,
        error: f64,
    ) -> Result<Self, Invalid> {
        let k = Couplings::new(0.0, k)
            .map_err(|e| Invalid::new("ks", e))?
            .k();
        Invalid::unless(
            (1e-7..=1.0).contains(&error),
            "error",
            "must be from 1e-7 to 1",
        )?;
        let sampler = sampler.unwrap_or(Sampler::fastest(dynamics));
        sampler.check(dynamics)?;
        // The order parameter. Only a sublattice has the universal cumulant at parallel K = 0.
        let cumulant = match dynamics {
            Dynamics::Parallel if k == 0.0 => Cumulant::Sublattice,
            Dynamics::Parallel if k < 0.0 => Cumulant::Staggered,
            _ => Cumulant::Full,
        };
        let sizes = with_companion(sizes, method)?;
        let (rates, least_sweeps, seed) = (Rates::Rescaled, 0.0, 0);
        Ok(Self {
            dynamics,
            k,
            sizes,
            method,
            cumulant,
            sampler,
            rates,
            error,
            least_sweeps,
            seed,
        })
    }

    /// Sets the root of the random streams.
    #[must_use]
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Refuses a search that could not end.
    pub fn validate(&self) -> Result<(), Invalid> {
        let fits = self.guess() < Couplings::MAX / 4.0;
        Invalid::unless(
            fits,
            "ks",
            format!("at K = {} the critical J is out of range", self.k),
        )?;
        Invalid::unless(
            self.cumulant_sees_order(),
            "cumulant",
            format!(
                "at K = {} the {} cumulant does not mark the critical point; leave it out",
                self.k, self.cumulant
            ),
        )?;
        check_relaxes(self.model(self.sizes[0], self.guess()), self.algorithm())
            .map_err(|reason| Invalid::new("ks", reason))
    }

    /// Locates the point. Where there is none, `j_c` is `None` and the warning says why.
    pub fn run(&self, work: &Work) -> Result<CriticalPoint> {
        self.validate().map_err(Error::bad_input)?;
        let found = match approach::approach(self, work)? {
            Ok(start) => refine::refine(self, work, start)?,
            Err(reason) => Err(reason),
        };
        let crossed = self.sizes[..self.method.sizes()].iter().rev();
        let (found, warnings) = match found {
            Ok(found) => (Some(found.clone()), found.warnings),
            Err(Undefined::Constant) => (None, vec![FROZEN.to_owned()]),
            Err(reason) => (None, vec![reason.to_string()]),
        };
        let limit = found.as_ref().and_then(|found| found.limit);
        Ok(CriticalPoint {
            dynamics: self.dynamics,
            k: self.k,
            j_c: found.as_ref().map(|found| found.j_c.value),
            j_c_error: found.as_ref().map(|found| found.j_c.error),
            finite_size_shift: limit.map(|limit| limit.shift.value),
            finite_size_shift_error: limit.map(|limit| limit.shift.error),
            j_c_infinite: limit.map(|limit| limit.j_c.value),
            j_c_infinite_error: limit.map(|limit| limit.j_c.error),
            method: self.method.to_string(),
            sampler: self.sampler.to_string(),
            cumulant: Some(self.cumulant.to_string()),
            sizes: crossed.map(Size::to_string).collect::<Vec<_>>().join(","),
            binder: found.as_ref().map(|found| found.binder.value),
            binder_error: found.as_ref().map(|found| found.binder.error),
            warning: (!warnings.is_empty()).then(|| warnings.join("; ")),
        })
    }

    /// About how long the search takes on one core.
    pub fn seconds(&self) -> f64 {
        refine::seconds(self)
    }

    /// About how many bytes of memory the search needs.
    pub fn memory(&self) -> u64 {
        refine::memory(self)
    }

    /// A theory's J_c, good to 10%: where the search starts, and the scale of its steps.
    fn guess(&self) -> f64 {
        let theory = match self.dynamics {
            Dynamics::Sequential => CriticalLine::SequentialApproximation.j_c(self.k),
            Dynamics::Parallel => CriticalLine::Mft1.j_c(self.k.abs()),
        };
        theory.unwrap_or(Couplings::MAX)
    }

    /// About dU/dJ at the critical point, which is 0.17·L for the Ising model.
    fn slope(&self, size: Size) -> f64 {
        let gain = ONSAGER_COUPLING / self.guess();
        // Once K locks the layers of the bilayer together, J acts on both.
        let gain = if self.dynamics == Dynamics::Parallel {
            (gain * gain).min(2.0)
        } else {
            gain
        };
        0.17 * size.side() as f64 * gain
    }

    /// Whether a torus is large enough to be one Ising system. Below the crossover length
    /// |K|^(−4/7), the sublattices of parallel dynamics are two.
    fn is_past_crossover(&self, size: Size) -> bool {
        let lengths = size.side() as f64 * libm::pow(self.k.abs(), 4.0 / 7.0);
        self.dynamics == Dynamics::Sequential || self.k == 0.0 || lengths >= 4.0
    }

    /// Whether the cumulant rises through the transition, and to U* if the method needs that.
    fn cumulant_sees_order(&self) -> bool {
        let is_staggered = self
            .model(self.sizes[0], self.guess())
            .is_antiferromagnetic();
        let is_crossing = self.method == Method::Crossing;
        match self.cumulant {
            Cumulant::Sublattice => true,
            // Two independent sublattices halve either cumulant.
            _ if self.dynamics == Dynamics::Parallel && self.k == 0.0 => is_crossing,
            cumulant if (cumulant == Cumulant::Staggered) == is_staggered => true,
            // The other order lingers on tori that are still nearly two systems.
            _ => is_crossing && !self.is_past_crossover(self.sizes[1]),
        }
    }

    fn model(&self, size: Size, j: f64) -> Model {
        let couplings = Couplings::new(j.clamp(0.0, Couplings::MAX), self.k);
        Model {
            dynamics: self.dynamics,
            size,
            couplings: couplings.expect("J is clamped and K was checked"),
        }
    }

    fn algorithm(&self) -> Algorithm {
        Algorithm::new(
            self.sampler,
            self.model(self.sizes[0], self.guess()),
            self.rates,
        )
    }

    fn relaxation_time(&self, size: Size) -> f64 {
        critical_relaxation_time(self.model(size, self.guess()), self.algorithm())
    }
}

/// The sizes in falling order, with more than the method takes if the torus can be halved.
fn with_companion(given: &[Size], method: Method) -> Result<Vec<Size>, Invalid> {
    let mut sizes = given.to_vec();
    sizes.sort_unstable_by(|a, b| b.cmp(a));
    sizes.dedup();
    let needed = method.sizes();
    let most = extrapolate::MOST_SIZES;
    let message = format!("the method {method} takes {needed} to {most} different sizes");
    Invalid::unless(
        sizes.len() == given.len() && (needed..=most).contains(&sizes.len()),
        "sizes",
        message,
    )?;
    let smallest = sizes[sizes.len() - 1].side();
    if sizes.len() == needed && smallest > 2 {
        sizes.extend(Size::new(2 * smallest.div_ceil(4)));
    }
    Ok(sizes)
}
