//! What a user says of the sites, the start and the couplings in time, and the checks of it.
//!
//! A file and an array come here as the same plain values, and so get the same checks.

mod edges;
mod layout;
mod matrix;
mod origin;
mod schedule;
mod start;
mod system;

pub use edges::{EdgeList, Network};
pub use layout::Layout;
pub(crate) use layout::{describe, side_of};
pub use matrix::Matrix;
pub use origin::Origin;
pub use schedule::{Change, Schedule};
pub use start::Start;
pub(crate) use system::system;
