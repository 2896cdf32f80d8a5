//! Which couplings are wanted, and the defaults of that.

use std::sync::{Mutex, PoisonError};

use ising_core::{Couplings, Dynamics};

use super::rows::{Listing, Subject};
use crate::{Error, Series};

/// The order at which each of the paper's five couplings has appeared.
const DEFAULT_ORDER: usize = 4;

/// Which couplings to list.
///
/// ```
/// use ising_hamiltonian::{Couplings, Dynamics, ListingRequest};
///
/// let mut request = ListingRequest::new(Dynamics::Parallel);
/// request.at = Some(Couplings::new(0.3, 0.5)?);
/// assert_eq!(request.list(|_| ())?.rows().len(), 5);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct ListingRequest {
    /// The update rule.
    pub dynamics: Dynamics,
    /// The highest power of J. By default it is 4, unless there are closed forms.
    pub order: Option<usize>,
    /// The J and K at which to evaluate the couplings. By default they are left as formulas.
    pub at: Option<Couplings>,
    /// Whether to list the couplings in the flip rate of sequential dynamics, in place of the
    /// Hamiltonian's.
    pub dynamical: bool,
}

impl ListingRequest {
    /// A request for the Hamiltonian's couplings, as formulas.
    pub fn new(dynamics: Dynamics) -> Self {
        Self {
            dynamics,
            order: None,
            at: None,
            dynamical: false,
        }
    }

    /// Refuses an order that is out of range, and the flip rate of parallel dynamics.
    pub fn validate(&self) -> Result<(), Error> {
        self.order.map(Series::check_order).transpose()?;
        self.subject().map(drop)
    }

    /// About how many bytes of memory the listing takes to derive.
    pub fn memory(&self) -> u64 {
        match self.subject() {
            Ok(Subject::Sequential) => Series::memory(self.order.unwrap_or(DEFAULT_ORDER)),
            _ => 0,
        }
    }

    /// Derives the couplings. `watch` is told what fraction of the work is done, from 0 up to 1.
    pub fn list(&self, watch: impl Fn(f64) + Sync) -> Result<Listing, Error> {
        self.validate()?;
        let (subject, order) = (self.subject()?, self.order.unwrap_or(DEFAULT_ORDER));
        let series = match (subject, self.order, self.at) {
            (Subject::Parallel, None, _) | (Subject::FlipRate, None, Some(_)) => None,
            (Subject::Sequential, ..) => Some(derive(order, watch)?),
            _ => Some(Series::of_cross_couplings(self.dynamics, order)?),
        };
        Ok(Listing {
            subject,
            series,
            point: self.at,
        })
    }

    fn subject(&self) -> Result<Subject, Error> {
        match (self.dynamics, self.dynamical) {
            (Dynamics::Sequential, false) => Ok(Subject::Sequential),
            (Dynamics::Sequential, true) => Ok(Subject::FlipRate),
            (Dynamics::Parallel, false) => Ok(Subject::Parallel),
            (Dynamics::Parallel, true) => Err(Error::ParallelFlipRate),
        }
    }
}

fn derive(order: usize, watch: impl Fn(f64) + Sync) -> Result<Series, Error> {
    // Threads report out of turn.
    let furthest = Mutex::new(0.0_f64);
    Series::sequential_with_progress(order, |now| {
        let [before, after] = [now.order - 1, now.order].map(Series::seconds);
        let within = now.done as f64 / now.total.max(1) as f64;
        let mut furthest = furthest.lock().unwrap_or_else(PoisonError::into_inner);
        *furthest = furthest.max((before + (after - before) * within) / Series::seconds(order));
        watch(*furthest);
    })
}
