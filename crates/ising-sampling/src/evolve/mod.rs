//! Time evolution from a given start.

mod ensemble;
mod job;
mod live;
mod plan;
mod replicas;
mod scatter;
mod series;

pub use ensemble::Ensemble;
pub use job::Trajectories;
pub use live::{Evolving, Step, Watch};
pub use plan::Evolve;
pub use replicas::Replicas;
pub use series::{Evolution, Mean, Row};
