//! The folder of a run: its cache, and the tables and figures that it publishes.
//!
//! ```text
//! data/<pipeline>/        published tables
//! figures/<pipeline>/     published figures
//! data/cache/objects/     tables and figures, named by their content
//! data/cache/results/     what a stage gave, named by its key
//! data/cache/pipelines/   which results each pipeline last published
//! data/cache/units/       packs of finished work units
//! data/cache/checkpoints/ the state of unfinished ones
//! data/cache/slurm/       job arrays that were submitted
//! data/cache/logs/        the logs of their failed tasks
//! ```

mod cache;
mod clean;
mod guard;
pub(crate) mod pack;
mod publish;
mod units;

use std::path::{Path, PathBuf};

pub(crate) use cache::{Cache, Record};
pub use clean::{Cleaned, clean};
pub(crate) use guard::Guard;
pub(crate) use publish::{Item, Publication, Publisher, Recipe};
pub(crate) use units::UnitStore;

/// How the name of a published table of units ends.
pub(crate) const UNITS_SUFFIX: &str = ".units.parquet";

/// The paths in a folder, sorted, but for files still being written. None if there is no folder.
pub(crate) fn list(folder: &Path) -> Vec<PathBuf> {
    let mut paths = list_all(folder);
    paths.retain(|path| !is_unfinished(path));
    paths
}

fn list_all(folder: &Path) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(folder).into_iter().flatten().flatten();
    let mut paths: Vec<_> = entries.map(|entry| entry.path()).collect();
    paths.sort();
    paths
}

fn is_unfinished(path: &Path) -> bool {
    name_of(path).starts_with(ising_tables::internal::UNFINISHED)
}

pub(crate) fn name_of(path: &Path) -> &str {
    path.file_name()
        .and_then(|name| name.to_str())
        .unwrap_or_default()
}

/// Removes a file that is of no more use. If that fails it only takes up room.
fn discard(path: &Path) {
    let _ = std::fs::remove_file(path);
}
