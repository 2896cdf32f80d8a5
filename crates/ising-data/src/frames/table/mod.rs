//! Observations in a table: which form it has, by the names of its columns.

mod columns;
mod long;
mod marks;
mod plan;
mod roles;
mod sites;
mod wide;

use ising_diagnostics::{Setting, text};

use super::{FrameSource, Panel, Selection};
use crate::reader::number::is_value;
use crate::reader::text::header::counts_from_zero;
use crate::reader::{Column, Reader};
use crate::{Input, Result};
use roles::{Role, Roles};
use sites::Roster;

/// Opens a table whose cells and names may be any labels.
pub(super) fn open(input: &Input, selection: &Selection) -> Result<Reader> {
    let mut input = input.clone();
    input.options.labels = true;
    let labels = selection.sites.as_deref().unwrap_or_default();
    let mut reader = Reader::of_opened(&input, |opened| marks::protect(opened, labels))?;
    if input.options.header.is_none() && is_header(&reader, selection) {
        reader.name_columns_by_first_row();
    }
    Ok(input.filtered(reader)?)
}

/// Whether the first row of a text names its columns, as `year,1,2,3` and `,2001,2002` do.
fn is_header(reader: &Reader, selection: &Selection) -> bool {
    let cells = reader.first_row();
    let is_number = |text: &str| text.trim().parse::<f64>().is_ok();
    let mut sorted = Vec::from_iter(cells.iter().filter(|cell| !cell.is_empty()));
    sorted.sort_unstable();
    if sorted.len() < 2 || sorted.windows(2).any(|pair| pair[0] == pair[1]) {
        return false;
    }
    let is_known = |cell: &str| {
        let is_chosen = |name: &str| !is_number(name) && name.eq_ignore_ascii_case(cell);
        roles::is_usual(cell) || selection.columns().any(is_chosen)
    };
    let names = Vec::from_iter(
        reader
            .columns()
            .iter()
            .filter_map(|column| column.name.as_deref()),
    );
    // One letter may be a code, as `t` and `y` are. What was taken for names may be a title.
    if cells.iter().any(|cell| cell.len() > 1 && is_known(cell)) {
        return !names.iter().any(|name| is_known(name));
    }
    if !names.is_empty() {
        return false;
    }
    if selection.columns().any(is_number) {
        let has_no_time = cells
            .iter()
            .all(|cell| super::times::form_of(cell).is_none());
        return cells[0].is_empty() || (selection.time.is_some() && has_no_time);
    }
    let is_site = |cell: &&String| (selection.sites.iter().flatten()).any(|site| site == *cell);
    let are_sites = sorted.len() > 2 && sorted.iter().take(100).all(is_site);
    let is_numbering = cells.len() > 2 && counts_from_zero(&cells);
    are_sites || is_numbering || !cells.iter().all(|cell| is_value(cell.as_bytes()))
}

/// Where a file says which sites its values belong to.
pub(super) enum Labelling {
    Rows,
    Columns,
}

/// None for a matrix.
pub(super) fn labels_in(reader: &mut Reader, selection: &Selection) -> Option<Labelling> {
    let roster = Roster::of(selection).ok()?;
    let roles = Roles::find(reader, selection, roster.as_ref(), false).ok()?;
    if roles.places().is_some() {
        return Some(Labelling::Rows);
    }
    let plan = plan::Plan::of(reader, &roles, selection, roster.as_ref()).ok()??;
    matches!(plan.times, plan::Times::Down { by_name: true, .. }).then_some(Labelling::Columns)
}

/// Reads the `inputs`, of which `reader` has the first open. Only a long table may be several.
pub(super) fn read(
    inputs: &[Input],
    open: &dyn Fn(usize) -> Result<Reader>,
    mut reader: Reader,
    selection: &Selection,
    panel: &mut Panel,
) -> Result<Box<dyn FrameSource>> {
    if reader.typed().is_some_and(|table| table.rows() == 0) || reader.columns().is_empty() {
        return Err(panel.refuse("there are no values"));
    }
    let roster = Roster::of(selection)?;
    let is_single = inputs.len() == 1;
    let roles = Roles::find(&mut reader, selection, roster.as_ref(), is_single)?;
    if is_single && !selection.events {
        if let Some(plan) = plan::Plan::of(&reader, &roles, selection, roster.as_ref())? {
            return wide::read(reader, plan, selection, roster, panel);
        }
        let is_named = |column: &Column| column.name.is_some();
        if roles.is_empty() && !reader.columns().iter().any(is_named) {
            if selection.sites.is_some() || selection.shape.is_some() {
                let width = reader.columns().len() - reader.index_columns().len();
                let shape = selection.shape_of(&[width]);
                shape.map_err(|cause| panel.refuse(text!["with a row for each time, ", cause]))?;
            }
            let [time, x, y, value] = ["time", "x", "y", "value"].map(Setting::named);
            return Err(reader.choice_needed(text![
                "a matrix is a single frame, and a fit needs several; for a row for each time, give ",
                Setting::named("shape"),
                " or ",
                Setting::named("graph"),
                "; for a long table, choose the columns with ",
                time, ", ", x, ", ", y, " and ", value
            ]).into());
        }
    }
    let has_times = is_single || roles.get(Role::Time).is_some();
    let mut rows = long::Rows::default();
    rows.add(reader, &roles, has_times, selection, panel)?;
    for input in 1..inputs.len() {
        let mut reader = open(input)?;
        let roles = Roles::find(&mut reader, selection, roster.as_ref(), false)?;
        rows.add(reader, &roles, has_times, selection, panel)?;
    }
    rows.into_frames(inputs, selection, roster, panel)
}
