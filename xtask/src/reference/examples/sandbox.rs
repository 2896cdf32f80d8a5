//! A temporary folder that stands for the reader's checkout.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use ising_pipeline::{Error, Result};

pub struct Sandbox {
    folder: tempfile::TempDir,
    /// The real checkout, which is only read.
    pub root: PathBuf,
}

impl Sandbox {
    pub fn new(root: &Path) -> Result<Self> {
        Ok(Self {
            folder: tempfile::tempdir()?,
            root: root.to_owned(),
        })
    }

    /// Whether an example can read this file. One of the checkout's is copied in first.
    pub fn has(&self, file: &str) -> Result<bool> {
        let Some(copy) = self.path(file) else {
            return Ok(false);
        };
        let examples = self.root.join("pipelines/examples");
        let original = [self.root.join(file), examples.join(file)];
        if let Some(original) = original
            .iter()
            .find(|path| path.is_file() && !copy.exists())
        {
            self.write(file, &std::fs::read(original)?)?;
        }
        Ok(copy.is_file())
    }

    pub fn write(&self, file: &str, contents: &[u8]) -> Result<()> {
        let outside = || Error::failed(format!("{file} is outside the reader's folder"));
        let path = self.path(file).ok_or_else(outside)?;
        path.parent().map(std::fs::create_dir_all).transpose()?;
        Ok(std::fs::write(path, contents)?)
    }

    fn path(&self, file: &str) -> Option<PathBuf> {
        stays_inside(file).then(|| self.folder.path().join(file))
    }

    /// Runs a verb of this program here.
    pub fn call(&self, words: &[impl AsRef<str>]) -> Result<()> {
        let output = Command::new(std::env::current_exe()?)
            .args(words.iter().map(AsRef::as_ref))
            .current_dir(self.folder.path())
            // The program takes the folder above its manifest for the checkout, and writes there.
            .env("CARGO_MANIFEST_DIR", self.folder.path().join("xtask"))
            .stdin(Stdio::null())
            .output()?;
        match output.status.success() {
            true => Ok(()),
            false => Err(Error::failed(
                String::from_utf8_lossy(&output.stderr).trim(),
            )),
        }
    }
}

/// Whether a word, taken as a path, cannot lead out of the current folder.
pub fn stays_inside(word: &str) -> bool {
    !(word.starts_with(['/', '~']) || word.contains("=/") || word.contains(".."))
}
