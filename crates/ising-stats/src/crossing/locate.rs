//! Finds roughly where a noisy difference changes sign, ignoring the changes that noise makes.

use crate::{Estimate, Undefined};

/// A single difference has a definite sign from this many standard deviations.
const DEFINITE: f64 = 4.0;

/// Failing that, all differences on each side of a crossing must together reach this many.
const DEFINITE_TOGETHER: f64 = 2.5;

/// A sign change near `guess`, between `low` and `high`.
pub(super) struct Bracket {
    pub low: f64,
    pub guess: f64,
    pub high: f64,
}

/// The one sign change of `differences`, which are ascending in x and not empty.
pub(super) fn locate(differences: &[(f64, Estimate)]) -> Result<Bracket, Undefined> {
    let definite: Vec<usize> = (0..differences.len())
        .filter(|&i| differences[i].1.significance() > DEFINITE)
        .collect();
    let is_positive = |i: usize| differences[i].1.value > 0.0;
    let mut brackets: Vec<Bracket> = definite
        .windows(2)
        .filter(|pair| is_positive(pair[0]) != is_positive(pair[1]))
        .filter_map(|pair| best_split(&differences[pair[0]..=pair[1]], f64::NEG_INFINITY))
        .collect();
    if brackets.len() > 1 {
        let near = brackets.iter().map(|bracket| bracket.guess).collect();
        return Err(Undefined::SeveralCrossings { near });
    }
    let (low, high) = (differences[0].0, differences[differences.len() - 1].0);
    brackets
        .pop()
        .or_else(|| best_split(differences, DEFINITE_TOGETHER))
        .ok_or(Undefined::NoCrossing { low, high })
}

/// The sign change that best divides the differences into positive and negative ones, if the
/// evidence on both sides exceeds `threshold`.
fn best_split(differences: &[(f64, Estimate)], threshold: f64) -> Option<Bracket> {
    let pull = |i: usize| differences[i].1.value / differences[i].1.error;
    let count = differences.len();
    let total: f64 = (0..count).map(pull).sum();
    let mut left = 0.0;
    let mut best: Option<(f64, usize, f64)> = None;
    for i in 1..count {
        left += pull(i - 1);
        if (pull(i - 1) > 0.0) != (pull(i) > 0.0) {
            let sign = (pull(i - 1) - pull(i)).signum();
            let contrast = sign * (2.0 * left - total);
            if best.is_none_or(|(best, ..)| contrast > best) {
                best = Some((contrast, i, sign));
            }
        }
    }
    let (_, split, sign) = best?;
    let before = evidence((0..split).rev().map(|i| sign * pull(i)));
    let after = evidence((split..count).map(|i| -sign * pull(i)));
    let ((x0, d0), (x1, d1)) = (differences[split - 1], differences[split]);
    (before.min(after) > threshold).then(|| Bracket {
        low: differences[0].0,
        guess: x0 + (x1 - x0) * d0.value / (d0.value - d1.value),
        high: differences[count - 1].0,
    })
}

/// The joint significance of pulls that lead away from a crossing. Far ones may have saturated, so the
/// nearer ones count by themselves too, at a higher threshold for having been picked.
fn evidence(pulls: impl Iterator<Item = f64>) -> f64 {
    let (mut sum, mut joint, mut picked) = (0.0, 0.0, f64::NEG_INFINITY);
    for (index, pull) in pulls.enumerate() {
        sum += pull;
        joint = sum / ((index + 1) as f64).sqrt();
        picked = picked.max(joint - 1.0);
    }
    picked.max(joint)
}
