//! The two ways of marking a critical point by Binder cumulants.

use std::fmt;

use serde::{Deserialize, Serialize};

/// What marks the critical point.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Method {
    /// The cumulants of two sizes are equal.
    #[default]
    Crossing,
    /// The cumulant of one size is U*.
    UniversalBinder,
}

impl Method {
    /// The sizes that the method itself takes.
    pub(super) fn sizes(self) -> usize {
        match self {
            Self::Crossing => 2,
            Self::UniversalBinder => 1,
        }
    }
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Crossing => "crossing",
            Self::UniversalBinder => "universal-binder",
        })
    }
}
