//! Finds the Binder curves in one file, whose sizes may stand in a column, in the names of the
//! columns, in comments above blocks of rows, or in the file's name.

use std::fmt;

use ising_diagnostics::{Setting, Text, text};

use super::roles::{Named, Roles};
use super::{CrossingColumns, sizes};
use crate::measurements::choice::{self, Use};
use crate::measurements::names;
use crate::reader::{Column, Reader};
use crate::{Account, Input, Result, codes};

/// The columns of one size, or of all if the size is a column too.
#[derive(Clone, Debug)]
pub struct CurveColumns {
    /// Where the size comes from.
    pub size: SizeSource,
    /// That of the couplings or temperatures.
    pub x: Column,
    /// That of the Binder cumulants.
    pub binder: Column,
    /// That of their errors.
    pub error: Option<Column>,
}

/// Where the size of a curve comes from.
#[derive(Clone, Debug)]
pub enum SizeSource {
    /// Each row has it in this column.
    In(Column),
    /// It is this for all rows.
    Is(f64),
}

/// The search for the curves in one input.
pub(super) struct Finder<'a> {
    pub input: &'a Input,
    pub reader: &'a mut Reader,
    pub wanted: &'a CrossingColumns,
    /// The sizes that the user lists.
    pub sizes: &'a [f64],
    pub account: &'a mut Account,
}

impl Finder<'_> {
    /// `own_size` is what the name of the file, or its place among the files, says.
    pub fn find(&mut self, own_size: Option<f64>) -> Result<Vec<CurveColumns>> {
        let (reader, wanted) = (&mut *self.reader, self.wanted);
        let mut open = choice::open_columns(reader);
        let has_size = wanted.size.is_some() || named_size(reader.columns()).is_some();
        if !has_size && let Some(groups) = sizes::of_columns(&open) {
            let listed = self.sizes;
            let has_rows =
                |(size, _): &(u32, _)| listed.is_empty() || listed.contains(&f64::from(*size));
            let groups = groups.into_iter().filter(has_rows);
            return groups
                .map(|(size, columns)| self.of_one_size(size, columns))
                .collect();
        }
        let chosen = choice::chosen(
            reader,
            &[&wanted.size, &wanted.x, &wanted.binder, &wanted.error],
        )?;
        let [size, x, binder, error] = [0, 1, 2, 3].map(|option| chosen[option].clone());
        let given = Roles {
            x,
            binder,
            error,
            is_guessed: false,
        };

        let setting = named_size(&reader.settings());
        let spare = choice::spare(open.clone(), &chosen);
        let named = size.or_else(|| named_size(reader.columns()));
        let is_known = setting.is_some() || own_size.is_some();
        let guessed = named
            .is_none()
            .then(|| guessed_size(reader, &spare, is_known))
            .flatten();
        let is_guessed = guessed.is_some();
        let spins = || {
            reader
                .settings()
                .into_iter()
                .find(|setting| names::of(setting) == "n")
        };
        let size = (named.or(guessed).or(setting).map(SizeSource::In))
            .or(own_size.map(SizeSource::Is))
            .or_else(|| spins().map(SizeSource::In));
        let Some(size) = size else {
            return self.unnamed_sizes(&spare, given.x);
        };
        if let SizeSource::In(size) = &size {
            open.retain(|column| column.index != size.index);
        }
        let open: Vec<Named> = open.into_iter().map(Named::new).collect();
        let mut roles = given.complete(reader, &open);
        roles.is_guessed |= is_guessed;
        Ok(vec![self.checked(size, roles, true)?])
    }

    /// The curve in the columns that are named after one size. The user may name them without it.
    fn of_one_size(&mut self, size: u32, mut columns: Vec<Named>) -> Result<CurveColumns> {
        let (reader, wanted) = (&mut *self.reader, self.wanted);
        // pandas leaves the first column, its index, without a name.
        let index = Some(reader.columns()[0].clone()).filter(|first| first.name.is_none());
        let mut given = Vec::new();
        for name in [&wanted.x, &wanted.binder, &wanted.error] {
            let stem = name.as_deref().map(names::folded);
            given.push(
                match columns
                    .iter()
                    .find(|named| Some(&named.name) == stem.as_ref())
                {
                    Some(named) => Some(named.column.clone()),
                    None => choice::chosen(reader, &[name])?.remove(0),
                },
            );
        }
        let [x, binder, error] = [0, 1, 2].map(|option| given[option].clone());
        let has_size = |named: &Named| named.name != names::of(&named.column);
        if let Some(binder) = &binder
            && !columns.iter().any(|c| {
                c.column == *binder
                    && has_size(c)
                    && wanted.binder.as_deref().map(names::folded).as_ref() == Some(&c.name)
            })
        {
            let demand = text![
                "the table has a column for each size, so ",
                Setting::named("binder"),
                " takes their name without the size"
            ];
            return Err(reader.choice_needed(demand).into());
        }
        // The cumulant differs from size to size.
        columns.retain(|named| has_size(named) || named.binder_rank().is_none());
        let given = Roles {
            x,
            binder,
            error,
            is_guessed: false,
        };
        let mut roles = given.clone().complete(reader, &columns);
        if roles.x.is_none() && index.is_some() {
            roles = Roles { x: index, ..given }.complete(reader, &columns);
        }
        self.checked(SizeSource::Is(size.into()), roles, false)
    }

    /// The curves of a table that says nothing of sizes: x, and then U or U and its error for each listed size.
    fn unnamed_sizes(&mut self, spare: &[Column], x: Option<Column>) -> Result<Vec<CurveColumns>> {
        let (reader, wanted) = (&*self.reader, self.wanted);
        let rest = spare.get(usize::from(x.is_none())..).unwrap_or_default();
        let x = x.or(spare.first().cloned());
        let each =
            (1..=2).find(|each| self.sizes.len() > 1 && rest.len() == each * self.sizes.len());
        let is_error =
            |error: &Column, binder: &Column| names::may_be_errors(reader, error, binder);
        let alternates = |each: &usize| is_error(&rest[1], &rest[0]) == (*each == 2);
        let (Some(x), Some(each), None) = (x, each.filter(alternates), &wanted.binder) else {
            let demand = text![
                "no column, comment or file name gives the sizes; choose their column with ",
                Setting::named("size"),
                ", or, if each size has a column or a file of its own, list them in order with ",
                Setting::named("sizes")
            ];
            return Err(reader.choice_needed(demand).into());
        };
        let note = text![
            "the columns after x are taken to be those of ",
            Setting::named("sizes"),
            ", in order"
        ];
        self.account.say(self.input, codes::COLUMNS_BY_ORDER, note);
        let curves = self
            .sizes
            .iter()
            .zip(rest.chunks(each))
            .map(|(&size, own)| CurveColumns {
                size: SizeSource::Is(size),
                x: x.clone(),
                binder: own[0].clone(),
                error: own.get(1).cloned(),
            });
        Ok(curves.collect())
    }

    /// Checks that the roles are filled. A guess is told if it can be `repeatable` as settings.
    fn checked(
        &mut self,
        size: SizeSource,
        roles: Roles,
        is_repeatable: bool,
    ) -> Result<CurveColumns> {
        let reader = &*self.reader;
        let (Some(x), Some(binder)) = (roles.x, roles.binder) else {
            let demand = text![
                "a crossing needs the coupling or temperature, U and, if there is one, its error; choose with ",
                Text::join(["x", "binder"].map(Setting::named), ", "),
                " and ",
                Setting::named("error")
            ];
            return Err(reader.choice_needed(demand).into());
        };
        let error = roles.error;
        let curves = CurveColumns {
            size,
            x,
            binder,
            error,
        };
        choice::check_distinct(curves.uses())?;
        if roles.is_guessed && is_repeatable {
            let is_plain = |(_, column): &Use| column.index < reader.columns().len();
            let uses = curves.uses().filter(is_plain);
            choice::tell_order(self.input, reader, uses, self.account);
        }
        Ok(curves)
    }
}

impl CurveColumns {
    /// Each column with its setting, from the size to the error.
    pub(super) fn uses(&self) -> impl Iterator<Item = Use<'_>> {
        let size = match &self.size {
            SizeSource::In(column) => Some(column),
            SizeSource::Is(_) => None,
        };
        let columns = [size, Some(&self.x), Some(&self.binder), self.error.as_ref()];
        let uses = ["size", "x", "binder", "error"].into_iter().zip(columns);
        uses.filter_map(|(option, column)| Some((option, column?)))
    }
}

impl fmt::Display for CurveColumns {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.size {
            SizeSource::In(column) => write!(f, "size: {column}")?,
            SizeSource::Is(size) => write!(f, "size: {size}")?,
        }
        write!(f, ", x: {}, U: {}, error: ", self.x, self.binder)?;
        match &self.error {
            Some(column) => column.fmt(f),
            None => f.write_str("from the scatter"),
        }
    }
}

fn named_size(columns: &[Column]) -> Option<Column> {
    let called = |name: &&str| columns.iter().find(|column| names::of(column) == *name);
    sizes::NAMES.iter().find_map(called).cloned()
}

/// Of the first two columns without a known name, one of a few whole numbers. Where the size
/// `is_known` from elsewhere, that must have no name at all.
fn guessed_size(reader: &Reader, spare: &[Column], is_known: bool) -> Option<Column> {
    let is_open = |column: &&Column| match column.name {
        None => true,
        Some(_) => !is_known && !Named::new((*column).clone()).has_role(),
    };
    let count = |column: &Column| {
        let mut values = reader.preview(column);
        let (rows, are_sizes) = (
            values.len(),
            values.iter().all(|x| x.fract() == 0.0 && *x > 0.0),
        );
        values.sort_by(f64::total_cmp);
        values.dedup();
        (are_sizes && 2 * values.len() <= rows).then(|| (values.len(), column.clone()))
    };
    let candidates = spare.iter().filter(is_open).take(2).filter_map(count);
    candidates
        .min_by_key(|(count, _)| *count)
        .map(|(_, column)| column)
}
