//! What the stages that read users' files share.

/// Passes on all that there is to say of a stage's files. A run has no other place for their notes.
pub(crate) fn warn(cx: &ising_pipeline::Context, diagnostics: &ising_diagnostics::Diagnostics) {
    let spelled = diagnostics.spelled(ising_pipeline::spelling::field);
    spelled.iter().for_each(|diagnostic| cx.warn(diagnostic));
}

/// What a cell holds, which a spec may write as a number or as text.
#[derive(serde::Deserialize)]
#[serde(untagged, expecting = "expected a number, or text in double quotes")]
enum Cell {
    Whole(i64),
    Number(f64),
    Truth(bool),
    Text(String),
}

impl From<Cell> for String {
    fn from(cell: Cell) -> Self {
        match cell {
            Cell::Whole(number) => number.to_string(),
            Cell::Number(number) => number.to_string(),
            Cell::Truth(truth) => truth.to_string(),
            Cell::Text(text) => text,
        }
    }
}

/// Reads a field that is a code, such as `-9999` or `"ill"`.
pub(crate) fn code<'de, D: serde::Deserializer<'de>>(field: D) -> Result<Option<String>, D::Error> {
    Ok(<Option<Cell> as serde::Deserialize>::deserialize(field)?.map(String::from))
}

/// Reads a list of those.
pub(crate) fn codes<'de, D: serde::Deserializer<'de>>(field: D) -> Result<Vec<String>, D::Error> {
    let cells = <Vec<Cell> as serde::Deserialize>::deserialize(field)?;
    Ok(cells.into_iter().map(String::from).collect())
}
