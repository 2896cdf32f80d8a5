//! The J at which one strip has the correlation length of a critical Ising model, w/ξ = π/4.

use std::f64::consts::FRAC_PI_4;

use super::Strips;
use super::extrapolation::predict;
use super::lanczos::largest_eigenvalue;
use super::matrix::{Parity, TransferMatrix};
use super::symmetry::RowClasses;
use crate::{CriticalLine, Error};

const MAX_STEPS: usize = 30;

/// The root at `width`, for K ≥ 0.
///
/// It climbs through the narrower strips, which together cost a third as much and predict the
/// root well enough that two evaluations usually settle it.
pub(super) fn root(k: f64, width: usize) -> Result<f64, Error> {
    let mut roots = Vec::new();
    let mut j = CriticalLine::Mft1
        .j_c(k)
        .ok_or(Error::NoConvergence { k, width })?;
    // A rough slope of 1/ξ in J, which hardly changes with the width.
    let mut slope = -1.0 / j;
    for width in Strips::MIN_WIDTH..=width {
        let w = width as f64;
        if !roots.is_empty() {
            let recent = roots.len().saturating_sub(5);
            j = predict(&roots[recent..], w);
        }
        let rows = RowClasses::new(width);
        let excess = |j| {
            let matrix = TransferMatrix::new(&rows, width, j, k);
            let even = largest_eigenvalue(&matrix, Parity::Even)?;
            let odd = largest_eigenvalue(&matrix, Parity::Odd)?;
            Some(libm::log(even / odd) - FRAC_PI_4 / w)
        };
        (j, slope) = secant(excess, j, slope).ok_or(Error::NoConvergence { k, width })?;
        roots.push((w, j));
    }
    Ok(j)
}

/// The root of `f` and its slope there, from guesses of both.
fn secant(f: impl Fn(f64) -> Option<f64>, mut x: f64, mut slope: f64) -> Option<(f64, f64)> {
    let mut y = f(x)?;
    for _ in 0..MAX_STEPS {
        let step = -y / slope;
        // Below this the next difference of f would be mostly rounding.
        if step.abs() < 1e-12 {
            return Some((x + step, slope));
        }
        x += step;
        let last = std::mem::replace(&mut y, f(x)?);
        slope = (y - last) / step;
        let next = -y / slope;
        // What the next step leaves is about w times the product of the two, below 10⁻¹³.
        if (next * (step + next)).abs() < 2e-15 {
            return Some((x + next, slope));
        }
    }
    None
}
