//! The stages that sample. The methods behind them are tested in `ising-sampling`.

mod runners;
mod susceptibilities;

use ising_stats::Estimate;

/// Allows 5 standard deviations.
#[track_caller]
fn assert_agree(found: Estimate, expected: Estimate, what: impl std::fmt::Debug) {
    let deviations = (found.value - expected.value) / found.error.hypot(expected.error);
    let is_equal = (found.value - expected.value).abs() < 1e-12;
    assert!(
        is_equal || deviations.abs() < 5.0,
        "{what:?}: {found} is {deviations:.1} σ from {expected}"
    );
}
