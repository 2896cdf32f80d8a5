//! The rows of an edge list, each as two labels and perhaps a weight.

use std::collections::BTreeMap;

use ising_diagnostics::{Diagnostic, Setting, Text, text};

use super::columns::{Columns, Evidence};
use super::doubts;
use super::foreign::Declared;
use super::header::{begins_with_header, is_weight};
use super::options::GraphOptions;
use crate::reader::error::{Fault, count, quote};
use crate::reader::format::Opened;
use crate::reader::number::is_missing;
use crate::reader::sheet::names::folded;
use crate::reader::sheet::{Row, Rows, Sheet};
use crate::reader::{Place, ReadError};
use crate::{Input, codes};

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

/// An edge list whose columns are known.
pub(super) struct List<'a> {
    pub rows: Rows,
    pub header: Option<Row>,
    pub columns: Columns,
    /// For a column, the values that let a row in.
    filters: BTreeMap<usize, Vec<&'a str>>,
    options: &'a GraphOptions,
    /// The attribute that gave a weight, and another that holds a number.
    pub attributes: [Option<String>; 2],
}

/// Shows `each` every edge of a list as it stands, and gives the notes for the user.
#[doc(hidden)]
pub fn edge_rows(input: &Input, each: &mut dyn FnMut(EdgeRow)) -> Result<Vec<String>, ReadError> {
    let (options, mut notes) = (GraphOptions::default(), Vec::new());
    let mut visit = || {
        let mut rows = Sheet::of(Opened::input(input)?, input)?.into_rows(input)?;
        super::prepare(&mut rows, &options, &mut notes);
        let mut list = List::open(rows, input, &options, &Declared::default(), &mut notes)?;
        list.visit(false, |edge| {
            each(edge);
            Ok(())
        })
    };
    visit().map_err(|fault| fault.of(input.name()))?;
    Ok(notes
        .into_iter()
        .map(|note| note.about(input.name()).to_string())
        .collect())
}

impl<'a> List<'a> {
    pub fn open(
        mut rows: Rows,
        input: &'a Input,
        options: &'a GraphOptions,
        declared: &Declared,
        notes: &mut Vec<Diagnostic>,
    ) -> Result<Self, Fault> {
        let has_header = rows.header.unwrap_or_else(|| begins_with_header(&rows));
        let header = has_header.then(|| rows.ahead.pop_front()).flatten();
        if let Some(header) = &header {
            rows.admit_all_below(header.place);
        }
        let mut filters = BTreeMap::<usize, Vec<&str>>::new();
        for (name, value) in &input.conditions {
            let mut names = header.iter().flat_map(|header| &header.cells);
            let absent = format!(": the header has no column {}", quote(name.as_bytes()));
            let column = names.position(|known| folded(known) == folded(name));
            let column =
                column.ok_or_else(|| Fault::new(text![Setting::named("where"), absent]))?;
            filters.entry(column).or_default().push(value.trim());
        }
        let filtered = filters.keys().copied().collect();
        let evidence = Evidence {
            rows: &rows,
            options,
            declared,
            filtered,
        };
        let columns = match &header {
            Some(header) => evidence.named(header, notes)?,
            None => evidence.bare(notes)?,
        };
        notes.extend(doubts::of_sample(&rows, &columns, options, declared));
        Ok(Self {
            rows,
            header,
            columns,
            filters,
            options,
            attributes: [None, None],
        })
    }

    /// Shows `each` the edges, and sites without neighbours as edges to an empty label.
    pub fn visit(
        &mut self,
        may_be_empty: bool,
        mut each: impl FnMut(EdgeRow) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        let mut is_first = true;
        while let Some(row) = self.rows.next_row()? {
            let repeats_header =
                |header: &Row| header.cells == row.cells && self.rows.delimiter().is_some();
            if row.filled().is_empty()
                || self.header.as_ref().is_some_and(repeats_header)
                || !self.passes(&row)
            {
                continue;
            }
            each(self.edge(&row, is_first)?)?;
            is_first = false;
        }
        match (is_first && !may_be_empty, self.filters.is_empty()) {
            (false, _) => Ok(()),
            (true, true) => Err(Fault::new("there are no edges")),
            (true, false) => Err(Fault::new(text![
                "no row meets all the conditions of ",
                Setting::named("where")
            ])),
        }
    }

    fn passes(&self, row: &Row) -> bool {
        self.filters.iter().all(|(&column, values)| {
            let number = self.rows.number(row.cell(column)).ok().flatten();
            let is_met = |&value: &&str| {
                value == row.cell(column) || (number.is_some() && number == value.parse().ok())
            };
            values.iter().any(is_met)
        })
    }

    fn edge<'r>(&mut self, row: &'r Row, is_first: bool) -> Result<EdgeRow<'r>, Fault> {
        let (cells, place) = (row.filled(), row.place);
        let [from, mut to] = self.columns.ends.map(|end| row.cell(end));
        if self.options.keep_isolated && is_missing(to.as_bytes()) {
            to = "";
        }
        if from.is_empty()
            || (to.is_empty() && !self.options.keep_isolated)
            || cells.len() > self.columns.width
        {
            let filled = count(cells.iter().filter(|cell| !cell.is_empty()).count(), "cell");
            let shown = quote(cells.join(" ").as_bytes());
            let mut cause = Text::from(format!(
                "{shown} has {filled}, but an edge is two labels and perhaps a weight"
            ));
            if is_first && self.header.is_none() && self.rows.delimiter().is_some() {
                cause.push(text![
                    "; if this line is a title or a count, pass ",
                    self.options.skipping(place.number())
                ]);
            }
            if to.is_empty() {
                cause.push(text![
                    "; if it is a site without neighbours, pass ",
                    Setting::switch("keep_isolated", true)
                ]);
            }
            return Err(row.fault(text![cause, doubts::other_readings(row, &self.rows)]));
        }
        let cell = self
            .columns
            .weight
            .map(|column| row.cell(column))
            .filter(|_| !to.is_empty());
        let weight = cell.and_then(|cell| self.weight_in(cell)).map(|cell| {
            let not_finite =
                || format!("is {}, which is no finite number", quote(cell.as_bytes())).into();
            let objection = match self
                .rows
                .number(cell)
                .and_then(|weight| weight.ok_or_else(not_finite))
            {
                Ok(weight) => return Ok(weight),
                Err(objection) => objection,
            };
            let others = self
                .header
                .is_none()
                .then(|| doubts::other_readings(row, &self.rows));
            let ignoring = Setting::choice("weight", "none");
            Err(row.fault(text![
                "the weight ",
                objection,
                "; to ignore the weights, pass ",
                ignoring,
                others.unwrap_or_default()
            ]))
        });
        Ok(EdgeRow {
            from,
            to,
            weight: weight.transpose()?,
            place,
        })
    }

    /// The cell itself, or the weight in networkx's `{'weight': np.float64(0.5), 'colour': 'red'}`.
    fn weight_in<'c>(&mut self, cell: &'c str) -> Option<&'c str> {
        let Some(pairs) = cell
            .strip_prefix('{')
            .and_then(|cell| cell.strip_suffix('}'))
        else {
            return Some(cell).filter(|cell| !cell.is_empty());
        };
        let wanted = self
            .options
            .weight
            .as_deref()
            .filter(|wanted| wanted.parse::<usize>().is_err());
        let mut weight = None;
        for (key, value) in pairs.split(',').filter_map(|pair| pair.split_once(':')) {
            let (key, value) = (key.trim().trim_matches(['\'', '"']), value.trim());
            let call = value
                .strip_suffix(')')
                .and_then(|call| call.split_once('('));
            let value = call
                .map_or(value, |(_, number)| number)
                .trim_matches(['\'', '"']);
            if wanted.map_or(
                is_weight(key) && (weight.is_none() || key == "weight"),
                |wanted| wanted == key,
            ) {
                weight = Some(value);
                self.attributes[0].get_or_insert_with(|| key.to_owned());
            } else if self.attributes[1].is_none() && value.parse::<f64>().is_ok() {
                self.attributes[1] = Some(key.to_owned());
            }
        }
        weight
    }

    /// Where the weights came from, for the line that says what was understood.
    pub fn weights(&self, are_given: bool, notes: &mut Vec<Diagnostic>) -> Result<String, Fault> {
        match (self.columns.weight, &self.attributes, &self.options.weight) {
            (_, [Some(key), _], _) => return Ok(format!("weights from {}", quote(key.as_bytes()))),
            (Some(column), ..) if are_given => {
                return Ok(format!("weights from {}", self.columns.name(column)));
            }
            (Some(_), _, Some(wanted)) => {
                return Err(Fault::new(text![
                    Setting::text("weight", wanted),
                    ": no edge has such a value"
                ]));
            }
            (_, [None, Some(key)], None) => notes.push(codes::WEIGHTS_IN_DOUBT.says(text![
                format!(
                    "the edges have no weights; if {} holds them, pass ",
                    quote(key.as_bytes())
                ),
                Setting::text("weight", key)
            ])),
            _ => {}
        }
        Ok("unweighted".to_owned())
    }
}
