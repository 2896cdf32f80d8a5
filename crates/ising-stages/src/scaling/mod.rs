//! Finite-size scaling around the point where the sublattices of parallel dynamics decouple.

pub(crate) mod collapse;
pub(crate) mod rescale;
pub(crate) mod ridges;
pub(crate) mod susceptibilities;
