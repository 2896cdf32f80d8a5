//! Places in the text of a spec, and errors that point at them.

use std::fmt;
use std::path::PathBuf;
use std::sync::Arc;

use ising_diagnostics::{Text, text};

use crate::Error;

/// A place in a document.
#[derive(Clone)]
pub(super) struct SpecPlace {
    pub document: Arc<SpecText>,
    pub offset: usize,
}

/// The text of a spec or of an assignment that changes one.
pub(super) struct SpecText {
    pub label: Text,
    pub text: String,
    /// What relative paths in the text start from.
    pub folder: PathBuf,
}

impl SpecPlace {
    /// The place of `part`, which is a slice of the document's text.
    pub fn of(document: &Arc<SpecText>, part: &str) -> Self {
        let offset = part
            .as_ptr()
            .addr()
            .saturating_sub(document.text.as_ptr().addr());
        Self {
            document: Arc::clone(document),
            offset: offset.min(document.text.len()),
        }
    }

    /// An error that starts with file, line and column, and shows the line.
    pub fn error(&self, message: impl fmt::Display) -> Error {
        const SHOWN: usize = 60;
        let (before, after) = self.document.text.split_at(self.offset);
        let line = before.matches('\n').count() + 1;
        let left = before.rsplit('\n').next().unwrap_or_default();
        let column = left.chars().count() + 1;
        let left = left.chars().skip(column.saturating_sub(SHOWN));
        let right = after.lines().next().unwrap_or_default().chars().take(SHOWN);
        let indent = " ".repeat(left.clone().count());
        let shown: String = left
            .chain(right)
            .map(|c| if c.is_control() { ' ' } else { c })
            .collect();
        Error::refused(text![
            self.document.label.clone(),
            format!(":{line}:{column}: {message}\n  | {shown}\n  | {indent}^"),
        ])
    }
}
