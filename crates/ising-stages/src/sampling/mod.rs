//! Monte Carlo runs as work units, and the stages that estimate from them at given points.

mod averages;
mod batch;
mod chain;
mod cost;
pub(crate) mod growth;
pub(crate) mod ladder;
mod line;
mod point;
mod recorder;
mod relaxation;
pub(crate) mod simulate;
pub(crate) mod snapshot;
mod tally;
pub(crate) mod times;

use std::fmt::{self, Display};

use serde::{Deserialize, Serialize};

pub use averages::{Averages, Frame};
pub(crate) use batch::{Batch, Schedule};
pub(crate) use chain::Algorithm;
pub(crate) use line::check_distinct;
pub use point::Point;
pub(crate) use relaxation::{check_relaxes, critical_relaxation_time, relaxation_time};
pub(crate) use tally::{Cumulant, Tally};

/// This folder's code, on which every stage that samples depends.
pub(crate) static SOURCE: include_dir::Dir<'_> =
    include_dir::include_dir!("$CARGO_MANIFEST_DIR/src/sampling");

/// What draws the states.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Sampler {
    /// The model's own dynamics, 512 replicas at a time.
    #[default]
    Dynamics,
    /// Cluster updates, for the statics of parallel dynamics.
    Cluster,
}

impl Display for Sampler {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Dynamics => "dynamics",
            Self::Cluster => "cluster",
        })
    }
}

/// Reports a row's warnings on standard error, and gives the text of its `warning` column.
pub(crate) fn warning_cell(
    cx: &ising_pipeline::Context,
    row: impl Display,
    warnings: &[String],
) -> Option<String> {
    let cell = (!warnings.is_empty()).then(|| warnings.join("; "))?;
    cx.warn(format!("{row}: {cell}"));
    Some(cell)
}
