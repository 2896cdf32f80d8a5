//! Which of some columns hold the coupling, U and its error.

use crate::reader::{Column, Reader};

use crate::measurements::names;

const X: [&str; 10] = [
    "x",
    "t",
    "temperature",
    "temp",
    "kt",
    "beta",
    "β",
    "j",
    "k",
    "coupling",
];

/// The names of the cumulant, the surest first: beside `Binder`, `U` is the energy.
const BINDER: [&[&str]; 3] = [
    &["binder", "cumulant", "bindercumulant", "u4", "ul"],
    &["u"],
    &["g", "g4", "b", "b4", "ub"],
];

/// A column with its folded name, from which a size may have been taken out.
#[derive(Clone)]
pub(super) struct Named {
    pub name: String,
    pub column: Column,
}

/// The columns of a curve, as far as they are known.
#[derive(Clone, Default)]
pub(super) struct Roles {
    pub x: Option<Column>,
    pub binder: Option<Column>,
    pub error: Option<Column>,
    /// Whether any was taken for its place or its values, and not for its name.
    pub is_guessed: bool,
}

impl Named {
    pub fn new(column: Column) -> Self {
        let name = names::of(&column);
        Self { name, column }
    }

    /// Whether its name is a usual one for the coupling, U or an error.
    pub fn has_role(&self) -> bool {
        X.contains(&self.name.as_str())
            || self.binder_rank().is_some()
            || names::is_bare_error(&self.name)
    }

    /// 0 for the surest names of the cumulant.
    pub fn binder_rank(&self) -> Option<usize> {
        (BINDER.iter()).position(|names| names.contains(&self.name.as_str()))
    }
}

impl Roles {
    /// Fills the open roles from `columns`: by name, and then in order if no more are left than roles.
    pub fn complete(mut self, reader: &Reader, columns: &[Named]) -> Self {
        if self.binder.is_none() {
            let best = self.spare(columns).filter_map(Named::binder_rank).min();
            self.binder = only(
                self.spare(columns)
                    .filter(|c| best.is_some() && c.binder_rank() == best),
            );
        }
        if self.x.is_none() {
            let named = || self.spare(columns).filter(|c| X.contains(&c.name.as_str()));
            let varies = |c: &&Named| {
                reader
                    .preview(&c.column)
                    .array_windows()
                    .any(|[a, b]| a != b)
            };
            self.x = only(named()).or_else(|| only(named().filter(varies)));
        }
        let is_error = |c: &&Named| names::is_error(&c.name, columns.iter().map(|c| &c.name));
        let mut others: Vec<&Named> = self.spare(columns).filter(|c| !is_error(c)).collect();
        let open = usize::from(self.x.is_none()) + usize::from(self.binder.is_none());
        let has_named_error = self.error.is_some() || self.spare(columns).any(|c| is_error(&c));
        let last = (others.len() == open + 1 && !has_named_error).then(|| others.remove(open));
        if open > 0 && others.len() == open {
            self.is_guessed = true;
            let roles = [&mut self.x, &mut self.binder]
                .into_iter()
                .filter(|role| role.is_none());
            roles
                .zip(others)
                .for_each(|(role, other)| *role = Some(other.column.clone()));
        }
        let Some(binder) = self.binder.clone().filter(|_| self.error.is_none()) else {
            return self;
        };
        self.error = reader
            .errors_of(&binder)
            .or_else(|| self.named_error(&binder, columns));
        // An error that is named, and not after the cumulant, is another quantity's.
        match last.filter(|last| !names::is_error_of_something(&last.name)) {
            Some(last)
                if self.error.is_none() && names::may_be_errors(reader, &last.column, &binder) =>
            {
                (self.error, self.is_guessed) = (Some(last.column.clone()), true);
            }
            // One column too many for the order to tell which is which.
            Some(_) if open > 0 => self.binder = None,
            _ => {}
        }
        self
    }

    /// The error that is named after the cumulant, or a plain one that can belong to nothing else.
    fn named_error(&self, binder: &Column, columns: &[Named]) -> Option<Column> {
        let position = columns
            .iter()
            .position(|c| c.column.index == binder.index)?;
        let name = &columns[position].name;
        let own = only(
            self.spare(columns)
                .filter(|c| names::is_error_of(&c.name, name)),
        );
        // `dU` serves for `Binder` unless there is a `U`.
        let usual = BINDER.iter().copied().flatten();
        let unused = || {
            usual
                .clone()
                .filter(|&&usual| columns.iter().all(|c| c.name != usual))
        };
        let of_synonym = |c: &&Named| unused().any(|usual| names::is_error_of(&c.name, usual));
        let is_alone = self.spare(columns).count() == 1;
        let next = columns.get(position + 1).map(|next| next.column.index);
        let is_plain = |c: &&Named| {
            names::is_bare_error(&c.name) && (is_alone || Some(c.column.index) == next)
        };
        own.or_else(|| only(self.spare(columns).filter(of_synonym)))
            .or_else(|| only(self.spare(columns).filter(is_plain)))
    }

    /// Those of `columns` that have no role yet.
    pub fn spare<'a>(&self, columns: &'a [Named]) -> impl Iterator<Item = &'a Named> + use<'a> {
        let taken = [&self.x, &self.binder, &self.error].map(|role| role.as_ref().map(|c| c.index));
        columns
            .iter()
            .filter(move |c| !taken.contains(&Some(c.column.index)))
    }
}

fn only<'a>(mut columns: impl Iterator<Item = &'a Named>) -> Option<Column> {
    let first = columns.next()?;
    columns.next().is_none().then(|| first.column.clone())
}
