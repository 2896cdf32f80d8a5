//! The points of a fit: which columns hold x, y and the error of y.

use ising_diagnostics::{Setting, Text, text};
use ising_fit::{FitOptions, FitReport, fit_points};

use super::groups::GroupColumns;
use super::{choice, names};
use crate::reader::{Column, Fault, ReadError, Reader, count};
use crate::{Account, Error, Input, Result, codes};

const SETTINGS: [&str; 3] = ["x", "y", "error"];

/// The columns that the user names for a fit. A table of two or three needs none named.
#[derive(Clone, Debug, Default)]
pub struct FitColumns {
    /// That of x.
    pub x: Option<String>,
    /// That of y.
    pub y: Option<String>,
    /// That of the errors of y.
    pub error: Option<String>,
}

/// Fits the points of a table. It also gives the columns of x, y and, if there is one, the error.
pub fn fit(
    input: &Input,
    wanted: &FitColumns,
    options: &FitOptions,
    account: &mut Account,
) -> Result<(FitReport, Vec<Column>)> {
    let mut reader = input.reader()?;
    let columns = find(input, &mut reader, wanted, options.relative, account)?;
    let groups = GroupColumns::among_unused(&reader, &columns);
    let requests = columns.iter().map(Column::numbers_where_used);
    let table = choice::read(reader, requests.chain(groups.requests()), account)?;
    let roles = (SETTINGS.iter().zip(&columns)).map(|(role, column)| format!("{role}: {column}"));
    let (rows, roles) = (count(table.rows, "row"), Vec::from_iter(roles).join(", "));
    account.understood("points", input, format!("{rows}; {roles}"));

    let (x, y) = (&table.numbers[0], &table.numbers[1]);
    let errors = (columns.len() > 2).then(|| &table.numbers[2][..]);
    let report = fit_points(x, y, errors, options).map_err(|why| match why {
        ising_fit::Error::Point {
            index,
            column,
            value,
            requirement,
        } => {
            let cause = format!("{} holds {value}, but {requirement}", columns[column]);
            let fault = Fault::at(table.place(index), text![cause, why.advice()]);
            let no_number = table.check(column, index).err();
            no_number.unwrap_or_else(|| fault.of(input.name())).into()
        }
        _ if why.is_bad_input() => ReadError::of(input.name(), why.to_string()).into(),
        _ => Error::unmet(text![why.to_string(), why.advice()]),
    })?;
    let fitted = Vec::from_iter((0..table.rows).filter(|&row| options.includes(x[row])));
    account
        .diagnostics
        .extend(groups.warning(&table, &fitted, x));
    Ok((report, columns))
}

/// The columns as they are named, or else in the table's order.
fn find(
    input: &Input,
    reader: &mut Reader,
    wanted: &FitColumns,
    is_relative: bool,
    account: &mut Account,
) -> Result<Vec<Column>> {
    let mut chosen = choice::chosen(reader, &[&wanted.x, &wanted.y, &wanted.error])?;
    let mut spare = choice::spare(choice::open_columns(reader), &chosen);
    let needed = chosen[..2].iter().filter(|column| column.is_none()).count();
    if needed > 0 {
        let has_third = chosen[2].is_none() && spare.len() == needed + 1;
        let third = has_third.then(|| spare.remove(spare.len() - 1));
        let is_complete = spare.len() == needed;
        let open = chosen[..2].iter_mut().filter(|column| column.is_none());
        open.zip(spare)
            .for_each(|(open, column)| *open = Some(column));
        let is_error = |error: &Column| {
            chosen[1]
                .as_ref()
                .is_some_and(|y| holds_errors(reader, error, y))
        };
        if !(is_complete && third.as_ref().is_none_or(is_error)) {
            let demand = text![
                "choose the columns with ",
                Text::join(["x", "y"].map(Setting::named), ", "),
                " and, if there is one, ",
                Setting::named("error")
            ];
            return Err(reader.choice_needed(demand).into());
        }
        if let Some(error) = third {
            chosen[2] = Some(error).filter(|_| !is_relative);
            let uses = SETTINGS.into_iter().zip(chosen.iter().flatten());
            choice::tell_order(input, reader, uses, account);
        }
    } else if let (Some(y), None, false) = (&chosen[1], &chosen[2], is_relative)
        && let Some(unused) = spare
            .iter()
            .find(|column| column.name.is_some() && holds_errors(reader, column, y))
    {
        let advice = text![
            format!("{unused} is not used; pass "),
            choice::setting(input, reader, ("error", unused)),
            " if it holds the errors of y",
        ];
        account.say(input, codes::COLUMN_UNUSED, advice);
    }
    let mut columns: Vec<Column> = chosen.into_iter().flatten().collect();
    if columns.len() == 2 && !is_relative {
        columns.extend(reader.errors_of(&columns[1]));
    }
    choice::check_distinct(SETTINGS.into_iter().zip(&columns))?;
    Ok(columns)
}

/// Whether the name of `column` says that it holds the errors of `y`, or else its values do.
fn holds_errors(reader: &Reader, column: &Column, y: &Column) -> bool {
    let (name, quantity) = (names::of(column), names::of(y));
    let may_be = || names::may_be_errors(reader, column, y);
    match name.as_str() {
        "" => may_be(),
        // "dt" beside "tau".
        _ if name
            .strip_prefix('d')
            .is_some_and(|rest| !rest.is_empty() && quantity.starts_with(rest))
            && may_be() =>
        {
            true
        }
        _ => names::is_error(&name, [quantity, "y".to_owned()].iter()),
    }
}
