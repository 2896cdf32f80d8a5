//! The page of the diagnostics' codes.

use ising_diagnostics::{Code, Level};

use super::row;

/// The codes of each library, under the heading that they get.
const SECTIONS: &[(&str, &[Code])] = &[
    ("Reading your data", ising_data::codes::CODES),
    ("Simulations", ising_sampling::codes::CODES),
    ("Error bars and crossings", ising_stats::codes::CODES),
    ("Fits", ising_fit::codes::CODES),
    ("J and K from observed data", ising_infer::codes::CODES),
    ("The Hamiltonian", ising_hamiltonian::codes::CODES),
    ("Pipelines and clusters", ising_pipeline::codes::CODES),
];

const INTRODUCTION: &str = "\
# Warnings and notes

A *warning* says that a result which you asked for may be wrong, or is missing. A *note* tells you how a file was read,
which method was used, or what is amiss with a quantity that you did not ask for. Neither changes the exit status.

The JSON of a verb, and a result in Python or Rust, lists both as `diagnostics`. Each has a `code`, a `level` and a `text`.
Match on the code in a script: it never changes, while the text may be reworded, and names a setting as you would write
it there (`--skip 20`, `skip=20`). `warnings` has the texts of the warnings alone. The tables give each code's usual level,
and [estimators.md](estimators.md#warnings) has the remedies for error bars and fits.
";

pub fn page() -> String {
    let mut page = INTRODUCTION.to_owned();
    for (heading, codes) in SECTIONS {
        page += &format!("\n## {heading}\n\n| code | level | meaning |\n|---|---|---|\n");
        for code in *codes {
            let level = match code.level {
                Level::Warning => "warning",
                _ => "note",
            };
            page += &row(&[&format!("`{}`", code.name), level, code.meaning.trim()]);
        }
    }
    page
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;
    use std::fs;

    use super::*;

    #[test]
    fn no_two_codes_share_a_name() {
        let mut seen = BTreeSet::new();
        for Code { name, .. } in SECTIONS.iter().flat_map(|(_, codes)| *codes) {
            assert!(seen.insert(name), "{name} is declared twice");
            let is_word = |word: &str| word.starts_with(|c: char| c.is_ascii_lowercase());
            assert!(
                name.split('-').all(is_word) && !name.contains(['_', ' ']),
                "{name}"
            );
        }
    }

    #[test]
    fn every_library_with_codes_is_listed() {
        let crates = fs::read_dir(crate::workspace_root().join("crates")).unwrap();
        let has_codes = |folder: &fs::DirEntry| folder.path().join("src/codes.rs").exists();
        assert_eq!(crates.flatten().filter(has_codes).count(), SECTIONS.len());
    }
}
