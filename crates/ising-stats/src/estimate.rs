//! A value with its error.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::Undefined;

/// A value with its error.
///
/// It prints with two digits of the error, or with the decimals that are asked for:
///
/// ```
/// let j_c = ising_stats::Estimate::new(0.440_712, 0.000_123);
/// assert_eq!(j_c.to_string(), "0.44071 ± 0.00012");
/// assert_eq!(format!("{j_c:.4}"), "0.4407 ± 0.0001");
/// assert_eq!(format!("{j_c:>18.4}"), "   0.4407 ± 0.0001");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Estimate {
    /// The best value.
    pub value: f64,
    /// One standard deviation; 0 for an exact value.
    pub error: f64,
}

impl Estimate {
    /// `value` ± `error`.
    pub const fn new(value: f64, error: f64) -> Self {
        Self { value, error }
    }

    /// A value that has no error.
    pub const fn exact(value: f64) -> Self {
        Self::new(value, 0.0)
    }

    /// The same quantity in other units.
    #[must_use]
    pub fn scaled(self, factor: f64) -> Self {
        Self::new(self.value * factor, self.error * factor.abs())
    }

    /// A sampled result, which must be finite and have a positive error.
    pub(crate) fn measured(value: f64, error: f64) -> Result<Self, Undefined> {
        if !(value.is_finite() && error.is_finite()) {
            Err(Undefined::NotFinite)
        } else if error > 0.0 {
            Ok(Self::new(value, error))
        } else {
            Err(Undefined::Constant)
        }
    }

    /// The distance from 0 in standard deviations.
    pub(crate) fn significance(self) -> f64 {
        self.value.abs() / self.error
    }

    /// The text that shows two digits of the error.
    fn rounded(self) -> String {
        let Self { value, error } = self;
        if !(error > 0.0 && error.is_finite() && value.is_finite()) {
            return format!("{value} ± {error}");
        }
        let decade = |x: f64| libm::log10(x).floor() as i32;
        let (leading, last) = (decade(value.abs().max(error)), decade(error) - 1);
        if (-4..7).contains(&leading) {
            let decimals = (-last).clamp(0, 20) as usize;
            format!("{value:.decimals$} ± {error:.decimals$}")
        } else {
            let decimals = (leading - last).min(16) as usize;
            let unit = libm::exp10(leading.into());
            let (value, error) = (value / unit, error / unit);
            format!("({value:.decimals$} ± {error:.decimals$})e{leading}")
        }
    }
}

impl fmt::Display for Estimate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(decimals) = f.precision() else {
            return f.pad(&self.rounded());
        };
        // `pad` would take the precision for a number of characters, and cut the value short.
        let text = format!("{:.decimals$} ± {:.decimals$}", self.value, self.error);
        let width = f.width().unwrap_or(0);
        match f.align() {
            Some(fmt::Alignment::Right) => write!(f, "{text:>width$}"),
            Some(fmt::Alignment::Center) => write!(f, "{text:^width$}"),
            Some(fmt::Alignment::Left) | None => write!(f, "{text:<width$}"),
        }
    }
}
