//! What the figures take from a table: measured points, and the values that group them.

/// A measured point.
pub(super) struct Datum {
    pub x: f64,
    pub y: f64,
    pub error: Option<f64>,
    /// The warning of its row.
    pub warning: Option<String>,
    /// Whether the caption has a sentence of its own on the warning's cause.
    pub is_explained: bool,
}

impl Datum {
    /// The point of a row, unless its value is null.
    pub fn of(
        x: f64,
        y: Option<f64>,
        error: Option<f64>,
        warning: &Option<String>,
    ) -> Option<Self> {
        Some(Self {
            x,
            y: y?,
            error,
            warning: warning.clone(),
            is_explained: false,
        })
    }
}

/// The distinct items, in the order in which they first come.
pub(super) fn distinct<T: PartialEq>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut seen = Vec::new();
    for item in items {
        if !seen.contains(&item) {
            seen.push(item);
        }
    }
    seen
}
