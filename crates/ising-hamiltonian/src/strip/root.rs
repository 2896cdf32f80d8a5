//! The J at which one strip has the correlation length of a critical Ising model, w/ξ = π/4.

use std::f64::consts::FRAC_PI_4;

use super::Strips;
use super::extrapolation::predict;
use super::lanczos::largest_eigenvalue;
use super::matrix::{Parity, StripMatrix};
use super::symmetry::RowClasses;
use crate::watch::Journal;
use crate::{CriticalLine, Error};

const MAX_STEPS: usize = 30;
/// How many eigenvalues one width usually takes.
const USUAL_EIGENVALUES: f64 = 4.0;

/// How long the root at `width` takes, over that at width 12. Beyond it the vectors outgrow the cache.
pub(super) fn cost(width: usize) -> f64 {
    let growth = if width < 12 { 3.5 } else { 4.7 };
    libm::pow(growth, width as f64 - 12.0)
}

/// The root at `width`, for K ≥ 0.
///
/// It climbs through the narrower strips, which together cost a third as much and predict the
/// root well enough that two evaluations usually settle it.
///
/// Each eigenvalue is a step of the journal. A resumed attempt asks for the same ones in the same
/// order, so it needs no vector to be saved.
pub(super) fn root(k: f64, width: usize, journal: &mut Journal<'_>) -> Result<f64, Error> {
    let until = move |narrower: usize| cost(narrower) / cost(width);
    let mut asked = 0;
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
        let (before, after, first) = (until(width - 1), until(width), asked);
        let mut eigenvalue = |matrix: &StripMatrix<'_>, parity| {
            if asked == journal.steps {
                let found = largest_eigenvalue(matrix, parity, &mut |within| {
                    let done = ((asked - first) as f64 + within) / USUAL_EIGENVALUES;
                    journal.reach(before + (after - before) * done.min(1.0))
                })?;
                journal.record(&[found.ok_or(Error::NoConvergence { k, width })?]);
            }
            asked += 1;
            Ok::<_, Error>(journal.numbers[asked - 1])
        };
        let excess = |j| {
            let matrix = StripMatrix::new(&rows, width, j, k);
            let even = eigenvalue(&matrix, Parity::Even)?;
            let odd = eigenvalue(&matrix, Parity::Odd)?;
            Ok(libm::log(even / odd) - FRAC_PI_4 / w)
        };
        (j, slope) = secant(excess, j, slope)?.ok_or(Error::NoConvergence { k, width })?;
        roots.push((w, j));
    }
    Ok(j)
}

/// The root of `f` and its slope there, from guesses of both, or `None` if it does not settle.
fn secant(
    mut f: impl FnMut(f64) -> Result<f64, Error>,
    mut x: f64,
    mut slope: f64,
) -> Result<Option<(f64, f64)>, Error> {
    let mut y = f(x)?;
    for _ in 0..MAX_STEPS {
        let step = -y / slope;
        // Below this the next difference of f would be mostly rounding.
        if step.abs() < 1e-12 {
            return Ok(Some((x + step, slope)));
        }
        x += step;
        let last = std::mem::replace(&mut y, f(x)?);
        slope = (y - last) / step;
        let next = -y / slope;
        // What the next step leaves is about w times the product of the two, below 10⁻¹³.
        if (next * (step + next)).abs() < 2e-15 {
            return Ok(Some((x + next, slope)));
        }
    }
    Ok(None)
}
