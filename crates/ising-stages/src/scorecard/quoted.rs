//! The error with which a fitted parameter is quoted: in a claim, a legend and the manual alike.

use ising_stats::Estimate;

use crate::tables::FitParameter;

impl FitParameter {
    /// The value, with its statistical error and its spread over fit ranges in quadrature.
    #[doc(hidden)]
    pub fn quoted(&self) -> Option<Estimate> {
        let error = libm::hypot(self.error?, self.range_spread.unwrap_or(0.0));
        Some(Estimate::new(self.value?, error))
    }
}
