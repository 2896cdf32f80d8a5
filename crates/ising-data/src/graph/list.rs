//! Edge lists, as networkx, igraph, R, pandas or a spreadsheet writes them.

use ising_diagnostics::Diagnostic;

use super::edge_rows::{EdgeRow, List};
use super::edges::Edges;
use super::foreign::Declared;
use super::options::{GraphFormat, GraphOptions};
use super::{Found, doubts};
use crate::reader::error::Fault;
use crate::reader::sheet::Rows;
use crate::{Input, Labels, codes};

/// What sets the two sets of a two-mode list apart, where they share labels.
const MODES: [&str; 2] = ["left ", "right "];

/// Reads the edges among `rows`, after the `sites` that are known already.
pub(super) fn read(
    rows: Rows,
    sites: &[String],
    input: &Input,
    options: &GraphOptions,
    declared: &Declared,
    notes: &mut Vec<Diagnostic>,
) -> Result<Found, Fault> {
    let mut list = List::open(rows, input, options, declared, notes)?;
    let first = list
        .rows
        .ahead
        .front()
        .filter(|_| list.header.is_none() && list.rows.header.is_none())
        .cloned();
    let is_two_mode = options.format.map_or(declared.is_two_mode, |format| {
        format == GraphFormat::TwoMode
    });
    let (mut edges, mut unweighted) = (Edges::default(), None);
    for site in sites {
        edges.site(site)?;
    }
    list.visit(
        !sites.is_empty(),
        |EdgeRow {
             from,
             to,
             weight,
             place,
         }| {
            let marked =
                is_two_mode.then(|| [0, 1].map(|end| [MODES[end], [from, to][end]].concat()));
            let ends = marked
                .as_ref()
                .map_or([from, to], |[from, to]| [from, to].map(String::as_str));
            if to.is_empty() {
                return Ok(edges.site(ends[0]).map(drop)?);
            }
            if weight.is_none() {
                unweighted.get_or_insert((place, 0)).1 += 1;
            }
            Ok(edges.push(ends, weight.unwrap_or(1.0), place)?)
        },
    )?;
    let are_modes_apart = is_two_mode && !drop_modes(&mut edges)?;
    if let Some(first) = &first {
        notes.extend(doubts::of_first_row(first, &edges, options)?);
    }
    if !declared.has_attributes {
        doubts::of_labels(&edges, notes)?;
    }
    notes.extend(list.rows.comments(&edges.labels));
    let (all, without) = (edges.all.len(), unweighted.map_or(0, |(_, edges)| edges));
    if let Some((first, _)) = unweighted.filter(|_| without < all) {
        let cause = format!(
            "no weight is given for {without} of the {all} edges, from {first} on; they have the weight 1"
        );
        let is_bare = list.header.is_none() && list.rows.delimiter().is_some();
        let lists = if is_bare {
            ", and an adjacency list must be converted to an edge list first"
        } else {
            ""
        };
        // To leave an attribute out is networkx's way to say 1.
        notes.push(
            match list.attributes[0].is_some() || declared.has_attributes {
                true => codes::READ_AS.says(cause),
                false => codes::WEIGHTS_IN_DOUBT.says(cause + lists),
            },
        );
    }
    let mut source = list.weights(without < all, notes)?;
    if list.header.is_some() && list.columns.ends != [0, 1] {
        let [from, to] = list.columns.ends.map(|end| list.columns.name(end));
        source += &format!(", ends from {from} and {to}");
    }
    if are_modes_apart {
        source += ", two-mode, with the sites called \"left …\" and \"right …\"";
    }
    edges.sort_numbers(input.file_name().is_some())?;
    let (directed, is_named) = (options.directed == Some(true), true);
    Ok(Found {
        edges,
        directed,
        is_named,
        source,
    })
}

/// Takes the marks off the labels of a two-mode list, if no label is in both sets.
fn drop_modes(edges: &mut Edges) -> Result<bool, Fault> {
    let mut plain = Labels::default();
    for label in edges.labels.iter() {
        plain.add(label.split_once(' ').map_or(label, |(_, label)| label))?;
    }
    let are_distinct = plain.len() == edges.labels.len();
    if are_distinct {
        edges.labels = plain;
    }
    Ok(are_distinct)
}
