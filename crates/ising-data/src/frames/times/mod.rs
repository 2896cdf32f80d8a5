//! Turns times and coordinates, such as 2001, `Y1`, `21.09.2018` or `state_10.csv`, into steps.

mod axis;
mod choice;
mod counts;
mod dates;
mod fields;
#[cfg(test)]
mod tests;

use std::path::Path;

use ising_diagnostics::{Diagnostics, Setting, text};

pub(super) use axis::{Axis, Step};
pub(super) use choice::{Misfit, axis};
pub(super) use counts::counts;
pub use dates::DateOrder;

use super::Selection;
use crate::codes::ORDER_IN_DOUBT;
use crate::memory::{self, OutOfMemory};
use crate::{Error, Input, Result};

/// The user's own labels along an axis.
#[derive(Clone, Debug)]
pub(super) struct Scale {
    /// With their indices, in order. There are none along the axis of an array.
    labels: Vec<(u64, String)>,
    pub step: Step,
}

impl Default for Scale {
    fn default() -> Self {
        let (labels, step) = (Vec::new(), Step::Next);
        Self { labels, step }
    }
}

impl Scale {
    pub fn new(axis: &Axis, labels: &[&str]) -> Result<Self, OutOfMemory> {
        memory::claim(labels.len(), 96)?;
        let owned = labels.iter().map(|label| label.to_string());
        let mut labels = Vec::from_iter(axis.indices.iter().copied().zip(owned));
        labels.sort_by_key(|&(index, _)| index);
        labels.dedup_by_key(|&mut (index, _)| index);
        let step = axis.step;
        Ok(Self { labels, step })
    }

    /// The label at `index`. Between two labels it is counted on from the lower.
    pub fn label(&self, index: u64) -> String {
        let known = self.labels.partition_point(|&(at, _)| at <= index);
        let Some((at, label)) = self.labels[..known].last() else {
            return index.to_string();
        };
        let steps = index - at;
        match (self.step, label.parse::<f64>()) {
            _ if steps == 0 => label.clone(),
            (Step::Whole(step), Ok(number)) => (number + (steps * step) as f64).to_string(),
            (Step::Fraction(step), Ok(number)) => rounded(number + steps as f64 * step),
            _ => format!("{label} + {steps}"),
        }
    }

    /// Such as `12 dates from 2018-09-21 to 2018-12-07, weekly`, for so many of `span` steps.
    pub fn in_words(&self, count: u64, span: u64) -> String {
        let noun = match self.step {
            _ if self.labels.is_empty() => {
                return crate::reader::error::count(count as usize, "frame");
            }
            Step::Period(..) => "date",
            _ => "time",
        };
        let count = crate::reader::error::count(count as usize, noun);
        let (first, last) = (self.label(0), self.label(span.saturating_sub(1)));
        let step = self.step.in_words().map(|step| format!(", {step}"));
        format!("{count} from {first} to {last}{}", step.unwrap_or_default())
    }
}

/// A number without the noise in its last digits.
pub(super) fn rounded(number: f64) -> String {
    let short: f64 = format!("{number:.11e}").parse().unwrap_or(number);
    short.to_string()
}

/// The times of some names, as of columns or files, of which no notation is known.
pub(super) fn of_names(
    names: &[&str],
    order: Option<DateOrder>,
    said: &mut Diagnostics,
) -> Result<Axis, Misfit> {
    let numbers = Vec::from_iter(names.iter().map(|name| name.parse().unwrap_or(f64::NAN)));
    axis(names, &numbers, order, false, said)
}

/// A name without its numbers and months, if it has any. The names of times have the same.
pub(super) fn form_of(name: &str) -> Option<String> {
    let (fields, clock) = fields::split(name);
    let words = Vec::from_iter(fields.iter().filter_map(|field| match field {
        fields::Field::Word(word) => Some(word.as_str()),
        _ => None,
    }));
    let is_number =
        |field: &fields::Field| matches!(field, fields::Field::Digits(_) | fields::Field::Month(_));
    (clock.is_some() || fields.iter().any(is_number)).then(|| words.join(" "))
}

/// The places of two items that are equal, if there are any.
pub(super) fn repeated<T: Ord>(items: &[T]) -> Option<[usize; 2]> {
    let mut order = Vec::from_iter(0..items.len());
    order.sort_by_key(|&place| &items[place]);
    let is_repeated = |pair: &&[usize]| items[pair[0]] == items[pair[1]];
    (order.windows(2).find(is_repeated)).map(|pair| [pair[0], pair[1]])
}

/// The times of files. Their names give them; without any, the list's order does.
pub(super) fn of_files(
    files: &[Input],
    selection: &Selection,
    said: &mut Diagnostics,
) -> Result<(Axis, Scale)> {
    let listed = Axis::listed(files.len());
    let paths = Vec::from_iter(files.iter().map(Input::name));
    let stem = |path| Path::file_name(path).and_then(|stem| stem.to_str());
    let stems = Vec::from_iter(
        paths
            .iter()
            .map(|path| stem(Path::new(path)).unwrap_or(path)),
    );
    // The time may be in the name of a folder.
    let are_alike = stems.iter().all(|stem| *stem == stems[0]);
    let names = if are_alike { &paths } else { &stems };
    if selection.as_listed {
        let named = of_names(names, selection.dates, &mut Diagnostics::new()).ok();
        if named
            .as_ref()
            .is_some_and(|named| named.indices != listed.indices)
        {
            said.push(ORDER_IN_DOUBT.says(text![
                "the files are taken as successive frames in the order of their list, but their \
                names give another order or gaps; to go by the names, pass ",
                Setting::switch("times_from_names", true)
            ]));
        }
        let scale = named.map(|_| Scale::new(&listed, names)).transpose()?;
        return Ok((listed, scale.unwrap_or_default()));
    }
    let named = of_names(names, selection.dates, said);
    let (axis, doubt) = match named.or_else(|misfit| misfit.unless_uneven(selection)) {
        Ok(axis) => (axis, None),
        Err(Misfit::Ambiguous(file, cause)) => {
            return Err(Error::refused(text![
                paths[file],
                ": the name holds a time ",
                cause
            ]));
        }
        Err(Misfit::Uneven(uneven)) => (uneven.ranks, Some("are not in even steps")),
        Err(Misfit::NoTime(_)) => {
            let has_numbers = names.iter().any(|name| name.contains(char::is_numeric));
            let axis = counts::in_natural_order(names).unwrap_or(listed);
            (axis, has_numbers.then_some("cannot be read"))
        }
    };
    if let Some([first, second]) = repeated(&axis.indices) {
        return Err(Error::bad_input(format!(
            "{} and {} are the same frame, by the numbers in their names; give each frame once",
            paths[first], paths[second]
        )));
    }
    let scale = Scale::new(&axis, names)?;
    said.extend(doubt.map(|doubt| {
        let first = Vec::from_iter((0..files.len().min(3) as u64).map(|time| scale.label(time)));
        ORDER_IN_DOUBT.says(text![
            format!(
                "the times in the files' names {doubt}, so the files are taken as successive frames, \
                beginning with {}; if they are not, number them, or give a long table with ",
                first.join(", ")
            ),
            Setting::named("time")
        ])
    }));
    Ok((axis, scale))
}
