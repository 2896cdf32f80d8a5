//! `cargo xtask ci`: the checks that every commit must pass.

use ising_pipeline::Result;

use crate::cargo::cargo;

/// Check formatting, lints and docs, and run the tests
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  cargo xtask ci\n  cargo xtask ci --long")]
pub struct Ci {
    /// Also run the long statistical tests
    #[arg(long)]
    long: bool,
}

impl Ci {
    pub fn execute(self) -> Result<()> {
        cargo("fmt --all --check")?;
        crate::reference::check()?;
        cargo("clippy --workspace --all-targets --locked -- -D warnings")?;
        cargo("doc --workspace --no-deps --locked")?;
        cargo("test --workspace --locked")?;
        if self.long {
            crate::long::LongTests::default().execute()?;
        }
        Ok(())
    }
}
