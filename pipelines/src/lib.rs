//! The specs and the published work units that are built into the `ising` command.

use include_dir::{Dir, DirEntry, File};

/// A file's name and its bytes.
type Named = (&'static str, &'static [u8]);

/// The bundled specs, such as `paper.ron`.
pub static SPECS: Dir<'_> = Dir::new("", include!(concat!(env!("OUT_DIR"), "/specs.rs")));

static PUBLISHED: &[(&str, &[Named])] = include!(concat!(env!("OUT_DIR"), "/published.rs"));

/// The tables of units of a pipeline whose results are published, such as `paper`.
///
/// The list is empty in a program that was built from the archives of `cargo package`. The tables
/// are more than a registry takes, so they come only with a checkout.
pub fn published_units(pipeline: &str) -> Option<&'static [Named]> {
    let found = PUBLISHED.iter().find(|(name, _)| *name == pipeline);
    found.map(|(_, tables)| *tables)
}

/// The tables of units of all such pipelines.
#[doc(hidden)]
pub fn all_published_units() -> impl Iterator<Item = Named> {
    PUBLISHED.iter().flat_map(|(_, tables)| *tables).copied()
}
