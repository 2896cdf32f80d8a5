//! The error with which a fitted parameter is quoted: in a claim, a legend and the manual alike.

use ising_stats::Estimate;

use crate::tables::FitParameter;

impl FitParameter {
    /// The value, with its scaled statistical error and its spread over fit ranges in quadrature.
    #[doc(hidden)]
    pub fn quoted(&self) -> Option<Estimate> {
        let statistical = self.error? * self.scale_factor.unwrap_or(1.0);
        let error = libm::hypot(statistical, self.range_spread.unwrap_or(0.0));
        Some(Estimate::new(self.value?, error))
    }

    /// Such as `χ² = 40.2 for 6 degrees of freedom`, if the fit is poor.
    pub(crate) fn misfit(&self) -> Option<String> {
        let chi2 = self.chi2.filter(|_| self.poor_fit == Some(true))?;
        let plural = if self.dof == 1 { "" } else { "s" };
        Some(format!(
            "χ² = {chi2:.1} for {} degree{plural} of freedom",
            self.dof
        ))
    }
}
