//! Tells a wide table by its names, and which way its times run.

use std::collections::BTreeMap;

use ising_diagnostics::{Setting, text};

use super::roles::{self, Role, Roles};
use super::sites::Roster;
use crate::Result;
use crate::frames::{Selection, times};
use crate::reader::error::quote;
use crate::reader::{Column, Reader};

/// The columns of a wide table.
pub(super) struct Plan {
    pub times: Times,
    pub values: Vec<Column>,
    pub unused: Vec<Column>,
}

pub(super) enum Times {
    /// A row for each time, which this column gives if there is one. The columns are the sites,
    /// by their names, or else in order.
    Down {
        column: Option<Column>,
        by_name: bool,
    },
    /// A column for each time, and a row for each site, which these columns give.
    Across(Vec<Column>),
}

impl Plan {
    /// `None` if the table is not wide.
    pub fn of(
        reader: &Reader,
        roles: &Roles,
        selection: &Selection,
        roster: Option<&Roster>,
    ) -> Result<Option<Self>> {
        let places = roles.places().filter(|places| {
            // Beside a column for each site, `id` only numbers the rows.
            let has_all = roster.is_some_and(|roster| roster.are_all_among(reader.columns()));
            !(has_all
                && selection.x.is_none()
                && roles.get(Role::Time).is_some()
                && roles::is_row_number(&places[0]))
        });
        match places {
            _ if selection.value.is_some() => Ok(None),
            Some(_) if roles.get(Role::Time).is_some() => Ok(None),
            Some(places) => Self::across(reader, places),
            None if selection.x.is_some() || selection.y.is_some() => Ok(None),
            None => match (Self::down(reader, roles, selection, roster), roster) {
                (None, Some(roster)) if roles.get(Role::Time).is_none() => {
                    let Some(first) = reader.columns().first().cloned() else {
                        return Ok(None);
                    };
                    let cells = reader.preview_text(&first);
                    let are_sites = cells.iter().all(|cell| roster.site(cell).is_some());
                    let is_label = first.name.is_some() || !reader.index_columns().is_empty();
                    Ok(Self::across(reader, vec![first])?.filter(|_| are_sites && is_label))
                }
                (plan, _) => Ok(plan),
            },
        }
    }

    fn across(reader: &Reader, places: Vec<Column>) -> Result<Option<Self>> {
        let index = reader.index_columns();
        let is_free = |column: &&Column| {
            !places.contains(column) && !index.contains(column) && !reader.is_filtered_by(column)
        };
        // The times are the columns whose names differ only in their numbers.
        let (mut groups, mut unused) = (BTreeMap::<String, Vec<Column>>::new(), Vec::new());
        for column in reader.columns().iter().filter(is_free) {
            let form = match &column.name {
                Some(_) if roles::is_row_number(column) => continue,
                Some(name) => times::form_of(name),
                None => Some("without a name".to_owned()),
            };
            match form {
                Some(form) => groups.entry(form).or_default().push(column.clone()),
                None => unused.push(column.clone()),
            }
        }
        let (mut groups, single): (Vec<_>, Vec<_>) =
            groups.into_values().partition(|group| group.len() > 1);
        unused.extend(single.into_iter().flatten());
        if let [first, second, ..] = &groups[..] {
            return Err(reader
                .choice_needed(format!(
                    "{} and {} each begin a row of times; keep the columns of one",
                    first[0], second[0]
                ))
                .into());
        }
        let Some(values) = groups.pop() else {
            return Ok(None);
        };
        // One that stands among the times is likely a time that is misspelled.
        let span = values[0].index..values[values.len() - 1].index;
        if let Some(odd) = unused.iter().find(|column| span.contains(&column.index)) {
            let like = quote(values[0].name.as_deref().unwrap_or("").as_bytes());
            return Err(reader.choice_needed(text![
                format!("{odd} stands among times such as {like}; rename it or move it, or for a long table pass "),
                Setting::named("time")
            ]).into());
        }
        let times = Times::Across(places);
        Ok(Some(Self {
            times,
            values,
            unused,
        }))
    }

    fn down(
        reader: &Reader,
        roles: &Roles,
        selection: &Selection,
        roster: Option<&Roster>,
    ) -> Option<Self> {
        let sites = (roster.map(Roster::len)).or(selection.shape.map(|shape| shape.sites()))?;
        let (index, mut time) = (reader.index_columns(), roles.get(Role::Time).cloned());
        let is_site = |column: &Column| roster.is_some_and(|roster| roster.names(column));
        let (mut values, mut labels) = (Vec::new(), Vec::new());
        for column in reader.columns() {
            let numbers_rows =
                column.name.is_some() && roles::is_row_number(column) && !is_site(column);
            if time.as_ref().is_some_and(|time| time.index == column.index)
                || reader.is_filtered_by(column)
            {
            } else if index.contains(column) || numbers_rows {
                labels.push(column.clone());
            } else {
                values.push(column.clone());
            }
        }
        let is_numbering = |columns: &[Column]| {
            let is_default = |(place, column): (usize, &Column)| {
                let is_it = |name: &str| name == place.to_string();
                // R's, which are names if the graph has them.
                let of_r = |name: &str| name == format!("V{}", place + 1) && !is_site(column);
                column
                    .name
                    .as_deref()
                    .is_none_or(|name| is_it(name) || of_r(name))
            };
            columns.len() == sites && columns.iter().enumerate().all(is_default)
        };
        // The first column may hold the times under any name.
        if let [first, rest @ ..] = &values[..]
            && time.is_none()
            && first.name.is_some()
            && !is_site(first)
            && (is_numbering(rest) || rest.iter().filter(|column| is_site(column)).count() >= sites)
        {
            time = Some(values.remove(0));
        }
        let matched = values.iter().filter(|column| is_site(column)).count();
        // Beside all the sites, whose values are numbers, a column without any holds remarks.
        let has_numbers = |column: &Column| !reader.preview(column).is_empty();
        let mut unused = Vec::new();
        if matched == sites
            && values
                .iter()
                .find(|column| is_site(column))
                .is_some_and(has_numbers)
        {
            (values, unused) =
                (values.into_iter()).partition(|column| is_site(column) || has_numbers(column));
        }
        let has_no_names = selection.are_numbered && values.len() == sites && matched < sites;
        let by_name = roster.is_some() && !is_numbering(&values) && !has_no_names;
        let is_table_of_times = || {
            let first = values.first().map(|first| reader.preview_text(first));
            time.is_none()
                && matched < sites
                && first.is_some_and(|cells| cells.len() == sites)
                && !is_site(&values[0])
        };
        let fits = match by_name {
            true if values.iter().any(|column| column.name.is_none()) => false,
            true => values.len() == sites || (matched > 0 && !is_table_of_times()),
            false => values.len() == sites,
        };
        let column = time.or_else(|| labels.pop());
        let times = Times::Down { column, by_name };
        fits.then_some(Self {
            times,
            values,
            unused,
        })
    }
}
