//! A polynomial about the middle of its range of x.

use serde::Serialize;

/// A polynomial in t = (x − centre)/scale, where t runs from −1 to 1 over the fitted points.
///
/// On a narrow range the terms in powers of x are huge and cancel, while these stay small.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Centred {
    /// The middle of the range of x.
    pub centre: f64,
    /// Half its width.
    pub scale: f64,
    /// The coefficients of 1, t, t² and so on.
    pub coefficients: Vec<f64>,
}

impl Centred {
    /// Its value at `x`.
    pub fn at(&self, x: f64) -> f64 {
        let t = (x - self.centre) / self.scale;
        let terms = self.coefficients.iter().rev();
        terms.fold(0.0, |sum, coefficient| sum * t + coefficient)
    }
}
