//! The codes of the estimators' diagnostics.

ising_diagnostics::codes! {
    /// The start of a run differs from its second half, so the averages are biased.
    Warning NOT_EQUILIBRATED = "not-equilibrated";
    /// The run holds so few autocorrelation times that τ and the errors may be too small.
    Warning TOO_SHORT = "too-short";
    /// Nearly all values are alike, so τ and the errors rest on a few departures.
    Warning FEW_EVENTS = "few-events";
    /// The means of independent runs differ by more than their errors allow.
    Warning RUNS_DISAGREE = "runs-disagree";
    /// There are too few values to measure τ, so the error takes them to be independent.
    Warning UNKNOWN_TAU = "unknown-tau";
    /// The data cannot give a quantity. The text says which, and why.
    Warning NO_ESTIMATE = "no-estimate";
    /// The points scatter about a fitted curve by more than their errors allow.
    Warning POOR_FIT = "poor-fit";
    /// Interpolation between the points dominates the error of a crossing.
    Warning COARSE_GRID = "coarse-grid";
    /// Two Binder curves cross at so small an angle that the error is itself uncertain.
    Warning SHALLOW_CROSSING = "shallow-crossing";
    /// Two Binder curves do not cross where they were measured.
    Warning NO_CROSSING = "no-crossing";
    /// Two Binder curves cross more than once, beyond their noise.
    Warning SEVERAL_CROSSINGS = "several-crossings";
    /// Some rows, or whole runs, are exact copies of others.
    Warning COPIES = "copies";
    /// Rows of one size with the same x were averaged.
    Warning ROWS_AVERAGED = "rows-averaged";
    /// Rows with an error of 0, as a frozen run gives, were left out of a crossing.
    Warning ZERO_ERROR = "zero-error";
    /// The errors of a crossing come from the scatter of the points, or were scaled up to match it.
    Note ERRORS_FROM_SCATTER = "errors-from-scatter";
}
