//! The header of an edge list, and the usual names in it.

use crate::reader::Place;
use crate::reader::number::is_number;
use crate::reader::sheet::names::{folded, is_counter, is_time, is_word};
use crate::reader::sheet::{Row, Rows};

/// The usual names of the ends, without case and punctuation. The first [`TELLING`] are no likely
/// labels of sites, and so tell a header.
const ENDS: [[&str; 2]; 22] = [
    ["source", "target"],
    ["from", "to"],
    ["src", "dst"],
    ["node1", "node2"],
    ["nodea", "nodeb"],
    ["site1", "site2"],
    ["sitea", "siteb"],
    ["vertex1", "vertex2"],
    ["fromnodeid", "tonodeid"],
    ["fromnode", "tonode"],
    ["fromid", "toid"],
    ["sourceid", "targetid"],
    ["origin", "destination"],
    ["sender", "receiver"],
    ["focal", "neighbor"],
    ["pre", "post"],
    ["ego", "alter"],
    ["id1", "id2"],
    ["u", "v"],
    ["i", "j"],
    ["row", "col"],
    ["row", "column"],
];
const TELLING: usize = 15;
const WEIGHTS: [&str; 3] = ["weight", "weights", "w"];

fn find_ends(header: &Row, usual: &[[&str; 2]]) -> Option<[usize; 2]> {
    let find = |name| header.cells.iter().position(|cell| folded(cell) == name);
    usual
        .iter()
        .find_map(|&[from, to]| Some([find(from)?, find(to)?]))
}

/// The columns that bear the usual names of an edge's ends, in a row that is known to be a header.
pub(super) fn usual_ends(header: &Row) -> Option<[usize; 2]> {
    find_ends(header, &ENDS)
}

/// The same, in a row that may be none.
pub(super) fn named_ends(header: &Row) -> Option<[usize; 2]> {
    find_ends(header, &ENDS[..TELLING])
}

pub(super) fn is_weight(name: &str) -> bool {
    WEIGHTS.contains(&folded(name).as_str())
}

/// Whether the first row has words where the others have numbers, or else the usual names.
pub(super) fn begins_with_header(rows: &Rows) -> bool {
    let Some(first) = rows.ahead.front() else {
        return false;
    };
    let others = || rows.ahead.iter().skip(1);
    let heads_numbers = |column| {
        others().len() > 0
            && rows
                .column(column, 1)
                .all(|cell| is_number(cell.as_bytes()))
    };
    let names = first.filled();
    let is_all_names = names.iter().all(|name| name.is_empty() || is_word(name));
    let labels_recur = others().any(|row| {
        row.cells != first.cells && row.cells.iter().any(|c| !c.is_empty() && names.contains(c))
    });
    // pandas numbers columns that have no names, after an empty cell for its index.
    let has_index = names.len() > 2 && names[0].is_empty();
    let has_usual_names =
        named_ends(first).is_some() || names.iter().any(|n| folded(n) == "weight");
    let heads_weights = names.len() > 2 && (2..names.len()).any(heads_numbers);
    let heads_labels = names.len() > 1 && heads_numbers(0) && heads_numbers(1);
    has_index
        || (is_all_names && !labels_recur && (has_usual_names || heads_weights || heads_labels))
}

/// Makes a header of the last comment at the `top`, if it names the ends among further columns.
pub(super) fn take_from_comment(top: &[String], rows: &mut Rows) {
    let comments = top.iter().take_while(|line| line.starts_with(['#', '%']));
    let (Some(comment), None, false) = (comments.last(), rows.header, begins_with_header(rows))
    else {
        return;
    };
    let names = comment.trim_start_matches(['#', '%', ' ']);
    let cells: Vec<String> = match names.contains([',', ';', '\t']) {
        true => names
            .split([',', ';', '\t'])
            .map(|name| name.trim().to_owned())
            .collect(),
        false => names.split_whitespace().map(str::to_owned).collect(),
    };
    let (place, width) = (Place::Names, cells.len());
    let header = Row { place, cells };
    let fits = |row: &Row| row.filled().len() == width && !row.cell(2).starts_with('{');
    // The words of a remark such as "edges from to" would pass for names as well.
    let is_plain = |[from, to]: [usize; 2]| {
        to == from + 1
            && (0..from)
                .all(|column| is_counter(header.cell(column)) || is_time(header.cell(column)))
    };
    if width > 2 && usual_ends(&header).is_some_and(is_plain) && rows.ahead.iter().all(fits) {
        rows.ahead.push_front(header);
        rows.header = Some(true);
    }
}
