//! Tests of the fitted model against the data. Each that fails gives a diagnostic.

mod flips;
mod noise;
pub(crate) mod one_way;
mod shocks;
mod surroundings;

use ising_diagnostics::Diagnostics;
use ising_stats::{Estimate, chi2_tail};

use crate::codes;
use crate::error::Error;
use crate::fit::linear::Linear;
use crate::fit::outcome::Outcome;
use crate::fit::statistics::ALL;
use crate::observed::Observed;
use crate::options::{Field, Spins};
use crate::watch::Watch;

/// The chance that one check fails on data from the model.
const FALSE_ALARM: f64 = 0.005;
/// Added to the variance of every count of flips. A count that is expected to be near 0 is far
/// from normal, and one stray flip would otherwise be many standard deviations.
const STRAY_FLIPS: f64 = 1.0;

pub(crate) struct Verdict {
    pub diagnostics: Diagnostics,
    /// Whether the data scatter in a way that the model does not describe.
    pub doubts_model: bool,
}

/// Runs every check. In `left` all parameters have been fitted, and `j` has the model's error.
pub(crate) fn run(
    observed: &Observed,
    outcome: &Outcome,
    left: &Linear<ALL>,
    j: Option<Estimate>,
    watch: &mut Watch,
) -> Result<Verdict, Error> {
    let options = observed.options;
    let mut found = Diagnostics::new();
    let [has_shocks, steps_differ] = [false, true].map(|about_mean| {
        options.field != Field::EachFrame && shocks::has_shocks(&outcome.evidence.steps, about_mean)
    });
    found.extend(one_way::check(observed));
    // All else that such data fail follows from that, and other advice would mislead.
    let mut shared = None;
    if !found.has(codes::ONE_WAY) {
        found.extend(flips::by_neighbourhood(left, observed));
        found.extend(flips::direction(left, observed, steps_differ));
        found.extend(flips::memory(left, observed));
        found.extend(
            outcome
                .misfit
                .and_then(|(chi2, dof)| flips::moments(chi2, dof)),
        );
        shared = surroundings::check(observed, outcome, left, j, watch)?;
    }
    let doubts_model = has_shocks || shared.is_some() || !found.warnings().is_empty();
    if options.spins == Spins::TwoCycle {
        found.extend(noise::check(observed, shared.is_some()));
    }
    // Few steps hide their shocks, since J mimics them. So they are also sought where they are likely.
    let are_likely =
        options.one_way || found.has(codes::MISSING_FIELD) || found.has(codes::NO_TWO_CYCLE);
    if (has_shocks || are_likely) && options.field != Field::EachFrame && !found.has(codes::ONE_WAY)
    {
        found.extend(shocks::check(observed, has_shocks, watch)?);
    }
    found.extend(shared);
    Ok(Verdict {
        diagnostics: found,
        doubts_model,
    })
}

/// The chance that a sum of rare events of about the size `jump`, which has this `variance`,
/// exceeds its mean by `excess`. It is that of the multiple of a χ² which is as skewed.
fn chance_of_excess(excess: f64, variance: f64, jump: f64) -> f64 {
    let scale = jump / 4.0;
    let dof = (variance + jump * jump / 4.0) / (2.0 * scale * scale);
    chi2_tail((dof + excess / scale).max(0.0), dof)
}
