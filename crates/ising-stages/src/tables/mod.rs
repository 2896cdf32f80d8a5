//! The rows of the tables that stages pass to each other.

mod claim;
mod coupling;
mod critical_point;
mod drawn;
mod findings;
mod fit;
mod interaction;
mod moments;
mod response;
mod series_term;
mod shift;
mod snapshot;
mod theory_line;
mod time;

pub use claim::Claim;
pub use coupling::Coupling;
pub use critical_point::CriticalPoint;
pub use drawn::Drawn;
pub use findings::Finding;
pub use fit::FitParameter;
pub use interaction::InteractionSpin;
pub use moments::Moments;
pub use response::Response;
pub use series_term::SeriesTerm;
pub use shift::Shift;
pub use snapshot::SnapshotSpin;
pub use theory_line::TheoryPoint;
pub use time::Time;
