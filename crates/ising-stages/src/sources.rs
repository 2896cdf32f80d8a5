//! The source text on which the kinds of stage rest.
//!
//! No edit may be missed, so a kind rests on all that it could call. That costs little: after an
//! edit the stages replay their work units, whose keys do not depend on source text.

use include_dir::{Dir, include_dir};
use ising_pipeline::Source;

static OWN: Dir<'_> = include_dir!("$CARGO_MANIFEST_DIR/src");

/// This crate and every library beneath it: the [`SOURCE`](ising_pipeline::Stage::SOURCE) of each
/// kind but `External`, whose program may be costly and must not run again for an edit of ours.
pub(crate) const ALL: &[Source] = &[
    Source::Dir(&OWN),
    Source::Dir(&ising_core::SOURCE),
    Source::Dir(&ising_data::SOURCE),
    Source::Dir(&ising_diagnostics::SOURCE),
    Source::Dir(&ising_figures::SOURCE),
    Source::Dir(&ising_fit::SOURCE),
    Source::Dir(&ising_hamiltonian::SOURCE),
    Source::Dir(&ising_infer::SOURCE),
    Source::Dir(&ising_sampling::SOURCE),
    Source::Dir(&ising_stats::SOURCE),
    Source::Dir(&ising_tables::SOURCE),
];

#[cfg(test)]
mod tests {
    use include_dir::DirEntry;

    use super::*;

    /// The text of every file in a folder and below it.
    fn texts(folder: &'static Dir<'static>) -> Vec<&'static str> {
        let texts = folder.entries().iter().flat_map(|entry| match entry {
            DirEntry::Dir(inner) => texts(inner),
            DirEntry::File(file) => Vec::from_iter(file.contents_utf8()),
        });
        texts.collect()
    }

    #[test]
    fn every_library_is_listed() {
        let names = include_str!("../Cargo.toml").lines();
        let names = names.filter_map(|line| line.split('.').next()?.strip_prefix("ising-"));
        let libraries = Vec::from_iter(names.filter(|&name| name != "pipeline"));
        for library in &libraries {
            let entry = format!("Source::Dir(&ising_{library}::SOURCE)");
            assert!(include_str!("sources.rs").contains(&entry), "{library}");
        }
        assert_eq!(libraries.len() + 1, ALL.len());
    }

    #[test]
    fn external_alone_rests_on_its_own_file_and_calls_no_other() {
        let external = include_str!("external.rs");
        let is_narrow = |line: &&str| {
            line.trim_start().starts_with("const SOURCE") && !line.contains("sources::ALL")
        };
        let mut narrow = texts(&OWN);
        narrow.retain(|text| text.lines().any(|line| is_narrow(&line)));
        assert_eq!(narrow, [external]);
        let (code, _) = external
            .split_once("#[cfg(test)]")
            .unwrap_or((external, ""));
        assert!(!code.contains("crate::") && !code.contains("super::"));
    }

    #[test]
    fn every_kind_unit_and_table_is_in_the_registry() {
        let mut count = 0;
        for line in texts(&OWN).into_iter().flat_map(str::lines) {
            let words: Vec<_> = line.split_whitespace().collect();
            if let ["impl", "Stage" | "Unit", "for", name, ..] | [_, "struct", name, "in", ..] =
                words[..]
            {
                let entry = format!("::{name}>()");
                // Places pass between stages while a spec is planned, and no stage gives them.
                assert_eq!(
                    include_str!("lib.rs").contains(&entry),
                    name != "Place",
                    "{name}"
                );
                count += 1;
            }
        }
        assert!(count > 60);
    }
}
