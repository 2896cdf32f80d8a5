//! The codes of the methods' diagnostics, beside those of [`ising_stats::codes`].

ising_diagnostics::codes! {
    /// Pilot runs from different starts did not meet, so the averages may be those of one phase.
    Warning DEPENDS_ON_START = "depends-on-start";
    /// There are too few replicas for an error, or for one that can be trusted.
    Warning FEW_REPLICAS = "few-replicas";
    /// The method ended before it reached the error that was asked for.
    Warning ERROR_NOT_REACHED = "error-not-reached";
    /// The critical point of these sizes is further from that of the infinite lattice than its error.
    Warning FINITE_SIZE_SHIFT = "finite-size-shift";
}
