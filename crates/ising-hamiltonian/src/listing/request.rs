//! Which couplings are wanted, and the defaults of that.

use ising_core::{Couplings, Dynamics};

use super::rows::{Listing, Subject};
use crate::watch::Journal;
use crate::{Error, Series, Watch};

/// The order at which each of the paper's five couplings has appeared.
const DEFAULT_ORDER: usize = 4;

/// Which couplings to list.
///
/// ```
/// use std::ops::ControlFlow;
///
/// use ising_hamiltonian::{Couplings, Dynamics, ListingRequest};
///
/// let mut request = ListingRequest::new(Dynamics::Parallel);
/// request.at = Some(Couplings::new(0.3, 0.5)?);
/// let listing = request.list(&mut |_done: f64| ControlFlow::Continue(()))?;
/// assert_eq!(listing.rows().len(), 5);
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

    /// Derives the couplings and evaluates them, while `watch` follows the work and may stop it.
    pub fn list(&self, watch: &mut dyn Watch) -> Result<Listing, Error> {
        self.validate()?;
        let (subject, order) = (self.subject()?, self.order.unwrap_or(DEFAULT_ORDER));
        let task = format!("listing {subject:?} {order}");
        let share = if self.at.is_some() { 0.95 } else { 1.0 };
        let (series, mut journal) = match (subject, self.order, self.at) {
            (Subject::Parallel, None, _) | (Subject::FlipRate, None, Some(_)) => {
                return Ok(Listing::closed_forms(subject, self.at));
            }
            (Subject::Sequential, ..) => Series::derive(order, share, watch, &task)?,
            _ => (
                Series::of_cross_couplings(self.dynamics, order)?,
                Journal::open(watch, &task),
            ),
        };
        let evaluate = |at| {
            series.evaluate(at, &mut |done| {
                journal.reach_with(share + (1.0 - share) * done, &|writer| series.write(writer))
            })
        };
        let evaluation = self.at.map(evaluate).transpose()?;
        Ok(Listing::of_series(subject, series, self.at, evaluation))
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
