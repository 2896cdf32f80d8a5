//! Finds a long table's columns for time, x, y and the value.

use crate::error::{Error, Result};
use crate::frames::source::Selection;
use crate::reader::{Column, Reader};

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
    pub fn option(self) -> &'static str {
        match self {
            Self::Time => "--time",
            Self::X | Self::Site => "--x",
            Self::Y => "--y",
            Self::Value => "--value",
        }
    }

    fn meaning(self) -> &'static str {
        match self {
            Self::Time => "times",
            Self::X => "x",
            Self::Y => "y",
            Self::Site => "the graph's sites",
            Self::Value => "values",
        }
    }

    fn usual_names(self) -> &'static [&'static str] {
        match self {
            Self::Time => &[
                "time",
                "t",
                "year",
                "yr",
                "frame",
                "step",
                "sweep",
                "date",
                "generation",
            ],
            Self::X => &["x", "col", "column"],
            Self::Y => &["y", "row"],
            Self::Site => &["site", "node", "vertex", "id", "x"],
            Self::Value => &[
                "value",
                "spin",
                "s",
                "state",
                "yield",
                "population",
                "count",
            ],
        }
    }

    pub fn given(self, selection: &Selection) -> Option<&str> {
        match self {
            Self::Time => selection.time.as_deref(),
            Self::X | Self::Site => selection.x.as_deref(),
            Self::Y => selection.y.as_deref(),
            Self::Value => selection.value.as_deref(),
        }
    }

    /// The columns that have one of its usual names.
    pub fn candidates(self, reader: &mut Reader) -> Vec<Column> {
        let named = self
            .usual_names()
            .iter()
            .filter_map(|name| reader.named(name).ok()?);
        named.collect()
    }
}

/// A column for each role. The last role, the value, may also be the only column that is left.
pub(super) fn find(
    reader: &mut Reader,
    roles: &[Role],
    selection: &Selection,
) -> Result<Vec<Column>> {
    let mut found: Vec<Option<Column>> = Vec::new();
    for role in roles {
        let column = role
            .given(selection)
            .map(|wanted| reader.column(wanted))
            .transpose()?;
        if let Some(column) = &column
            && let Some(other) = found
                .iter()
                .position(|other| is_same(other.as_ref(), column))
        {
            let (first, second) = (roles[other].option(), role.option());
            return Err(Error::bad_input(format!(
                "{first} and {second} are both {column}"
            )));
        }
        found.push(column);
    }
    for (index, role) in roles.iter().enumerate() {
        let is_free = |column: &Column| !found.iter().any(|other| is_same(other.as_ref(), column));
        let mut candidates = role.candidates(reader);
        candidates.retain(is_free);
        if candidates.is_empty() && *role == Role::Value {
            let is_open =
                |column: &&Column| column.name.is_some() && !reader.is_filtered_by(column);
            candidates = reader.columns().iter().filter(is_open).cloned().collect();
            candidates.retain(is_free);
        }
        match (&found[index], &candidates[..]) {
            (Some(_), _) => {}
            (None, [only]) => found[index] = Some(only.clone()),
            (None, _) => {
                let demand = match found.iter().any(Option::is_some) || !candidates.is_empty() {
                    true => format!(
                        "choose the column of {} with {}",
                        role.meaning(),
                        role.option()
                    ),
                    false => {
                        "a matrix is a single frame, and a fit needs one file for each; for a long \
                        table, choose the columns with --time, --x, --y and --value"
                            .to_owned()
                    }
                };
                return Err(Error::bad_input(reader.choice_needed(demand)));
            }
        }
    }
    Ok(found.into_iter().flatten().collect())
}

fn is_same(taken: Option<&Column>, column: &Column) -> bool {
    taken.is_some_and(|taken| taken.index == column.index)
}
