//! The one rule by which a stated value is judged. [`Claim::RULE`] gives it in words.

use std::fmt;

use ising_stats::Estimate;
use serde::{Deserialize, Serialize};

use super::stated::Stated;
use crate::tables::Claim;

/// Below this, an error is only the rounding of arithmetic.
const EXACT: f64 = 1e-9;

impl Claim {
    /// The rule of the kind `Claims`, as the report and the manual state it.
    #[doc(hidden)]
    pub const RULE: &str = "\
A statement allows a range of values. A printed number allows all that round to it, so 0.31 allows 0.305 to 0.315.
A bound allows one side, and “about” allows a factor of 2 either way. Let σ be our error and the stated one, added
in quadrature. A row differs if our value lies more than 3σ outside the range. A bound or an “about” is reproduced
if our value lies 2σ inside the range. An equality that does not differ is reproduced if our error is no larger than
the last printed digit, the stated error or 1% of the value; for a stated 0, it is 1% of the scale that the row's note
names. Every other row is inconclusive. A simulated number that is printed without an error is not exact. It takes the
error of its own method, where we can repeat that. Otherwise it differs only if our value also misses it by more than
a factor of 2, and a nearer miss is inconclusive. Our error of a fitted parameter is multiplied by √(χ²/dof) where that
exceeds 1, and includes how far the parameter moves when an end of the fitted range is left out. The rows for the terms
of one formula count as one claim, with the worst of their verdicts.";
}

/// What is claimed of the stated value.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Relation {
    /// Ours equals it.
    #[default]
    Equals,
    /// Ours is no less.
    AtLeast,
    /// Ours is less.
    LessThan,
    /// The same as `less_than`, from which no measurement can tell it.
    AtMost,
    /// It is an estimate of the size of ours.
    About,
}

impl fmt::Display for Relation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Equals => "equal",
            Self::AtLeast => "at least",
            Self::LessThan | Self::AtMost => "less than",
            Self::About => "about",
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Verdict {
    Reproduced,
    Differs,
    Inconclusive,
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Reproduced => "reproduced",
            Self::Differs => "differs",
            Self::Inconclusive => "inconclusive",
        })
    }
}

/// The largest error with which an equality can be confirmed. `scale` stands in for a stated 0.
pub(super) fn resolution(stated: &Stated, scale: Option<f64>) -> f64 {
    let size = scale.unwrap_or(stated.value().abs());
    let limits = [2.0 * stated.rounding(), stated.error(), 0.01 * size];
    limits.into_iter().fold(EXACT, f64::max)
}

/// How far `ours` lies outside the range that a statement allows; negative inside it.
fn excess(stated: &Stated, relation: Relation, ours: f64) -> f64 {
    let difference = ours - stated.value();
    match relation {
        Relation::Equals => difference.abs() - stated.rounding(),
        Relation::AtLeast => -difference - stated.rounding(),
        Relation::LessThan | Relation::AtMost => difference - stated.rounding(),
        Relation::About => {
            let (size, ours) = (stated.value().abs(), ours * stated.value().signum());
            (ours - 2.0 * size).max(size / 2.0 - ours)
        }
    }
}

/// The verdict, and the reason for it in a few words.
pub(super) fn judge(
    stated: &Stated,
    relation: Relation,
    resolution: f64,
    ours: Estimate,
) -> (Verdict, String) {
    let sigma = libm::hypot(ours.error, stated.error());
    let excess = excess(stated, relation, ours.value);
    if excess > 3.0 * sigma {
        let distance = if excess < 1000.0 * sigma {
            format!("{:.0}σ", excess / sigma)
        } else {
            "Far".to_owned()
        };
        return (
            Verdict::Differs,
            format!("{distance} outside what is stated"),
        );
    }
    let (verdict, reason) = match relation {
        Relation::Equals if ours.error > resolution => (
            Verdict::Inconclusive,
            "Consistent, but our error is too large to confirm it",
        ),
        Relation::Equals if excess <= 0.0 || sigma < EXACT => (Verdict::Reproduced, "Agrees"),
        Relation::Equals => (Verdict::Reproduced, "Agrees within 3σ"),
        _ if excess > -2.0 * sigma => (Verdict::Inconclusive, "Too near the bound to tell"),
        Relation::About => (Verdict::Reproduced, "Agrees within a factor of 2"),
        _ => (Verdict::Reproduced, "The bound holds"),
    };
    (verdict, reason.to_owned())
}

/// The verdict on a simulated number of unknown error, which would differ if it were exact.
pub(super) fn judge_without_error(stated: &Stated, ours: Estimate) -> (Verdict, String) {
    let sigma = libm::hypot(ours.error, stated.error());
    let (verdict, reason) = match excess(stated, Relation::About, ours.value) > 3.0 * sigma {
        true => (Verdict::Differs, "Off by more than a factor of 2"),
        false => (
            Verdict::Inconclusive,
            "Outside our error, but the stated value is simulated and its own error is unknown",
        ),
    };
    (verdict, reason.to_owned())
}

#[cfg(test)]
mod tests {
    use super::Relation::*;
    use super::Verdict::*;
    use super::*;

    fn verdict(written: &str, relation: Relation, value: f64, error: f64) -> Verdict {
        let stated: Stated = serde_json::from_str(written).unwrap();
        judge(
            &stated,
            relation,
            resolution(&stated, None),
            Estimate::new(value, error),
        )
        .0
    }

    #[test]
    fn rounding_and_both_errors_are_allowed_for() {
        assert_eq!(verdict(r#""0.31""#, Equals, 0.3121, 4e-5), Reproduced);
        assert_eq!(verdict(r#""0.310""#, Equals, 0.3121, 4e-5), Differs);
        assert_eq!(verdict(r#""0.555(1)""#, Equals, 0.558, 1e-4), Reproduced);
        assert_eq!(verdict(r#""0.555(1)""#, Equals, 0.559, 1e-4), Differs);
        assert_eq!(verdict("4", Equals, 4.0, 0.0), Reproduced);
        assert_eq!(verdict("4", Equals, 4.2, 0.0), Differs);
        assert_eq!(verdict("0", Equals, 1e-15, 1e-12), Reproduced);
    }

    #[test]
    fn noise_decides_nothing() {
        assert_eq!(verdict(r#""2.15""#, Equals, 2.15, 0.05), Inconclusive);
        assert_eq!(verdict(r#""2.15""#, Equals, 2.4, 0.05), Differs);
        assert_eq!(verdict(r#""4e-4""#, AtMost, 4.4e-4, 4e-5), Inconclusive);
        assert_eq!(verdict(r#""4e-4""#, AtMost, 3e-4, 4e-5), Reproduced);
        assert_eq!(verdict(r#""4e-4""#, AtMost, 6e-4, 4e-5), Differs);
        assert_eq!(verdict("0", AtLeast, -1.0, 0.1), Differs);
    }

    #[test]
    fn somewhat_less_than_two_is_an_inequality() {
        assert_eq!(verdict("2", LessThan, 1.75, 0.012), Reproduced);
        assert_eq!(verdict("2", LessThan, 1.99, 0.012), Inconclusive);
        assert_eq!(verdict("2", LessThan, 2.1, 0.012), Differs);
    }

    #[test]
    fn about_allows_a_factor_of_two_of_the_same_sign() {
        for (value, expected) in [
            (9.0, Differs),
            (11.0, Reproduced),
            (39.0, Reproduced),
            (40.0, Inconclusive),
            (41.0, Differs),
            (-20.0, Differs),
        ] {
            assert_eq!(verdict("20", About, value, 0.1), expected, "{value}");
            assert_eq!(verdict("-20", About, -value, 0.1), expected, "{value}");
        }
    }

    #[test]
    fn a_measurement_confirms_a_zero_only_against_a_scale() {
        assert_eq!(verdict("0", Equals, 0.0, 1e-4), Inconclusive);
        let zero: Stated = serde_json::from_str("0").unwrap();
        assert_eq!(resolution(&zero, Some(2.0)), 0.02);
    }
}
