//! A long table: a row for each time and place, in any order. It may be spread over several files,
//! and those may have their times in their names.

mod columns;
mod values;

use std::collections::{BTreeSet, HashMap};
use std::path::{Path, PathBuf};

use super::axis::Axis;
use super::source::{Frames, Selection, Shape};

use crate::error::{Error, Result};
use crate::reader::{Column, Data, Reader};
use columns::Role;
use values::Cells;

/// A grid of more cells than this must have a row for one in [`SPARSEST`] of them.
const SMALL_GRID: u64 = 1 << 20;
const SPARSEST: u64 = 50;

pub(super) struct Long {
    shape: Shape,
    /// The time, the site and the number of each row, in order.
    cells: Vec<(u64, usize, usize)>,
    values: Vec<f64>,
    origins: Origins,
    spacing: Option<u64>,
    notes: Vec<String>,
    /// How many of the cells have been handed on, and the last frame.
    given: usize,
    frame: Vec<f64>,
}

/// The name of each file, and the places of its rows. Rows are numbered through all files.
#[derive(Default)]
struct Origins(Vec<(String, Data)>);

/// Whether a file says where its values lie, and so is no matrix.
pub(super) fn has_places(reader: &mut Reader, selection: &Selection) -> bool {
    let roles = if selection.sites.is_some() {
        &[Role::Site][..]
    } else {
        &[Role::X, Role::Y]
    };
    roles.iter().all(|role| !role.candidates(reader).is_empty())
}

impl Long {
    /// `first` is the first of the `files`, which is open already.
    pub fn read(
        files: &[PathBuf],
        mut first: Reader,
        selection: &Selection,
        open: &dyn Fn(&Path) -> Result<Reader>,
    ) -> Result<Self> {
        let mut roles = match (&selection.sites, &selection.y) {
            (Some(_), Some(_)) => {
                return Err(Error::bad_input(
                    "with --graph, --x names the column of sites, and --y has no use",
                ));
            }
            (Some(_), None) => vec![Role::Site, Role::Value],
            (None, _) => vec![Role::X, Role::Y, Role::Value],
        };
        let has_times = files.len() == 1
            || selection.time.is_some()
            || !Role::Time.candidates(&mut first).is_empty();
        if has_times {
            roles.insert(0, Role::Time);
        }
        let (mut origins, mut joined, mut named) = (Origins::default(), Vec::new(), Vec::new());
        for reader in std::iter::once(Ok(first)).chain(files[1..].iter().map(|file| open(file))) {
            let mut reader = reader?;
            named = columns::find(&mut reader, &roles, selection)?;
            let name = reader.name().to_owned();
            let (cells, data) = values::read(reader, &named)?;
            joined = values::join(joined, cells);
            origins.0.push((name, data));
        }
        let mut read = joined.into_iter().zip(&named).map(|(cells, column)| Read {
            cells,
            column,
            origins: &origins,
        });
        let mut next = || {
            read.next()
                .ok_or_else(|| Error::failed("a column was not read"))
        };

        let times = if has_times {
            next()?.axis()?
        } else {
            origins.times_by_file(files, selection)?
        };
        let (shape, sites) = match &selection.sites {
            Some(labels) => (
                Shape {
                    rows: 1,
                    columns: labels.len(),
                },
                next()?.sites(labels)?,
            ),
            None => grid(
                &next()?.axis()?,
                &next()?.axis()?,
                selection,
                &origins.0[0].0,
            )?,
        };
        let Read { cells, column, .. } = next()?;
        let values = cells.values(|row| format!("{}, {column}", origins.place(row)))?;
        let cells = times.indices.into_iter().zip(sites).zip(0..);
        let mut cells: Vec<_> = cells.map(|((time, site), row)| (time, site, row)).collect();
        cells.sort_unstable();
        origins.check_once(&cells)?;
        let mut notes: Vec<String> = origins
            .0
            .iter()
            .flat_map(|(_, data)| data.notes.clone())
            .collect();
        if roles.iter().any(|role| role.given(selection).is_none()) {
            let uses = roles
                .iter()
                .zip(&named)
                .map(|(role, column)| format!("{} is {column}", role.option()));
            notes.push(Vec::from_iter(uses).join(", "));
        }
        let spacing = times.spacing;
        Ok(Self {
            shape,
            cells,
            values,
            origins,
            spacing,
            notes,
            given: 0,
            frame: Vec::new(),
        })
    }
}

impl Frames for Long {
    fn shape(&self) -> Shape {
        self.shape
    }

    fn next_frame(&mut self) -> Result<Option<(u64, &[f64])>> {
        let Some(cells) = self.cells[self.given..].chunk_by(|a, b| a.0 == b.0).next() else {
            return Ok(None);
        };
        self.given += cells.len();
        self.frame.clear();
        self.frame
            .resize(self.shape.rows * self.shape.columns, f64::NAN);
        cells
            .iter()
            .for_each(|&(_, site, row)| self.frame[site] = self.values[row]);
        Ok(Some((cells[0].0, &self.frame)))
    }

    fn place(&self, time: u64, site: usize) -> String {
        match self
            .cells
            .binary_search_by_key(&(time, site), |cell| (cell.0, cell.1))
        {
            Ok(cell) => self.origins.place(self.cells[cell].2),
            Err(_) => self.origins.0[0].0.clone(),
        }
    }

    fn spacing(&self) -> Option<u64> {
        self.spacing
    }

    fn notes(&self) -> Vec<String> {
        self.notes.clone()
    }
}

impl Origins {
    fn place(&self, mut row: usize) -> String {
        for (name, data) in &self.0 {
            if row < data.rows {
                return format!("{name}, {}", data.place(row));
            }
            row -= data.rows;
        }
        String::new()
    }

    fn times_by_file(&self, files: &[PathBuf], selection: &Selection) -> Result<Axis> {
        let axis = Axis::of_files(files, selection.as_listed)?;
        let rows = axis.indices.iter().zip(&self.0);
        let indices = rows.flat_map(|(&time, (_, data))| std::iter::repeat_n(time, data.rows));
        Ok(Axis {
            indices: indices.collect(),
            spacing: axis.spacing,
        })
    }

    fn check_once(&self, cells: &[(u64, usize, usize)]) -> Result<()> {
        let twice = cells
            .windows(2)
            .filter(|pair| (pair[0].0, pair[0].1) == (pair[1].0, pair[1].1));
        twice.min_by_key(|pair| pair[1].2).map_or(Ok(()), |pair| {
            Err(Error::bad_input(format!(
                "{}: this cell is given twice, first at {}; check --time, --x and --y, or keep one \
                 group of rows with --where",
                self.place(pair[1].2),
                self.place(pair[0].2)
            )))
        })
    }
}

/// A column that has been read from all files.
struct Read<'a> {
    cells: Cells,
    column: &'a Column,
    origins: &'a Origins,
}

impl Read<'_> {
    fn axis(self) -> Result<Axis> {
        let axis = match &self.cells {
            Cells::Numbers(numbers) => match numbers.iter().position(|number| number.is_nan()) {
                Some(row) => return Err(self.fault(row, "but every row needs a time and a place")),
                None => Axis::of_numbers(numbers),
            },
            Cells::Texts(texts) => {
                let labels = Vec::from_iter(BTreeSet::from_iter(texts.iter().map(String::as_str)));
                let first_row =
                    |odd: usize| texts.iter().take_while(|text| *text != labels[odd]).count();
                Axis::of_labels(&labels).map_err(first_row).map(|axis| {
                    let index = |text: &String| {
                        axis.indices[labels.partition_point(|&label| label < text.as_str())]
                    };
                    Axis {
                        indices: texts.iter().map(index).collect(),
                        spacing: axis.spacing,
                    }
                })
            }
        };
        let cause = "which does not fit a sequence in even steps, such as 1, 2, 4 or Y1, Y2, Y4; \
            number them, or check --time, --x and --y";
        axis.map_err(|row| self.fault(row, cause))
    }

    fn sites(self, labels: &[String]) -> Result<Vec<usize>> {
        // A column of numbers has lost their spelling.
        let is_numeric = matches!(self.cells, Cells::Numbers(_));
        let spelled = |label: &String| match label.parse::<f64>() {
            Ok(number) if is_numeric => number.to_string(),
            _ => label.clone(),
        };
        let numbers: HashMap<String, usize> = labels.iter().map(spelled).zip(0..).collect();
        let rows = 0..self.origins.0.iter().map(|(_, data)| data.rows).sum();
        let site = |row| {
            numbers
                .get(&self.cells.text(row))
                .copied()
                .ok_or_else(|| self.fault(row, "which is no site of --graph"))
        };
        rows.map(site).collect()
    }

    fn fault(&self, row: usize, cause: &str) -> Error {
        let (place, text) = (
            self.origins.place(row),
            format!("{:?}", self.cells.text(row)),
        );
        Error::bad_input(format!(
            "{place}: {} holds {text:.60}, {cause}",
            self.column
        ))
    }
}

/// The box around all places, and the site of each row in it.
fn grid(x: &Axis, y: &Axis, selection: &Selection, file: &str) -> Result<(Shape, Vec<usize>)> {
    let [columns, rows] = [x, y].map(|axis| axis.indices.iter().max().map_or(1, |last| last + 1));
    let shape = Shape {
        rows: rows as usize,
        columns: columns as usize,
    };
    let cause = if rows.saturating_mul(columns) > SMALL_GRID.max(SPARSEST * x.indices.len() as u64)
    {
        "which they hardly fill; number the rows and the columns, or give the neighbours with --graph"
    } else if selection.shape.is_some_and(|given| given != shape) {
        "and not that of --shape"
    } else {
        let sites = x
            .indices
            .iter()
            .zip(&y.indices)
            .map(|(x, y)| (y * columns + x) as usize);
        return Ok((shape, sites.collect()));
    };
    Err(Error::bad_input(format!(
        "{file}: x and y span a grid of the shape {shape}, {cause}"
    )))
}
