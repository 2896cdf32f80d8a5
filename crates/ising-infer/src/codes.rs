//! The codes of a fit's diagnostics.

pub use ising_stats::codes::NO_ESTIMATE;

ising_diagnostics::codes! {
    /// The spins only ever flip one way, and were fitted as if they flipped both ways.
    Warning ONE_WAY = "one-way";
    /// In a one-way fit, some spins that were up went down.
    Warning RECOVERIES = "recoveries";
    /// The flips by neighbourhood are not those of the fitted model.
    Warning FLIPS_DISAGREE = "flips-disagree";
    /// More spins end up, or down, than the fit without a field expects.
    Warning MISSING_FIELD = "missing-field";
    /// A spin's next flip depends on its last.
    Warning LONG_MEMORY = "long-memory";
    /// Across a gap, no J and K reproduce all the sums that the fit compares.
    Warning MOMENTS_DISAGREE = "moments-disagree";
    /// Shocks that all sites share would explain J.
    Warning COMMON_SHOCKS = "common-shocks";
    /// Neighbours deviate from the fit together, so J may be weather or soil.
    Warning SHARED_SURROUNDINGS = "shared-surroundings";
    /// Two-cycle spins alternate no more than those of noise with the same years.
    Warning NO_TWO_CYCLE = "no-two-cycle";
    /// Too few spins flip to tell whether they can flip both ways.
    Note FEW_FLIPS_ONE_WAY = "few-flips-one-way";
    /// A one-way fit was given a field for each step.
    Note ONE_WAY_FIELDS = "one-way-fields";
    /// The errors are larger than the model alone would give.
    Note WIDENED_ERRORS = "widened-errors";
    /// An even gap of parallel sweeps hides the common sign of J and K.
    Note HIDDEN_SIGNS = "hidden-signs";
    /// What the critical coupling refers to, or why there is none.
    Note CRITICAL_LINE = "critical-line";
}
