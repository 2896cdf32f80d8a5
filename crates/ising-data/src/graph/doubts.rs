//! The other readings that an edge list may have. The list is read as it stands, and they are said.

use ising_diagnostics::{Diagnostic, Setting, Text, text};

use super::columns::Columns;
use super::edges::Edges;
use super::foreign::{Declared, conversion};
use super::options::GraphOptions;
use crate::reader::error::{Fault, quote};
use crate::reader::number::is_missing;
use crate::reader::sheet::names::{count_from, is_word};
use crate::reader::sheet::{Row, Rows};
use crate::reader::{Delimiter, Place};
use crate::{codes, memory};

/// Fewer rows than this count 1, 2, 3 by chance.
const FEWEST_COUNTED: usize = 4;

/// Whether a doubt belongs in the message of an error that it may have caused.
pub(super) fn explains_faults(doubt: &Diagnostic) -> bool {
    [codes::FIRST_LINE_IN_DOUBT.name, codes::FORMAT_IN_DOUBT.name].contains(&doubt.code)
}

/// Whether a cell is a date, or the seconds or their thousandths since 1970.
pub(super) fn is_timestamp(cell: &str) -> bool {
    let Ok(number) = cell.parse::<f64>() else {
        let marks = cell.matches(['-', '/', ':', '.']).count();
        let digits = cell.bytes().filter(u8::is_ascii_digit).count();
        return cell.starts_with(|c: char| c.is_ascii_digit()) && marks >= 2 && digits >= 5;
    };
    let [month, day] = [number / 100.0, number].map(|part| part.floor() % 100.0);
    let is_date = (1900e4..2100e4).contains(&number)
        && (1.0..=12.0).contains(&month)
        && (1.0..=31.0).contains(&day);
    is_date
        || [1.0, 1e3, 1e6, 1e9]
            .iter()
            .any(|unit| (1e8..5e9).contains(&(number / unit)))
}

/// What else a `row` with too few or too many cells may be.
pub(super) fn other_readings(row: &Row, rows: &Rows) -> Text {
    let has_spaces =
        rows.delimiter() == Some(Delimiter::Space) && row.cells.iter().any(|cell| is_word(cell));
    let spaces = if has_spaces {
        "; labels with spaces need quotes, or tabs or commas between the cells"
    } else {
        ""
    };
    let reader = conversion("nx.read_adjlist('FILE')");
    let lists = rows
        .delimiter()
        .map(|_| format!("; if this is an adjacency list, convert it with: {reader}"));
    text![spaces, lists.unwrap_or_default()]
}

/// The doubts that the first `rows` raise, which stand below the header if there is one.
pub(super) fn of_sample(
    rows: &Rows,
    columns: &Columns,
    options: &GraphOptions,
    declared: &Declared,
) -> Vec<Diagnostic> {
    let mut doubts = Vec::new();
    let is_bare = columns.names.is_empty();
    // As Gephi says it, in a column.
    let says_directed = |column| {
        rows.column(column, 0)
            .any(|cell| cell.eq_ignore_ascii_case("directed"))
    };
    let further = (0..columns.names.len()).filter(|column| !columns.ends.contains(column));
    if options.directed.is_none()
        && (declared.is_directed || further.into_iter().any(says_directed))
    {
        doubts.push(codes::DIRECTION_IN_DOUBT.says(text![
            "the file says that it is directed, but is read as undirected; to read it as it says, pass ",
            Setting::switch("directed", true)
        ]));
    }
    let [firsts, seconds] = columns.ends.map(|end| rows.column(end, 0));
    let is_shared = |label| seconds.clone().any(|other| other == label);
    if declared.may_be_two_mode
        && !declared.is_two_mode
        && options.format.is_none()
        && firsts.into_iter().any(is_shared)
    {
        doubts.push(codes::FORMAT_IN_DOUBT.says(text![
            "a label in both columns is read as one site; if the columns number two sets apart, pass ",
            Setting::choice("graph_format", "two-mode")
        ]));
    }
    if let Some(first) = rows
        .ahead
        .front()
        .filter(|_| is_bare && rows.header.is_none())
        && count_from(first.filled()) == Some(0)
        && rows.delimiter() != Some(Delimiter::Space)
    {
        doubts.push(codes::FIRST_LINE_IN_DOUBT.says(text![
            format!(
                "{} is read as an edge; if it numbers the columns, as pandas does, pass ",
                first.place
            ),
            options.heading(first.place.number())
        ]));
    }
    let Some(weight) = columns
        .weight
        .filter(|_| options.weight.is_none() && rows.ahead.len() >= FEWEST_COUNTED)
    else {
        return doubts;
    };
    let whole = |column| {
        rows.column(column, 0)
            .map(|cell| cell.parse().ok())
            .collect::<Option<Vec<i64>>>()
    };
    let Some(weights) = whole(weight).filter(|_| is_bare && !declared.is_konect) else {
        return doubts;
    };
    let mut distinct = weights.clone();
    distinct.sort_unstable();
    distinct.dedup();
    let seconds = whole(1).unwrap_or_default();
    let are_labels = distinct.len() > 2
        && 2 * distinct.iter().filter(|w| seconds.contains(w)).count() > distinct.len();
    let is_late = |column| {
        whole(column)
            .is_some_and(|cells| cells.is_sorted() && cells[0] > *distinct.last().unwrap_or(&0))
    };
    // A path or a ring counts up too.
    let is_path = whole(0).is_some_and(|firsts| {
        2 * firsts
            .iter()
            .zip(&seconds)
            .filter(|(a, b)| a.abs_diff(**b) == 1)
            .count()
            > firsts.len()
    });
    if are_labels && !is_path && (count_from(rows.column(0, 0)).is_some() || is_late(0)) {
        doubts.push(codes::FORMAT_IN_DOUBT.says(
            "column 1 is read as sites and column 3 as weights; if the first holds the edges' \
             numbers or times, put the header id,source,target above them",
        ));
    } else if (weights.is_sorted() && distinct.len() >= FEWEST_COUNTED) || distinct[0] >= 1000 {
        doubts.push(codes::WEIGHTS_IN_DOUBT.says(text![
            "column 3 is read as the weights; if it holds the edges' numbers or times, pass ",
            Setting::choice("weight", "none")
        ]));
    }
    doubts
}

/// The doubt that the `first` row of a list without a header is an edge, once all `edges` are read.
pub(super) fn of_first_row(
    first: &Row,
    edges: &Edges,
    options: &GraphOptions,
) -> Result<Option<Diagnostic>, Fault> {
    let [(edge, _), later @ ..] = &edges.all[..] else {
        return Ok(None);
    };
    let mut is_named = memory::filled(false, edges.labels.len())?;
    for (edge, _) in later {
        (is_named[edge.from], is_named[edge.to]) = (true, true);
    }
    let named = || {
        edges
            .labels
            .iter()
            .zip(&is_named)
            .filter(|(_, is_named)| **is_named)
    };
    let largest = named()
        .map(|(label, _)| label.parse::<usize>().ok())
        .max()
        .flatten();
    let counts_sites =
        |&n: &usize| n == named().count() || largest.is_some_and(|largest| n >= largest);
    let counts_edges =
        |m: usize| m == later.len() || (m.checked_mul(2) == Some(later.len()) && m > 3);
    let numbers: Option<Vec<usize>> = first
        .filled()
        .iter()
        .map(|cell| cell.parse().ok())
        .collect();
    let is_count = later.len() > 2
        && match numbers.as_deref() {
            Some(&[n, m]) => {
                (counts_sites(&n) && counts_edges(m)) || (m == named().count() && n == later.len())
            }
            Some(&[n, other, last]) => {
                counts_sites(&n) && (counts_edges(other) || (n == other && counts_edges(last)))
            }
            _ => false,
        };
    let (place, line) = (first.place, first.place.number());
    let is_stranger = !later.is_empty() && !is_named[edge.from] && !is_named[edge.to];
    let doubt = if is_count {
        text![
            format!(
                "{place} is read as an edge; if it is a count of the sites and the edges, pass "
            ),
            options.skipping(line)
        ]
    } else if is_stranger && first.filled().iter().all(|cell| is_word(cell)) {
        text![
            format!(
                "{place} is read as an edge between two sites that no other edge names; if it is a header, pass "
            ),
            options.heading(line)
        ]
    } else {
        return Ok(None);
    };
    Ok(matches!(place, Place::Line(_)).then(|| codes::FIRST_LINE_IN_DOUBT.says(doubt)))
}

/// Refuses a missing label among numbers, which would become a site that joins all its rows.
pub(super) fn of_labels(edges: &Edges, notes: &mut Vec<Diagnostic>) -> Result<(), Fault> {
    let labels = || edges.labels.iter();
    let is_absent = |label: &str| is_missing(label.as_bytes());
    if let Some(site) = labels().position(is_absent) {
        let label = quote(edges.labels.text(site).as_bytes());
        if labels().all(|label| is_absent(label) || label.parse::<f64>().is_ok()) {
            let named = edges
                .all
                .iter()
                .find(|(edge, _)| [edge.from, edge.to].contains(&site));
            let cause = text![
                format!(
                    "{label} is no label of a site; if the row gives a site without neighbours, pass "
                ),
                Setting::switch("keep_isolated", true)
            ];
            return Err(Fault {
                place: named.map(|&(_, place)| place),
                cause,
            });
        }
        notes.push(codes::LABELS_IN_DOUBT.says(format!(
            "{label} is read as the label of a site, and not as a missing one"
        )));
    }
    let is_fraction = |label: &&str| {
        label
            .parse::<f64>()
            .is_ok_and(|x| x.is_finite() && x.fract() != 0.0)
    };
    if let Some(label) = labels().find(is_fraction) {
        notes.push(codes::LABELS_IN_DOUBT.says(format!(
            "{} is read as the label of a site; the first two columns of an edge list are its ends, and a matrix of couplings is square",
            quote(label.as_bytes())
        )));
    }
    Ok(())
}
