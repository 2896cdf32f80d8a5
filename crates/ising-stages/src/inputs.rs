//! Reads a user's edge lists, masks, states and schedules for [`ising_sampling`], which checks them.
//!
//! Each function adds to `notes` what the user must be told of how the file was read.

use std::path::Path;

use ising_data::reader::{Column, Place, ReadOptions, Reader};
use ising_sampling::{Change, EdgeList, Matrix, Origin, Schedule};
use ising_tables::reader::sheet::{read_edges, read_matrix};
use ising_tables::{BadInput, Error, Result};

/// Reads an edge list. Its `network` gives the graph, or an error that names the line.
pub fn edge_list(path: &Path, options: &ReadOptions, notes: &mut Vec<String>) -> Result<EdgeList> {
    edges_where(path, options, &[], notes)
}

/// The same, of only the rows in which the columns that `conditions` name have their values.
pub fn edges_where(
    path: &Path,
    options: &ReadOptions,
    conditions: &[(String, String)],
    notes: &mut Vec<String>,
) -> Result<EdgeList> {
    let (mut list, mut places, mut unweighted) = (EdgeList::default(), Vec::new(), Vec::new());
    let read = read_edges(path, options, conditions, &mut |edge| {
        list.push(edge.from, edge.to, edge.weight);
        places.push(edge.place);
        unweighted.extend(edge.weight.is_none().then_some(edge.place));
    });
    notes.extend(read?);
    if let Some(first) = unweighted
        .first()
        .filter(|_| unweighted.len() < places.len())
    {
        notes.push(format!(
            "{}: no weight is given for {} of the {} edges, from {first} on; they have the weight 1",
            path.display(),
            unweighted.len(),
            places.len()
        ));
    }
    if let Some([one, other]) = list.look_alikes() {
        notes.push(format!(
            "{}: {one:?} and {other:?} are read as two sites",
            path.display()
        ));
    }
    list.origin = origin(path, places);
    Ok(list)
}

/// Reads a mask or a state.
pub fn matrix(path: &Path, options: &ReadOptions, notes: &mut Vec<String>) -> Result<Matrix> {
    let read = read_matrix(path, options)?;
    notes.extend(read.notes);
    let mut matrix = Matrix::new(read.shape, read.values).bad_input()?;
    matrix.origin = origin(path, read.places);
    Ok(matrix)
}

/// Reads a schedule: a column `sweep`, and any of `j`, `k` and `field`. Without a header, its
/// columns are the first of those four.
pub fn schedule(mut reader: Reader, ramp: bool, notes: &mut Vec<String>) -> Result<Schedule> {
    let file = reader.name().to_owned();
    let columns = schedule_columns(&mut reader, notes)?;
    let Some(sweep) = &columns[0] else {
        return Err(reader
            .choice_needed("a schedule needs a column called sweep")
            .into());
    };
    let values = columns[1..]
        .iter()
        .flatten()
        .map(Column::numbers_or_missing);
    let requests = Vec::from_iter([sweep.numbers()].into_iter().chain(values));
    let data = reader.read(&requests)?;
    notes.extend(data.notes.iter().cloned());
    let mut numbers = data.numbers.iter();
    let columns = columns.map(|column| column.and_then(|_| numbers.next()));
    let rows = (0..data.rows).map(|row| {
        let [sweep, j, k, field] = columns.map(|cells| cells.map_or(f64::NAN, |cells| cells[row]));
        Change::new(sweep, j, k, field)
    });
    let places = (0..data.rows).map(|row| data.place(row)).collect();
    let schedule = Schedule::new(
        &Vec::from_iter(rows),
        ramp,
        &origin(Path::new(&file), places),
    );
    schedule.map_err(|invalid| Error::bad_input(invalid.message))
}

/// The file's column for each of [`Schedule::COLUMNS`].
fn schedule_columns(reader: &mut Reader, notes: &mut Vec<String>) -> Result<[Option<Column>; 4]> {
    const OTHER_NAMES: [&[&str]; 4] = [&["sweeps", "time", "step"], &[], &[], &["h"]];
    let (file, all) = (reader.name().to_owned(), reader.columns().to_vec());
    if all.iter().all(|column| column.name.is_none()) && all.len() <= Schedule::COLUMNS.len() {
        let names = Schedule::COLUMNS[..all.len()].join(", ");
        notes.push(format!(
            "{file}: there is no header, so the columns are taken as {names}"
        ));
        return Ok(std::array::from_fn(|index| all.get(index).cloned()));
    }
    let mut found = [const { None }; 4];
    for ((column, name), others) in found.iter_mut().zip(Schedule::COLUMNS).zip(OTHER_NAMES) {
        for name in [name].iter().chain(others) {
            if column.is_none() {
                *column = reader.named(name)?;
            }
        }
    }
    // A misspelt name must not leave its parameter constant.
    let is_used = |column: &Column| {
        reader.is_filtered_by(column)
            || found
                .iter()
                .flatten()
                .any(|used| used.index == column.index)
    };
    match reader
        .numeric_columns()
        .into_iter()
        .find(|column| !is_used(column))
    {
        Some(column) => Err(Error::bad_input(format!(
            "{file}: {column} is none of the columns of a schedule, which are {}",
            Schedule::COLUMNS.join(", ")
        ))),
        None => Ok(found),
    }
}

fn origin(path: &Path, places: Vec<Place>) -> Origin {
    Origin::file(path.display(), move |row| {
        places.get(row).map(Place::to_string)
    })
}

/// Passes on all that there is to say of a stage's files. A run has no other place for their notes.
pub(crate) fn warn(cx: &ising_pipeline::Context, diagnostics: &ising_diagnostics::Diagnostics) {
    let spelled = diagnostics.spelled(ising_pipeline::spelling::field);
    spelled.iter().for_each(|diagnostic| cx.warn(diagnostic));
}
