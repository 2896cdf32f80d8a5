//! The one error type of tables, pipelines, stages and verbs.

use std::fmt;
use std::path::Path;
use std::sync::Once;
use std::sync::atomic::{AtomicUsize, Ordering};

use ising_diagnostics::{InputAtFault, Setting, Text, text};

/// The result of anything that can fail with an [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// A message for the user, and whose fault it is.
///
/// `?` turns a stage's invalid parameter into bad input, and any other standard error into a
/// failure; [`BadInput::bad_input`] blames the input for those too.
#[derive(Clone, Debug)]
pub struct Error {
    kind: ErrorKind,
    message: Text,
}

/// What went wrong, as far as the exit status is concerned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The work could not be done.
    Failed,
    /// The command, the spec or a user's file is at fault.
    BadInput,
    /// The work was stopped from outside. A stage must pass this on.
    Interrupted,
}

impl Error {
    /// The work could not be done (exit status 1).
    pub fn failed(message: impl fmt::Display) -> Self {
        Self::new(ErrorKind::Failed, message)
    }

    /// The command, the spec or a user's file is at fault (exit status 2).
    pub fn bad_input(message: impl fmt::Display) -> Self {
        Self::new(ErrorKind::BadInput, message)
    }

    /// Bad input, with the settings that would help.
    pub fn refused(message: impl Into<Text>) -> Self {
        let (kind, message) = (ErrorKind::BadInput, message.into());
        Self { kind, message }
    }

    /// The work could not be done, with the settings that would help.
    pub(crate) fn unmet(message: Text) -> Self {
        let kind = ErrorKind::Failed;
        Self { kind, message }
    }

    #[doc(hidden)]
    pub fn interrupted() -> Self {
        Self::new(ErrorKind::Interrupted, "interrupted")
    }

    #[doc(hidden)]
    pub fn io(action: &str, path: &Path, cause: impl fmt::Display) -> Self {
        Self::failed(format!("cannot {action} {}: {cause}", path.display()))
    }

    #[doc(hidden)]
    pub fn newer_format(file: impl fmt::Display, found: u32, known: u32) -> Self {
        Self::bad_input(format!(
            "{file} has format version {found}, and this program knows only up to {known}; \
             upgrade ising, or move the file away"
        ))
    }

    #[doc(hidden)]
    pub fn new(kind: ErrorKind, message: impl fmt::Display) -> Self {
        let message = message.to_string().into();
        Self { kind, message }
    }

    /// Whose fault it is.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// Puts `place: ` before the message.
    pub fn within(self, place: impl fmt::Display) -> Self {
        let message = text![format!("{place}: "), self.message];
        Self { message, ..self }
    }

    /// The message, with its settings apart from its words.
    pub fn text(&self) -> &Text {
        &self.message
    }

    /// The same error, with its settings turned into words.
    pub fn spelled(self, spelling: impl Fn(&Setting) -> String) -> Self {
        Self::new(self.kind, self.message.spelled(spelling))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.message.fmt(f)
    }
}

// This conversion is why `Error` cannot itself be a `std::error::Error`.
impl<E: std::error::Error> From<E> for Error {
    fn from(error: E) -> Self {
        let causes = || std::iter::successors(error.source(), |cause| cause.source());
        if let Some(Refusal(text)) = causes().find_map(|cause| cause.downcast_ref()) {
            Self::refused(text.clone())
        } else if causes().any(|cause| cause.is::<InputAtFault>()) {
            Self::bad_input(error)
        } else {
            Self::failed(error)
        }
    }
}

/// The source of a standard error that is bad input, and whose message names settings.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub(crate) struct Refusal(pub Text);

impl From<Error> for Box<dyn std::error::Error> {
    fn from(error: Error) -> Self {
        error.to_string().into()
    }
}

/// Blames an error on the user's input.
pub trait BadInput<T> {
    /// Turns the error into [`Error::bad_input`].
    fn bad_input(self) -> Result<T>;
}

impl<T, E: fmt::Display> BadInput<T> for Result<T, E> {
    fn bad_input(self) -> Result<T> {
        self.map_err(Error::bad_input)
    }
}

/// Runs code that is not ours, so that its panic fails one stage and not the whole run.
pub fn contain<T>(task: impl FnOnce() -> Result<T>) -> Result<T> {
    std::panic::catch_unwind(std::panic::AssertUnwindSafe(task)).unwrap_or_else(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let text = text.or(panic.downcast_ref::<&str>().copied());
        Err(Error::failed(format!(
            "internal error: {}",
            text.unwrap_or("a panic")
        )))
    })
}

/// The same as [`contain`], for a decoder that panics on a damaged file. That is no bug to report,
/// so the error is all that the user sees.
pub fn contain_quietly<T>(task: impl FnOnce() -> Result<T>) -> Result<T> {
    // A count for the whole process, since the decoder may panic on threads of its own.
    static UNDER_WAY: AtomicUsize = AtomicUsize::new(0);
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let report = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            if UNDER_WAY.load(Ordering::SeqCst) == 0 {
                report(panic);
            }
        }));
    });
    UNDER_WAY.fetch_add(1, Ordering::SeqCst);
    let result = contain(task);
    UNDER_WAY.fetch_sub(1, Ordering::SeqCst);
    result
}
