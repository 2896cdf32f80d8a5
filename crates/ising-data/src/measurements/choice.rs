//! Choosing columns: those that the user names, and those that are left.

use std::collections::BTreeMap;

use ising_diagnostics::{Setting, Text, text};

use crate::reader::{Column, Data, Reader, Request};
use crate::{Account, Error, Input, Result, codes};

/// A column, and the name of the setting that chooses it.
pub(super) type Use<'a> = (&'static str, &'a Column);

/// The column that each setting names, if it is given.
pub(super) fn chosen(
    reader: &mut Reader,
    settings: &[&Option<String>],
) -> Result<Vec<Option<Column>>> {
    let find = |setting: &&Option<String>| {
        let column = setting.as_ref().map(|wanted| reader.column(wanted));
        Ok(column.transpose()?)
    };
    settings.iter().map(find).collect()
}

/// The columns of numbers, but for those that a condition holds at a value.
pub(super) fn open_columns(reader: &Reader) -> Vec<Column> {
    let mut columns = reader.numeric_columns();
    columns.retain(|column| !reader.is_filtered_by(column));
    columns
}

/// Those of `columns` that no setting has taken.
pub(super) fn spare(mut columns: Vec<Column>, chosen: &[Option<Column>]) -> Vec<Column> {
    let is_free =
        |column: &Column| (chosen.iter().flatten()).all(|taken| taken.index != column.index);
    columns.retain(is_free);
    columns
}

/// The setting that would choose a column: by its number in a file, and in memory by its name or
/// else its position from 0.
pub(super) fn setting(input: &Input, reader: &Reader, (name, column): Use) -> Setting {
    match (input.file_name(), &column.name) {
        (Some(_), _) => Setting::number(name, column.index + 1),
        (None, Some(label)) => Setting::text(name, label),
        (None, None) => Setting::number(
            name,
            column.index.saturating_sub(reader.index_columns().len()),
        ),
    }
}

/// Says which columns were taken for want of a name, as the settings that would choose them.
pub(super) fn tell_order<'a>(
    input: &Input,
    reader: &Reader,
    uses: impl Iterator<Item = Use<'a>>,
    account: &mut Account,
) {
    let settings = Text::join(uses.map(|each| setting(input, reader, each)), " ");
    let text = text!["columns are taken by their order, as ", settings];
    account.say(input, codes::COLUMNS_BY_ORDER, text);
}

/// Reads the columns, and records whatever was passed over.
pub(super) fn read(
    reader: Reader,
    requests: impl Iterator<Item = Request>,
    account: &mut Account,
) -> Result<Data> {
    let data = reader.read(&Vec::from_iter(requests))?;
    account.diagnostics.extend(data.diagnostics.clone());
    Ok(data)
}

/// Checks that no column serves two settings, which is always a slip.
pub(super) fn check_distinct<'a>(uses: impl IntoIterator<Item = Use<'a>>) -> Result<()> {
    let mut seen = BTreeMap::new();
    for (name, column) in uses {
        if let Some(other) = seen.insert(column.index, name) {
            let both = Text::join([other, name].map(Setting::named), " and ");
            return Err(Error::refused(text![both, format!(" are both {column}")]));
        }
    }
    Ok(())
}
