//! Reads all of a file as a [`Table`].

use super::{ReadError, Reader};
use crate::table::{self, Table};

impl Reader {
    /// Every column, and the notes of [`Data`](super::Data). Parquet keeps its types. Text gives
    /// floats and text, with nulls for missing values, and `column_3` for a column without a name.
    /// A column `x` of cells such as `1.234(5)` is followed by `x_error`.
    pub fn table(mut self) -> Result<(Table, Vec<String>), ReadError> {
        if let Some(typed) = self.source.typed_table(&mut self.filters) {
            let (table, notes) = typed.map_err(|fault| self.error(fault))?;
            (self.filters.check(table.len())).map_err(|fault| self.error(fault))?;
            let named = |note| format!("{}: {note}", self.name);
            return Ok((table, notes.iter().map(named).collect()));
        }
        let numeric = &self.source.outline().numeric;
        let (mut requests, mut columns) = (Vec::new(), Vec::new());
        for column in self.columns() {
            let is_numeric = numeric.binary_search(&column.index).is_ok();
            requests.push(match is_numeric {
                true => column.numbers_or_missing(),
                false => column.text(),
            });
            columns.push((column.table_name(), is_numeric));
            if let Some(errors) = self.errors_of(column) {
                let name = format!("{}_error", column.table_name());
                if self
                    .columns()
                    .iter()
                    .all(|other| other.table_name() != name)
                {
                    requests.push(errors.numbers_or_missing());
                    columns.push((name, true));
                }
            }
        }
        let file = self.name.clone();
        let data = self.read(&requests)?;

        let (mut numbers, mut texts) = (data.numbers.into_iter(), data.texts.into_iter());
        let cells = columns.into_iter().map(|(name, is_numeric)| {
            let cells = if is_numeric {
                let values = numbers.next().into_iter().flatten();
                table::Column::Float(values.map(|x| (!x.is_nan()).then_some(x)).collect())
            } else {
                let texts = texts.next().into_iter().flatten();
                table::Column::Text(
                    texts
                        .map(|text| (!text.is_empty()).then_some(text))
                        .collect(),
                )
            };
            (name, cells)
        });
        match Table::new(cells) {
            Ok(table) => Ok((table, data.notes)),
            Err(error) => Err(ReadError {
                file,
                fault: error.into(),
            }),
        }
    }
}
