//! Checks a user's numbers and texts against the column that they stand for.

use ising_core::Dynamics;
use ising_pipeline::table::Field;
use ising_pipeline::{Column, ColumnType};

/// The index of a row that does not suit its column, and why.
type Unsuitable = (usize, String);

pub(super) fn is_number(field: &Field) -> bool {
    matches!(field.column_type, ColumnType::Float | ColumnType::Int)
}

pub(super) fn from_numbers(field: &Field, values: &[f64]) -> Result<Column, Unsuitable> {
    let is_error = field.name == "error" || field.name.ends_with("_error");
    let check = |(row, &value): (usize, &f64)| match value {
        _ if value.is_nan() => Ok(None),
        _ if field.column_type == ColumnType::Int && value.fract() != 0.0 => {
            Err((row, format!("holds {value}, which is not a whole number")))
        }
        _ if is_error && value < 0.0 => Err((
            row,
            format!("holds {value}, but an error cannot be negative"),
        )),
        _ => Ok(Some(value)),
    };
    values
        .iter()
        .enumerate()
        .map(check)
        .collect::<Result<_, _>>()
        .map(Column::Float)
}

pub(super) fn from_texts(field: &Field, texts: &[String]) -> Result<Column, Unsuitable> {
    fn parsed<T>(
        field: &Field,
        texts: &[String],
        expected: &str,
        parse: impl Fn(&str) -> Option<T>,
    ) -> Result<Vec<Option<T>>, Unsuitable> {
        let cell = |(row, text): (usize, &String)| match parse(text) {
            _ if text.is_empty() && field.nullable => Ok(None),
            None => Err((row, format!("holds {text:?}, where {expected} must stand"))),
            value => Ok(value),
        };
        texts.iter().enumerate().map(cell).collect()
    }
    match field.column_type {
        ColumnType::Bool => parsed(field, texts, "true or false", |text| {
            text.to_lowercase().parse().ok()
        })
        .map(Column::Bool),
        ColumnType::Floats => parsed(field, texts, "a list such as [1, 2]", |text| {
            serde_json::from_str(text).ok()
        })
        .map(Column::Floats),
        _ if field.name == "dynamics" => {
            let canonical =
                |text: &str| Some(text.to_lowercase().parse::<Dynamics>().ok()?.to_string());
            parsed(field, texts, "sequential or parallel", canonical).map(Column::Text)
        }
        _ => parsed(field, texts, "text", |text| Some(text.to_owned())).map(Column::Text),
    }
}
