//! Edge lists, as networkx, igraph, R, pandas or a spreadsheet writes them.

use std::collections::BTreeMap;
use std::path::Path;

use super::rows::{Row, Rows, Source, is_word};
use crate::reader::error::{Fault, count, quote};
use crate::reader::number::is_number;
use crate::reader::{Place, ReadError, ReadOptions};

/// The usual names of the first two columns, without case and punctuation.
const ENDS: [[&str; 2]; 8] = [
    ["source", "target"],
    ["from", "to"],
    ["src", "dst"],
    ["node1", "node2"],
    ["nodea", "nodeb"],
    ["site1", "site2"],
    ["sitea", "siteb"],
    ["vertex1", "vertex2"],
];
const WEIGHTS: [&str; 3] = ["weight", "weights", "w"];

/// For a column, the values that let a row in.
type Filters<'a> = BTreeMap<usize, Vec<&'a str>>;

/// One edge, as its file has it.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct EdgeRow<'a> {
    /// The label of the first site.
    pub from: &'a str,
    /// That of the second.
    pub to: &'a str,
    /// The weight, if one is given. It is finite.
    pub weight: Option<f64>,
    /// Where it stands.
    pub place: Place,
}

/// Shows `each` every edge of a text, Parquet or .npy file, and gives the notes for the user.
///
/// A row is two labels, and perhaps a weight or networkx's `{'weight': 0.5}`. Under a header the
/// columns `source`, `target` and `weight` may stand anywhere, and `conditions` keep only the rows
/// in which a named column has a value.
pub fn read_edges(
    path: &Path,
    options: &ReadOptions,
    conditions: &[(String, String)],
    each: &mut dyn FnMut(EdgeRow),
) -> Result<Vec<String>, ReadError> {
    let file = path.display().to_string();
    match read(path, options, conditions, each) {
        Ok(notes) => Ok(notes.iter().map(|note| format!("{file}: {note}")).collect()),
        Err(fault) => Err(fault.of(&file)),
    }
}

fn read(
    path: &Path,
    options: &ReadOptions,
    conditions: &[(String, String)],
    each: &mut dyn FnMut(EdgeRow),
) -> Result<Vec<String>, Fault> {
    let mut rows = match Source::open(&crate::Input::file(path, options))? {
        Source::Rows(rows) => *rows,
        Source::Array(array) => Rows::of_array(array)?,
    };
    let mut notes = Vec::from_iter(rows.skip_titles());
    rows.ahead.retain(|row| !row.filled().is_empty());
    let has_header = rows.header.unwrap_or_else(|| begins_with_header(&rows));
    let header = has_header.then(|| rows.ahead.pop_front()).flatten();
    let filters = filters(header.as_ref(), conditions)?;
    let columns = match &header {
        Some(header) => Columns::named(header, &rows, &filters, &mut notes)?,
        None => Columns::BARE,
    };
    // A first row of words that no other row repeats may be a header with names of its own.
    let first = rows.ahead.front().cloned();
    let mut suspect = first.filter(|row| {
        rows.header.is_none() && !has_header && row.filled().iter().all(|cell| is_word(cell))
    });
    let mut edges = 0;
    while let Some(row) = rows.next_row()? {
        if row.filled().is_empty() || header.as_ref().is_some_and(|h| h.cells == row.cells) {
            continue;
        }
        if !passes(&row, &filters, &rows) {
            continue;
        }
        let edge = columns.edge(&row, &rows)?;
        let is_named = |first: &mut Row| first.cells.iter().any(|c| c == edge.from || c == edge.to);
        suspect.take_if(|first| edges > 0 && is_named(first));
        each(edge);
        edges += 1;
    }
    if edges == 0 {
        return Err(Fault::new(if filters.is_empty() {
            "the file has no edges"
        } else {
            "no row meets all the conditions of --where"
        }));
    }
    notes.extend(suspect.filter(|_| edges > 1).map(|row| {
        format!(
            "{} is read as an edge between two sites that no other edge names; if it is a header, pass --header",
            row.place
        )
    }));
    Ok(notes)
}

/// The columns that `conditions` name, each with the values that let a row in.
fn filters<'a>(
    header: Option<&Row>,
    conditions: &'a [(String, String)],
) -> Result<Filters<'a>, Fault> {
    let mut filters = Filters::new();
    for (name, value) in conditions {
        let names = header.map_or(&[][..], |header| &header.cells);
        let column = names.iter().position(|known| folded(known) == folded(name));
        let absent = || {
            Fault::new(format!(
                "--where: the header has no column {}",
                quote(name.as_bytes())
            ))
        };
        filters
            .entry(column.ok_or_else(absent)?)
            .or_default()
            .push(value.trim());
    }
    Ok(filters)
}

fn passes(row: &Row, filters: &Filters, rows: &Rows) -> bool {
    filters.iter().all(|(&column, values)| {
        let cell = row.cells.get(column).map_or("", String::as_str);
        let number = rows.number(cell).ok().flatten();
        values
            .iter()
            .any(|&value| value == cell || (number.is_some() && number == value.parse().ok()))
    })
}

fn folded(name: &str) -> String {
    name.to_lowercase()
        .replace(|c: char| !c.is_alphanumeric(), "")
}

/// The columns that bear the usual names of an edge's ends.
fn named_ends(header: &Row) -> Option<[usize; 2]> {
    let find = |name| header.cells.iter().position(|cell| folded(cell) == name);
    ENDS.iter()
        .find_map(|&[from, to]| Some([find(from)?, find(to)?]))
}

/// Whether the first row has words where the others have numbers, or else the usual names.
fn begins_with_header(rows: &Rows) -> bool {
    let Some(first) = rows.ahead.front() else {
        return false;
    };
    let others = || rows.ahead.iter().skip(1);
    let heads_numbers = |column: usize| {
        let holds_number = |row: &Row| {
            row.cells
                .get(column)
                .is_some_and(|c| is_number(c.as_bytes()))
        };
        others().count() > 0 && others().all(holds_number)
    };
    let names = first.filled();
    let is_all_names = names.iter().all(|name| name.is_empty() || is_word(name));
    let labels_recur = others().any(|row| {
        row.cells != first.cells && row.cells.iter().any(|c| !c.is_empty() && names.contains(c))
    });
    // pandas numbers columns that have no names, after an empty cell for its index.
    let has_index = names.len() > 2 && names[0].is_empty();
    let has_usual_names =
        named_ends(first).is_some() || names.iter().any(|n| folded(n) == "weight");
    let heads_weights = names.len() > 2 && (2..names.len()).any(heads_numbers);
    let heads_labels = heads_numbers(0) && heads_numbers(1);
    has_index
        || (is_all_names && !labels_recur && (has_usual_names || heads_weights || heads_labels))
}

/// Where the parts of an edge stand in a row.
struct Columns {
    ends: [usize; 2],
    weight: Option<usize>,
    /// The most cells of a row.
    width: usize,
}

impl Columns {
    const BARE: Self = Self {
        ends: [0, 1],
        weight: Some(2),
        width: 3,
    };

    fn named(
        header: &Row,
        rows: &Rows,
        filters: &Filters,
        notes: &mut Vec<String>,
    ) -> Result<Self, Fault> {
        let mut header = header.clone();
        // R gives the column of row numbers no name, not even an empty one.
        let is_numbered = (1..).zip(&rows.ahead).all(|(number, row): (usize, _)| {
            row.cells.len() == header.cells.len() + 1 && row.cells[0] == number.to_string()
        });
        if is_numbered {
            header.cells.insert(0, String::new());
        }
        let names = header.filled();
        let first = usize::from(names.first().is_some_and(String::is_empty));
        if names.len() < first + 2 {
            return Err(header.fault(format!(
                "this line is no header of two or more columns; if it is a title, pass --skip-lines {}",
                line_of(header.place)
            )));
        }
        let ends = named_ends(&header).unwrap_or([first, first + 1]);
        let others = Vec::from_iter(
            (first..names.len())
                .filter(|column| !ends.contains(column) && !filters.contains_key(column)),
        );
        let is_weight = |&column: &usize| WEIGHTS.contains(&folded(&names[column]).as_str());
        if ends.iter().any(is_weight) {
            return Err(header.fault("the header has no two columns of labels before the weights"));
        }
        let has_numbers = |column: usize| {
            let mut cells = rows.ahead.iter().filter_map(|row| row.cells.get(column));
            cells.any(|cell| is_number(cell.as_bytes()))
        };
        let weight = match (others.iter().copied().find(is_weight), &others[..]) {
            (None, &[only]) if has_numbers(only) => {
                let name = quote(names[only].as_bytes());
                notes.push(format!("the column {name} is taken as the weights"));
                Some(only)
            }
            (named, _) => named,
        };
        let unused = others.iter().filter(|&&column| Some(column) != weight);
        let unused = Vec::from_iter(unused.map(|&column| quote(names[column].as_bytes())));
        if !unused.is_empty() {
            notes.push(format!(
                "no use is made of {}; weights are taken from a column called \"weight\"",
                unused.join(", ")
            ));
        }
        let width = names.len();
        Ok(Self {
            ends,
            weight,
            width,
        })
    }

    fn edge<'a>(&self, row: &'a Row, rows: &Rows) -> Result<EdgeRow<'a>, Fault> {
        let cells = row.filled();
        let label = |column: usize| cells.get(column).filter(|cell| !cell.is_empty());
        let ([Some(from), Some(to)], true) = (self.ends.map(label), cells.len() <= self.width)
        else {
            return Err(row.fault(format!(
                "{} has {}, but an edge is two labels and perhaps a weight",
                quote(cells.join(" ").as_bytes()),
                count(cells.iter().filter(|cell| !cell.is_empty()).count(), "cell")
            )));
        };
        let cell = self.weight.and_then(label).and_then(|cell| weight_in(cell));
        let weight = cell.map(|cell| match rows.number(cell) {
            Ok(Some(weight)) => Ok(weight),
            Ok(None) => {
                Err(format!("is {}, which is no finite number", quote(cell.as_bytes())).into())
            }
            Err(objection) => Err(objection),
        });
        let weight = weight.transpose();
        Ok(EdgeRow {
            from,
            to,
            weight: weight.map_err(|objection| {
                row.fault(ising_diagnostics::text!["the weight ", objection])
            })?,
            place: row.place,
        })
    }
}

fn line_of(place: Place) -> usize {
    match place {
        Place::Line(number) | Place::Row(number) | Place::Column(number) | Place::Index(number) => {
            number
        }
    }
}

/// The cell itself, or the weight in networkx's `{'weight': np.float64(0.5), 'colour': 'red'}`.
fn weight_in(cell: &str) -> Option<&str> {
    if !(cell.starts_with('{') && cell.ends_with('}')) {
        return Some(cell);
    }
    let (_, rest) = (cell.split_once("'weight':")).or_else(|| cell.split_once("\"weight\":"))?;
    let value = rest.split([',', '}']).next()?.trim();
    let wrapped = value
        .strip_suffix(')')
        .and_then(|call| call.split_once('('));
    Some(wrapped.map_or(value, |(_, number)| number))
}
