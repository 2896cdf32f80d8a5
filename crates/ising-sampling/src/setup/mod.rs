//! What a run starts from: its system, its first state, and its couplings in time.

mod description;
mod schedule;
mod start;
mod system;

pub(crate) use description::{describe, side_of};
pub use schedule::{Change, Schedule};
pub use start::Start;
pub(crate) use system::system;
