//! Gathers the points of all curves in all files into one long table.

use std::collections::BTreeMap;

use ising_stats::{BinderTable, CrossingOptions};

use super::columns::{CurveColumns, SizeSource};
use crate::measurements::choice;
use crate::measurements::groups::GroupColumns;
use crate::reader::{Column, Fault, Reader, count};
use crate::{Account, Input, Result, codes, memory};

#[derive(Default)]
pub(super) struct BinderPoints {
    size: Vec<f64>,
    x: Vec<f64>,
    binder: Vec<f64>,
    error: Vec<f64>,
}

impl BinderPoints {
    /// Adds the points of the sizes that are used.
    pub fn read(
        &mut self,
        input: &Input,
        reader: Reader,
        curves: &[CurveColumns],
        options: &CrossingOptions,
        account: &mut Account,
    ) -> Result<()> {
        let used: Vec<Column> = curves
            .iter()
            .flat_map(CurveColumns::uses)
            .map(|(_, column)| column.clone())
            .collect();
        // Where sizes share the rows, each has its own values of x, and empty cells at the others.
        let is_wide = curves.len() > 1;
        let request = |column: &Column| match curves.iter().any(|curves| curves.binder == *column) {
            true if is_wide => column.numbers_or_missing(),
            _ => column.numbers_where_used(),
        };
        let groups = GroupColumns::among_unused(&reader, &used);
        let data = choice::read(
            reader,
            used.iter().map(request).chain(groups.requests()),
            account,
        )?;

        let (mut next, earlier) = (0, self.size.len());
        for curves in curves {
            // The positions of this curve's columns in `data`.
            let own = next..next + curves.uses().count();
            let x = own.start + usize::from(matches!(curves.size, SizeSource::In(_)));
            let (binder, error) = (x + 1, curves.error.as_ref().map(|column| (x + 2, column)));
            next = own.end;
            let mut rows_of = BTreeMap::<u64, Vec<usize>>::new();
            for row in
                (0..data.rows).filter(|&row| !(is_wide && data.numbers[binder][row].is_nan()))
            {
                let size = match curves.size {
                    SizeSource::In(_) => data.numbers[own.start][row],
                    SizeSource::Is(size) => size,
                };
                if !size.is_nan() && !options.includes(size) {
                    continue;
                }
                (own.clone().try_for_each(|column| data.check(column, row)))?;
                if let Some((position, column)) = error {
                    let error = data.numbers[position][row];
                    if error < 0.0 {
                        let cause = format!("{column} holds {error}, but an error must be above 0");
                        return Err(Fault::at(data.place(row), cause).of(input.name()).into());
                    }
                    self.error.push(error);
                }
                // The four numbers of a point, its row, and room for the lists to grow.
                memory::claim(10, size_of::<f64>())?;
                self.size.push(size);
                self.x.push(data.numbers[x][row]);
                self.binder.push(data.numbers[binder][row]);
                rows_of.entry(size.to_bits()).or_default().push(row);
            }
            let pooled = |rows: &Vec<usize>| groups.warning(&data, rows, &data.numbers[x]);
            if !account.diagnostics.has(codes::GROUPS_POOLED) {
                account
                    .diagnostics
                    .extend(rows_of.values().find_map(pooled));
            }
        }
        account.understood("curves", input, described(&self.size[earlier..], curves));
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

/// What was read, from the size of each point.
fn described(sizes: &[f64], curves: &[CurveColumns]) -> String {
    const SHOWN: usize = 8;
    let (points, mut sizes) = (count(sizes.len(), "point"), sizes.to_vec());
    sizes.sort_by(f64::total_cmp);
    sizes.dedup();
    let sizes = match sizes.len() {
        1..=SHOWN => format!(
            "L = {}",
            Vec::from_iter(sizes.iter().map(f64::to_string)).join(", ")
        ),
        many => count(many, "size"),
    };
    let columns = curves.iter().take(SHOWN).map(|each| format!("; {each}"));
    format!("{points} of {sizes}{}", String::from_iter(columns))
}
