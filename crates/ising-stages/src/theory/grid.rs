//! A range of K as a spec gives it.

use ising_pipeline::{Invalid, MAX_POINTS};
use serde::{Deserialize, Serialize};

use crate::validation::check_k;

/// Evenly spaced values of K, both ends included.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Grid {
    /// The least.
    from: f64,
    /// The greatest.
    to: f64,
    /// How many.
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
