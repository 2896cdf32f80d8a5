//! Finds a table's columns for the time, the place and the value.

use ising_diagnostics::{Setting, text};

use super::sites::Roster;
use crate::frames::Selection;
use crate::reader::{Column, Reader};
use crate::{Error, Result};

/// What a column is for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Time,
    X,
    Y,
    Site,
    Value,
}

impl Role {
    /// The setting that chooses it, and what it holds.
    pub fn names(self) -> (&'static str, &'static str) {
        match self {
            Self::Time => ("time", "times"),
            Self::X => ("x", "x"),
            Self::Y => ("y", "y"),
            Self::Site => ("x", "sites"),
            Self::Value => ("value", "values"),
        }
    }

    /// Its usual names, and those that count only if no column has one of the first.
    fn usual_names(self) -> [&'static str; 2] {
        match self {
            Self::Time => [
                "time t year yr frame step sweep date generation",
                "timestamp datetime day week month quarter season period wave",
            ],
            Self::X => ["x col column", ""],
            Self::Y => ["y row", ""],
            Self::Site => ["site node vertex x", "id"],
            Self::Value => ["value spin s state yield population count", ""],
        }
    }

    fn given(self, selection: &Selection) -> Option<&str> {
        match self {
            Self::Time => selection.time.as_deref(),
            Self::X | Self::Site => selection.x.as_deref(),
            Self::Y => selection.y.as_deref(),
            Self::Value => selection.value.as_deref(),
        }
    }
}

/// Whether a cell is a usual name for times or places.
pub(super) fn is_usual(cell: &str) -> bool {
    let names = [Role::Time, Role::X, Role::Y, Role::Site].map(Role::usual_names);
    let mut names = names.iter().flatten().flat_map(|names| names.split(' '));
    !cell.is_empty() && names.any(|name| name.eq_ignore_ascii_case(cell))
}

/// Whether a column only numbers the rows, by its name.
pub(super) fn is_row_number(column: &Column) -> bool {
    let name = column.name.as_deref().unwrap_or("").to_lowercase();
    matches!(
        &*name,
        "" | "id" | "index" | "level_0" | "...1" | "rowid" | "row.names"
    ) || name.starts_with("unnamed: ")
        || name.starts_with("__index_level_")
}

/// The column of each role, where one was chosen or has a usual name.
pub(super) struct Roles(Vec<(Role, Option<Column>)>);

impl Roles {
    /// A table that `is_single` must hold its times, so more names count for those.
    pub fn find(
        reader: &mut Reader,
        selection: &Selection,
        roster: Option<&Roster>,
        is_single: bool,
    ) -> Result<Self> {
        let roles = match roster {
            Some(_) => &[Role::Time, Role::Site, Role::Value][..],
            None => &[Role::Time, Role::X, Role::Y, Role::Value],
        };
        let mut found = Self(Vec::new());
        for &role in roles {
            let column = role.given(selection).map(|wanted| reader.column(wanted));
            let column = column.transpose()?;
            if let Some(column) = &column
                && let Some(other) = found.role_of(column)
            {
                let [first, second] = [other, role].map(|role| Setting::named(role.names().0));
                let cause = text![first, " and ", second, format!(" are both {column}")];
                return Err(Error::refused(cause));
            }
            found.0.push((role, column));
        }
        // In a table with a column for each site, a site may be called `x` or `t`.
        let is_wide = roster.is_some_and(|roster| roster.are_all_among(reader.columns()));
        let is_site =
            |column: &Column| is_wide && roster.is_some_and(|roster| roster.names(column));
        for (slot, role) in roles.iter().enumerate() {
            let tiers = if is_single || *role != Role::Time {
                2
            } else {
                1
            };
            for names in &role.usual_names()[..tiers] {
                if found.0[slot].1.is_some() {
                    break;
                }
                let named = names.split_whitespace();
                let mut named = Vec::from_iter(named.filter_map(|name| reader.named(name).ok()?));
                named.retain(|column| found.role_of(column).is_none() && !is_site(column));
                match &named[..] {
                    [] => {}
                    [only] => found.0[slot].1 = Some(only.clone()),
                    _ if *role == Role::Value => break,
                    _ => return Err(choice_needed(reader, *role)),
                }
            }
        }
        if roster.is_some() && !is_wide && selection.x.is_none() {
            found.find_sites_by_content(reader, roster);
        }
        Ok(found)
    }

    /// Labels beat names: a column of words that are all sites is the column of sites.
    fn find_sites_by_content(&mut self, reader: &Reader, roster: Option<&Roster>) {
        const LOOKED_AT: usize = 20;
        let holds_sites = |column: &&Column| {
            let cells = reader.preview_text(column);
            let is_site = |cell: &String| roster.is_some_and(|roster| roster.site(cell).is_some());
            cells.iter().any(|cell| cell.parse::<f64>().is_err()) && cells.iter().all(is_site)
        };
        if self.get(Role::Site).is_none_or(is_row_number) {
            let first = reader.columns().iter().take(LOOKED_AT);
            let free = first.filter(|column| self.role_of(column).is_none());
            if let [only] = Vec::from_iter(free.filter(holds_sites))[..] {
                self.0[1].1 = Some(only.clone());
            }
        }
    }

    pub fn get(&self, role: Role) -> Option<&Column> {
        self.0.iter().find(|(this, _)| *this == role)?.1.as_ref()
    }

    pub fn role_of(&self, column: &Column) -> Option<Role> {
        let is_it = |taken: &Column| taken.index == column.index;
        let found = self.0.iter().find(|(_, taken)| taken.iter().any(is_it));
        found.map(|&(role, _)| role)
    }

    pub fn is_empty(&self) -> bool {
        self.0.iter().all(|(_, column)| column.is_none())
    }

    /// The roles that give a place: the site, or x and y.
    pub fn place_roles(&self) -> impl Iterator<Item = Role> {
        let roles = self.0.iter().map(|&(role, _)| role);
        roles.filter(|role| !matches!(role, Role::Time | Role::Value))
    }

    /// Their columns, if all were found.
    pub fn places(&self) -> Option<Vec<Column>> {
        (self.place_roles().map(|role| self.get(role).cloned())).collect()
    }

    /// The columns with a name that have no role, and do not number or select the rows.
    pub fn others(&self, reader: &Reader) -> Vec<Column> {
        let is_free = |column: &&Column| {
            self.role_of(column).is_none()
                && !is_row_number(column)
                && !reader.is_filtered_by(column)
        };
        reader.columns().iter().filter(is_free).cloned().collect()
    }
}

pub(super) fn choice_needed(reader: &Reader, role: Role) -> Error {
    let (setting, content) = role.names();
    let mut demand = text![
        format!("choose the column of {content} with "),
        Setting::named(setting)
    ];
    if role == Role::Value {
        demand.push(text![
            ", or if each row is an event, pass ",
            Setting::switch("events", true)
        ]);
    }
    reader.choice_needed(demand).into()
}

/// Such as `times "year"`.
pub(super) fn in_words(role: Role, column: &Column) -> String {
    match &column.name {
        Some(name) => format!(
            "{} {}",
            role.names().1,
            crate::reader::error::quote(name.as_bytes())
        ),
        None => format!("{} in {column}", role.names().1),
    }
}
