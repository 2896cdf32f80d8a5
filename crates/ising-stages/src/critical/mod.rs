//! The stages that locate a critical line and measure its shift at small K.

pub(crate) mod line_shifts;
mod search;
pub(crate) mod shift_exponent;
pub(crate) mod shifts;
pub(crate) mod stage;

pub use ising_sampling::Method;
pub use search::Search;
