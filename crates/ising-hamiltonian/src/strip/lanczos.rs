//! The largest eigenvalue of a transfer matrix, by Lanczos iteration on four vectors.

use rayon::prelude::*;

use super::matrix::{Parity, StripMatrix};
use crate::Error;
use crate::bisect::bisect;
use crate::watch::Tick;

const MAX_STEPS: usize = 60;
const USUAL_STEPS: f64 = 14.0;

/// The relative gain of a step that ends the iteration. Each gains about a tenth of the last.
const TOLERANCE: f64 = 2e-14;

/// The largest eigenvalue among vectors of one parity, or `None` if it does not settle.
pub(super) fn largest_eigenvalue(
    matrix: &StripMatrix<'_>,
    parity: Parity,
    tick: Tick<'_>,
) -> Result<Option<f64>, Error> {
    // The vectors are left unnormalized, which saves a pass over memory.
    let mut current = matrix.trial_vector(parity);
    let [mut previous, mut next, mut scratch] = [(); 3].map(|()| vec![0.0; current.len()]);
    let (mut diagonal, mut beside_squared) = (Vec::new(), Vec::new());
    let (mut norm, mut growth) = (matrix.dot(&current, &current), 0.0);
    let mut estimate = 0.0;
    for step in 0..MAX_STEPS {
        let mut tick = |within: f64| tick(((step as f64 + within) / USUAL_STEPS).min(1.0));
        matrix.apply(parity, &current, &mut scratch, &mut next, &mut tick)?;
        let mean = matrix.dot(&current, &next) / norm;
        diagonal.push(mean);
        let last = std::mem::replace(
            &mut estimate,
            largest_of_tridiagonal(&diagonal, &beside_squared),
        );
        if estimate - last <= TOLERANCE * estimate {
            return Ok(Some(estimate));
        }
        let chunks = next
            .par_chunks_mut(1 << 12)
            .zip(current.par_chunks(1 << 12));
        chunks
            .zip(previous.par_chunks(1 << 12))
            .for_each(|((next, current), previous)| {
                for ((next, current), previous) in next.iter_mut().zip(current).zip(previous) {
                    *next -= mean * current + growth * previous;
                }
            });
        let next_norm = matrix.dot(&next, &next);
        (norm, growth) = (next_norm, next_norm / norm);
        if growth <= TOLERANCE * TOLERANCE * estimate * estimate {
            // The vectors so far span an invariant subspace, as in a narrow strip at large K.
            return Ok(Some(estimate));
        }
        beside_squared.push(growth);
        (previous, current, next) = (current, next, previous);
    }
    Ok(None)
}

/// Bisects on Sylvester's criterion, which uses only arithmetic that every machine rounds alike.
fn largest_of_tridiagonal(diagonal: &[f64], beside_squared: &[f64]) -> f64 {
    let exceeds_all = |x: f64| {
        let mut pivot = x - diagonal[0];
        for (d, b2) in diagonal[1..].iter().zip(beside_squared) {
            if pivot <= 0.0 {
                return false;
            }
            pivot = x - d - b2 / pivot;
        }
        pivot > 0.0
    };
    // The matrix is positive, so its trace bounds every eigenvalue.
    bisect(0.0, diagonal.iter().sum(), exceeds_all)
}
