//! A square matrix of couplings as edges: a row acts on a column, and 0 is no edge.

use ising_core::Edge;
use ising_diagnostics::{Diagnostic, Setting, text};

use super::Found;
use super::edges::Edges;
use super::options::GraphOptions;
use crate::reader::error::{Fault, Place, count, quote};
use crate::reader::sheet::Rows;
use crate::{codes, memory};

/// Two entries that differ by less than this share are one number, rounded in two ways.
const ROUNDING: f64 = 1e-9;

/// The entries of a matrix so far.
pub(super) struct Couplings<'a> {
    pub edges: Edges,
    is_named: bool,
    options: &'a GraphOptions,
}

impl<'a> Couplings<'a> {
    /// A matrix whose sites have only numbers, from `first` on.
    pub fn numbered(
        shape: [usize; 2],
        first: usize,
        options: &'a GraphOptions,
    ) -> Result<Self, Fault> {
        let [rows, columns] = shape;
        if rows != columns {
            return Err(Fault::new(text![
                format!(
                    "the matrix is {rows}×{columns}, and one of couplings is square; if it joins two sets of sites, list its edges and pass "
                ),
                Setting::choice("graph_format", "two-mode")
            ]));
        }
        memory::claim(rows, 128)?;
        let mut matrix = Self::named((first..first + rows).map(|site| site.to_string()), options)?;
        matrix.is_named = false;
        Ok(matrix)
    }

    pub fn named(
        labels: impl IntoIterator<Item = impl AsRef<str>>,
        options: &'a GraphOptions,
    ) -> Result<Self, Fault> {
        if options.weight.is_some() && !options.ignores_weights() {
            return Err(Fault::new(text![
                "a matrix has no column of weights for ",
                Setting::named("weight"),
                " to choose"
            ]));
        }
        let mut edges = Edges::default();
        for (site, label) in labels.into_iter().enumerate() {
            if edges.site(label.as_ref())? != site {
                let label = quote(label.as_ref().as_bytes());
                return Err(Fault::new(format!(
                    "two sites of the matrix are called {label}"
                )));
            }
        }
        let is_named = true;
        Ok(Self {
            edges,
            is_named,
            options,
        })
    }

    pub fn push(
        &mut self,
        [row, column]: [usize; 2],
        value: f64,
        place: Place,
    ) -> Result<(), Fault> {
        if value != 0.0 {
            let weight = if self.options.ignores_weights() {
                1.0
            } else {
                value
            };
            memory::push(
                &mut self.edges.all,
                (Edge::weighted(row, column, weight), place),
            )?;
        }
        Ok(())
    }

    /// `what` is the kind of matrix, for the line that says what was understood.
    pub fn finish(mut self, what: &str, notes: &mut Vec<Diagnostic>) -> Result<Found, Fault> {
        if let Some((cells, _)) = self.edges.drop_loops() {
            let left_out = format!(
                "the diagonal, with {} other than 0, is left out",
                count(cells, "value")
            );
            notes.push(match self.options.drop_loops {
                true => codes::EDGES_DROPPED.says(left_out),
                false => {
                    codes::DIAGONAL_DROPPED.says(left_out + "; a site's effect on itself is K")
                }
            });
        }
        let (is_symmetric, merges) = (self.is_symmetric()?, self.options.merge_edges.is_some());
        let directed = (self.options.directed).unwrap_or(!is_symmetric && !merges);
        let advice = text![
            "; to make each pair of sites one undirected edge, pass ",
            Setting::choice("merge_edges", "mean")
        ];
        match (is_symmetric, self.options.directed) {
            (true, _) if !directed => self.edges.all.retain(|(edge, _)| edge.from < edge.to),
            (false, Some(false)) if !merges => {
                return Err(Fault::new(text!["the matrix is not symmetric", advice]));
            }
            (false, None) if directed => notes.push(codes::DIRECTION_IN_DOUBT.says(text![
                "the matrix is not symmetric, so it is read as with ",
                Setting::switch("directed", true),
                ", and a row acts on a column",
                advice
            ])),
            _ => {}
        }
        let is_weighted = self.edges.all.iter().any(|(edge, _)| edge.weight != 1.0);
        Ok(Found {
            source: format!(
                "{}weighted, from {what}",
                if is_weighted { "" } else { "un" }
            ),
            edges: self.edges,
            directed,
            is_named: self.is_named,
        })
    }

    fn is_symmetric(&self) -> Result<bool, Fault> {
        let are_mirrored = |pair: &[([usize; 2], usize)]| {
            let &[(_, one), (_, other)] = pair else {
                return false;
            };
            let [one, other] = [one, other].map(|index| self.edges.all[index].0);
            one.from == other.to && (one.weight - other.weight).abs() <= ROUNDING * one.weight.abs()
        };
        Ok(self
            .edges
            .by_pair(false)?
            .chunk_by(|a, b| a.0 == b.0)
            .all(are_mirrored))
    }
}

/// A sparse matrix, from `rows` of an entry's row and column, counted from 0, and its value.
pub(super) fn of_entries(
    shape: [usize; 2],
    mut rows: Rows,
    options: &GraphOptions,
    notes: &mut Vec<Diagnostic>,
) -> Result<Found, Fault> {
    let mut matrix = Couplings::numbered(shape, 0, options)?;
    while let Some(entry) = rows.next_row()? {
        let index = |column| {
            entry
                .cell(column)
                .parse()
                .ok()
                .filter(|&index| index < shape[0])
        };
        let (Some(row), Some(column), Ok(Some(value))) =
            (index(0), index(1), rows.number(entry.cell(2)))
        else {
            let [row, column] = [0, 1].map(|column| entry.cell(column));
            return Err(Fault::new(format!(
                "the entry [{row}, {column}] of the sparse matrix is no finite number"
            )));
        };
        matrix.push([row, column], value, entry.place)?;
    }
    matrix.finish("a sparse matrix, with sites numbered from 0", notes)
}
