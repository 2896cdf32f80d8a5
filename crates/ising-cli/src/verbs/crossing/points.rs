//! Gathers the points of all curves in all files into one long table.

use std::collections::BTreeMap;

use ising_data::reader::{Column, Reader};
use ising_pipeline::Result;
use ising_stats::{BinderTable, CrossingOptions};

use super::columns::{Curves, Size};
use crate::verbs::user_file::{self, Labels, UserFile};

#[derive(Default)]
pub(super) struct Points {
    size: Vec<f64>,
    x: Vec<f64>,
    binder: Vec<f64>,
    error: Vec<f64>,
    pub warnings: Vec<String>,
}

impl Points {
    /// Adds the points of the sizes that are used.
    pub fn read(
        &mut self,
        file: &UserFile,
        reader: Reader,
        curves: &[Curves],
        options: &CrossingOptions,
    ) -> Result<()> {
        let used: Vec<Column> = curves
            .iter()
            .flat_map(Curves::uses)
            .map(|(_, column)| column.clone())
            .collect();
        // Where sizes share the rows, each has its own values of x, and empty cells at the others.
        let is_wide = curves.len() > 1;
        let request = |column: &Column| match curves.iter().any(|curves| curves.binder == *column) {
            true if is_wide => column.numbers_or_missing(),
            _ => column.numbers_where_used(),
        };
        let labels = Labels::among_unused(&reader, &used);
        let data = user_file::read(reader, used.iter().map(request).chain(labels.requests()))?;

        let mut next = 0;
        for curves in curves {
            // The positions of this curve's columns in `data`.
            let own = next..next + curves.uses().count();
            let x = own.start + usize::from(matches!(curves.size, Size::In(_)));
            let (binder, error) = (x + 1, curves.error.as_ref().map(|column| (x + 2, column)));
            next = own.end;
            let mut rows_of = BTreeMap::<u64, Vec<usize>>::new();
            for row in
                (0..data.rows).filter(|&row| !(is_wide && data.numbers[binder][row].is_nan()))
            {
                let size = match curves.size {
                    Size::In(_) => data.numbers[own.start][row],
                    Size::Is(size) => size,
                };
                if !size.is_nan() && !options.includes(size) {
                    continue;
                }
                (own.clone().try_for_each(|column| data.check(column, row)))?;
                if let Some((position, column)) = error {
                    let error = data.numbers[position][row];
                    if error < 0.0 {
                        let cause = format!("{column} holds {error}, but an error must be above 0");
                        return Err(file.error_at(data.place(row), cause));
                    }
                    self.error.push(error);
                }
                self.size.push(size);
                self.x.push(data.numbers[x][row]);
                self.binder.push(data.numbers[binder][row]);
                rows_of.entry(size.to_bits()).or_default().push(row);
            }
            let pooled = |rows: &Vec<usize>| labels.warning(&data, rows, &data.numbers[x]);
            if self.warnings.is_empty() {
                self.warnings.extend(rows_of.values().find_map(pooled));
            }
        }
        Ok(())
    }

    /// Whether some points have an error and others have none.
    pub fn lacks_some_errors(&self) -> bool {
        (1..self.x.len()).contains(&self.error.len())
    }

    pub fn table(&self) -> BinderTable<'_> {
        BinderTable {
            size: &self.size,
            x: &self.x,
            binder: &self.binder,
            error: (self.error.len() == self.x.len()).then_some(&self.error),
        }
    }
}
