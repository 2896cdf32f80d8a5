//! The one tail probability that the checks need.

use std::f64::consts::SQRT_2;

/// The chance of a χ² above `chi2`, by Wilson and Hilferty's cube root. The degrees of freedom
/// need not be whole. With fewer than one, the chance is that for one, which is larger.
pub(crate) fn chi2_tail(chi2: f64, dof: f64) -> f64 {
    let dof = dof.max(1.0);
    let variance = 2.0 / (9.0 * dof);
    let normal = (libm::cbrt(chi2 / dof) - 1.0 + variance) / variance.sqrt();
    0.5 * libm::erfc(normal / SQRT_2)
}
