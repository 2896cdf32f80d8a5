//! Which columns of a user's table hold x, y and the error of y.

use ising_data::reader::{Column, Reader};
use ising_pipeline::Result;

use super::Fit;
use crate::output;
use crate::verbs::user_file::{self, names};

const OPTIONS: [&str; 3] = ["--x", "--y", "--error"];

/// The columns of x, y and, if there is one, the error: as given, or else in the file's order.
pub(super) fn find(verb: &Fit, reader: &mut Reader) -> Result<Vec<Column>> {
    let mut chosen = user_file::chosen(reader, &[&verb.x, &verb.y, &verb.error])?;
    let mut spare = user_file::spare(user_file::open_columns(reader), &chosen);
    let needed = chosen[..2].iter().filter(|column| column.is_none()).count();
    if needed > 0 {
        let has_third = chosen[2].is_none() && spare.len() == needed + 1;
        let third = has_third.then(|| spare.remove(spare.len() - 1));
        let is_complete = spare.len() == needed;
        user_file::fill_in(&mut chosen[..2], spare);
        let is_error = |error: &Column| {
            chosen[1]
                .as_ref()
                .is_some_and(|y| holds_errors(reader, error, y))
        };
        if !(is_complete && third.as_ref().is_none_or(is_error)) {
            let demand = "choose the columns with --x, --y and, if there is one, --error";
            return Err(reader.choice_needed(demand).into());
        }
        if let Some(error) = third {
            chosen[2] = Some(error).filter(|_| !verb.relative);
            user_file::tell_choice(OPTIONS.into_iter().zip(chosen.iter().flatten()));
        }
    } else if let (Some(y), None, false) = (&chosen[1], &chosen[2], verb.relative)
        && let Some(unused) = spare
            .iter()
            .find(|column| column.name.is_some() && holds_errors(reader, column, y))
    {
        output::note(format!(
            "note: {unused} is not used; pass --error {} if it holds the errors of y",
            unused.index + 1
        ));
    }
    let mut columns: Vec<Column> = chosen.into_iter().flatten().collect();
    if columns.len() == 2 && !verb.relative {
        columns.extend(reader.errors_of(&columns[1]));
    }
    user_file::check_distinct(OPTIONS.into_iter().zip(&columns))?;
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
