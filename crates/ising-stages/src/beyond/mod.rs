//! The stage kinds that answer the questions which the paper leaves open.

pub(crate) mod collapse;
pub(crate) mod line_shifts;
pub(crate) mod rescale;
pub(crate) mod ridges;
pub(crate) mod series;
pub(crate) mod shift_exponent;
pub(crate) mod susceptibilities;
