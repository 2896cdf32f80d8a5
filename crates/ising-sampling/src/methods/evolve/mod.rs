//! Time evolution from a given start.

mod ensemble;
mod live;
mod plan;
mod pooling;
mod replicas;
mod series;

pub use ensemble::Ensemble;
pub use live::{Evolving, Step, Watch};
pub use plan::Evolve;
pub use replicas::Replicas;
pub use series::{Evolution, Row};
