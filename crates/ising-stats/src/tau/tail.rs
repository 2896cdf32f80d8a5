//! τ from the early lags of Γ, with the rest summed as one exponential.
//!
//! The late lags add little to τ and most of its noise. Where one mode outlasts the others, as at a
//! critical point, leaving them out gives the same error from 40% of the measurements.

use super::covariances::{BinCovariances, LagWindow, bin_length};
use crate::Estimate;

/// The shortest bin is this many decay times, times the logarithm of 1 over the relative error.
/// For |m| at the Ising critical point, the faster modes then leave under a fifth of that error.
const BIN: f64 = 0.14;

/// Where the result lies further than this many errors from the `windowed` τ, Γ has no such tail.
const AGREES: f64 = 4.0;

/// The estimate, if Γ ends in a positive exponential that the data resolve.
pub(super) fn tau(data: &BinCovariances, windowed: Estimate) -> Option<Estimate> {
    let precision = -libm::log(windowed.error / windowed.value);
    // Level 0 could hold an alternating mode, which bins cancel.
    let mut levels = (1..).take_while(|&level| data.reaches(LagWindow { level, lag: 3 }));
    let is_long_enough = |&level: &usize| {
        let ratio = data.term(level, 3) / data.term(level, 2);
        let decay = (-bin_length(level) / libm::log(ratio)).max(windowed.value);
        bin_length(level) >= BIN * precision * decay
    };
    let level = levels.find(is_long_enough)?;
    let ratio = data.term(level, 3) / data.term(level, 2);
    if !(0.0 < ratio && ratio < 1.0 && data.band(level, 2..=2).value > 0.0) {
        return None;
    }
    // t₀/2 + t₁ + t₂/(1 − t₃/t₂) is of degree one in the terms, so it is their sum with its own
    // derivatives as the weights, and so has the error of that sum.
    let last = 1.0 / ((1.0 - ratio) * (1.0 - ratio));
    let tau = data.tau_with(level, [0.5, 1.0, (1.0 - 2.0 * ratio) * last, last]);
    let agrees = (tau.value - windowed.value).abs() <= AGREES * windowed.error;
    (agrees && tau.error > 0.0).then_some(tau)
}
