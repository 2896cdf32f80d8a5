//! Reads the runs in one file: those that `--chains` tells apart, without the rows that restarts repeat.

use std::collections::BTreeMap;

use ising_data::reader::{Column, Data, Reader};
use ising_pipeline::Result;
use ising_stats::{Restarts, Run};

use super::Analyze;
use crate::output;
use crate::verbs::user_file::{self, UserFile};

/// A counter is looked for among so many columns at the left.
const COUNTER_COLUMNS: usize = 4;

/// The column that is analysed, and its runs.
pub(super) fn read(
    verb: &Analyze,
    file: &UserFile,
    warnings: &mut Vec<String>,
) -> Result<(Column, Vec<Run>)> {
    let is_first = verb.column.as_ref().is_none_or(|column| column == "1");
    let mut reader = file.open_with(|options| options.series = is_first)?;
    let chosen = user_file::chosen(&mut reader, &[&verb.column, &verb.chains])?;
    let spare = user_file::spare(user_file::open_columns(&reader), &chosen);
    let column = match (&chosen[0], &spare[..]) {
        (Some(column), _) | (None, [column]) => column.clone(),
        _ if spare.len() > reader.preview(&reader.columns()[0]).len().max(8) => {
            let demand = "choose a column with --column, and pass --transpose if the series run along the rows";
            return Err(reader.choice_needed(demand).into());
        }
        _ => reader.only_column("--column")?,
    };
    let chains = chosen[1].as_ref();
    user_file::check_distinct(
        ["--column", "--chains"]
            .into_iter()
            .zip([&column].into_iter().chain(chains)),
    )?;
    let counter = counter(
        &reader,
        spare
            .into_iter()
            .filter(|other| other.index != column.index),
    );

    let is_numeric = |chains: &Column| {
        reader
            .numeric_columns()
            .iter()
            .any(|c| c.index == chains.index)
    };
    let labels = chains.map(|chains| {
        if is_numeric(chains) {
            chains.numbers()
        } else {
            chains.text()
        }
    });
    let numbers = [&column]
        .into_iter()
        .chain(&counter)
        .map(Column::numbers_where_used);
    let mut data = user_file::read(reader, numbers.chain(labels))?;

    // The rows of each run, or none where it has them all.
    let groups = match chains {
        Some(chains) => groups(&data, chains, verb.input.is_one_file(), file),
        None => vec![(file.name(), None)],
    };
    let mut runs = Vec::new();
    for (name, mut rows) in groups {
        if let Some(counter) = &counter {
            rows = without_repeats(&data, rows, counter, warnings, file);
        }
        let row = |position: usize| rows.as_ref().map_or(position, |rows| rows[position]);
        let mut used = verb.skip..rows.as_ref().map_or(data.rows, Vec::len);
        if let Some(bad) = used.find(|&position| data.numbers[0][row(position)].is_nan()) {
            data.check(0, row(bad))?;
        }
        let values = match rows {
            Some(rows) => picked(&data.numbers[0], &rows),
            None => std::mem::take(&mut data.numbers[0]),
        };
        let is_only_run = verb.input.is_one_file() && chains.is_none();
        runs.push(if is_only_run {
            Run::new(values)
        } else {
            Run::new(values).named(name)
        });
    }
    Ok((column, runs))
}

/// The column that counts sweeps or time. Where chains are interleaved, it repeats each count.
fn counter(reader: &Reader, columns: impl Iterator<Item = Column>) -> Option<Column> {
    let counts = |column: Column| {
        let mut values = reader.preview(&column);
        values.dedup();
        let mut distinct = values.clone();
        distinct.sort_by(f64::total_cmp);
        distinct.dedup();
        (distinct.len() > 4 && Restarts::is_counter(&values)).then_some((distinct.len(), column))
    };
    let candidates = columns.take(COUNTER_COLUMNS).filter_map(counts);
    let finest = candidates.reduce(|best, next| if next.0 > best.0 { next } else { best });
    finest.map(|(_, column)| column)
}

/// The name and the rows of each chain, in the order of their first rows.
fn groups(
    data: &Data,
    chains: &Column,
    is_only_file: bool,
    file: &UserFile,
) -> Vec<(String, Option<Vec<usize>>)> {
    let (numbers, texts) = (&data.numbers[data.numbers.len() - 1], data.texts.first());
    let mut rows_of = BTreeMap::<(&str, u64), Vec<usize>>::new();
    for row in 0..data.rows {
        let label = texts.map_or_else(|| ("", numbers[row].to_bits()), |texts| (&texts[row], 0));
        rows_of.entry(label).or_default().push(row);
    }
    let mut groups: Vec<Vec<usize>> = rows_of.into_values().collect();
    groups.sort_by_key(|rows| rows[0]);
    let named = |rows: Vec<usize>| {
        let label = texts.map_or_else(
            || numbers[rows[0]].to_string(),
            |texts| texts[rows[0]].clone(),
        );
        let name =
            format!("{} = {label}", user_file::axis_name(chains)).replace(char::is_control, " ");
        let name = if is_only_file {
            name
        } else {
            format!("{name} in {}", file.name())
        };
        (name, Some(rows))
    };
    groups.into_iter().map(named).collect()
}

/// Those of `rows` that no restart has replaced. The counter is the second column of `data`.
fn without_repeats(
    data: &Data,
    rows: Option<Vec<usize>>,
    counter: &Column,
    warnings: &mut Vec<String>,
    file: &UserFile,
) -> Option<Vec<usize>> {
    let own = (rows.as_ref()).map(|rows| [0, 1].map(|column| picked(&data.numbers[column], rows)));
    let [values, counts] = [0, 1].map(|i| own.as_ref().map_or(&data.numbers[i], |own| &own[i]));
    let Some(restarts) = Restarts::find(counts, values) else {
        if 3 * counts.array_windows().filter(|[a, b]| a == b).count() > counts.len() {
            output::note(format!(
                "note: {}: several rows share each value of {counter}; if they belong to different runs, pass --chains or --where",
                file.name()
            ));
        }
        return rows;
    };
    let row = |position: usize| rows.as_ref().map_or(position, |rows| rows[position]);
    let mut warn = |positions: &[usize], what: String| {
        if let [first, later @ ..] = positions {
            let more = match later.len() {
                0 => String::new(),
                more => format!(" (and in {more} later places)"),
            };
            let (place, from, to) = (data.place(row(*first)), counts[first - 1], counts[*first]);
            warnings.push(format!(
                "{}, {place}: {counter} goes from {from} back to {to}{more}, {what}",
                file.name()
            ));
        }
    };
    let repeated = counts.len() - restarts.kept.len();
    warn(
        &restarts.resumed,
        format!("as after a restart; the {repeated} earlier rows that it replaces were left out"),
    );
    warn(&restarts.begun, "so several runs are read as one series; tell them apart with --chains or --where, or give each a file".to_owned());
    Some(restarts.kept.into_iter().map(row).collect())
}

fn picked(values: &[f64], rows: &[usize]) -> Vec<f64> {
    rows.iter().map(|&row| values[row]).collect()
}
