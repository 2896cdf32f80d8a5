//! A long table: a row for each time and place, in any order, or only for each event. It may be
//! spread over several files, and those may have their times in their names.

use ising_diagnostics::{Setting, text};

use super::columns::{self, Blame, Origins};
use super::roles::{self, Role, Roles};
use super::sites::{self, Roster};
use crate::codes::SITES_IN_DOUBT;
use crate::frames::{FrameSource, Panel, Selection, times};
use crate::reader::error::quote;
use crate::reader::{Coded, Column, Reader};
use crate::{Error, Input, Result, memory};

/// The rows of the files so far.
#[derive(Default)]
pub(super) struct Rows {
    origins: Origins,
    /// The columns of labels, with their roles.
    labels: Vec<(Role, Column, Coded)>,
    /// There are none if each row is an event.
    values: Vec<f64>,
    /// The columns that are not used, which may tell plots apart.
    others: Vec<Column>,
}

impl Rows {
    pub fn add(
        &mut self,
        reader: Reader,
        roles: &Roles,
        has_times: bool,
        selection: &Selection,
        panel: &mut Panel,
    ) -> Result<()> {
        let wanted = has_times
            .then_some(Role::Time)
            .into_iter()
            .chain(roles.place_roles());
        let column = |role| match roles.get(role) {
            Some(column) => Ok((role, column.clone())),
            None if role == Role::Time => (repeating_index(&reader, roles)
                .map(|index| (role, index)))
            .ok_or_else(|| roles::choice_needed(&reader, role)),
            None => Err(roles::choice_needed(&reader, role)),
        };
        let labelled: Vec<(Role, Column)> = wanted.map(column).collect::<Result<_>>()?;
        self.others = roles.others(&reader);
        let value = match roles.get(Role::Value) {
            None if selection.events => None,
            None if self.others.len() == 1 => self.others.pop(),
            None => return Err(roles::choice_needed(&reader, Role::Value)),
            value => value.cloned(),
        };
        let uses = labelled
            .iter()
            .map(|(role, column)| roles::in_words(*role, column));
        let uses = uses.chain(
            value
                .iter()
                .map(|column| roles::in_words(Role::Value, column)),
        );
        let form = if selection.events {
            "events"
        } else {
            "a long table"
        };
        panel.form = format!("{form} with {}", Vec::from_iter(uses).join(", "));

        let requests = labelled.iter().map(|(_, column)| column.labels());
        let mut data = reader.read(&Vec::from_iter(
            requests.chain(value.iter().map(Column::values)),
        ))?;
        let values = columns::values(&mut data, value.as_slice(), panel)?.pop();
        let above: usize = self.origins.0.iter().map(|data| data.rows).sum();
        if u32::try_from(above + data.rows).is_err() {
            return Err(panel.refuse("the files have more than 2³² rows"));
        }
        match values {
            Some(values) if above == 0 => self.values = values,
            Some(values) if self.values.len() == above => {
                memory::reserve(&mut self.values, values.len())?;
                self.values.extend(values);
            }
            None if self.values.is_empty() => {}
            _ => {
                return Err(
                    panel.refuse("some of the files have a column of values, and some none")
                );
            }
        }
        let cells = std::mem::take(&mut data.coded);
        for (index, ((role, column), cells)) in labelled.into_iter().zip(cells).enumerate() {
            match self.labels.get_mut(index) {
                Some((.., above)) => above.append(cells)?,
                None => self.labels.push((role, column, cells)),
            }
        }
        self.origins.0.push(data);
        Ok(())
    }

    pub fn into_frames(
        self,
        inputs: &[Input],
        selection: &Selection,
        roster: Option<Roster>,
        panel: &mut Panel,
    ) -> Result<Box<dyn FrameSource>> {
        let (origins, mut places, mut times) = (self.origins, Vec::new(), None);
        let columns = Vec::from_iter(self.labels.iter().map(|(_, column, _)| column.clone()));
        for ((role, _, cells), column) in self.labels.into_iter().zip(&columns) {
            let origins = &origins;
            let blame = Blame { origins, column };
            if role != Role::Time {
                places.push((cells, blame));
                continue;
            }
            let axis = blame.times(&cells, selection, panel)?;
            let axis = axis.map_err(|misfit| blame.label(&cells, misfit.blame()))?;
            times = Some((axis.indices, cells.codes));
        }
        let (times, codes) = match times {
            Some(times) => times,
            None => times_of_files(inputs, &origins, selection, panel)?,
        };
        let (sites, unseen) = sites::of_rows(places, roster, selection, panel)?;
        let unseen = unseen.filter(|_| !selection.events);
        panel.said.extend(unseen.map(|unseen| {
            let effect = "; they are unseen, so no update of their neighbours counts";
            SITES_IN_DOUBT
                .says(text![unseen, effect])
                .about(&panel.name)
        }));
        panel.is_long = !selection.events;
        let (order, frames) = by_time(&times, &codes)?;
        drop(codes);
        let long = Long {
            frame: memory::filled(f64::NAN, panel.shape.sites())?,
            origins,
            sites,
            values: self.values,
            order,
            frames,
            are_events: selection.events,
            next: (0, 0),
        };
        match selection.events {
            true => long.check_density(panel)?,
            false => long.check_once(&self.others)?,
        }
        Ok(Box::new(long))
    }
}

/// An index without a name may be the times, if it does not just number the rows.
fn repeating_index(reader: &Reader, roles: &Roles) -> Option<Column> {
    let mut index = reader.index_columns();
    index.retain(|column| roles.role_of(column).is_none());
    let [index] = <[Column; 1]>::try_from(index).ok()?;
    let cells = reader.preview_text(&index);
    cells
        .windows(2)
        .any(|pair| pair[0] == pair[1])
        .then_some(index)
}

/// The time of each file, and the file of each row.
fn times_of_files(
    inputs: &[Input],
    origins: &Origins,
    selection: &Selection,
    panel: &mut Panel,
) -> Result<(Vec<u64>, Vec<u32>)> {
    let axis;
    (axis, panel.times) = times::of_files(inputs, selection, &mut panel.said)?;
    let mut files = Vec::new();
    for (file, data) in (0..).zip(&origins.0) {
        memory::reserve(&mut files, data.rows)?;
        files.resize(files.len() + data.rows, file);
    }
    Ok((axis.indices, files))
}

/// Each frame's time, and where its rows end.
type Ends = Vec<(u64, usize)>;

/// The rows in order of time, which for a row is `times[codes[row]]`.
fn by_time(times: &[u64], codes: &[u32]) -> Result<(Vec<u32>, Ends)> {
    memory::claim(times.len(), 32)?;
    let mut frames = Vec::from_iter(times.iter().map(|&time| (time, 0)));
    frames.sort_unstable();
    frames.dedup();
    let frame = |time: &u64| frames.partition_point(|(at, _)| at < time);
    let frame_of = Vec::from_iter(times.iter().map(frame));
    (codes.iter()).for_each(|&code| frames[frame_of[code as usize]].1 += 1);
    let mut start = 0;
    for (_, rows) in &mut frames {
        (*rows, start) = (start, start + *rows);
    }
    let mut order = memory::filled(0, codes.len())?;
    for (row, &code) in (0..).zip(codes) {
        let (_, end) = &mut frames[frame_of[code as usize]];
        order[*end] = row;
        *end += 1;
    }
    Ok((order, frames))
}

struct Long {
    origins: Origins,
    /// The site and the value of each row.
    sites: Vec<u32>,
    values: Vec<f64>,
    order: Vec<u32>,
    frames: Ends,
    are_events: bool,
    /// The next of `frames`, and the time after the last that was given.
    next: (usize, u64),
    frame: Vec<f64>,
}

impl Long {
    fn rows(&self, frame: usize) -> impl Iterator<Item = usize> + use<'_> {
        let start = frame
            .checked_sub(1)
            .map_or(0, |before| self.frames[before].1);
        self.order[start..self.frames[frame].1]
            .iter()
            .map(|&row| row as usize)
    }

    fn check_once(&self, others: &[Column]) -> Result<()> {
        let mut last_frame = memory::filled(u32::MAX, self.frame.len())?;
        for frame in 0..self.frames.len() {
            for row in self.rows(frame) {
                let site = self.sites[row] as usize;
                if std::mem::replace(&mut last_frame[site], frame as u32) != frame as u32 {
                    continue;
                }
                let first = self.place(self.frames[frame].0, site);
                let names = others
                    .iter()
                    .take(8)
                    .filter_map(|column| column.name.as_deref());
                let names = Vec::from_iter(names.map(|name| quote(name.as_bytes())));
                let names =
                    (!names.is_empty()).then(|| format!(", by one of {}", names.join(", ")));
                return Err(Error::refused(text![
                    format!(
                        "{}: this cell is given twice, first at {first}; ",
                        self.origins.place(row)
                    ),
                    "check the columns of the time and the place, or keep one group of rows with ",
                    Setting::named("where"),
                    names.unwrap_or_default()
                ]));
            }
        }
        Ok(())
    }

    /// Timestamps would make frames without end, nearly all of them empty.
    fn check_density(&self, panel: &Panel) -> Result<()> {
        let span = self.frames.last().map_or(0, |(time, _)| time + 1);
        if span <= 10_000 + 1000 * self.frames.len() as u64 {
            return Ok(());
        }
        Err(panel.refuse(text![
            format!(
                "only {} of {span} frames have an event; give longer frames with ",
                self.frames.len()
            ),
            Setting::named("bin")
        ]))
    }
}

impl FrameSource for Long {
    fn advance(&mut self, _: &mut Panel) -> Result<Option<u64>> {
        let (next, earliest) = self.next;
        let Some(&(time, _)) = self.frames.get(next) else {
            return Ok(None);
        };
        let mut frame = std::mem::take(&mut self.frame);
        frame.fill(if self.are_events { -1.0 } else { f64::NAN });
        let time = if self.are_events { earliest } else { time };
        let has_rows = self.frames[next].0 == time;
        for row in self.rows(next).take_while(|_| has_rows) {
            let (cell, value) = (&mut frame[self.sites[row] as usize], self.values.get(row));
            *cell = match value.copied().unwrap_or(1.0) {
                value if !self.are_events => value,
                value if value > 0.0 || *cell > 0.0 => 1.0,
                value if value.is_nan() => value,
                _ => *cell,
            };
        }
        (self.frame, self.next) = (frame, (next + usize::from(has_rows), time + 1));
        Ok(Some(time))
    }

    fn frame(&self) -> &[f64] {
        &self.frame
    }

    fn place(&self, time: u64, site: usize) -> String {
        let frame = self
            .frames
            .binary_search_by_key(&time, |&(time, _)| time)
            .ok();
        let row = frame.and_then(|frame| {
            self.rows(frame)
                .find(|&row| self.sites[row] as usize == site)
        });
        row.map_or_else(
            || self.origins.0[0].file.clone(),
            |row| self.origins.place(row),
        )
    }
}
