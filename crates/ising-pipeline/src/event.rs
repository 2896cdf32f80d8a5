//! What a run tells its user on the way.

use std::fmt::Display;
use std::sync::{Arc, Mutex};

use ising_diagnostics::{Code, Diagnostic, Diagnostics, Spelling, Text};

use crate::work::lock;

/// Something that a run says while it is under way.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Event {
    /// News, such as a stage that has finished.
    Note(String),
    /// Something doubtful, or damage that is being repaired.
    Warning(String),
    /// A stage has failed; the others go on.
    Failure(String),
}

/// Where events go.
#[derive(Clone)]
pub(crate) struct Voice {
    listener: Arc<dyn Fn(Event) + Send + Sync>,
    spelling: Spelling,
    warnings: Arc<Mutex<Vec<Diagnostic>>>,
}

impl Voice {
    pub fn new(listener: Arc<dyn Fn(Event) + Send + Sync>, spelling: Spelling) -> Self {
        let warnings = Arc::default();
        Self {
            listener,
            spelling,
            warnings,
        }
    }

    /// The words of a text, for the one who listens.
    pub fn spelled(&self, text: &Text) -> String {
        text.spelled(self.spelling)
    }

    /// The warnings so far, sorted, since the order in which they come depends on the threads.
    pub fn warnings(&self) -> Diagnostics {
        let mut warnings = lock(&self.warnings).clone();
        warnings.sort_by_cached_key(|warning| (warning.code, warning.to_string()));
        warnings.dedup();
        warnings.into_iter().collect()
    }

    pub fn note(&self, text: impl Display) {
        (self.listener)(Event::Note(text.to_string()));
    }

    pub fn warn(&self, code: Code, text: impl Into<Text>) {
        let warning = code.says(text).spelled(self.spelling);
        (self.listener)(Event::Warning(warning.to_string()));
        lock(&self.warnings).push(warning);
    }

    pub fn fail(&self, text: impl Display) {
        (self.listener)(Event::Failure(text.to_string()));
    }
}
