//! Names that earlier releases gave.

/// The earlier name of [`Arrangement`](crate::Arrangement).
pub type Layout = crate::Arrangement;
