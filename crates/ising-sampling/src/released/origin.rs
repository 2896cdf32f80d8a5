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

    /// A fault of one `row`, or of the input as a whole.
    pub(crate) fn fault(&self, field: &str, row: Option<usize>, cause: impl Display) -> Invalid {
        let within = self
            .file
            .iter()
            .cloned()
            .chain(row.map(|row| self.place(row)));
        match Vec::from_iter(within).join(", ") {
            nowhere if nowhere.is_empty() => Invalid::new(field, cause),
            within => Invalid::new(field, format!("{within}: {cause}")),
        }
    }

    /// The same refusal, after the file's name.
    pub(super) fn within(&self, invalid: &Invalid) -> Invalid {
        self.fault(invalid.field, None, &invalid.message)
    }
}

impl fmt::Debug for Origin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Origin").field(&self.file).finish()
    }
}
