//! The codes of a listing's diagnostics.

ising_diagnostics::codes! {
    /// The series in J converges slowly or not at all at these couplings.
    Warning SLOW_CONVERGENCE = "slow-convergence";
}
