//! A search with all its choices made, and what theory expects of it.

use ising_core::{Couplings, Dynamics, Model, ONSAGER_COUPLING, Rates, Size};
use ising_hamiltonian::CriticalLine;

use super::extrapolate::MOST_SIZES;
use super::method::Method;
use crate::methods::relaxation::{check_relaxes, critical_relaxation_time};
use crate::run::Kernel;
use crate::{Cumulant, Invalid, Sampler};

/// A [`Search`](crate::Search) whose fields have been checked.
pub(super) struct SearchPlan {
    pub dynamics: Dynamics,
    pub k: f64,
    /// The largest first. Those that the method does not take measure the finite-size shift.
    pub sizes: Vec<Size>,
    pub method: Method,
    pub cumulant: Cumulant,
    pub sampler: Sampler,
    pub rates: Rates,
    pub error: f64,
    pub least_sweeps: f64,
    pub seed: u64,
}

impl SearchPlan {
    /// Refuses a search that could not end.
    pub fn check(&self) -> Result<(), Invalid> {
        let fits = self.guess() < Couplings::MAX / 4.0;
        Invalid::unless(
            fits,
            "k",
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
        check_relaxes(self.model(self.sizes[0], self.guess()), self.kernel())
            .map_err(|reason| Invalid::new("k", reason))
    }

    /// A theory's J_c, good to 10%: where the search starts, and the scale of its steps.
    pub fn guess(&self) -> f64 {
        let theory = match self.dynamics {
            Dynamics::Sequential => CriticalLine::SequentialApproximation.j_c(self.k),
            Dynamics::Parallel => CriticalLine::Mft1.j_c(self.k.abs()),
        };
        theory.unwrap_or(Couplings::MAX)
    }

    /// About dU/dJ at the critical point, which is 0.17·L for the Ising model.
    pub fn slope(&self, size: Size) -> f64 {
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
    pub fn is_past_crossover(&self, size: Size) -> bool {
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

    pub fn model(&self, size: Size, j: f64) -> Model {
        let couplings = Couplings::new(j.clamp(0.0, Couplings::MAX), self.k);
        Model {
            dynamics: self.dynamics,
            size,
            couplings: couplings.expect("J is clamped and K was checked"),
        }
    }

    pub fn kernel(&self) -> Kernel {
        Kernel::on_torus(
            self.model(self.sizes[0], self.guess()),
            self.sampler,
            self.rates,
        )
    }

    pub fn relaxation_time(&self, size: Size) -> f64 {
        critical_relaxation_time(self.model(size, self.guess()), self.kernel())
    }
}

/// The sizes in falling order, with more than the method takes if the torus can be halved.
pub(super) fn with_companion(given: &[usize], method: Method) -> Result<Vec<Size>, Invalid> {
    let sizes = given.iter().map(|&side| Size::new(side));
    let mut sizes = sizes
        .collect::<Result<Vec<_>, _>>()
        .map_err(|e| Invalid::new("sizes", e))?;
    sizes.sort_unstable_by(|a, b| b.cmp(a));
    sizes.dedup();
    let needed = method.sizes();
    let most = MOST_SIZES;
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
