//! Time series: the runs that a column tells apart, without the rows that restarts repeat.

use std::collections::BTreeMap;

use ising_diagnostics::{Setting, Text, text};
use ising_stats::{AnalyzeOptions, Restarts, Run, SeriesReport, analyze_runs};

use super::{choice, fault_of, names};
use crate::reader::{Column, Data, Reader, count};
use crate::{Account, Input, Result, codes, memory};

/// A counter is looked for among so many columns at the left.
const COUNTER_COLUMNS: usize = 4;

/// The columns that the user names for an analysis.
#[derive(Clone, Debug, Default)]
pub struct SeriesColumns {
    /// That of the values; by default the only column of numbers.
    pub column: Option<String>,
    /// One whose values tell independent runs apart.
    pub chains: Option<String>,
}

/// Analyses the runs of all inputs together. It also gives the column that the first of them had.
pub fn analyze(
    inputs: &[Input],
    wanted: &SeriesColumns,
    options: &AnalyzeOptions,
    account: &mut Account,
) -> Result<(SeriesReport, Column)> {
    let (mut columns, mut runs) = (Vec::new(), Vec::new());
    for input in inputs {
        let (column, own) = read(input, inputs.len() == 1, wanted, options.skip, account)?;
        columns.push(column);
        runs.extend(own);
    }
    options.check(&runs).map_err(|why| fault_of(inputs, why))?;
    let report = analyze_runs(runs, options).map_err(|why| fault_of(inputs, why.to_string()))?;
    let column = columns.remove(0);
    let differs = |other: &&Column| {
        column.name.is_some() && other.name.is_some() && names::of(other) != names::of(&column)
    };
    if let Some(other) = columns.iter().find(differs) {
        account.diagnostics.push(codes::RUNS_JOINED.says(format!(
            "{column} is pooled with {other} of another file; choose the column by its name"
        )));
    }
    Ok((report, column))
}

/// The column that is analysed, and its runs.
fn read(
    input: &Input,
    is_only_input: bool,
    wanted: &SeriesColumns,
    skip: usize,
    account: &mut Account,
) -> Result<(Column, Vec<Run>)> {
    let mut input = input.clone();
    input.options.series = wanted.column.as_ref().is_none_or(|column| column == "1");
    let mut reader = input.reader()?;
    let chosen = choice::chosen(&mut reader, &[&wanted.column, &wanted.chains])?;
    let spare = choice::spare(choice::open_columns(&reader), &chosen);
    let column = match (&chosen[0], &spare[..]) {
        (Some(column), _) | (None, [column]) => column.clone(),
        _ if input.file_name().is_some()
            && spare.len() > reader.preview(&reader.columns()[0]).len().max(8) =>
        {
            let demand = text![
                "choose a column with ",
                Setting::named("column"),
                ", and pass ",
                Setting::switch("transpose", true),
                " if the series run along the rows"
            ];
            return Err(reader.choice_needed(demand).into());
        }
        _ => reader.only_column(Setting::named("column"))?,
    };
    let chains = chosen[1].as_ref();
    choice::check_distinct(
        ["column", "chains"]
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
    let mut data = choice::read(reader, numbers.chain(labels), account)?;

    // The rows of each run, or none where it has them all.
    let groups = match chains {
        Some(chains) => groups(&data, chains, is_only_input, &input)?,
        None => vec![(input.name().to_owned(), None)],
    };
    let mut understood = format!("{} of {column}", count(data.rows, "value"));
    if let Some(chains) = chains {
        understood += &format!(", in {} by {chains}", count(groups.len(), "run"));
    }
    if let Some(counter) = &counter {
        understood += &format!("; {counter} counts the time");
    }
    account.understood("series", &input, understood);
    let mut runs = Vec::new();
    for (name, mut rows) in groups {
        if let Some(counter) = &counter {
            rows = without_repeats(&data, rows, counter, &input, account)?;
        }
        let row = |position: usize| rows.as_ref().map_or(position, |rows| rows[position]);
        let mut used = skip..rows.as_ref().map_or(data.rows, Vec::len);
        if let Some(bad) = used.find(|&position| data.numbers[0][row(position)].is_nan()) {
            data.check(0, row(bad))?;
        }
        let values = match rows {
            Some(rows) => picked(&data.numbers[0], &rows)?,
            None => std::mem::take(&mut data.numbers[0]),
        };
        let is_only_run = is_only_input && chains.is_none();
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
    is_only_input: bool,
    input: &Input,
) -> Result<Vec<(String, Option<Vec<usize>>)>> {
    let (numbers, texts) = (&data.numbers[data.numbers.len() - 1], data.texts.first());
    let mut rows_of = BTreeMap::<(&str, u64), Vec<usize>>::new();
    for row in 0..data.rows {
        let label = texts.map_or_else(|| ("", numbers[row].to_bits()), |texts| (&texts[row], 0));
        memory::push(rows_of.entry(label).or_default(), row)?;
    }
    let mut groups: Vec<Vec<usize>> = rows_of.into_values().collect();
    groups.sort_by_key(|rows| rows[0]);
    let named = |rows: Vec<usize>| {
        let label = texts.map_or_else(
            || numbers[rows[0]].to_string(),
            |texts| texts[rows[0]].clone(),
        );
        let name = format!("{} = {label}", chains.title()).replace(char::is_control, " ");
        let name = if is_only_input {
            name
        } else {
            format!("{name} in {}", input.name())
        };
        (name, Some(rows))
    };
    Ok(groups.into_iter().map(named).collect())
}

/// Those of `rows` that no restart has replaced. The counter is the second column of `data`.
fn without_repeats(
    data: &Data,
    rows: Option<Vec<usize>>,
    counter: &Column,
    input: &Input,
    account: &mut Account,
) -> Result<Option<Vec<usize>>> {
    let own = match &rows {
        Some(rows) => Some([
            picked(&data.numbers[0], rows)?,
            picked(&data.numbers[1], rows)?,
        ]),
        None => None,
    };
    let [values, counts] = [0, 1].map(|i| own.as_ref().map_or(&data.numbers[i], |own| &own[i]));
    let apart = text![Setting::named("chains"), " or ", Setting::named("where")];
    let Some(restarts) = Restarts::find(counts, values) else {
        if 3 * counts.array_windows().filter(|[a, b]| a == b).count() > counts.len() {
            let shared = format!("several rows share each value of {counter}; ");
            let advice = text![shared, "if they belong to different runs, pass ", apart];
            account.say(input, codes::COUNTS_SHARED, advice);
        }
        return Ok(rows);
    };
    let row = |position: usize| rows.as_ref().map_or(position, |rows| rows[position]);
    let goes_back = |positions: &[usize], meaning: Text| {
        let (first, later) = positions.split_first()?;
        let more = match later.len() {
            0 => String::new(),
            more => format!(" (and in {more} later places)"),
        };
        let (place, from, to) = (data.place(row(*first)), counts[first - 1], counts[*first]);
        let name = input.name();
        let finding = format!("{name}, {place}: {counter} goes from {from} back to {to}{more}, ");
        Some(text![finding, meaning])
    };
    let repeated = counts.len() - restarts.kept.len();
    let resumed =
        format!("as after a restart; the {repeated} earlier rows that it replaces were left out");
    let resumed = goes_back(&restarts.resumed, resumed.into());
    let begun = text![
        "so several runs are read as one series; tell them apart with ",
        apart,
        ", or give each by itself"
    ];
    let begun = goes_back(&restarts.begun, begun);
    let said = &mut account.diagnostics;
    said.extend(resumed.map(|text| codes::RESTARTED.says(text)));
    said.extend(begun.map(|text| codes::RUNS_JOINED.says(text)));
    Ok(Some(restarts.kept.into_iter().map(row).collect()))
}

fn picked(values: &[f64], rows: &[usize]) -> Result<Vec<f64>> {
    memory::claim(rows.len(), size_of::<f64>())?;
    Ok(rows.iter().map(|&row| values[row]).collect())
}
