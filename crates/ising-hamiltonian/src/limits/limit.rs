//! A value that is inferred from finitely many orders.

/// A value that is inferred from finitely many orders of a series.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Limit {
    /// The best value.
    pub value: f64,
    /// How far other ways of inferring it lie from that.
    pub error: f64,
}

impl Limit {
    pub(crate) fn new(value: f64, error: f64) -> Self {
        Self { value, error }
    }
}
