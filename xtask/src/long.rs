//! `cargo xtask long-tests`: as many of the long statistical tests as there is time for.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::time::Instant;

use ising_cli::checkout::{count, note};
use ising_pipeline::{Error, Result};

use crate::cargo::{cargo, cargo_output};

const TEST: &str = "test --workspace --locked --tests --";

/// Run the long statistical tests, or a share of them that a seed picks
///
/// They are the tests that are ignored for a reason that starts with "long".
#[derive(clap::Args, Default)]
#[command(
    after_help = "Examples:\n  cargo xtask long-tests\n  cargo xtask long-tests --seconds 60 --seed abc"
)]
pub struct LongTests {
    /// Start no further test after this time, and none whose reason says "minutes" [default: run them all]
    #[arg(long, value_name = "N", value_parser = count::<u64>)]
    seconds: Option<u64>,
    /// Any text, such as a commit's hash, which decides the order of the tests
    #[arg(long, value_name = "TEXT", default_value = "")]
    seed: String,
}

impl LongTests {
    pub fn execute(self) -> Result<()> {
        let mut names = names(self.seconds.is_none())?;
        names.sort_by_cached_key(|name| {
            let mut hasher = DefaultHasher::new();
            (&self.seed, name).hash(&mut hasher);
            hasher.finish()
        });
        let start = Instant::now();
        for (done, name) in names.iter().enumerate() {
            if self
                .seconds
                .is_some_and(|most| done > 0 && start.elapsed().as_secs() >= most)
            {
                note(format!(
                    "{done} of {} long tests ran, and passed",
                    names.len()
                ));
                return Ok(());
            }
            cargo(&format!("{TEST} --quiet --ignored --exact {name}"))?;
        }
        note(format!("all {} long tests passed", names.len()));
        Ok(())
    }
}

fn names(with_slowest: bool) -> Result<Vec<String>> {
    let listed = cargo_output(&format!("{TEST} --list --ignored"))?;
    let ignored = Vec::from_iter(
        listed
            .lines()
            .filter_map(|line| line.strip_suffix(": test")),
    );
    // A list has no reasons. Asking for the tests without `--ignored` prints them, and runs none.
    let reasons = cargo_output(&format!("{TEST} --exact {}", ignored.join(" ")))?;
    let long = reasons.lines().filter_map(|line| {
        let (name, reason) = line.strip_prefix("test ")?.split_once(" ... ignored, ")?;
        let is_wanted = reason.starts_with("long") && (with_slowest || !reason.contains("minutes"));
        is_wanted.then(|| name.to_owned())
    });
    let mut names = Vec::from_iter(long);
    names.sort();
    names.dedup();
    if names.is_empty() {
        return Err(Error::failed("no long test was found"));
    }
    Ok(names)
}
