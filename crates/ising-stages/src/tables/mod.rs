//! The rows of the tables that stages pass to each other.
//!
//! A later version may add a column to any of them, and it will be one that may be null. So other
//! crates can read these structs but not build them. A stage of your own that gives, say,
//! `Gives::rows::<CriticalPoint>()` declares a [`row!`](ising_pipeline::row) with the columns that
//! it fills, and the others become null.

mod claim;
mod coupling;
mod coupling_size;
mod critical_point;
mod drawn;
mod estimate;
mod evolution;
mod findings;
mod first_order_shift;
mod fit;
mod fit_variant;
mod interaction;
mod moments;
mod radius;
mod response;
mod series_term;
mod shift;
mod snapshot;
mod susceptibility;
mod theory_line;
mod time;
mod warning;

pub use claim::Claim;
pub use coupling::Coupling;
pub use coupling_size::CouplingSize;
pub use critical_point::CriticalPoint;
pub use drawn::Drawn;
pub(crate) use estimate::cells;
pub use evolution::Instant;
pub use findings::Finding;
pub use first_order_shift::FirstOrderShift;
pub use fit::FitParameter;
pub use fit_variant::FitVariant;
pub use interaction::InteractionSpin;
pub use moments::Moments;
pub use radius::Radius;
pub use response::Response;
pub use series_term::SeriesTerm;
pub use shift::Shift;
pub use snapshot::SnapshotSpin;
pub use susceptibility::Susceptibility;
pub use theory_line::TheoryPoint;
pub use time::Time;
pub(crate) use warning::warning_cell;
