//! What the stages that read users' files share.

/// Passes on all that there is to say of a stage's files. A run has no other place for their notes.
pub(crate) fn warn(cx: &ising_pipeline::Context, diagnostics: &ising_diagnostics::Diagnostics) {
    let spelled = diagnostics.spelled(ising_pipeline::spelling::field);
    spelled.iter().for_each(|diagnostic| cx.warn(diagnostic));
}

/// The same, and has the run end with a line on what was understood of each file.
pub(crate) fn tell(cx: &ising_pipeline::Context, account: &ising_data::Account) {
    warn(cx, &account.diagnostics);
    // A file is read once for each size.
    let is_new = |&(index, line): &(usize, _)| !account.inputs[..index].contains(line);
    for (_, line) in account.inputs.iter().enumerate().filter(is_new) {
        cx.closing_line(format!("{}: {line}", cx.name()));
    }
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

/// Reads one of those, or a list.
pub(crate) fn codes<'de, D: serde::Deserializer<'de>>(field: D) -> Result<Vec<String>, D::Error> {
    #[derive(serde::Deserialize)]
    #[serde(
        untagged,
        expecting = "expected a number, text in double quotes, or a list of those"
    )]
    enum Codes {
        One(Cell),
        Many(Vec<Cell>),
    }
    Ok(match serde::Deserialize::deserialize(field)? {
        Codes::One(cell) => vec![cell.into()],
        Codes::Many(cells) => cells.into_iter().map(String::from).collect(),
    })
}
