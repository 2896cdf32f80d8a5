//! Tail probabilities, in approximations that are good enough to decide on a warning.

use std::f64::consts::SQRT_2;

/// The chance that Student's t exceeds `t` in magnitude, by Wallace's normal approximation.
pub(crate) fn student_tails(t: f64, dof: f64) -> f64 {
    let normal = (8.0 * dof + 1.0) / (8.0 * dof + 3.0) * (dof * libm::log1p(t * t / dof)).sqrt();
    libm::erfc(normal / SQRT_2)
}

/// The chance of a χ² above `chi2`, by the cube-root approximation of Wilson and Hilferty.
///
/// The degrees of freedom need not be whole. With fewer than one, the chance is that for one,
/// which is larger.
#[doc(hidden)]
pub fn chi2_tail(chi2: f64, dof: f64) -> f64 {
    let dof = dof.max(1.0);
    let variance = 2.0 / (9.0 * dof);
    let normal = (libm::cbrt(chi2 / dof) - 1.0 + variance) / variance.sqrt();
    0.5 * libm::erfc(normal / SQRT_2)
}

/// The same for a fit, which cannot be poor if it has no freedom left.
pub(crate) fn chance_of_misfit(chi2: f64, dof: usize) -> f64 {
    match dof {
        0 => 1.0,
        _ => chi2_tail(chi2, dof as f64),
    }
}

/// The chance that so many `pairs` of terms, which the truth does not have, lower χ² to the share
/// `left` with `dof` degrees of freedom. This is Fisher's F test, which needs no scale of the noise.
pub(crate) fn gain_of_terms(left: f64, pairs: usize, dof: usize) -> f64 {
    // `min` also turns the 0/0 of exact data into no gain.
    let (left, half) = (left.min(1.0), 0.5 * dof as f64);
    let (mut sum, mut term) = (0.0, libm::pow(left, half));
    for pair in 0..pairs {
        sum += term;
        term *= (half + pair as f64) * (1.0 - left) / (pair + 1) as f64;
    }
    sum
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tails_match_tabulated_quantiles() {
        for (t, dof) in [(5.408, 7.0), (4.073, 15.0), (3.373, 120.0)] {
            assert!((student_tails(t, dof) / 1e-3 - 1.0).abs() < 0.1);
        }
        for (f, pairs, dof) in [(4.103, 1, 10), (3.478, 2, 10)] {
            let left = 1.0 / (1.0 + f * 2.0 * pairs as f64 / dof as f64);
            assert!((gain_of_terms(left, pairs, dof) / 0.05 - 1.0).abs() < 0.01);
        }
        for (chi2, dof) in [(9.210, 2.0), (23.209, 10.0), (135.807, 100.0)] {
            assert!((chi2_tail(chi2, dof) / 1e-2 - 1.0).abs() < 0.1);
        }
    }
}
