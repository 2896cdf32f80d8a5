//! What a run tells its user on the way.

use std::fmt::Display;
use std::sync::Arc;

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
pub(crate) struct Voice(pub Arc<dyn Fn(Event) + Send + Sync>);

impl Voice {
    pub fn note(&self, text: impl Display) {
        (self.0)(Event::Note(text.to_string()));
    }

    pub fn warn(&self, text: impl Display) {
        (self.0)(Event::Warning(text.to_string()));
    }

    pub fn fail(&self, text: impl Display) {
        (self.0)(Event::Failure(text.to_string()));
    }
}
