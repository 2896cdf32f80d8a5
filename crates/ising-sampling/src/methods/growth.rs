//! The susceptibility and its slope at a critical point, whose growth with L gives γ/ν and 1/ν.

use ising_core::{Model, Moment, Rates};
use ising_diagnostics::Diagnostics;
use ising_stats::codes::NO_ESTIMATE;
use ising_stats::{Estimate, Undefined};

use crate::methods::ladder;
use crate::methods::relaxation::critical_relaxation_time;
use crate::run::{Clock, Kernel, Run, Tally};
use crate::{DEFAULT_SEED, Invalid, Job, Result, Runner, Sampler};

/// The slope is taken between J·(1 ± this/L), where χ changes by some 10% and is still straight.
const SPREAD: f64 = 0.2;

/// Measures χ and d ln χ/dJ of a model that lies on its critical line, with the faster sampler.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Growth {
    /// Batches of some 30,000 independent samples, at each of three couplings.
    pub batches: u16,
    /// The root of all random streams.
    pub seed: u64,
}

/// What [`Growth`] measured. What is `None` has a warning.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Response {
    /// N times the mean square of the order parameter, which grows as L^(γ/ν).
    pub susceptibility: Option<Estimate>,
    /// The derivative of its logarithm by J, which grows as L^(1/ν).
    pub steepness: Option<Estimate>,
    /// The reasons to doubt them.
    pub warnings: Vec<String>,
    /// The same with their codes, and any notes.
    pub diagnostics: Diagnostics,
}

impl Growth {
    /// A measurement from so many batches.
    pub fn new(batches: u16) -> Self {
        let seed = DEFAULT_SEED;
        Self { batches, seed }
    }

    /// Checks what the types do not.
    pub fn validate(&self) -> Result<(), Invalid> {
        Invalid::unless(self.batches > 0, "batches", "must be at least 1")
    }

    /// About how long a measurement takes on one core.
    pub fn seconds(&self, model: Model) -> f64 {
        3.0 * f64::from(self.batches) * batch(model, model, 0, 0).seconds()
    }

    /// About how many bytes of memory it needs.
    pub fn memory(&self, model: Model) -> u64 {
        batch(model, model, 0, 0).memory()
    }

    /// Measures both.
    pub fn measure(&self, runner: &impl Runner, model: Model) -> Result<Response> {
        self.validate()?;
        let (side, j, k) = (model.size.side(), model.couplings.j(), model.couplings.k());
        let step = SPREAD * j / side as f64;
        let mut batches = Vec::new();
        for j in [j - step, j, j + step] {
            let nearby = Model::new(model.dynamics, side, j, k)?;
            batches.extend(
                (0..self.batches).map(|index| batch(model, nearby, self.seed, index.into())),
            );
        }
        let (results, each) = (Run::all(runner, &batches)?, usize::from(self.batches));
        let tally =
            |place: usize| Tally::of(&batches[place * each..][..each], &results[place * each..]);
        let tallies = [tally(0)?, tally(1)?, tally(2)?];
        let order = if model.is_antiferromagnetic() {
            Moment::StaggeredM2
        } else {
            Moment::M2
        };
        let [below, centre, above] = tallies.each_ref().map(|tally| tally.mean(order));
        let mut diagnostics =
            Diagnostics::from_iter(tallies[1].short_burn_in(tallies[1].relaxation_time()));
        let mut defined = |found: Result<Estimate, Undefined>| {
            found
                .map_err(|reason| diagnostics.push(NO_ESTIMATE.says(reason.to_string())))
                .ok()
        };
        let susceptibility = defined(centre.map(|m2| m2.scaled(model.size.sites() as f64)));
        let steepness =
            defined(below.and_then(|below| Ok(log_ratio(above?, below).scaled(0.5 / step))));
        Ok(Response {
            susceptibility,
            steepness,
            warnings: diagnostics.warnings(),
            diagnostics,
        })
    }
}

/// A batch of `model`, as long as the `critical` model beside it needs.
fn batch(critical: Model, model: Model, seed: u64, index: u64) -> Run {
    let sampler = Sampler::fastest(model.dynamics);
    let measurements = match sampler {
        Sampler::Dynamics => 384,
        Sampler::Cluster => 98_304,
    };
    let kernel = Kernel::on_torus(critical, sampler, Rates::Rescaled);
    let stride = ladder::count(critical_relaxation_time(critical, kernel) / 4.0);
    Run::new(
        model,
        kernel,
        seed,
        index,
        Clock::new(stride.saturating_mul(40), stride, measurements),
    )
}

fn log_ratio(above: Estimate, below: Estimate) -> Estimate {
    Estimate::new(
        libm::log(above.value / below.value),
        libm::hypot(above.error / above.value, below.error / below.value),
    )
}
