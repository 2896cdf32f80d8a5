//! The codes of a fit's diagnostics, beside `poor-fit` and `copies` of [`ising_stats::codes`].

ising_diagnostics::codes! {
    /// The scatter grows with y, so equal weights let the largest points decide the fit.
    Warning SCATTER_GROWS = "scatter-grows";
    /// Some points lie outside the range of x that was asked for, and were not fitted.
    Note OUTSIDE_RANGE = "outside-range";
    /// The terms of a polynomial cancel to many digits, so it should be evaluated in its centred form.
    Note POWERS_CANCEL = "powers-cancel";
}
