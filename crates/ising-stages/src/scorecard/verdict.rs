//! The one rule by which a stated value is judged.
//!
//! A printed value stands for all that round to it. It **differs** if ours lies more than 3σ outside
//! that interval, σ being both errors in quadrature. Otherwise it is **reproduced** if our error is
//! fine enough to tell: no larger than the last printed digit, the stated error or 1% of the value.
//! A bound is reproduced if ours lies 2σ inside it. All else is **inconclusive**.

use std::fmt;

use ising_stats::Estimate;
use serde::{Deserialize, Serialize};

/// A value as its source gives it.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(try_from = "Written", into = "Written")]
pub(super) struct Stated {
    written: Written,
    value: f64,
    /// A unit of the last printed digit; 0 for an exact value.
    digit: f64,
    error: f64,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(
    untagged,
    expecting = r#"expected an exact number, or a printed one such as "0.555(1)""#
)]
enum Written {
    Exact(f64),
    Printed(String),
}

impl Stated {
    pub fn value(&self) -> f64 {
        self.value
    }

    /// How far the true value may be from the printed one.
    pub fn rounding(&self) -> f64 {
        self.digit / 2.0
    }
}

impl TryFrom<Written> for Stated {
    type Error = String;

    fn try_from(written: Written) -> Result<Self, String> {
        let (value, digit, error) = match &written {
            Written::Exact(value) => (*value, 0.0, 0.0),
            Written::Printed(text) => parse(text).ok_or_else(|| {
                format!(r#"{text:?} is not a number such as "2.15", "4e-4" or "0.555(1)""#)
            })?,
        };
        Ok(Self {
            written,
            value,
            digit,
            error,
        })
    }
}

impl From<Stated> for Written {
    fn from(stated: Stated) -> Self {
        stated.written
    }
}

fn parse(text: &str) -> Option<(f64, f64, f64)> {
    let (number, error) = match text.split_once('(') {
        Some((number, error)) => (number, error.strip_suffix(')')?.parse::<u32>().ok()?),
        None => (text, 0),
    };
    let (mantissa, exponent) = number.split_once(['e', 'E']).unwrap_or((number, "0"));
    let decimals = mantissa
        .split_once('.')
        .map_or(0, |(_, decimals)| decimals.len());
    let digit = libm::exp10(exponent.parse::<f64>().ok()? - decimals as f64);
    let value = number
        .parse::<f64>()
        .ok()
        .filter(|value| value.is_finite() && digit.is_finite())?;
    Some((value, digit, f64::from(error) * digit))
}

/// What is claimed of the stated value.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Relation {
    /// Ours equals it.
    #[default]
    Equals,
    /// Ours is no greater.
    AtMost,
    /// Ours is no less.
    AtLeast,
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

/// The verdict, and the reason for it in a few words.
pub(super) fn judge(
    stated: &Stated,
    relation: Relation,
    resolution: Option<f64>,
    ours: Estimate,
) -> (Verdict, String) {
    let sigma = libm::hypot(ours.error, stated.error);
    let difference = ours.value - stated.value;
    let excess = match relation {
        Relation::Equals => difference.abs(),
        Relation::AtMost => difference,
        Relation::AtLeast => -difference,
    } - stated.rounding();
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
    // An exact 0 is matched by anything that is exact but for the rounding of arithmetic.
    let finest = [stated.digit, stated.error, 0.01 * stated.value.abs(), 1e-9]
        .into_iter()
        .fold(0.0, f64::max);
    let (verdict, reason) = match relation {
        Relation::Equals if ours.error > resolution.unwrap_or(finest) => {
            (Verdict::Inconclusive, "Our error is too large to tell")
        }
        Relation::Equals if excess <= 0.0 || sigma < 1e-9 => (Verdict::Reproduced, "Agrees"),
        Relation::Equals => (Verdict::Reproduced, "Agrees within 3σ"),
        _ if excess <= -2.0 * sigma => (Verdict::Reproduced, "The bound holds"),
        _ => (Verdict::Inconclusive, "Too near the bound to tell"),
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
        judge(&stated, relation, None, Estimate::new(value, error)).0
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
    fn what_is_no_number_is_refused() {
        for text in ["", "nan", "1(", "1(x)", "1e999", "about 2"] {
            assert!(
                Stated::try_from(Written::Printed(text.to_owned())).is_err(),
                "{text}"
            );
        }
    }
}
