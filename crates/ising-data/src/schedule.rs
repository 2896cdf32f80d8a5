//! Schedules: tables of J, K and the field by sweep.

use ising_diagnostics::{Invalid, Setting, text};

use crate::reader::error::{Fault, count};
use crate::reader::sheet::names::{count_from, is_counter};
use crate::reader::{Column, Data, ReadError, Reader};
use crate::{Account, Input, codes, memory};

/// The columns of a schedule, in the order of one that has no header.
pub const COLUMNS: [&str; 4] = ["sweep", "j", "k", "field"];
const OTHER_NAMES: [&[&str]; 4] = [&["sweeps", "time", "step", "t"], &[], &[], &["h"]];

/// What a row takes once it is checked: as a change, as up to three knots, and in a job's key.
const ROW_BYTES: usize = 256;

/// Reads a schedule, and hands `check` its rows of [`COLUMNS`], with NaN for an empty cell.
/// `check` makes something of them, or gives the index of a row at fault, if any, and the cause.
pub fn read<T>(
    input: &Input,
    account: &mut Account,
    check: impl FnOnce(&mut dyn Iterator<Item = [f64; 4]>) -> Result<T, (Option<usize>, String)>,
) -> Result<T, Invalid> {
    let refuse = |fault| input.refusal("schedule", fault);
    let (are_given, data) = table(input, account).map_err(|error| refuse(error.into_fault()))?;
    memory::claim(data.rows, ROW_BYTES).map_err(|refusal| refuse(refusal.into()))?;
    let mut numbers = data.numbers.iter();
    let columns = are_given.map(|is_given| is_given.then(|| numbers.next()).flatten());
    let row = |row: usize| columns.map(|cells| cells.map_or(f64::NAN, |cells| cells[row]));
    let checked = check(&mut (0..data.rows).map(row)).map_err(|(row, cause)| {
        let (place, cause) = (row.map(|row| data.place(row)), cause.into());
        refuse(Fault { place, cause })
    })?;
    let has_values = |cells: &Vec<f64>| cells.iter().any(|cell| !cell.is_nan());
    let changed = (1..COLUMNS.len()).filter(|&column| columns[column].is_some_and(has_values));
    let changed = Vec::from_iter(changed.map(|column| COLUMNS[column])).join(", ");
    let (sweeps, rows) = (&data.numbers[0], count(data.rows, "row"));
    let [first, last] = [sweeps.first(), sweeps.last()].map(|sweep| sweep.copied().unwrap_or(0.0));
    account.understood(
        "schedule",
        input,
        format!("{rows} of {changed}, from sweep {first} to {last}"),
    );
    Ok(checked)
}

/// Which of [`COLUMNS`] the input has, and those columns.
fn table(input: &Input, account: &mut Account) -> Result<([bool; 4], Data), ReadError> {
    let mut reader = input.reader()?;
    let columns = columns(&mut reader, input, account)?;
    let Some(sweep) = &columns[0] else {
        return Err(reader.choice_needed("a schedule needs a column called sweep"));
    };
    let values = columns[1..]
        .iter()
        .flatten()
        .map(Column::numbers_or_missing);
    let requests = Vec::from_iter([sweep.numbers()].into_iter().chain(values));
    let mut data = reader.read(&requests)?;
    account.diagnostics.extend(data.diagnostics.iter().cloned());
    let missing = Vec::from_iter(
        input
            .missing
            .iter()
            .filter_map(|code| code.parse::<f64>().ok()),
    );
    let values = data.numbers[1..].iter_mut().flatten();
    values
        .filter(|value| missing.contains(value))
        .for_each(|value| *value = f64::NAN);
    Ok((columns.map(|column| column.is_some()), data))
}

fn columns(
    reader: &mut Reader,
    input: &Input,
    account: &mut Account,
) -> Result<[Option<Column>; 4], ReadError> {
    let index = reader.index_columns();
    let mut own = reader.columns().to_vec();
    own.retain(|column| !index.contains(column));
    let names: Option<Vec<&String>> = own.iter().map(|column| column.name.as_ref()).collect();
    let is_bare =
        own.iter().all(|column| column.name.is_none()) || names.and_then(count_from) == Some(0);
    if is_bare && (2..=COLUMNS.len()).contains(&own.len()) {
        let names = COLUMNS[..own.len()].join(", ");
        account.say(
            input,
            codes::READ_AS,
            format!("the columns have no names, so they are taken as {names}"),
        );
        let first = own
            .iter()
            .filter_map(|column| Some(reader.preview(column).first()?.to_string()));
        if own.len() > 2
            && own[0].name.is_none()
            && input.options.header.is_none()
            && input.file_name().is_some()
            && count_from(first) == Some(0)
        {
            account.say(input, codes::FIRST_LINE_IN_DOUBT, text![
                "the first row is read as values; if it numbers the columns, as pandas does, pass ",
                Setting::switch("header", true)
            ]);
        }
        return Ok(std::array::from_fn(|column| own.get(column).cloned()));
    }
    let mut found = [const { None }; 4];
    for ((column, name), others) in found.iter_mut().zip(COLUMNS).zip(OTHER_NAMES) {
        for name in [name].iter().chain(others) {
            if column.is_none() {
                *column = reader.named(name)?;
            }
        }
    }
    // A misspelt name must not leave its parameter constant.
    let is_used = |column: &Column| {
        reader.is_filtered_by(column)
            || column.name.as_deref().is_some_and(is_counter)
            || found
                .iter()
                .flatten()
                .any(|used| used.index == column.index)
    };
    let has_numbers = |column: &Column| !reader.preview(column).is_empty();
    match own
        .iter()
        .find(|column| !is_used(column) && has_numbers(column))
    {
        Some(column) => Err(ReadError::of(
            input.name(),
            format!(
                "{column} is none of the columns of a schedule, which are {}",
                COLUMNS.join(", ")
            ),
        )),
        None => Ok(found),
    }
}
