//! `ising clean`: drops what the cache no longer needs.

use ising_pipeline::Result;
use serde_json::json;

use crate::pipeline::Out;
use crate::{Program, output};

/// Drop the cache entries that no current result needs
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  ising clean --dry-run
  ising clean --out elsewhere

What the last run of each pipeline in the folder rests on is kept, and so is unfinished work.")]
pub(crate) struct Clean {
    /// Only say how much would be freed
    #[arg(long)]
    dry_run: bool,
    #[command(flatten)]
    out: Out,
    /// Print one JSON value
    #[arg(long)]
    json: bool,
}

impl Clean {
    pub fn execute(self, program: &Program) -> Result<()> {
        let cleaned = ising_pipeline::clean(&self.out.options(program)?, self.dry_run)?;
        let (bytes, files, units) = (cleaned.bytes, cleaned.files, cleaned.units);
        if self.json {
            return output::json(
                &json!({ "bytes": bytes, "files": files, "units": units, "dry_run": self.dry_run }),
            );
        }
        let verb = if self.dry_run { "would free" } else { "freed" };
        output::line(format!(
            "{verb} {bytes} bytes ({:.1} MB): {files} files and {units} work units",
            bytes as f64 / 1e6
        ))
    }
}
