//! What a caller asks of the search, and its defaults.

use ising_core::{Couplings, Dynamics, Rates};
use ising_stats::Undefined;
use ising_stats::codes::NO_ESTIMATE;

use super::method::Method;
use super::plan::{SearchPlan, with_companion};
use super::point::CriticalPoint;
use super::{approach, cost, refine};
use crate::runner::Counted;
use crate::{Cumulant, DEFAULT_SEED, Invalid, Result, Runner, Sampler};

const FROZEN: &str = "no critical point: near the line the runs never left the ground state";

/// The search for the critical coupling at one K. It needs no guess of J.
///
/// ```
/// use ising_sampling::{Dynamics, Local, Search};
///
/// let mut search = Search::new(Dynamics::Sequential, 0.0);
/// search.sizes = vec![8, 16];
/// search.error = 1e-3;
/// let j_c = search.run(&Local::new()?)?.j_c_infinite.expect("these sizes are large enough");
/// assert!((j_c.value - ising_core::ONSAGER_COUPLING).abs() < 5.0 * j_c.error);
/// # Ok::<(), ising_sampling::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Search {
    /// The update rule.
    pub dynamics: Dynamics,
    /// The self-interaction.
    pub k: f64,
    /// What marks the critical point; by default a crossing.
    pub method: Method,
    /// The sides L; by default 30 and 60. The largest two are crossed, or the largest is set to U*.
    /// Smaller ones, up to three sizes in all, measure the finite-size shift, which otherwise takes
    /// half of the smallest.
    pub sizes: Vec<usize>,
    /// The statistical error in J at which to stop; by default 10⁻⁴.
    pub error: f64,
    /// What draws the states; by default the faster sampler.
    pub sampler: Option<Sampler>,
    /// Whose cumulant is taken; by default the order parameter's.
    pub cumulant: Option<Cumulant>,
    /// The flip rates of sequential dynamics; by default the rescaled ones, which relax sooner.
    pub rates: Rates,
    /// The least measured sweeps at each size, summed over replicas; by default 0.
    pub least_sweeps: u64,
    /// The root of all random streams.
    pub seed: u64,
}

impl Search {
    /// The error in J at which a search stops, unless another is given.
    pub const DEFAULT_ERROR: f64 = 1e-4;

    /// A search with every default.
    pub fn new(dynamics: Dynamics, k: f64) -> Self {
        Self {
            dynamics,
            k,
            method: Method::default(),
            sizes: vec![30, 60],
            error: Self::DEFAULT_ERROR,
            sampler: None,
            cumulant: None,
            rates: Rates::Rescaled,
            least_sweeps: 0,
            seed: DEFAULT_SEED,
        }
    }

    /// Refuses a field that is out of range, and a search that could not end.
    pub fn validate(&self) -> Result<(), Invalid> {
        self.plan()?.check()
    }

    /// Refuses only a field that is out of range.
    #[doc(hidden)]
    pub fn validate_fields(&self) -> Result<(), Invalid> {
        self.plan().map(drop)
    }

    /// Locates the point. Where there is none, `j_c` is `None` and a warning says why.
    pub fn run(&self, runner: &impl Runner) -> Result<CriticalPoint> {
        let plan = self.plan()?;
        plan.check()?;
        let runner = Counted::new(runner);
        runner.expect(cost::seconds(&plan));
        let found = match approach::approach(&plan, &runner)? {
            Ok(start) => refine::refine(&plan, &runner, start)?,
            Err(reason) => Err(reason),
        };
        let crossed = plan.sizes[..plan.method.sizes()].iter().rev();
        let route = [plan.method.to_string(), plan.sampler.to_string()];
        let mut point = CriticalPoint::new(
            plan.dynamics,
            plan.k,
            route,
            crossed.map(|size| size.side()),
        );
        point.cumulant = Some(plan.cumulant);
        point.spin_updates = runner.spin_updates();
        match found {
            Ok(found) => {
                point.j_c = Some(found.j_c);
                point.binder = Some(found.binder);
                point.finite_size_shift = found.limit.map(|limit| limit.shift);
                point.j_c_infinite = found.limit.map(|limit| limit.j_c);
                point.diagnostics = found.diagnostics;
            }
            Err(Undefined::Constant) => point.diagnostics.push(NO_ESTIMATE.says(FROZEN)),
            Err(reason) => point.diagnostics.push(NO_ESTIMATE.says(reason.to_string())),
        }
        point.warnings = point.diagnostics.warnings();
        Ok(point)
    }

    /// About how long the search takes on one core.
    pub fn seconds(&self) -> f64 {
        self.plan().map_or(0.0, |plan| cost::seconds(&plan))
    }

    /// About how many bytes of memory the search needs.
    pub fn memory(&self) -> u64 {
        self.plan().map_or(0, |plan| cost::memory(&plan))
    }

    fn plan(&self) -> Result<SearchPlan, Invalid> {
        let couplings = Couplings::new(0.0, self.k);
        let k = couplings.map_err(|e| Invalid::new("k", e))?.k();
        let is_in_range = (1e-7..=1.0).contains(&self.error);
        Invalid::unless(is_in_range, "error", "must be from 1e-7 to 1")?;
        let sampler = self.sampler.unwrap_or(Sampler::fastest(self.dynamics));
        sampler.check(self.dynamics)?;
        // Only a sublattice has the universal cumulant at parallel K = 0.
        let order_parameter = match self.dynamics {
            Dynamics::Parallel if k == 0.0 => Cumulant::Sublattice,
            Dynamics::Parallel if k < 0.0 => Cumulant::Staggered,
            _ => Cumulant::Full,
        };
        Ok(SearchPlan {
            dynamics: self.dynamics,
            k,
            sizes: with_companion(&self.sizes, self.method)?,
            method: self.method,
            cumulant: self.cumulant.unwrap_or(order_parameter),
            sampler,
            rates: self.rates,
            error: self.error,
            least_sweeps: self.least_sweeps as f64,
            seed: self.seed,
        })
    }
}
