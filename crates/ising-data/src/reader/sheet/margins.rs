//! Tells the names of a matrix's rows and columns from its cells.

use ising_diagnostics::{Diagnostic, Setting, text};

use super::names::{are_distinct, count_from, is_counter, is_name};
use super::rows::{Row, Rows};
use crate::codes;

/// What stands above a matrix and to its left.
pub(super) struct Margins {
    pub header: Option<Row>,
    pub has_row_names: bool,
}

impl Margins {
    /// Takes the header off `rows`. `shape` is the matrix's rows and columns, if those are known.
    pub fn take(rows: &mut Rows, shape: Option<[usize; 2]>, notes: &mut Vec<Diagnostic>) -> Self {
        let columns = shape.map(|[_, columns]| columns);
        let found = rows
            .ahead
            .front()
            .map(|row| [rows.ahead.len(), row.cells.len()]);
        if rows.is_whole
            && found == shape
            && !rows.ahead.iter().take(1).any(|row| is_name(row.cell(0)))
        {
            rows.header.get_or_insert(false);
        }
        let is_told = rows.header.is_some();
        let by_numbers = !is_told && !has_usual_header(rows) && has_numbers_above(rows, columns);
        let has_header = (rows.header).unwrap_or_else(|| by_numbers || has_usual_header(rows));
        let header = has_header.then(|| rows.ahead.pop_front()).flatten();
        if let Some(header) = header.as_ref().filter(|_| !is_told) {
            let taken = format!("{} is taken as the names of the columns", header.place);
            notes.push(
                match by_numbers && columns.is_none() && !is_name(header.cell(0)) {
                    true => codes::FIRST_LINE_IN_DOUBT.says(text![
                        taken,
                        "; if it is a row of cells, pass ",
                        Setting::switch("header", false)
                    ]),
                    false => codes::READ_AS.says(taken),
                },
            );
        }
        let width = rows.ahead.front().map_or(0, |row| row.cells.len());
        let is_marked = |header: &Row| {
            let is_wider = |row: &Row| row.cells.len() == header.cells.len() + 1;
            let is_pivot = is_name(header.cell(0)) && header.cell(1).parse::<f64>().is_ok();
            header.cell(0).is_empty() || is_pivot || rows.ahead.iter().all(is_wider)
        };
        let is_marked = rows.has_index || header.as_ref().is_some_and(is_marked);
        let may_be_names = width > 1 && columns != Some(width) && (has_header || !is_told);
        let counts = || {
            let is_called_so = |header: &Row| is_counter(header.cell(0)) || header.cell(0) == "y";
            count_from(rows.column(0, 0)).is_some()
                && (columns == Some(width - 1)
                    || header.as_ref().is_some_and(is_called_so)
                    || (rows.ahead.len() > 3 && are_spins(rows, 0, 1)))
        };
        let is_found = !is_marked && may_be_names && (rows.column(0, 0).all(is_name) || counts());
        if is_found {
            notes.push(codes::READ_AS.says("the first column is taken as the names of the rows"));
        }
        let has_row_names = is_marked || is_found;
        if let Some(header) = header.as_ref().filter(|_| has_row_names) {
            rows.admit_all_below(header.place);
        }
        let above = header
            .iter()
            .flat_map(Row::filled)
            .skip(usize::from(has_row_names));
        if (has_row_names && are_uneven(rows.column(0, 0))) || are_uneven(above.map(String::as_str))
        {
            notes.push(codes::LABELS_IN_DOUBT.says(
                "the numbers that label the rows or columns are out of order or have gaps, but \
                 the cells are taken as they stand; sort them, and put in those that are absent",
            ));
        }
        Self {
            header,
            has_row_names,
        }
    }
}

/// Whether the first row is names, or pandas' 0, 1, 2 and so on.
fn has_usual_header(rows: &Rows) -> bool {
    let names = match rows.ahead.front().map(Row::filled) {
        Some([corner, names @ ..]) if corner.is_empty() => names,
        Some(names) => names,
        None => return false,
    };
    let has_index = rows.ahead.len() > 3 && count_from(rows.column(0, 1)) == Some(0);
    let counts = count_from(names) == Some(0) && (names.len() > 2 || has_index);
    !names.is_empty() && (names.iter().all(|name| is_name(name)) || counts)
}

/// Whether the first row is numbers that label the columns, as coordinates and R's 1, 2, 3 do.
fn has_numbers_above(rows: &Rows, columns: Option<usize>) -> bool {
    let Some(first @ [corner, names @ ..]) = rows.ahead.front().map(Row::filled) else {
        return false;
    };
    let names = || names.iter().map(String::as_str);
    let is_short = |row: &Row| row.cells.len() == first.len() + 1;
    if rows.ahead.len() < 2 || first.len() < 2 {
        return false;
    }
    if count_from(first).is_some() {
        let is_over_spins = first.len() > 2 && are_spins(rows, 1, 0);
        return is_over_spins || rows.ahead.iter().skip(1).all(is_short);
    }
    if !runs_one_way(names()) || !are_distinct(rows.column(0, 1)) {
        return false;
    }
    if !corner.is_empty() {
        return is_name(corner) && rows.ahead[1].cells.len() >= first.len();
    }
    if let Some(columns) = columns {
        return columns + 1 == first.len();
    }
    // A map of plots that are all numbered differently may have a hole in its corner.
    let cells = rows.ahead.iter().flat_map(|row| &row.cells);
    let are_plots = are_distinct(cells.map(String::as_str).filter(|cell| !cell.is_empty()));
    let has_side = runs_one_way(rows.column(0, 1)) || rows.column(0, 1).all(is_name);
    first.len() > 2 && has_side && !are_plots
}

/// Whether the cells from this row and column on are only 0, 1, −1 or missing.
fn are_spins(rows: &Rows, row: usize, column: usize) -> bool {
    let mut cells = (rows.ahead.iter().skip(row)).flat_map(|row| row.cells.iter().skip(column));
    cells.all(|cell| matches!(rows.number(cell), Ok(None | Some(0.0 | 1.0 | -1.0))))
}

/// The differences between neighbours, if all the cells are numbers.
fn steps<'a>(cells: impl Iterator<Item = &'a str>) -> Option<Vec<f64>> {
    let numbers: Vec<f64> = cells.map(|cell| cell.parse().ok()).collect::<Option<_>>()?;
    Some(numbers.windows(2).map(|two| two[1] - two[0]).collect())
}

fn runs_one_way<'a>(cells: impl Iterator<Item = &'a str>) -> bool {
    steps(cells).is_some_and(|steps| steps.iter().all(|step| step * steps[0] > 0.0))
}

fn are_uneven<'a>(cells: impl Iterator<Item = &'a str>) -> bool {
    let differs = |step: f64, first: f64| (step - first).abs() > 0.25 * first.abs();
    steps(cells).is_some_and(|steps| steps.iter().any(|&step| differs(step, steps[0])))
}
