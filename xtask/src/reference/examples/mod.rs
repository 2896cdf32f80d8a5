//! `cargo xtask reference --examples`: tries the specs and commands that the manual shows.
//!
//! Every spec is planned. Every command goes through the real argument parser, and the cheap ones
//! are run. All of that happens in a temporary folder.

mod commands;
mod extract;
mod sandbox;
mod specs;

use std::path::Path;

use ising_cli::checkout::note;
use ising_pipeline::{Error, Result};

use extract::ExampleKind;
use sandbox::Sandbox;

/// Fails with a line for each example that does not work.
pub fn check(root: &Path) -> Result<()> {
    let mut pages = vec![root.join("README.md")];
    for entry in std::fs::read_dir(root.join("docs"))? {
        pages.extend(Some(entry?.path()).filter(|path| path.extension() == Some("md".as_ref())));
    }
    pages.sort();
    let (mut faults, mut specs, mut parsed, mut ran) = (Vec::new(), 0, 0, 0);
    for page in pages {
        let sandbox = Sandbox::new(root)?;
        let mut chain = specs::SpecChain::default();
        for example in extract::examples(&std::fs::read_to_string(&page)?) {
            let outcome = match example.kind {
                ExampleKind::Spec => {
                    specs += 1;
                    chain.plan(&sandbox, &example.text)
                }
                ExampleKind::Command | ExampleKind::Mention => commands::check(&sandbox, &example)
                    .map(|tried| {
                        parsed += tried.parsed;
                        ran += tried.ran;
                    }),
            };
            if let Err(error) = outcome {
                let page = page.strip_prefix(root).unwrap_or(&page).display();
                faults.push(format!("{page}:{}: {error}", example.line));
            }
        }
    }
    note(format!(
        "planned {specs} specs, parsed {parsed} commands and ran {ran} of them"
    ));
    match faults.is_empty() {
        true => Ok(()),
        false => Err(Error::failed(faults.join("\n"))),
    }
}
