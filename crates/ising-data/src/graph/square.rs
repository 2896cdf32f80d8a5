//! Tells a square matrix of couplings from an edge list, and reads it by its names.

use ising_diagnostics::{Diagnostic, Setting, text};

use super::Found;
use super::couplings::Couplings;
use super::foreign::Declared;
use super::header::named_ends;
use super::options::{GraphFormat, GraphOptions};
use crate::reader::error::{Fault, count, quote};
use crate::reader::sheet::names::{are_default, are_distinct, count_from, is_name};
use crate::reader::sheet::{Row, Rows};
use crate::{Input, Labels, codes, did_you_mean};

/// A way to read some rows as a square of numbers.
pub(super) struct Square {
    size: usize,
    /// The names of the columns, if the first row is those.
    names: Option<Vec<String>>,
    has_row_names: bool,
}

/// How `rows` are a matrix, unless they are an edge list.
pub(super) fn find(
    rows: &Rows,
    options: &GraphOptions,
    declared: &Declared,
    notes: &mut Vec<Diagnostic>,
) -> Result<Option<Square>, Fault> {
    let margins = [(true, true), (false, false), (true, false), (false, true)];
    let square = (margins.into_iter()).find_map(|(above, beside)| Square::of(rows, above, beside));
    let has_chosen_weight = options.weight.is_some() && !options.ignores_weights();
    let square = match (options.format, square) {
        (Some(GraphFormat::Matrix), None) => {
            return Err(Fault::new(
                "the rows are no square matrix of numbers, with or without names",
            ));
        }
        (Some(GraphFormat::Matrix), square) => return Ok(square),
        (None, Some(square)) if !declared.is_konect && !has_chosen_weight => square,
        (None, None) => return refuse_damaged(rows).map(|()| None),
        _ => return Ok(None),
    };
    if !rows.is_whole || square.has_same_names(rows) {
        return Ok(Some(square));
    }
    if square.names.is_some() && named_ends(&rows.ahead[0]).is_some() {
        return Ok(None);
    }
    // Three edges with weights are a square of numbers too.
    let looks = Looks::of(&square.numbers(rows));
    let is_matrix = match square.size {
        0 | 1 => return Ok(None),
        _ if square.has_row_names && square.names.is_none() => true,
        2 | 3 if looks.has_whole_labels => {
            !looks.is_sound_list
                && (looks.has_no_diagonal || (looks.is_of_signs && square.size == 3))
        }
        2 | 3 => looks.is_symmetric || looks.has_no_diagonal || !looks.has_shared_labels,
        _ => {
            looks.is_symmetric
                || looks.has_no_diagonal
                || looks.is_of_signs
                || !looks.has_whole_labels
        }
    };
    if !is_matrix
        && square.size > 2
        && (!looks.is_sound_list || looks.has_no_diagonal || looks.is_symmetric)
    {
        notes.push(codes::FORMAT_IN_DOUBT.says(text![
            "the rows are read as edges; if they are a matrix of couplings, pass ",
            Setting::choice("graph_format", "matrix")
        ]));
    }
    Ok(is_matrix.then_some(square))
}

/// Refuses what has the labels of a matrix, and is no square of numbers.
fn refuse_damaged(rows: &Rows) -> Result<(), Fault> {
    let Some([_, names @ ..]) = rows.ahead.front().map(Row::filled) else {
        return Ok(());
    };
    let is_row = |name: &&String| is_name(name) && rows.column(0, 1).any(|label| label == *name);
    let shared = names.iter().filter(is_row).count();
    let has_numbers = rows
        .column(1, 1)
        .any(|cell| matches!(rows.number(cell), Ok(Some(_))));
    if shared < 2 || 2 * shared <= names.len().min(rows.ahead.len()) || !has_numbers {
        return Ok(());
    }
    for row in rows.ahead.iter().skip(1) {
        (1..row.cells.len()).try_for_each(|column| rows.number_in(row, column).map(drop))?;
    }
    Err(Fault::new(format!(
        "the rows bear the names of the columns, as in a matrix of couplings, but they do not fill a square of {}",
        count(names.len(), "column")
    )))
}

impl Square {
    /// The square that `rows` make with names `above` and `beside` it, if they do.
    fn of(rows: &Rows, above: bool, beside: bool) -> Option<Self> {
        if rows.header == Some(!above) || (rows.has_index && !beside) {
            return None;
        }
        let (top, left) = (usize::from(above), usize::from(beside));
        let body = || rows.ahead.iter().skip(top);
        let widest = body()
            .map(|row| row.filled().len())
            .max()?
            .checked_sub(left)?;
        let narrowest = body().map(|row| row.cells.len()).min()?;
        let size = match rows.is_whole {
            true => body().len(),
            false => widest.max(body().len()),
        };
        // A diagonal that is left blank makes the last column empty.
        let is_blank = |(row, cells): (usize, &Row)| cells.cell(left + row).is_empty();
        let fits = widest == size || (widest + 1 == size && body().enumerate().all(is_blank));
        let mut cells = body().flat_map(|row| row.cells.iter().skip(left));
        if size == 0
            || !fits
            || narrowest < left + size
            || !cells.all(|cell| rows.number(cell).is_ok())
        {
            return None;
        }
        let first = rows.ahead[0].filled();
        let corner = first
            .len()
            .checked_sub(size)
            .filter(|&corner| corner <= left);
        let names = if above { Some(&first[corner?..]) } else { None };
        let side = || rows.column(0, top);
        let are_names = |names: &[String]| {
            let is_label = |name: &String| is_name(name) || name.parse::<i128>().is_ok();
            let has_corner =
                beside && (first.len() == size || first[0].is_empty() || is_name(&first[0]));
            // A bare matrix whose diagonal is blank has an empty corner too.
            let is_bare =
                first[0].is_empty() && body().enumerate().all(is_blank) && !is_name(&names[0]);
            rows.header == Some(true)
                || count_from(names).is_some_and(|_| has_corner || (!beside && size > 2))
                || (!beside && names.iter().all(|name| is_name(name)))
                || (has_corner
                    && !is_bare
                    && (names.iter().all(is_label)
                        || side().any(|label| names.iter().any(|name| name == label))))
        };
        let is_square = match names {
            Some(names) => are_names(names) && (!beside || are_distinct(side())),
            None => !beside || (size > 2 && side().all(is_name)),
        };
        is_square.then(|| Self {
            size,
            names: names.map(<[String]>::to_vec),
            has_row_names: beside,
        })
    }

    /// Whether most rows bear the names of columns, and those are more than pandas' numbers.
    fn has_same_names(&self, rows: &Rows) -> bool {
        let names = self.names.as_deref().unwrap_or(&[]);
        let shared = rows
            .column(0, 1)
            .filter(|label| names.iter().any(|name| name == label));
        self.has_row_names && 2 * shared.count() > self.size && count_from(names) != Some(0)
    }

    fn numbers(&self, rows: &Rows) -> Vec<Vec<f64>> {
        let number = |cell: &String| rows.number(cell).ok().flatten().unwrap_or(0.0);
        let left = usize::from(self.has_row_names);
        let body = rows.ahead.iter().skip(usize::from(self.names.is_some()));
        body.map(|row| row.cells[left..][..self.size].iter().map(number).collect())
            .collect()
    }

    pub fn read(
        self,
        mut rows: Rows,
        input: &Input,
        options: &GraphOptions,
        notes: &mut Vec<Diagnostic>,
    ) -> Result<Found, Fault> {
        if !input.conditions.is_empty() {
            return Err(Fault::new(text![
                Setting::named("where"),
                " chooses no rows of a matrix"
            ]));
        }
        if self.names.is_some() {
            rows.ahead.pop_front();
        }
        let mut matrix = Couplings::numbered([self.size; 2], 0, options)?;
        let (left, mut side, mut empty) = (usize::from(self.has_row_names), Vec::new(), 0);
        while let Some(row) = rows.next_row()? {
            if row.filled().is_empty() {
                continue;
            }
            if side.len() == self.size
                || row.filled().len() > left + self.size
                || row.cells.len() < left + self.size
            {
                return Err(row.fault(format!(
                    "this row does not fit a square matrix of {} sites",
                    self.size
                )));
            }
            for column in 0..self.size {
                let value = rows.number_in(&row, left + column)?;
                empty += usize::from(value.is_none() && column != side.len());
                matrix.push([side.len(), column], value.unwrap_or(0.0), row.place)?;
            }
            side.push(row.cell(0).to_owned());
        }
        if side.len() < self.size {
            return Err(Fault::new(format!(
                "the matrix has {} and {} columns, but one of couplings is square",
                count(side.len(), "row"),
                self.size
            )));
        }
        notes.extend((empty > 0).then(|| {
            codes::READ_AS.says(format!(
                "{} without a value, off the diagonal, read as no edge",
                count(empty, "cell")
            ))
        }));
        let names = self.names.filter(|names| {
            !are_default(names)
                || (self.has_row_names && count_from(&side).is_none() && !is_name(&side[0]))
        });
        let side = Some(side)
            .filter(|side| self.has_row_names && !is_default_side(side, names.as_deref()));
        let Some(labels) = names.as_ref().or(side.as_ref()) else {
            return matrix.finish("a matrix of couplings, with sites numbered from 0", notes);
        };
        let mut named = Couplings::named(labels, options)?;
        named.edges.all = matrix.edges.all;
        if let Some(side) = side {
            let sites = sites_of_rows(&side, named.edges.labels())?;
            (named.edges.all.iter_mut()).for_each(|(edge, _)| edge.from = sites[edge.from]);
        }
        named.finish("a matrix of couplings with labels", notes)
    }
}

/// Whether the rows are only numbered, by pandas or R, and no column bears such a number.
fn is_default_side(side: &[String], names: Option<&[String]>) -> bool {
    count_from(side).is_some()
        && names.is_none_or(|names| !side.iter().any(|row| names.contains(row)))
}

/// The site of each row, by its name.
fn sites_of_rows(side: &[String], labels: &Labels) -> Result<Vec<usize>, Fault> {
    let mut is_taken = vec![false; labels.len()];
    let site = |label: &String| {
        let shown = quote(label.as_bytes());
        let site = labels.site(label).ok_or_else(|| {
            let hint = did_you_mean(label, labels.iter());
            Fault::new(format!(
                "the matrix has a row {shown}, but no such column{hint}"
            ))
        })?;
        match std::mem::replace(&mut is_taken[site], true) {
            true => Err(Fault::new(format!(
                "two rows of the matrix are called {shown}"
            ))),
            false => Ok(site),
        }
    };
    side.iter().map(site).collect()
}

/// What a square of numbers is like, as a matrix and as a list whose first two columns are labels.
struct Looks {
    is_symmetric: bool,
    has_no_diagonal: bool,
    is_of_signs: bool,
    has_whole_labels: bool,
    has_shared_labels: bool,
    /// Its labels are whole numbers from 0 up, and it has no loop and no repeat.
    is_sound_list: bool,
}

impl Looks {
    fn of(numbers: &[Vec<f64>]) -> Self {
        let sites = || 0..numbers.len();
        let pairs = Vec::from_iter(numbers.iter().filter_map(|row| row.first_chunk::<2>()));
        let labels = || pairs.iter().copied().flatten();
        let is_new = |(row, &&[a, b]): (usize, &&[f64; 2])| {
            a != b
                && a.min(b) >= 0.0
                && !pairs[..row]
                    .iter()
                    .any(|&&pair| pair == [a, b] || pair == [b, a])
        };
        let has_whole_labels = labels().all(|label| label.fract() == 0.0);
        Self {
            is_symmetric: sites().all(|a| sites().all(|b| numbers[a][b] == numbers[b][a])),
            has_no_diagonal: sites().all(|site| numbers[site][site] == 0.0),
            is_of_signs: numbers
                .iter()
                .flatten()
                .all(|x| [0.0, 1.0].contains(&x.abs())),
            has_whole_labels,
            has_shared_labels: labels()
                .any(|a| *a != 0.0 && labels().filter(|&b| a == b).count() > 1),
            is_sound_list: has_whole_labels && pairs.iter().enumerate().all(is_new),
        }
    }
}
