//! `ising init`: writes a spec to start from.

use std::path::PathBuf;

use ising_bundled::SPECS;
use ising_pipeline::{Error, Result, did_you_mean, write_atomically};

use crate::output;

/// Write an editable spec to start from
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  ising init                       writes mine.ron, which extends `quick`
  ising init all.ron --from paper  a copy of the paper's methods, every stage written out")]
pub(crate) struct Init {
    /// The file to write; the pipeline takes its name
    #[arg(default_value = "mine.ron")]
    file: PathBuf,
    /// Copy this bundled pipeline
    #[arg(long, value_name = "PIPELINE")]
    from: Option<String>,
}

impl Init {
    pub fn execute(self) -> Result<()> {
        let text = self
            .from
            .as_deref()
            .map_or(Ok(&include_bytes!("init.ron")[..]), bundled)?;
        let file = self.file.display();
        if self.file.symlink_metadata().is_ok() {
            return Err(Error::bad_input(format!(
                "{file} exists already; name another file"
            )));
        }
        write_atomically(&self.file, text)?;
        output::line(format!(
            "wrote {file}; edit it, then give its path to `ising plan` or `ising run`"
        ))
    }
}

fn bundled(name: &str) -> Result<&'static [u8]> {
    SPECS
        .get_file(format!("{name}.ron"))
        .map(|file| file.contents())
        .ok_or_else(|| {
            let names = SPECS
                .files()
                .filter_map(|file| file.path().to_str()?.strip_suffix(".ron"));
            Error::bad_input(format!(
                "there is no bundled pipeline `{name}`{}",
                did_you_mean(name, names)
            ))
        })
}
