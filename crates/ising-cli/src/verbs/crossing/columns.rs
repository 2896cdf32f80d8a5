//! Finds the Binder curves in one file, whose sizes may stand in a column, in the names of the
//! columns, in comments above blocks of rows, or in the file's name.

use ising_data::reader::{Column, Reader};
use ising_pipeline::Result;

use super::roles::{Named, Roles};
use super::{Crossing, sizes};
use crate::output;
use crate::verbs::user_file::{self, names};

/// The columns of one size, or of all if the size is a column too.
pub(super) struct Curves {
    pub size: Size,
    pub x: Column,
    pub binder: Column,
    pub error: Option<Column>,
}

pub(super) enum Size {
    In(Column),
    Is(f64),
}

/// `own_size` is what the name of the file, or its place among the files, says.
pub(super) fn find(
    verb: &Crossing,
    reader: &mut Reader,
    own_size: Option<f64>,
) -> Result<Vec<Curves>> {
    let mut open = user_file::open_columns(reader);
    let has_size = verb.size.is_some() || named_size(reader.columns()).is_some();
    if !has_size && let Some(groups) = sizes::of_columns(&open) {
        let has_rows =
            |(size, _): &(u32, _)| verb.sizes.is_empty() || verb.sizes.contains(&f64::from(*size));
        let groups = groups.into_iter().filter(has_rows);
        return groups
            .map(|(size, columns)| of_one_size(verb, reader, size, columns))
            .collect();
    }
    let chosen = user_file::chosen(reader, &[&verb.size, &verb.x, &verb.binder, &verb.error])?;
    let [size, x, binder, error] = [0, 1, 2, 3].map(|option| chosen[option].clone());
    let given = Roles {
        x,
        binder,
        error,
        is_guessed: false,
    };

    let setting = named_size(&reader.settings());
    let spare = user_file::spare(open.clone(), &chosen);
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
    let size = (named.or(guessed).or(setting).map(Size::In))
        .or(own_size.map(Size::Is))
        .or_else(|| spins().map(Size::In));
    let Some(size) = size else {
        return unnamed_sizes(verb, reader, &spare, given.x);
    };
    if let Size::In(size) = &size {
        open.retain(|column| column.index != size.index);
    }
    let open: Vec<Named> = open.into_iter().map(Named::new).collect();
    let mut roles = given.complete(reader, &open);
    roles.is_guessed |= is_guessed;
    Ok(vec![Curves::new(reader, size, roles, true)?])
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

/// The curve in the columns that are named after one size. The options may name them without it.
fn of_one_size(
    verb: &Crossing,
    reader: &mut Reader,
    size: u32,
    mut columns: Vec<Named>,
) -> Result<Curves> {
    // pandas leaves the first column, its index, without a name.
    let index = Some(reader.columns()[0].clone()).filter(|first| first.name.is_none());
    let mut given = Vec::new();
    for wanted in [&verb.x, &verb.binder, &verb.error] {
        let stem = wanted.as_deref().map(names::folded);
        given.push(
            match columns
                .iter()
                .find(|named| Some(&named.name) == stem.as_ref())
            {
                Some(named) => Some(named.column.clone()),
                None => user_file::chosen(reader, &[wanted])?.remove(0),
            },
        );
    }
    let [x, binder, error] = [0, 1, 2].map(|option| given[option].clone());
    let has_size = |named: &Named| named.name != names::of(&named.column);
    if let Some(binder) = &binder
        && !columns.iter().any(|c| {
            c.column == *binder
                && has_size(c)
                && verb.binder.as_deref().map(names::folded).as_ref() == Some(&c.name)
        })
    {
        let demand =
            "the table has a column for each size, so --binder takes their name without the size";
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
    Curves::new(reader, Size::Is(size.into()), roles, false)
}

/// The curves of a table that says nothing of sizes: x, and then U or U and its error for each of `--sizes`.
fn unnamed_sizes(
    verb: &Crossing,
    reader: &Reader,
    spare: &[Column],
    x: Option<Column>,
) -> Result<Vec<Curves>> {
    let rest = spare.get(usize::from(x.is_none())..).unwrap_or_default();
    let x = x.or(spare.first().cloned());
    let each = (1..=2).find(|each| verb.sizes.len() > 1 && rest.len() == each * verb.sizes.len());
    let is_error = |error: &Column, binder: &Column| names::may_be_errors(reader, error, binder);
    let alternates = |each: &usize| is_error(&rest[1], &rest[0]) == (*each == 2);
    let (Some(x), Some(each), None) = (x, each.filter(alternates), &verb.binder) else {
        let demand = "no column, comment or file name gives the sizes; choose their column with --size, or, if each size has a column or a file of its own, list them in order with --sizes";
        return Err(reader.choice_needed(demand).into());
    };
    output::note("note: the columns after x are taken to be those of --sizes, in order");
    let curves = verb
        .sizes
        .iter()
        .zip(rest.chunks(each))
        .map(|(&size, own)| Curves {
            size: Size::Is(size),
            x: x.clone(),
            binder: own[0].clone(),
            error: own.get(1).cloned(),
        });
    Ok(curves.collect())
}

impl Curves {
    /// Checks that the roles are filled. A guess is told if it can be `repeatable` as options.
    fn new(reader: &Reader, size: Size, roles: Roles, is_repeatable: bool) -> Result<Self> {
        let (Some(x), Some(binder)) = (roles.x, roles.binder) else {
            let demand = "a crossing needs the coupling or temperature, U and, if there is one, its error; choose with --x, --binder and --error";
            return Err(reader.choice_needed(demand).into());
        };
        let error = roles.error;
        let curves = Self {
            size,
            x,
            binder,
            error,
        };
        user_file::check_distinct(curves.uses())?;
        if roles.is_guessed && is_repeatable {
            let is_plain = |(_, column): &(&str, &Column)| column.index < reader.columns().len();
            user_file::tell_choice(curves.uses().filter(is_plain));
        }
        Ok(curves)
    }

    /// Each column with its option, from the size to the error.
    pub fn uses(&self) -> impl Iterator<Item = (&str, &Column)> {
        let size = match &self.size {
            Size::In(column) => Some(column),
            Size::Is(_) => None,
        };
        let columns = [size, Some(&self.x), Some(&self.binder), self.error.as_ref()];
        let uses = ["--size", "--x", "--binder", "--error"]
            .into_iter()
            .zip(columns);
        uses.filter_map(|(option, column)| Some((option, column?)))
    }
}
