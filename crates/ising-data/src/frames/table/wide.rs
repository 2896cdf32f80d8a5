//! A wide table: a row for each time and a column for each site, or the other way round.

use ising_diagnostics::{Setting, Text, text};

use super::columns::{self, Blame, Origins};
use super::plan::{Plan, Times};
use super::roles::{self, Role};
use super::sites::{self, Roster};
use crate::codes::{COLUMN_UNUSED, ORDER_IN_DOUBT};
use crate::frames::times::{self, Axis, Misfit, Scale};
use crate::frames::{FrameSource, Panel, Selection, Shape};
use crate::reader::error::quote;
use crate::reader::{Coded, Column, Reader};
use crate::{Error, Result, memory};

struct Wide {
    origins: Origins,
    columns: Vec<Column>,
    values: Vec<Vec<f64>>,
    is_down: bool,
    /// Each frame's time and its row or column, in order.
    frames: Vec<(u64, usize)>,
    /// The site of each column or row.
    sites: Vec<u32>,
    given: usize,
    frame: Vec<f64>,
}

pub(super) fn read(
    reader: Reader,
    plan: Plan,
    selection: &Selection,
    roster: Option<Roster>,
    panel: &mut Panel,
) -> Result<Box<dyn FrameSource>> {
    let labelled = match &plan.times {
        Times::Down { column, .. } => column.as_slice(),
        Times::Across(places) => places,
    };
    let requests = labelled.iter().map(Column::labels);
    let mut data = reader.read(&Vec::from_iter(
        requests.chain(plan.values.iter().map(Column::values)),
    ))?;
    let (mut cells, rows) = (std::mem::take(&mut data.coded), data.rows);
    let mut origins = Origins(vec![data]);
    let blame = |column| Blame {
        origins: &origins,
        column,
    };
    let (times, sites) = match &plan.times {
        Times::Down { column, by_name } => {
            let order = if *by_name { "by name" } else { "in order" };
            let times = column
                .iter()
                .map(|column| format!("{} and ", roles::in_words(Role::Time, column)));
            panel.form = format!(
                "a wide table with {}a column for each site, {order}",
                String::from_iter(times)
            );
            let sites = match roster.filter(|_| *by_name) {
                Some(roster) => sites_by_name(&plan.values, roster, selection, panel)?,
                None => {
                    panel.shape = selection.shape.unwrap_or(Shape::row(plan.values.len()));
                    (0..plan.values.len() as u32).collect()
                }
            };
            let times = match column.as_ref().zip(cells.pop()) {
                Some((column, cells)) => times_of_rows(blame(column), &cells, selection, panel)?,
                None => Axis::listed(rows),
            };
            (times, sites)
        }
        Times::Across(places) => {
            let roles = if roster.is_some() {
                [Role::Site; 2]
            } else {
                [Role::X, Role::Y]
            };
            let uses = roles
                .iter()
                .zip(places)
                .map(|(role, column)| roles::in_words(*role, column));
            panel.form = format!(
                "a wide table with {} and a column for each time",
                Vec::from_iter(uses).join(", ")
            );
            let places = Vec::from_iter(cells.into_iter().zip(places.iter().map(blame)));
            let (sites, unseen) = sites::of_rows(places, roster, selection, panel)?;
            check_all_seen(unseen, panel)?;
            if let Some([first, second]) = repeated(&sites)? {
                let [first, second] = [first, second].map(|row| origins.place(row));
                let cause = format!(
                    "{second}: this site is given twice, first at {first}; keep one group of rows with "
                );
                return Err(Error::refused(text![cause, Setting::named("where")]));
            }
            (times_of_columns(&plan.values, selection, panel)?, sites)
        }
    };
    if let [first, ..] = &plan.unused[..] {
        let more =
            (plan.unused.len() > 1).then(|| format!(", nor are {} more", plan.unused.len() - 1));
        let note = format!(
            "{first} holds no observations, and is not used{}",
            more.unwrap_or_default()
        );
        panel.said.push(COLUMN_UNUSED.says(note).about(&panel.name));
    }
    memory::claim(times.indices.len(), size_of::<(u64, usize)>())?;
    let mut frames = Vec::from_iter(times.indices.into_iter().zip(0..));
    frames.sort_unstable();
    Ok(Box::new(Wide {
        values: columns::values(&mut origins.0[0], &plan.values, panel)?,
        frame: memory::filled(f64::NAN, panel.shape.sites())?,
        is_down: matches!(plan.times, Times::Down { .. }),
        columns: plan.values,
        origins,
        frames,
        sites,
        given: 0,
    }))
}

fn names(columns: &[Column]) -> Vec<&str> {
    Vec::from_iter(
        columns
            .iter()
            .map(|column| column.name.as_deref().unwrap_or("")),
    )
}

fn repeated(sites: &[u32]) -> Result<Option<[usize; 2]>> {
    memory::claim(sites.len(), 16)?;
    Ok(times::repeated(sites))
}

fn check_all_seen(unseen: Option<Text>, panel: &Panel) -> Result<()> {
    let advice = "; if a site was never seen, give it with empty cells";
    unseen.map_or(Ok(()), |unseen| Err(panel.refuse(text![unseen, advice])))
}

fn sites_by_name(
    columns: &[Column],
    roster: Roster,
    selection: &Selection,
    panel: &mut Panel,
) -> Result<Vec<u32>> {
    let placed = roster.place(&names(columns), selection, panel)?;
    let (sites, unseen) = placed.map_err(|(column, cause)| {
        let (time, x) = (Setting::named("time"), Setting::named("x"));
        let others = text![
            "; ",
            time,
            " chooses a column of times, and ",
            x,
            " one of sites"
        ];
        panel.refuse(text![
            format!("there is {}, ", columns[column]),
            cause,
            others
        ])
    })?;
    if let Some([first, second]) = repeated(&sites)? {
        return Err(panel.refuse(format!(
            "{} and {} are one site",
            columns[first], columns[second]
        )));
    }
    check_all_seen(unseen, panel).map(|()| sites)
}

/// Rows have an order of their own, which serves where their labels are no times.
fn times_of_rows(
    blame: Blame,
    cells: &Coded,
    selection: &Selection,
    panel: &mut Panel,
) -> Result<Axis> {
    let (rows, is_index) = (cells.codes.len(), roles::is_row_number(blame.column));
    let is_chosen = selection.time.is_some();
    // As where data frames were put one below another.
    let counts_anew = |pair: &[u32]| pair[1] == 0 || pair[1] == pair[0] + 1;
    let restarts = cells.labels.len() < rows && cells.codes.windows(2).all(counts_anew);
    let why = match blame.times(cells, selection, panel)? {
        _ if restarts && is_index && !is_chosen && cells.labels.text(0) == "0" => {
            "starts again from 0"
        }
        Err(Misfit::NoTime(_))
            if !is_chosen
                && cells.labels.len() == rows
                && !cells
                    .labels
                    .iter()
                    .any(|label| label.contains(char::is_numeric)) =>
        {
            "holds no numbers or dates"
        }
        Err(misfit) => return Err(blame.label(cells, misfit.blame())),
        Ok(axis) => {
            memory::claim(rows, 3 * size_of::<u64>())?;
            let indices =
                Vec::from_iter(cells.codes.iter().map(|&code| axis.indices[code as usize]));
            let Some([first, second]) = times::repeated(&indices) else {
                return Ok(Axis { indices, ..axis });
            };
            let [first, second] = [first, second].map(|row| blame.origins.place(row));
            return Err(Error::refused(text![
                format!(
                    "{second}: this time in {} is given twice, first at {first}; check ",
                    blame.column
                ),
                Setting::named("time"),
                ", or keep one group of rows with ",
                Setting::named("where")
            ]));
        }
    };
    panel.times = Scale::default();
    let doubt = format!(
        "{} {why}, so the rows are taken as successive frames; if they are not, choose a column of times with ",
        blame.column
    );
    panel.said.push(
        ORDER_IN_DOUBT
            .says(text![doubt, Setting::named("time")])
            .about(&panel.name),
    );
    Ok(Axis::listed(rows))
}

fn times_of_columns(columns: &[Column], selection: &Selection, panel: &mut Panel) -> Result<Axis> {
    if columns[0].name.is_none() {
        return Ok(Axis::listed(columns.len()));
    }
    let names = names(columns);
    let axis = times::of_names(&names, selection.dates, &mut panel.said);
    let axis = axis
        .or_else(|misfit| misfit.unless_uneven(selection))
        .map_err(|misfit| {
            let (column, cause) = misfit.blame();
            let name = quote(names[column].as_bytes());
            panel.refuse(text![format!("a column is called {name}, "), cause])
        })?;
    if let Some([first, second]) = times::repeated(&axis.indices) {
        return Err(panel.refuse(format!(
            "{} and {} are one time",
            columns[first], columns[second]
        )));
    }
    panel.times = Scale::new(&axis, &names)?;
    Ok(axis)
}

impl Wide {
    /// The column and the row of a frame's value.
    fn cell(&self, frame: usize, value: usize) -> (usize, usize) {
        if self.is_down {
            (value, frame)
        } else {
            (frame, value)
        }
    }
}

impl FrameSource for Wide {
    fn advance(&mut self, _: &mut Panel) -> Result<Option<u64>> {
        let Some(&(time, frame)) = self.frames.get(self.given) else {
            return Ok(None);
        };
        for (value, &site) in self.sites.iter().enumerate() {
            let (column, row) = self.cell(frame, value);
            self.frame[site as usize] = self.values[column][row];
        }
        self.given += 1;
        Ok(Some(time))
    }

    fn frame(&self) -> &[f64] {
        &self.frame
    }

    fn place(&self, time: u64, site: usize) -> String {
        let frame = self.frames.iter().find(|&&(at, _)| at == time);
        let value = self.sites.iter().position(|&other| other as usize == site);
        let Some((&(_, frame), value)) = frame.zip(value) else {
            return self.origins.0[0].file.clone();
        };
        let (column, row) = self.cell(frame, value);
        format!("{}, {}", self.origins.place(row), self.columns[column])
    }
}
