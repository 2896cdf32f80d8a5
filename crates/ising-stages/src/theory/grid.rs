//! Values of J and K as a spec gives them.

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
pub(crate) fn check_list<T: Copy + PartialEq>(
    field: &str,
    values: &[T],
    check: impl Fn(&str, T) -> Result<(), Invalid>,
) -> Result<(), Invalid> {
    let message = format!("give from 1 to {MAX_POINTS} values");
    Invalid::unless((1..=MAX_POINTS).contains(&values.len()), field, message)?;
    values.iter().enumerate().try_for_each(|(i, value)| {
        let field = format!("{field}.{i}");
        check(&field, *value)?;
        Invalid::unless(
            !values[..i].contains(value),
            &field,
            "this value is listed twice",
        )
    })
}
