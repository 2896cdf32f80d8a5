//! From frames of values to counts of what the spins did.

pub(crate) mod counts;
pub(crate) mod neighbours;
pub(crate) mod spins;
pub(crate) mod tally;
