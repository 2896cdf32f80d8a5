//! Findings about the limits of the couplings and of the approximate critical lines.

use ising_core::{Couplings, ONSAGER_COUPLING};
use ising_hamiltonian::CriticalLine::{Mft1, Mft2, SequentialApproximation};
use ising_hamiltonian::{CrossCoupling, Strips};
use ising_pipeline::Result;

use super::{finding, largest_size, rounded};
use crate::tables::Finding;

/// Corrections to a limit fall as e^(−2K), so this K is as good as infinite.
const LARGE_K: f64 = 40.0;

pub(super) fn findings() -> Result<Vec<Finding>> {
    let [j1, others @ ..] = {
        let at = Couplings::new(1.0, LARGE_K)?;
        CrossCoupling::ALL.map(|coupling| coupling.parallel(at))
    };
    let weak = Couplings::new(ONSAGER_COUPLING, 1e-8)?;
    let ratio = CrossCoupling::J1.parallel(weak) / (2.0 * weak.j() * weak.k());
    let doubled = CrossCoupling::J1.parallel(Couplings::new(weak.j(), 2.0 * weak.k())?);
    let (crossing, error) = mft2_crossing()?.unzip();
    Ok(vec![
        rounded("large_k_j1", j1, "parallel J₁/J at J = 1 as K → ∞"),
        rounded(
            "large_k_others",
            largest_size(others),
            "the largest other parallel coupling at J = 1 as K → ∞",
        ),
        rounded("small_k_j1", ratio, "parallel J₁/(2JK) at J_c(0) as K → 0"),
        rounded(
            "small_k_j1_linear",
            doubled / CrossCoupling::J1.parallel(weak),
            "parallel J₁(2K)/J₁(K) at J_c(0) as K → 0",
        ),
        rounded(
            "approximation_start",
            SequentialApproximation.j_c(0.0),
            "the approximate sequential J_c at K = 0",
        ),
        rounded(
            "approximation_end",
            SequentialApproximation.j_c(LARGE_K),
            "the approximate sequential J_c as K → ∞",
        ),
        rounded("mft1_end", Mft1.j_c(LARGE_K), "J_c of MFT1 as K → ∞"),
        rounded(
            "mft2_end",
            Mft2.j_c(LARGE_K),
            "J_c of the reconstructed MFT2 as K → ∞",
        ),
        finding(
            "mft2_crossing",
            crossing,
            error.unwrap_or_default(),
            "the K above which the reconstructed MFT2 lies below the transfer matrix's parallel line",
        ),
    ])
}

/// The K at which MFT2 meets the parallel line, and its error, by the secant method.
fn mft2_crossing() -> Result<Option<(f64, f64)>> {
    let gap = |k: f64| -> Result<Option<(f64, f64)>> {
        let Ok(strips) = Strips::new(k) else {
            return Ok(None);
        };
        let line = strips.critical_coupling(1e-5)?;
        Ok(Mft2.j_c(k).map(|j_c| (j_c - line.j_c, line.error)))
    };
    let (mut k, mut last) = (1.0, None);
    for _ in 0..20 {
        let Some((distance, error)) = gap(k)? else {
            break;
        };
        let Some((last_k, last_distance)) = last.replace((k, distance)) else {
            k /= 2.0;
            continue;
        };
        let slope: f64 = (distance - last_distance) / (k - last_k);
        // Narrower steps keep clear of small K, where strips are slow.
        k = (k - distance / slope).max(k / 2.0);
        if distance.abs() <= error {
            return Ok(Some((k, error / slope.abs())));
        }
    }
    Ok(None)
}
