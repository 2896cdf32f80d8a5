//! The sums that are compared with their expectations. Most are weighted counts of flips.
//!
//! The first three are ΣS′h, ΣS′S and ΣS′, which fix J, K and the field. The rest check the fit.

use nalgebra::Vector3;

use crate::input::counts::{Row, Situation, rounded, updates_in};

/// The indices of the parameters, and of the sums that fix them.
pub(crate) const J: usize = 0;
pub(crate) const K: usize = 1;
pub(crate) const H: usize = 2;
pub(crate) const MOMENTS: usize = 3;
/// ΣS′h₂, where h₂ is the sum of the neighbours' h. Only simulations use it, and the next two.
pub(crate) const FARTHER: usize = 3;
/// The products of the residuals of sites that are one link apart, and of those that are two.
pub(crate) const NEAR_PAIRS: usize = 4;
pub(crate) const FAR_PAIRS: usize = 5;
/// The sums so far, which a fit across a gap matches.
pub(crate) const MATCHED: usize = 6;
/// The flips of spins that had flipped in the step before.
pub(crate) const AGAIN: usize = 6;
/// The flips in each neighbourhood follow.
pub(crate) const FIRST_BIN: usize = 7;
/// Enough for every hS of sites with up to eight neighbours.
pub(crate) const BINS: usize = 17;
pub(crate) const ALL: usize = FIRST_BIN + BINS;

impl Situation {
    pub(crate) fn alignment(self) -> f64 {
        self.h * f64::from(self.spin) + 0.0
    }

    pub(crate) fn has_just_flipped(self) -> bool {
        self.before == -self.spin
    }

    /// What a flip adds to the three moments. The odds of a flip are exp(this · (J, K, H)).
    pub(crate) fn moments(self) -> Vector3<f64> {
        -2.0 * Vector3::new(self.alignment(), 1.0, self.spin.into())
    }
}

/// The neighbourhoods: each value of hS, or ranges of about equal counts if there are too many.
pub(crate) struct Bins {
    pub bins: Vec<Bin>,
    /// Whether they were made from [`rounded`] values of h.
    is_rounded: bool,
}

pub(crate) struct Bin {
    highest: f64,
    /// The mean of hS.
    pub alignment: f64,
    pub updates: f64,
    pub flips: f64,
}

impl Bins {
    pub fn of(rows: &[Row], is_rounded: bool) -> Self {
        let mut rows = Vec::from_iter(rows.iter().map(|row| (row.situation.alignment(), row)));
        rows.sort_by(|a, b| a.0.total_cmp(&b.0));
        // Equal sums of weights may have been rounded differently.
        let rounding = 1e-12 * rows.iter().fold(0.0, |most, row| row.0.abs().max(most));
        let alike = || rows.chunk_by(|a, b| b.0 - a.0 <= rounding);
        let total: f64 = rows.iter().map(|(_, row)| row.updates).sum();
        let (has_room, mut below) = (alike().count() <= BINS, 0.0);
        let mut bins: Vec<Bin> = Vec::new();
        for rows in alike() {
            let alignment = rows[rows.len() - 1].0;
            let updates: f64 = rows.iter().map(|(_, row)| row.updates).sum();
            let flips: f64 = rows.iter().map(|(_, row)| row.flips).sum();
            let is_full = has_room || below * BINS as f64 >= total * bins.len() as f64;
            match bins.last_mut().filter(|_| !is_full) {
                Some(bin) => {
                    bin.highest = alignment;
                    bin.updates += updates;
                    bin.flips += flips;
                    bin.alignment += (alignment - bin.alignment) * updates / bin.updates;
                }
                None => bins.push(Bin {
                    highest: alignment,
                    alignment,
                    updates,
                    flips,
                }),
            }
            below += updates;
        }
        Self { bins, is_rounded }
    }

    /// The index of the sum that counts the flips in this situation's neighbourhood.
    pub fn index(&self, situation: Situation) -> usize {
        let alignment = match self.is_rounded {
            true => rounded(situation.alignment()),
            false => situation.alignment(),
        };
        FIRST_BIN + self.bins.partition_point(|bin| bin.highest < alignment)
    }

    /// The sums that a flip in this situation adds to, and what it adds.
    pub fn terms(&self, situation: Situation) -> [(usize, f64); 5] {
        let moments = situation.moments();
        [
            (J, moments[J]),
            (K, moments[K]),
            (H, moments[H]),
            (AGAIN, f64::from(situation.has_just_flipped())),
            (self.index(situation), 1.0),
        ]
    }
}

/// The typical size of h, by which J is compared with K whatever the unit of the weights.
pub(crate) fn typical_h(rows: &[Row]) -> f64 {
    let squares: f64 = rows
        .iter()
        .map(|row| row.updates * row.situation.h * row.situation.h)
        .sum();
    if squares > 0.0 {
        (squares / updates_in(rows)).sqrt()
    } else {
        1.0
    }
}
