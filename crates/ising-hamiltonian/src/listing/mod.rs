//! The couplings of a stationary state, as `ising hamiltonian` lists them.

mod json;
mod request;
mod rows;

pub use request::ListingRequest;
pub use rows::{Listing, ListingEntry, ListingRow, Subject};
