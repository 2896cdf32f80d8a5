//! The column `warning`, which most tables have.

use std::fmt::Display;

use ising_pipeline::Context;

/// Reports a row's warnings on standard error, and gives the text of its `warning` column.
pub(crate) fn warning_cell(cx: &Context, row: impl Display, warnings: &[String]) -> Option<String> {
    let cell = (!warnings.is_empty()).then(|| warnings.join("; "))?;
    cx.warn(format!("{row}: {cell}"));
    Some(cell)
}
