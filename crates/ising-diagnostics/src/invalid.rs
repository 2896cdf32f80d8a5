//! The refusal of one setting.

use std::collections::BTreeSet;
use std::fmt::{self, Display};
use std::sync::{Mutex, PoisonError};

use crate::{Setting, Text, text};

/// A setting that cannot be used. Its name is kept apart, so that a spec can point at its place,
/// and the command and Python can spell it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Invalid {
    /// The setting's name, such as `burn_in`, or in a spec a path, such as `sizes.1`.
    pub field: &'static str,
    /// What is wrong with it.
    pub message: String,
    /// The same message, with the settings that it names.
    reason: Text,
}

impl Invalid {
    /// Refuses `field` in plain words.
    pub fn new(field: impl Into<String>, message: impl Display) -> Self {
        Self::because(field, message.to_string())
    }

    /// Refuses `field` for a reason that may name other settings.
    pub fn because(field: impl Into<String>, reason: impl Into<Text>) -> Self {
        let reason = reason.into();
        Self {
            field: interned(field.into()),
            message: reason.to_string(),
            reason,
        }
    }

    /// An error unless `holds`.
    pub fn unless(holds: bool, field: &str, message: impl Display) -> Result<(), Self> {
        if holds {
            Ok(())
        } else {
            Err(Self::new(field, message))
        }
    }

    /// The setting's name or path.
    pub fn field(&self) -> &str {
        self.field
    }

    /// What is wrong with it.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// What is wrong with it, with the settings apart from the words.
    pub fn reason(&self) -> Text {
        // `message` is public, and may have been changed.
        match self.reason.to_string() == self.message {
            true => self.reason.clone(),
            false => self.message.as_str().into(),
        }
    }

    /// The same complaint about what `rename` calls the field.
    #[must_use]
    pub fn renamed(self, rename: impl FnOnce(&str) -> String) -> Self {
        let field = interned(rename(self.field));
        Self { field, ..self }
    }
}

/// A path is put together at run time, so each that is ever refused is stored once, for good.
fn interned(path: String) -> &'static str {
    static PATHS: Mutex<BTreeSet<&'static str>> = Mutex::new(BTreeSet::new());
    let mut paths = PATHS.lock().unwrap_or_else(PoisonError::into_inner);
    paths.get(path.as_str()).copied().unwrap_or_else(|| {
        let path: &str = path.leak();
        paths.insert(path);
        path
    })
}

/// The field as a [`Setting`], a colon and the reason.
impl From<Invalid> for Text {
    fn from(invalid: Invalid) -> Self {
        text![Setting::named(invalid.field), ": ", invalid.reason()]
    }
}

impl Display for Invalid {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.field, self.message)
    }
}

impl std::error::Error for Invalid {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        Some(&InputAtFault)
    }
}

/// The source of an error that is the input's fault.
///
/// A conversion that takes errors of every type can tell them by their sources alone.
#[doc(hidden)]
#[derive(Debug)]
pub struct InputAtFault;

impl Display for InputAtFault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("bad input")
    }
}

impl std::error::Error for InputAtFault {}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_field_and_the_settings_of_the_reason_are_spelled() {
        let shouted = |invalid| Text::from(invalid).spelled(|setting| setting.name.to_uppercase());
        let invalid = Invalid::because("ramp", text!["needs ", Setting::named("schedule")]);
        assert_eq!(invalid.to_string(), "ramp: needs `schedule`");
        let mut renamed = invalid.renamed(|field| format!("{field}.{}", 1));
        assert_eq!(shouted(renamed.clone()), "RAMP.1: needs SCHEDULE");
        renamed.message = "is odd".to_owned();
        assert_eq!(shouted(renamed), "RAMP.1: is odd");
    }
}
