//! The cells of a table in data/, as the manual writes them.

use ising_pipeline::{Column, Error, Result, Table};
use ising_stages::tables::FitParameter;

/// The rows that meet all `conditions`, each of the form `COLUMN=VALUE`. There must be one at least.
pub fn selected(table: &Table, conditions: &[&str]) -> Result<Vec<usize>> {
    let mut kept = Vec::from_iter(0..table.len());
    for condition in conditions {
        let (name, value) = pair(condition, "=")?;
        let cells = cells(table, name)?;
        kept.retain(|&index| value.split(',').any(|value| cells[index] == value));
    }
    match kept.is_empty() {
        true => Err(Error::failed("no row is selected")),
        false => Ok(kept),
    }
}

pub fn pair<'a>(text: &'a str, sign: &str) -> Result<(&'a str, &'a str)> {
    (text.split_once(sign)).ok_or_else(|| Error::failed(format!("`{text}` lacks `{sign}`")))
}

/// A column as text. A number has its error. `NAME±COLUMN` names the column of that error, and
/// `NAME.N` asks for N significant digits instead.
pub fn cells(table: &Table, name: &str) -> Result<Vec<String>> {
    let (name, digits) = name.split_once('.').unwrap_or((name, ""));
    let (name, errors) = match name.split_once('±') {
        Some((name, errors)) => (name, table.floats(errors)?),
        None => (name, errors(table, name)?),
    };
    match table.column(name)? {
        Column::Text(cells) => return Ok(cells.iter().map(written).collect()),
        Column::Bool(cells) => return Ok(cells.iter().map(written).collect()),
        _ => {}
    }
    let cell = |(value, error): (Option<f64>, _)| match digits.parse::<usize>() {
        Ok(digits @ 1..) => estimate(
            value.map(|value| ising_stages::to_digits(value, digits)),
            None,
        ),
        _ => estimate(value, error),
    };
    Ok(table
        .floats(name)?
        .into_iter()
        .zip(errors)
        .map(cell)
        .collect())
}

fn written(cell: &Option<impl ToString>) -> String {
    cell.as_ref().map(ToString::to_string).unwrap_or_default()
}

/// The errors of a column, where the table has any.
fn errors(table: &Table, name: &str) -> Result<Vec<Option<f64>>> {
    if name == "value" && table.get("range_spread").is_some() {
        let fits = table.rows::<FitParameter>()?;
        return Ok(Vec::from_iter(
            fits.iter().map(|fit| Some(fit.quoted()?.error)),
        ));
    }
    let errors = table.floats(&format!("{name}_error").replace("value_", ""));
    Ok(errors.unwrap_or_else(|_| vec![None; table.len()]))
}

/// A value as the report writes it.
pub fn estimate(value: Option<f64>, error: Option<f64>) -> String {
    value.map_or("none".to_owned(), |value| {
        plain(&ising_stages::written_value(value, error))
    })
}

/// A number in markup, with its power of ten in plain text.
pub fn plain(markup: &str) -> String {
    let (mantissa, power) = markup.split_once("^{").unwrap_or((markup, ""));
    let raised = power.chars().filter_map(|c| {
        let place = "-0123456789".find(c)?;
        "⁻⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(place)
    });
    mantissa.chars().chain(raised).collect()
}
