//! Reads all of a file.

use super::{ReadError, Reader};
use crate::{Account, Cells};

impl Reader {
    /// Every column with its name. Parquet keeps its types. Text gives floats and text, with nulls
    /// for missing values, and `column_3` for a column without a name. A column `x` of cells such
    /// as `1.234(5)` is followed by `x_error`.
    pub fn all_columns(mut self, account: &mut Account) -> Result<Vec<(String, Cells)>, ReadError> {
        if let Some(typed) = self.source.typed_columns(&mut self.filters) {
            let (columns, notes) = typed.map_err(|fault| self.error(fault))?;
            let rows = columns.first().map_or(0, |(_, cells)| cells.len());
            (self.filters.check(rows)).map_err(|fault| self.error(fault))?;
            let notes = notes.into_iter().map(|note| note.about(&self.name));
            account.diagnostics.extend(notes);
            return Ok(columns);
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
        let data = self.read(&requests)?;

        let (mut numbers, mut texts) = (data.numbers.into_iter(), data.texts.into_iter());
        let cells = columns.into_iter().map(|(name, is_numeric)| {
            let cells = if is_numeric {
                let values = numbers.next().into_iter().flatten();
                Cells::Float(values.map(|x| (!x.is_nan()).then_some(x)).collect())
            } else {
                let texts = texts.next().into_iter().flatten();
                Cells::Text(
                    texts
                        .map(|text| (!text.is_empty()).then_some(text))
                        .collect(),
                )
            };
            (name, cells)
        });
        account.diagnostics.extend(data.diagnostics);
        Ok(cells.collect())
    }
}
