//! What the exact and the simulated fit share: their equations, bounds and errors.

pub(crate) mod bounds;
pub(crate) mod conditional;
pub(crate) mod covariance;
pub(crate) mod likelihood;
pub(crate) mod linear;
pub(crate) mod outcome;
pub(crate) mod statistics;
