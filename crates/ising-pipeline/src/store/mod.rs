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
//! data/cache/locks/       a file for each pipeline that is running
//! ```

mod cache;
mod checkpoints;
mod clean;
mod folder_lock;
mod lock;
pub(crate) mod pack;
mod publish;
mod units;

use std::path::{Path, PathBuf};

pub(crate) use cache::{Cache, StageRecord};
pub use clean::{Cleaned, clean};
pub(crate) use folder_lock::FolderLock;
pub(crate) use publish::{KeyRecipe, Publication, PublishedFile, Publisher};
pub(crate) use units::UnitStore;

/// How the name of a published table of units ends.
pub(crate) const UNITS_SUFFIX: &str = ".units.parquet";

/// The paths in a folder, sorted, but for litter and files still being written. None if there is no folder.
pub(crate) fn list(folder: &Path) -> Vec<PathBuf> {
    let mut paths = list_all(folder);
    paths.retain(|path| !is_unfinished(path));
    paths
}

fn list_all(folder: &Path) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(folder).into_iter().flatten().flatten();
    let mut paths: Vec<_> = entries.map(|entry| entry.path()).collect();
    paths.retain(|path| is_unfinished(path) || !is_litter(name_of(path)));
    paths.sort();
    paths
}

/// Whether a file is one that file managers, NAS boxes and NFS leave in any folder. No pipeline's
/// name starts with a dot, so that takes in `.DS_Store`, `._*`, `.nfs*` and `.ipynb_checkpoints`.
fn is_litter(name: &str) -> bool {
    const NAMES: [&str; 5] = [
        "Thumbs.db",
        "ehthumbs.db",
        "desktop.ini",
        "Icon\r",
        "@eaDir",
    ];
    name.starts_with('.') || NAMES.iter().any(|known| known.eq_ignore_ascii_case(name))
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
