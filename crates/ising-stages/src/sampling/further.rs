//! The columns that `also` adds to a stage's table.

use ising_pipeline::{Column, ColumnType, Result, Schema, Table};
use ising_sampling::{Mean, Observable};

/// Adds two columns for each observable. Those of a list hold a list in each cell.
pub(super) fn schema(own: Schema, observables: &[Observable]) -> Schema {
    observables.iter().fold(own, |schema, observable| {
        let name = observable.name();
        let kind = observable
            .key()
            .map_or(ColumnType::Float, |_| ColumnType::Floats);
        let error = format!("One standard deviation of `{name}`.");
        schema.with(name, kind, true, observable.meaning()).with(
            &format!("{name}_error"),
            kind,
            true,
            &error,
        )
    })
}

/// Adds an observable's columns, from its means in each row. In a list, an unknown error is NaN.
pub(super) fn push(table: &mut Table, observable: Observable, rows: &[&[Mean]]) -> Result<()> {
    let column = |part: fn(&Mean) -> Option<f64>| {
        let rows = rows.iter();
        let list = |means: &[Mean]| {
            means
                .iter()
                .map(|mean| part(mean).unwrap_or(f64::NAN))
                .collect()
        };
        match observable.key() {
            None => Column::Float(rows.map(|means| part(means.first()?)).collect()),
            Some(_) => Column::Floats(rows.map(|means| Some(list(means))).collect()),
        }
    };
    table.push(observable.name(), column(|mean| Some(mean.value)))?;
    table.push(
        format!("{}_error", observable.name()),
        column(|mean| mean.error),
    )
}
