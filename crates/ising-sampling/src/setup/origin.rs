//! Where the rows of an input came from.

use std::fmt::{self, Display};
use std::sync::Arc;

use crate::Invalid;

/// What a message calls an input and its rows. The default, for an array, counts rows from 0.
#[derive(Clone, Default)]
pub struct Origin {
    file: Option<String>,
    place: Option<Arc<dyn Fn(usize) -> Option<String> + Send + Sync>>,
}

impl Origin {
    /// A file. `place` says where the row of an index stands in it, such as `line 7`, if it knows.
    pub fn file(
        name: impl Display,
        place: impl Fn(usize) -> Option<String> + Send + Sync + 'static,
    ) -> Self {
        Self {
            file: Some(name.to_string()),
            place: Some(Arc::new(place)),
        }
    }

    pub(super) fn place(&self, row: usize) -> String {
        let known = self.place.as_ref().and_then(|place| place(row));
        known.unwrap_or_else(|| format!("row {row} (counted from 0)"))
    }

    /// A fault of the input as a whole.
    pub(super) fn fault(&self, field: &'static str, cause: impl Display) -> Invalid {
        match &self.file {
            Some(file) => Invalid::new(field, format!("{file}: {cause}")),
            None => Invalid::new(field, cause),
        }
    }

    /// A fault of one row.
    pub(super) fn fault_at(&self, field: &'static str, row: usize, cause: impl Display) -> Invalid {
        let file = self.file.as_ref().map(|file| format!("{file}, "));
        let (file, place) = (file.unwrap_or_default(), self.place(row));
        Invalid::new(field, format!("{file}{place}: {cause}"))
    }
}

impl fmt::Debug for Origin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Origin").field(&self.file).finish()
    }
}
