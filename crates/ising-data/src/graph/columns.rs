//! Which columns of an edge list are its ends, and which its weights.

use ising_diagnostics::{Diagnostic, Setting, Text, text};

use super::doubts::is_timestamp;
use super::foreign::Declared;
use super::header::{is_weight, usual_ends};
use super::options::GraphOptions;
use crate::reader::error::{Fault, count, quote};
use crate::reader::number::is_number;
use crate::reader::sheet::names::{are_distinct, folded, is_counter, is_time, is_word};
use crate::reader::sheet::{Row, Rows};
use crate::{codes, did_you_mean};

/// Where the parts of an edge stand in a row.
pub(super) struct Columns {
    pub ends: [usize; 2],
    /// Its cells are numbers, or networkx's `{'weight': 0.5}`.
    pub weight: Option<usize>,
    /// The most cells of a row.
    pub width: usize,
    /// The names of the columns, if there is a header.
    pub names: Vec<String>,
}

/// What the choice of columns rests on.
pub(super) struct Evidence<'a> {
    /// Those below the header.
    pub rows: &'a Rows,
    pub options: &'a GraphOptions,
    pub declared: &'a Declared,
    /// The columns by which rows are chosen.
    pub filtered: Vec<usize>,
}

impl Columns {
    /// What messages call a column.
    pub fn name(&self, column: usize) -> String {
        let name = self.names.get(column).map(|name| quote(name.as_bytes()));
        name.unwrap_or_else(|| format!("column {}", column + 1))
    }

    /// The setting that makes a column the weights.
    pub fn choice(&self, column: usize) -> Setting {
        match self.names.get(column).filter(|name| is_word(name)) {
            Some(name) => Setting::text("weight", name),
            None => Setting::text("weight", column + 1),
        }
    }
}

impl Evidence<'_> {
    /// The columns of a list without a header.
    pub fn bare(&self, notes: &mut Vec<Diagnostic>) -> Result<Columns, Fault> {
        let widths = || self.rows.ahead.iter().map(|row| row.filled().len());
        let widest = widths().max().unwrap_or(0);
        // Rows of uneven widths are no columns, but neighbours, or labels with spaces.
        let is_even = widths().skip(1).all(|width| width == widest) || self.declared.is_konect;
        let mut columns = Columns {
            ends: [0, 1],
            weight: Some(2),
            width: if is_even { widest.max(3) } else { 3 },
            names: Vec::new(),
        };
        if self.options.weight.is_some() {
            columns.weight = self.chosen(&columns)?;
            return Ok(columns);
        }
        let candidates =
            Vec::from_iter((2..columns.width).filter(|&column| self.may_be_weights(column)));
        let are_times = widest > 2 && self.holds_times(2);
        if are_times && candidates.is_empty() {
            columns.weight = None;
            notes.push(codes::WEIGHTS_IN_DOUBT.says(text![
                "column 3 looks like times, and is left unused; if it holds the weights, pass ",
                columns.choice(2)
            ]));
        } else if columns.width > 3 && (candidates == [2] || self.declared.is_konect) {
            notes
                .push(codes::COLUMN_UNUSED.says(
                    "column 3 is taken as the weights, and no use is made of the later ones",
                ));
        } else if let (4.., [first, ..]) = (columns.width, &candidates[..]) {
            let row = &self.rows.ahead[0];
            return Err(row.fault(text![
                format!(
                    "{} has {}; choose the column of weights, as with ",
                    quote(row.cells.join(" ").as_bytes()),
                    count(widest, "cell")
                ),
                columns.choice(*first),
                " or ",
                Setting::choice("weight", "none"),
                super::doubts::other_readings(row, self.rows)
            ]));
        } else {
            columns.width = 3;
        }
        Ok(columns)
    }

    /// The columns under `header`.
    pub fn named(&self, header: &Row, notes: &mut Vec<Diagnostic>) -> Result<Columns, Fault> {
        let mut header = header.clone();
        // R gives the column of row names no name, not even an empty one.
        let is_wider = |row: &Row| row.filled().len() == header.cells.len() + 1;
        let numbers: Option<Vec<u64>> = self
            .rows
            .column(0, 0)
            .map(|cell| cell.parse().ok())
            .collect();
        let is_numbered = numbers.is_some_and(|numbers| numbers.is_sorted_by(|a, b| a < b));
        if is_numbered && self.rows.ahead.iter().all(is_wider) {
            header.cells.insert(0, String::new());
        }
        let names = header.filled();
        let first = self.first_end(names);
        if names.len() < first + 2 {
            return Err(header.fault(text![
                "this line is no header of two or more columns; if it is a title, pass ",
                self.options.skipping(header.place.number())
            ]));
        }
        let ends = usual_ends(&header).unwrap_or([first, first + 1]);
        if ends.iter().any(|&end| is_weight(&names[end])) {
            return Err(header.fault("the header has no two columns of labels before the weights"));
        }
        let mut columns = Columns {
            ends,
            weight: None,
            width: names.len(),
            names: names.to_vec(),
        };
        let is_index = |column: usize| column == 0 && (names[0].is_empty() || self.rows.has_index);
        let is_free = |column: &usize| !ends.contains(column) && !self.filtered.contains(column);
        let others = Vec::from_iter(
            (0..names.len())
                .filter(is_free)
                .filter(|&column| !is_index(column)),
        );
        let data = others
            .iter()
            .filter(|&&column| !is_counter(&names[column]) && !is_time(&names[column]));
        let data = Vec::from_iter(data.copied());
        let candidates = Vec::from_iter(
            data.iter()
                .copied()
                .filter(|&column| self.may_be_weights(column)),
        );
        let named = others
            .iter()
            .copied()
            .find(|&column| is_weight(&names[column]));
        match (named, &candidates[..]) {
            _ if self.options.weight.is_some() => columns.weight = self.chosen(&columns)?,
            (Some(named), _) => columns.weight = Some(named),
            (None, &[only]) if data.len() == 1 && !self.declared.has_attributes => {
                columns.weight = Some(only);
                notes.push(codes::WEIGHTS_IN_DOUBT.says(text![
                    format!(
                        "the column {} is taken as the weights; if it is none, pass ",
                        columns.name(only)
                    ),
                    Setting::choice("weight", "none")
                ]));
            }
            (None, _) => {
                let has_numbers =
                    |&&column: &&usize| self.has_numbers(column) && !is_counter(&names[column]);
                if let Some(&column) = candidates.first().or(others.iter().find(has_numbers)) {
                    notes.push(codes::WEIGHTS_IN_DOUBT.says(text![
                        format!(
                            "the edges have no weights; if {} holds them, pass ",
                            columns.name(column)
                        ),
                        columns.choice(column)
                    ]));
                }
            }
        }
        let unused = others
            .iter()
            .filter(|&&column| Some(column) != columns.weight);
        let unused = Text::join(unused.map(|&column| columns.name(column)), ", ");
        if unused != Text::default() && !self.declared.has_attributes {
            notes.push(codes::COLUMN_UNUSED.says(text!["no use is made of ", unused]));
        }
        Ok(columns)
    }

    /// The first column that is neither a number nor a time of the edge.
    fn first_end(&self, names: &[String]) -> usize {
        let is_skipped = |column: usize| {
            let Some([name, _, last]) = names[column..].first_chunk() else {
                return false;
            };
            let is_fraction = |cell: &str| cell.parse::<f64>().is_ok_and(|x| x.fract() != 0.0);
            // The first of `id,neighbour,weight` is an end.
            let has_two_ends =
                !is_weight(last) && !self.rows.column(column + 2, 0).any(is_fraction);
            let numbers_rows =
                (is_counter(name) || name == "X" || (column == 0 && self.rows.has_index))
                    && are_distinct(self.rows.column(column, 0));
            name.is_empty()
                || self.filtered.contains(&column)
                || (has_two_ends && (numbers_rows || is_time(name)))
        };
        (0..names.len())
            .take_while(|&column| is_skipped(column))
            .count()
    }

    /// The column that the user names as the weights.
    fn chosen(&self, columns: &Columns) -> Result<Option<usize>, Fault> {
        let Some(wanted) = self
            .options
            .weight
            .as_deref()
            .filter(|_| !self.options.ignores_weights())
        else {
            return Ok(None);
        };
        let position = |fold: fn(&str) -> String| {
            columns
                .names
                .iter()
                .position(|name| fold(name) == fold(wanted))
        };
        let numbered = wanted
            .parse::<usize>()
            .ok()
            .and_then(|number| number.checked_sub(1));
        let numbered =
            numbered.filter(|&column| self.rows.column(column, 0).any(|cell| !cell.is_empty()));
        // The name may be that of an attribute.
        let attributes = (2..columns.width).find(|&column| {
            self.rows
                .column(column, 0)
                .any(|cell| cell.starts_with('{'))
        });
        match numbered
            .or(position(str::to_owned))
            .or(position(folded))
            .or(attributes)
        {
            Some(column) if !columns.ends.contains(&column) => Ok(Some(column)),
            _ => {
                let others = (columns.names.iter().enumerate())
                    .filter(|(column, _)| !columns.ends.contains(column));
                Err(Fault::new(text![
                    Setting::text("weight", wanted),
                    " names no column beside those of the ends",
                    did_you_mean(wanted, others.map(|(_, name)| name))
                ]))
            }
        }
    }

    fn has_numbers(&self, column: usize) -> bool {
        (self.rows.column(column, 0))
            .any(|cell| is_number(cell.as_bytes()) || cell.starts_with('{'))
    }

    fn holds_times(&self, column: usize) -> bool {
        let mut cells = self
            .rows
            .column(column, 0)
            .filter(|cell| !cell.is_empty())
            .peekable();
        cells.peek().is_some() && cells.all(is_timestamp)
    }

    fn may_be_weights(&self, column: usize) -> bool {
        self.has_numbers(column) && !self.holds_times(column)
    }
}
