//! A value as its source gives it: exact, or printed to some digits.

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

    /// The error that the source gives it, or 0.
    pub fn error(&self) -> f64 {
        self.error
    }

    /// The same value with the error of its source's method, unless it is printed with a larger one.
    pub fn with_error(&self, error: f64) -> Self {
        Self {
            error: self.error.max(error),
            ..self.clone()
        }
    }

    pub fn printed(&self) -> Option<&str> {
        match &self.written {
            Written::Exact(_) => None,
            Written::Printed(text) => Some(text),
        }
    }
}

impl TryFrom<Written> for Stated {
    type Error = String;

    fn try_from(written: Written) -> Result<Self, String> {
        let (value, digit, error) = match &written {
            Written::Exact(value) => (*value, 0.0, 0.0),
            Written::Printed(text) => parse(text).ok_or_else(|| {
                format!(r#"{text:?} is not a number such as "2.15", "4e-4", "4/7" or "0.555(1)""#)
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
    if let Some((above, below)) = text.split_once('/') {
        let [above, below] = [above, below].map(|part| part.parse::<i32>().ok().map(f64::from));
        let value = above? / below?;
        return value.is_finite().then_some((value, 0.0, 0.0));
    }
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

#[cfg(test)]
mod tests {
    use super::*;

    fn printed(text: &str) -> Result<Stated, String> {
        Stated::try_from(Written::Printed(text.to_owned()))
    }

    #[test]
    fn a_fraction_is_exact() {
        let stated = printed("4/7").unwrap();
        assert_eq!((stated.value(), stated.rounding()), (4.0 / 7.0, 0.0));
    }

    #[test]
    fn what_is_no_number_is_refused() {
        for text in ["", "nan", "1(", "1(x)", "1e999", "about 2", "1/0", "1/2/3"] {
            assert!(printed(text).is_err(), "{text}");
        }
    }
}
