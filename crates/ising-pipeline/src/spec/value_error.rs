//! The error that serde gives for a value of a spec, which learns its place on the way out.

use std::fmt::{self, Display};

use serde::de;

use super::place::SpecPlace;
use crate::{Error, did_you_mean};

/// A value that does not fit its type. The innermost place and field to be noted are kept.
pub(crate) struct ValueError {
    message: String,
    field: Option<String>,
    at: Option<SpecPlace>,
}

impl ValueError {
    pub(super) fn at(mut self, place: &SpecPlace) -> Self {
        self.at.get_or_insert_with(|| place.clone());
        self
    }

    pub(super) fn in_field(mut self, field: &str) -> Self {
        self.field.get_or_insert_with(|| field.to_owned());
        self
    }

    /// The error at the place that was noted, or else at `whole`.
    pub(super) fn into_error(self, whole: &SpecPlace) -> Error {
        let field = self.field.map(|field| format!("`{field}`: "));
        let message = field.unwrap_or_default() + &self.message;
        self.at.as_ref().unwrap_or(whole).error(message)
    }
}

impl de::Error for ValueError {
    fn custom<T: Display>(message: T) -> Self {
        Self {
            message: message.to_string(),
            field: None,
            at: None,
        }
    }

    fn unknown_field(field: &str, known: &'static [&'static str]) -> Self {
        Self::custom(format!(
            "unknown field `{field}`{}",
            did_you_mean(field, known)
        ))
    }

    fn unknown_variant(name: &str, known: &'static [&'static str]) -> Self {
        Self::custom(format!(
            "unknown choice `{name}`{}",
            did_you_mean(name, known)
        ))
    }
}

impl Display for ValueError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl fmt::Debug for ValueError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Display::fmt(self, f)
    }
}

impl std::error::Error for ValueError {}
