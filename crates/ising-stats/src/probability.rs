//! Tail probabilities, in approximations that are good enough to decide on a warning.

use std::f64::consts::SQRT_2;

/// The chance that Student's t exceeds `t` in magnitude, by Wallace's normal approximation.
pub(crate) fn student_tails(t: f64, dof: f64) -> f64 {
    let normal = (8.0 * dof + 1.0) / (8.0 * dof + 3.0) * (dof * libm::log1p(t * t / dof)).sqrt();
    libm::erfc(normal / SQRT_2)
}

/// The chance of a χ² above `chi2`, by the cube-root approximation of Wilson and Hilferty.
pub(crate) fn chi2_tail(chi2: f64, dof: usize) -> f64 {
    if dof == 0 {
        return 1.0;
    }
    let variance = 2.0 / (9.0 * dof as f64);
    let normal = (libm::cbrt(chi2 / dof as f64) - 1.0 + variance) / variance.sqrt();
    0.5 * libm::erfc(normal / SQRT_2)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tails_match_tabulated_quantiles() {
        for (t, dof) in [(5.408, 7.0), (4.073, 15.0), (3.373, 120.0)] {
            assert!((student_tails(t, dof) / 1e-3 - 1.0).abs() < 0.1);
        }
        for (chi2, dof) in [(9.210, 2), (23.209, 10), (135.807, 100)] {
            assert!((chi2_tail(chi2, dof) / 1e-2 - 1.0).abs() < 0.1);
        }
    }
}
