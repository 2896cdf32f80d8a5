//! Warnings and notes, by their codes.

use std::fmt::{self, Display};

use serde::ser::{Serialize, SerializeStruct, Serializer};

use crate::{Setting, Text};

/// How much a diagnostic matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Level {
    /// A result that was asked for may be wrong, or is missing.
    Warning,
    /// Worth knowing, but no doubt about what was asked for.
    Note,
}

/// A kind of diagnostic. [`codes!`](crate::codes!) declares them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Code {
    /// Its name, in the form `not-equilibrated`. Programs match on it, so it never changes.
    pub name: &'static str,
    /// Its usual level.
    pub level: Level,
    /// What it means, for the manual.
    pub meaning: &'static str,
}

impl Code {
    #[doc(hidden)]
    pub const fn new(name: &'static str, level: Level, meaning: &'static str) -> Self {
        Self {
            name,
            level,
            meaning,
        }
    }

    /// A diagnostic of this kind.
    pub fn says(self, text: impl Into<Text>) -> Diagnostic {
        Diagnostic {
            code: self.name,
            level: self.level,
            text: text.into(),
        }
    }
}

/// Declares a constant for each [`Code`] of a crate, and `CODES`, which lists them for the manual.
#[macro_export]
macro_rules! codes {
    ($($(#[doc = $meaning:literal])+ $level:ident $constant:ident = $name:literal;)+) => {
        $(
            $(#[doc = $meaning])+
            pub const $constant: $crate::Code =
                $crate::Code::new($name, $crate::Level::$level, concat!($($meaning),+));
        )+
        /// Every code that is declared here.
        pub const CODES: &[$crate::Code] = &[$($constant),+];
    };
}

/// One thing to say about a result.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// The name of its [`Code`].
    pub code: &'static str,
    /// How much it matters here.
    pub level: Level,
    /// What it says, with the settings that would help.
    pub text: Text,
}

impl Diagnostic {
    /// The same, as a note: it concerns a quantity that nobody asked for.
    pub fn into_note(self) -> Self {
        let level = Level::Note;
        Self { level, ..self }
    }

    /// The same, after the name of what it concerns and a colon.
    pub fn about(self, subject: impl Display) -> Self {
        let text = crate::text![format!("{subject}: "), self.text];
        Self { text, ..self }
    }

    /// The same, with its settings turned into words.
    pub fn spelled(&self, spelling: impl Fn(&Setting) -> String) -> Self {
        let text = self.text.spelled(spelling).into();
        Self { text, ..*self }
    }
}

impl Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.text.fmt(f)
    }
}

impl Serialize for Diagnostic {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fields = serializer.serialize_struct("Diagnostic", 3)?;
        fields.serialize_field("code", self.code)?;
        fields.serialize_field("level", &self.level)?;
        fields.serialize_field("text", &self.text.to_string())?;
        fields.end()
    }
}

/// All that there is to say about a result, in the order in which it was found.
#[derive(Clone, Debug, Default, PartialEq, Eq, serde::Serialize)]
pub struct Diagnostics(Vec<Diagnostic>);

impl Diagnostics {
    /// Nothing to say.
    pub const fn new() -> Self {
        Self(Vec::new())
    }

    /// Adds one.
    pub fn push(&mut self, diagnostic: impl Into<Diagnostic>) {
        self.0.push(diagnostic.into());
    }

    /// Whether one has this code.
    pub fn has(&self, code: Code) -> bool {
        self.iter().any(|diagnostic| diagnostic.code == code.name)
    }

    /// The texts of those that are warnings.
    pub fn warnings(&self) -> Vec<String> {
        self.texts_at(Level::Warning)
    }

    /// The texts of those that are notes.
    pub fn notes(&self) -> Vec<String> {
        self.texts_at(Level::Note)
    }

    fn texts_at(&self, level: Level) -> Vec<String> {
        let chosen = self.iter().filter(|each| each.level == level);
        chosen.map(Diagnostic::to_string).collect()
    }

    /// The same, with their settings turned into words.
    pub fn spelled(&self, spelling: impl Fn(&Setting) -> String) -> Self {
        self.iter().map(|each| each.spelled(&spelling)).collect()
    }
}

impl std::ops::Deref for Diagnostics {
    type Target = [Diagnostic];

    fn deref(&self) -> &[Diagnostic] {
        &self.0
    }
}

impl<D: Into<Diagnostic>> Extend<D> for Diagnostics {
    fn extend<I: IntoIterator<Item = D>>(&mut self, more: I) {
        self.0.extend(more.into_iter().map(Into::into));
    }
}

impl<D: Into<Diagnostic>> FromIterator<D> for Diagnostics {
    fn from_iter<I: IntoIterator<Item = D>>(all: I) -> Self {
        Self(all.into_iter().map(Into::into).collect())
    }
}

impl IntoIterator for Diagnostics {
    type Item = Diagnostic;
    type IntoIter = std::vec::IntoIter<Diagnostic>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}

/// A result that has diagnostics, and keeps their texts beside them as its `warnings`.
pub trait Diagnosed {
    /// Its warnings and notes.
    fn diagnostics(&self) -> &Diagnostics;

    /// Replaces them, and the texts that follow from them.
    fn set_diagnostics(&mut self, diagnostics: Diagnostics);

    /// Puts those of the `reading` of its inputs first, and turns every setting into words.
    fn spell(&mut self, reading: &Diagnostics, spelling: impl Fn(&Setting) -> String) {
        let all = reading.iter().chain(self.diagnostics().iter());
        self.set_diagnostics(all.map(|each| each.spelled(&spelling)).collect());
    }
}
