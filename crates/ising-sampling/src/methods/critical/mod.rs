//! Locating a critical coupling from Binder cumulants.
//!
//! Short runs on small tori come near the line. The sizes that were asked for are then sampled in
//! rounds, mostly at the best guess of the crossing. Each round follows from the results so far
//! and from nothing else, so the target error only picks the round at which to stop.

mod approach;
mod cost;
mod curve;
mod extrapolate;
mod method;
mod plan;
mod point;
mod refine;
mod search;

pub use method::Method;
pub use point::CriticalPoint;
pub use search::Search;
