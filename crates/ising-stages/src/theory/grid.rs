//! Values of J and K as a spec gives them.

use std::cmp::Ordering;

use ising_core::Couplings;
use ising_pipeline::{Invalid, MAX_POINTS};
use serde::{Deserialize, Serialize};

/// Evenly spaced values of K, both ends included.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Grid {
    from: f64,
    to: f64,
    points: usize,
}

impl Grid {
    /// Checks a grid that is the stage's field `ks`.
    pub(super) fn validate(&self) -> Result<(), Invalid> {
        check_k("ks.from", self.from)?;
        check_k("ks.to", self.to)?;
        Invalid::unless(self.from < self.to, "ks.to", "must be greater than `from`")?;
        let message = format!("must be from 2 to {MAX_POINTS}");
        Invalid::unless(
            (2..=MAX_POINTS).contains(&self.points),
            "ks.points",
            message,
        )
    }

    pub(super) fn values(&self) -> impl Iterator<Item = f64> {
        let steps = (self.points - 1) as f64;
        // In this form a grid that is symmetric about 0 is so to the last bit.
        (0..self.points).map(move |i| (self.from * (steps - i as f64) + self.to * i as f64) / steps)
    }
}

pub(crate) fn check_j(field: &str, j: f64) -> Result<(), Invalid> {
    Couplings::new(j, 0.0)
        .map(drop)
        .map_err(|error| Invalid::new(field, error))
}

pub(crate) fn check_k(field: &str, k: f64) -> Result<(), Invalid> {
    Couplings::new(0.0, k)
        .map(drop)
        .map_err(|error| Invalid::new(field, error))
}

/// Checks that a list has values, none of them twice, and that each passes `check`.
pub(crate) fn check_list<T: Copy + PartialOrd>(
    field: &str,
    values: &[T],
    check: impl Fn(&str, T) -> Result<(), Invalid>,
) -> Result<(), Invalid> {
    let message = format!("give from 1 to {MAX_POINTS} values");
    Invalid::unless((1..=MAX_POINTS).contains(&values.len()), field, message)?;
    for (i, &value) in values.iter().enumerate() {
        check(&format!("{field}.{i}"), value)?;
    }
    // The sort is stable, so that the later of two equal values is blamed.
    let mut sorted: Vec<_> = values.iter().enumerate().collect();
    sorted.sort_by(|a, b| a.1.partial_cmp(b.1).unwrap_or(Ordering::Equal));
    match sorted.windows(2).find(|pair| pair[0].1 == pair[1].1) {
        Some(pair) => Err(Invalid::new(
            format!("{field}.{}", pair[1].0),
            "this value is listed twice",
        )),
        None => Ok(()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_repeat_is_found_in_the_longest_list() {
        let mut ks: Vec<_> = (0..MAX_POINTS).map(|k| k as f64).collect();
        assert!(check_list("ks", &ks, check_k).is_ok());
        ks[77] = -0.0;
        let complaint = check_list("ks", &ks, check_k).unwrap_err();
        assert_eq!(complaint.to_string(), "ks.77: this value is listed twice");
    }
}
