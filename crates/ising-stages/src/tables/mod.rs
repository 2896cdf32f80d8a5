//! The rows of the tables that stages pass to each other.

mod claim;
mod coupling;
mod coupling_size;
mod critical_point;
mod drawn;
mod findings;
mod first_order_shift;
mod fit;
mod interaction;
mod moments;
mod radius;
mod response;
mod series_term;
mod shift;
mod snapshot;
mod theory_line;
mod time;

pub use claim::Claim;
pub use coupling::Coupling;
pub use coupling_size::CouplingSize;
pub use critical_point::CriticalPoint;
pub use drawn::Drawn;
pub use findings::Finding;
pub use first_order_shift::FirstOrderShift;
pub use fit::FitParameter;
pub use interaction::InteractionSpin;
pub use moments::Moments;
pub use radius::Radius;
pub use response::Response;
pub use series_term::SeriesTerm;
pub use shift::Shift;
pub use snapshot::SnapshotSpin;
pub use theory_line::TheoryPoint;
pub use time::Time;
