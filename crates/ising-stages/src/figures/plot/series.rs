//! Picks the rows of a layer, splits them into series, and keeps their colours the same from layer to layer.

use std::collections::BTreeMap;

use ising_figures::Label;
use ising_pipeline::{Context, Error, Input, Result, Table};

use super::columns::Columns;
use crate::figures::number;
use crate::selection::{Cell, Selection};

/// More series than this cannot be told apart.
const MAX_SERIES: usize = 40;

/// The rows of a layer's table that its `select` keeps.
pub(super) fn selected<R>(cx: &Context, input: &Input<R>, selection: &Selection) -> Result<Table> {
    let table = cx.table(input)?;
    let rows = table.take(&selection.rows(&table)?);
    if rows.is_empty() && !table.is_empty() {
        cx.warn(format!(
            "`select` keeps no row of {input:?}, so that layer is empty"
        ));
    }
    Ok(rows)
}

/// The rows for each value of a column, in the order in which the values first come.
pub(super) fn split(table: Table, by: Option<&str>) -> Result<Vec<(Option<Cell>, Table)>> {
    let Some(by) = by else {
        return Ok(vec![(None, table)]);
    };
    let mut groups: Vec<(Cell, Vec<usize>)> = Vec::new();
    for (row, cell) in Cell::column(&table, by)?.into_iter().enumerate() {
        let Some(cell) = cell else { continue };
        match groups.iter_mut().find(|(value, _)| *value == cell) {
            Some((_, rows)) => rows.push(row),
            None => groups.push((cell, vec![row])),
        }
        if groups.len() > MAX_SERIES {
            return Err(Error::bad_input(format!(
                "`by` would make more than {MAX_SERIES} series of column `{by}`; `select` fewer rows"
            )));
        }
    }
    Ok(groups
        .into_iter()
        .map(|(cell, rows)| (Some(cell), table.take(&rows)))
        .collect())
}

/// The series of a panel so far, each with its value of `by`, so that later layers can match them.
pub(super) struct Legend {
    series: Vec<(Option<Cell>, usize)>,
    /// By [`Columns::subject`]: the label that a layer of the panel gives it.
    labels: BTreeMap<String, String>,
    /// By subject: the series of the first layer without `by` that shows it.
    subjects: BTreeMap<String, usize>,
}

impl Legend {
    pub fn of<'a>(layers: impl DoubleEndedIterator<Item = &'a Columns>) -> Self {
        let labelled = |layer: &Columns| Some((layer.subject(), layer.label.clone()?));
        Self {
            series: Vec::new(),
            labels: layers.rev().filter_map(labelled).collect(),
            subjects: BTreeMap::new(),
        }
    }

    /// A layer's own label, or else that of the first with the same subject. They then share entries.
    pub fn label_of(&self, layer: &Columns) -> Option<String> {
        let shared = || self.labels.get(&layer.subject()).cloned();
        layer.label.clone().or_else(shared)
    }

    /// As [`series`](Self::series), for a layer without `by`. It matches one with the same subject.
    pub fn series_of(&mut self, layer: &Columns) -> usize {
        let earlier = self.subjects.get(&layer.subject()).copied();
        let series = self.series(layer.series.or(earlier), None);
        self.subjects.entry(layer.subject()).or_insert(series);
        series
    }

    /// The number asked for, or that of an earlier series with this value, or a free one.
    pub fn series(&mut self, asked: Option<usize>, value: Option<Cell>) -> usize {
        let same_value = value.as_ref().and_then(|_| self.fitted(&value));
        let free = (0..).find(|free| self.series.iter().all(|(_, taken)| taken != free));
        let series = asked.or(same_value).or(free).unwrap_or_default();
        self.series.push((value, series));
        series
    }

    /// The latest series that a fit to this group may belong to.
    pub fn fitted(&self, group: &Option<Cell>) -> Option<usize> {
        (self.series.iter().rev()).find_map(|(value, series)| (value == group).then_some(*series))
    }
}

/// A value of `by`, for the legend.
pub(super) fn label(cell: &Cell) -> Label {
    match cell {
        Cell::Bool(value) => value.to_string().into(),
        Cell::Number(value) => Label::markup(&format!("${}$", number::short(*value))),
        Cell::Text(text) => text.as_str().into(),
    }
}
