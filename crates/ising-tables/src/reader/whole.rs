//! Reads all of a file as a [`Table`].

use super::{Format, ReadError, Reader, parquet};
use crate::table::{self, Table};

impl Reader {
    /// Every column, and the notes of [`Data`](super::Data). Parquet keeps its types. Text gives
    /// floats and text, with nulls for missing values, and `column_3` for a column without a name.
    pub fn table(self) -> Result<(Table, Vec<String>), ReadError> {
        let file = self.name.clone();
        let error = |error| ReadError {
            file: file.clone(),
            fault: parquet::fault(error),
        };
        if let Format::Parquet(parquet, _) = &self.format {
            return Ok((parquet.table().map_err(error)?, Vec::new()));
        }
        let numeric = self.numeric_columns();
        let columns = self.columns().to_vec();
        let is_numeric = |index: usize| {
            numeric
                .binary_search_by_key(&index, |column| column.index)
                .is_ok()
        };
        let requests = columns.iter().map(|column| {
            if is_numeric(column.index) {
                column.numbers_or_missing()
            } else {
                column.text()
            }
        });
        let data = self.read(&requests.collect::<Vec<_>>())?;

        let (mut numbers, mut texts) = (data.numbers.into_iter(), data.texts.into_iter());
        let cells = columns.into_iter().map(|column| {
            let cells = if is_numeric(column.index) {
                table::Column::Float(
                    numbers
                        .next()
                        .into_iter()
                        .flatten()
                        .map(|value| (!value.is_nan()).then_some(value))
                        .collect(),
                )
            } else {
                table::Column::Text(
                    texts
                        .next()
                        .into_iter()
                        .flatten()
                        .map(|text| (!text.is_empty()).then_some(text))
                        .collect(),
                )
            };
            (
                column
                    .name
                    .unwrap_or_else(|| format!("column_{}", column.index + 1)),
                cells,
            )
        });
        Ok((Table::new(cells).map_err(error)?, data.notes))
    }
}
