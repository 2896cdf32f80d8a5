//! Masks: matrices in which 0 or a missing value is a hole.

use ising_core::{Geometry, Graph, Lattice};
use ising_diagnostics::{Diagnostic, Setting, text};

use super::by_position::fault_in;
use super::map::{Map, refuse_places};
use super::values::{Extremes, shown};
use super::written;
use crate::reader::Delimiter;
use crate::reader::error::{Fault, count};
use crate::reader::sheet::names::are_distinct;
use crate::reader::sheet::{Matrix, Rows, Sheet};
use crate::{Account, Input, codes, memory};

/// The lattice that `geometry` makes of a mask's shape and cells.
pub(super) fn read(
    input: &Input,
    account: &mut Account,
    geometry: impl FnOnce(&[usize], Vec<bool>) -> Geometry,
) -> Result<Graph, Fault> {
    let mut notes = Vec::new();
    let map = Map::open(input, &mut notes)?;
    let mut has_marks = false;
    if let Sheet::Rows(rows) = &map.sheet {
        refuse_places(rows)?;
        notes.extend(may_be_places(rows));
        has_marks = rows.delimiter() != Some(Delimiter::Space);
    }
    let (mut extremes, mut cells, mut infinite) = (Extremes::default(), 0, None);
    let mut is_site = |value: f64| {
        extremes.add(value);
        infinite = infinite.or(value.is_infinite().then_some(cells));
        cells += 1;
        value.abs() > 0.0
    };
    let matrix = Matrix::of(
        map.sheet,
        &map.input,
        map.promised,
        &mut notes,
        &mut is_site,
    )?;
    if let Some(cell) = infinite {
        return Err(fault_in(
            &matrix,
            input,
            cell,
            "is infinite, but a cell of a mask must be finite",
        ));
    }
    match map.promised {
        Some(promised) if promised != matrix.shape[..] && !input.options.transpose => {
            let [promised, found] = [&promised[..], &matrix.shape].map(written);
            return Err(Fault::new(format!(
                "the header promises {promised} cells, and the grid has {found}"
            )));
        }
        Some(_) => {}
        None => notes.extend(matrix.empty_end()),
    }
    if matrix.begins_with_count && has_marks {
        notes.push(codes::FIRST_LINE_IN_DOUBT.says(text![
            "the first row is read as cells; if it numbers the columns, as pandas does, pass ",
            Setting::switch("header", true)
        ]));
    }
    let code = extremes
        .code()
        .or(Some(extremes.lowest).filter(|&lowest| lowest < 0.0));
    notes.extend(code.map(|code| {
        codes::MISSING_CODE.says(text![
            format!(
                "the cells that hold {} are read as sites; if they are holes, pass ",
                shown(code)
            ),
            Setting::number("missing", shown(code))
        ])
    }));
    let sites = matrix.values.iter().filter(|&&is_site| is_site).count();
    let line = format!(
        "{} cells: {} and {}",
        written(&matrix.shape),
        count(sites, "site"),
        count(cells - sites, "hole")
    );
    let geometry = geometry(&matrix.shape, matrix.values);
    let edges = match geometry {
        Geometry::Lattice {
            lattice: Lattice::Triangular | Lattice::Cubic,
            ..
        } => 3 * sites,
        _ => 2 * sites,
    };
    // Each cell gets a number, and each edge stands in two lists.
    memory::claim(1, 4 * cells + 16 * sites + 56 * edges)?;
    let graph = Graph::new(geometry).map_err(|error| Fault::new(error.to_string()))?;
    account.understood("mask", input, line);
    account.add(input, notes);
    Ok(graph)
}

/// The doubt that a long and narrow matrix of whole numbers is a list of places.
fn may_be_places(rows: &Rows) -> Option<Diagnostic> {
    let body = || rows.ahead.iter().skip(1);
    let places = Vec::from_iter(body().map(|row| [row.cell(0), row.cell(1)].join(" ")));
    let are_whole = |column| {
        rows.column(column, 1)
            .all(|cell| cell.parse::<i64>().is_ok())
    };
    let is_list = places.len() > 4
        && body().all(|row| (2..=3).contains(&row.filled().len()))
        && [0, 1]
            .into_iter()
            .all(|column| are_whole(column) && !are_distinct(rows.column(column, 1)))
        && are_distinct(places.iter().map(String::as_str));
    is_list.then(|| {
        codes::FORMAT_IN_DOUBT.says(
            "each number is read as a cell of the map; a list of places with their coordinates must be turned into a matrix first",
        )
    })
}
