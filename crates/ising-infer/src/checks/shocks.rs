//! Good and bad years: whether what all sites share in a step passes for J.

use ising_diagnostics::{Diagnostic, Setting, text};
use ising_stats::chi2_tail;

use super::FALSE_ALARM;
use crate::codes;
use crate::error::Error;
use crate::fit::likelihood::Likelihood;
use crate::fit::linear::Linear;
use crate::fit::statistics::{H, J, MOMENTS};
use crate::observed::Observed;
use crate::options::Field;
use crate::watch::Watch;

/// Shocks matter if they explain this share of J and twice its error, or if what they leave of it
/// is within this many errors of 0. A poor model alone can move J by a tenth.
const SHOCKS_SHARE: f64 = 0.25;
const ERRORS_LEFT: f64 = 3.0;
/// They are not worth a warning if J is within this many errors of 0.
const ERRORS_OF_NO_FINDING: f64 = 1.5;

/// Whether ΣS′ varies by more than the model allows, about its expectation or `about_mean`.
pub(super) fn has_shocks(steps: &[Linear<MOMENTS>], about_mean: bool) -> bool {
    let sum = |of: fn(&Linear<MOMENTS>) -> f64| steps.iter().map(of).sum::<f64>();
    let drift = match about_mean {
        true => sum(|step| step.residual[H]) / sum(|step| step.covariance[(H, H)]),
        false => 0.0,
    };
    let (mut squares, mut mean, mut variance) = (0.0, 0.0, 0.0);
    for step in steps {
        let excess = (step.residual[H] - drift * step.covariance[(H, H)]) / 2.0;
        let expected = step.covariance[(H, H)] / 4.0;
        squares += excess * excess;
        mean += expected;
        // The second term is the fourth cumulant of rare flips.
        variance += 2.0 * expected * expected + expected;
    }
    // The multiple of a χ² that has this mean and variance.
    let scale = variance / (2.0 * mean);
    mean > 1.0 && chi2_tail(squares / scale, mean / scale) < FALSE_ALARM
}

/// What a field for each of the sampled steps would do to the one-sweep fit of J. Unless
/// shocks `are_seen`, it must turn a finding into none.
pub(super) fn check(
    observed: &Observed,
    are_seen: bool,
    watch: &mut Watch,
) -> Result<Option<Diagnostic>, Error> {
    let mut fit = |own_fields: bool| {
        let mut free = observed.options.fitted();
        free[H] &= !own_fields;
        let likelihood = Likelihood::new(&observed.tally.samples, own_fields, &observed.total);
        let top = likelihood.maximum(free, watch)?;
        let covariance = likelihood.fixes(&top, free).1;
        let error = covariance.map_or(f64::INFINITY, |of| of[(J, J)].sqrt());
        Ok::<_, Error>((top.theta[J], error))
    };
    let ((j, error), (left, error_left)) = (fit(false)?, fit(true)?);
    let explained = (j - left) * j.signum();
    let [no_finding, errors_left] = if are_seen {
        [ERRORS_OF_NO_FINDING, ERRORS_LEFT]
    } else {
        [2.0; 2]
    };
    let finding = if j.abs() < no_finding * error {
        return Ok(None);
    } else if left * j.signum() < errors_left * error_left {
        "J".to_owned()
    } else if explained > (SHOCKS_SHARE * j.abs()).max(2.0 * error) {
        format!("about {:.0}% of J", 100.0 * explained / j.abs())
    } else {
        return Ok(None);
    };
    Ok(Some(codes::COMMON_SHOCKS.says(text![
        "a shock that is common to all sites, such as a good or a bad year, would explain ",
        finding,
        "; try ",
        Setting::choice("field", Field::EachFrame),
        ", which takes out what all sites share in a step"
    ])))
}
