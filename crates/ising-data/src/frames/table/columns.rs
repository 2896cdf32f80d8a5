//! Gives the columns that were read their meaning, and blames a cell at its place.

use ising_diagnostics::{Setting, Text, text};

use crate::frames::times::{self, Axis, Scale, Step};
use crate::frames::{Panel, Selection};
use crate::reader::error::quote;
use crate::reader::{Coded, Column, Data};
use crate::{Error, Result, memory};

/// The places of the rows of each file. Rows are numbered through all files.
#[derive(Default)]
pub(super) struct Origins(pub Vec<Data>);

impl Origins {
    pub fn place(&self, mut row: usize) -> String {
        for data in &self.0 {
            if row < data.rows {
                return format!("{}, {}", data.file, data.place(row));
            }
            row -= data.rows;
        }
        String::new()
    }
}

/// Where a column of labels stands.
#[derive(Clone, Copy)]
pub(super) struct Blame<'a> {
    pub origins: &'a Origins,
    pub column: &'a Column,
}

impl Blame<'_> {
    /// The error for a label, at the first row that has it.
    pub fn label(&self, cells: &Coded, (label, cause): (usize, Text)) -> Error {
        let row = cells.codes.iter().position(|&code| code as usize == label);
        let place = self.origins.place(row.unwrap_or(0));
        let text = quote(cells.labels.text(label).as_bytes());
        Error::refused(text![
            format!("{place}: {} holds {text}, ", self.column),
            cause
        ])
    }

    /// The labels, of which none may be missing.
    pub fn filled<'c>(&self, cells: &'c Coded) -> Result<Vec<&'c str>> {
        memory::claim(cells.labels.len(), size_of::<&str>())?;
        let labels = Vec::from_iter(cells.labels.iter());
        match labels
            .iter()
            .position(|label| matches!(*label, "" | "NaN" | "NaT"))
        {
            Some(label) => Err(self.label(
                cells,
                (label, "but every row needs a time and a place".into()),
            )),
            None => Ok(labels),
        }
    }

    /// The time of each label, whose scale goes to `panel`. The inner error leaves the choice to the caller.
    pub fn times(
        &self,
        cells: &Coded,
        selection: &Selection,
        panel: &mut Panel,
    ) -> Result<Result<Axis, times::Misfit>> {
        /// What the readings of a label take, until one is chosen.
        const BYTES_FOR_A_TIME: usize = 500;
        let labels = self.filled(cells)?;
        if let Some(length) = selection.bin {
            return self.binned(cells, length, panel).map(Ok);
        }
        memory::claim(labels.len(), BYTES_FOR_A_TIME)?;
        let (order, said) = (selection.dates, &mut panel.said);
        let axis = times::axis(&labels, &cells.numbers, order, selection.events, said);
        let axis = axis.or_else(|misfit| misfit.unless_uneven(selection));
        let is_continuous =
            |axis: &Axis| matches!(axis.step, Step::Fraction(_) | Step::Period(_, false));
        match &axis {
            Ok(axis) if !(selection.events && is_continuous(axis)) => {
                panel.times = Scale::new(axis, &labels)?;
            }
            Ok(_) | Err(times::Misfit::Uneven(_)) if selection.events => {
                return Err(panel.refuse(text![
                    "the times of the events are no whole numbers; give the length of a frame with ",
                    Setting::named("bin")
                ]));
            }
            _ => {}
        }
        Ok(axis)
    }

    /// Frames begin at the multiples of their `length`.
    fn binned(&self, cells: &Coded, length: f64, panel: &mut Panel) -> Result<Axis> {
        if let Some(label) = cells
            .numbers
            .iter()
            .position(|number| !(number / length).is_finite())
        {
            let cause = text![
                "but ",
                Setting::named("bin"),
                " needs times that are numbers"
            ];
            return Err(self.label(cells, (label, cause)));
        }
        // 0.3 / 0.1 is a little below 3.
        let bin =
            |&time: &f64| (time / length + 4.0 * f64::EPSILON * (time / length).abs()).floor();
        let first = cells.numbers.iter().map(bin).fold(f64::INFINITY, f64::min);
        let step = Step::Fraction(length);
        let start = Axis {
            indices: vec![0],
            step,
        };
        panel.times = Scale::new(&start, &[&times::rounded(first * length)])?;
        memory::claim(cells.numbers.len(), size_of::<u64>())?;
        let index = |time| (bin(time) - first).min(u32::MAX.into()) as u64;
        let indices = cells.numbers.iter().map(index).collect();
        Ok(Axis { indices, step })
    }
}

/// Takes the values out of `data`, with their codes replaced. `columns` are those that they are in.
pub(super) fn values(
    data: &mut Data,
    columns: &[Column],
    panel: &mut Panel,
) -> Result<Vec<Vec<f64>>> {
    let mut values = std::mem::take(&mut data.numbers);
    // A table has few words, and each of them very often.
    let mut meanings = memory::filled(None, data.words.len())?;
    for (cells, column) in values.iter_mut().zip(columns) {
        for (row, cell) in cells.iter_mut().enumerate() {
            let meaning = match data.word(*cell) {
                None => panel.codebook.number(*cell),
                Some(word) => { meanings[word] }.map_or_else(
                    || {
                        let meaning =
                            (panel.codebook).word(data.words.text(word), || data.objection(word));
                        meaning.inspect(|&meaning| meanings[word] = Some(meaning))
                    },
                    Ok,
                ),
            };
            *cell = meaning.map_err(|cause| {
                let place = format!("{}, {}: {column} ", data.file, data.place(row));
                Error::refused(text![place, cause])
            })?;
        }
    }
    panel.said.extend(data.diagnostics.iter().cloned());
    Ok(values)
}
