//! Finds sizes in the names of columns, such as `U_16`, and of files, such as `binder_L16.dat`.

use std::collections::BTreeMap;

use crate::reader::Column;

use super::roles::Named;
use crate::measurements::names;

/// The folded names of a size.
pub(super) const NAMES: [&str; 8] = [
    "l",
    "size",
    "latticesize",
    "systemsize",
    "linearsize",
    "lx",
    "side",
    "lattice",
];

/// A whole number in a name, with the text on both sides. `16x16` counts as one.
struct Number<'a> {
    before: &'a str,
    size: u32,
    after: &'a str,
}

fn numbers(name: &str) -> Vec<Number<'_>> {
    let mut found = Vec::new();
    let mut at = 0;
    while let Some(distance) = name[at..].find(|c: char| c.is_ascii_digit()) {
        let (before, rest) = name.split_at(at + distance);
        let mut after = rest.trim_start_matches(|c: char| c.is_ascii_digit());
        let digits = &rest[..rest.len() - after.len()];
        while let Some(rest) = after
            .strip_prefix('x')
            .and_then(|rest| rest.strip_prefix(digits))
        {
            after = rest;
        }
        at = name.len() - after.len();
        let is_fraction = before.ends_with('.')
            || after
                .strip_prefix('.')
                .is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()));
        if let (Ok(size @ 2..), false) = (digits.parse(), is_fraction) {
            found.push(Number {
                before,
                size,
                after,
            });
        }
    }
    found
}

impl Number<'_> {
    /// The text before it without a closing `L=` or the like, if it has one.
    fn before_label(&self) -> Option<&str> {
        let text = self.before.trim_end_matches(|c: char| !c.is_alphanumeric());
        let rest = text.trim_end_matches(char::is_alphabetic);
        let label = text[rest.len()..].to_lowercase();
        (label == "n" || NAMES.contains(&label.as_str())).then_some(rest)
    }

    /// The folded name without this size.
    fn stem(&self) -> String {
        names::folded(&[self.before_label().unwrap_or(self.before), self.after].concat())
    }
}

/// For each size that the names have, its columns and those that have no size. None unless
/// two names differ in nothing else.
pub(super) fn of_columns(columns: &[Column]) -> Option<BTreeMap<u32, Vec<Named>>> {
    let readings = |column: &Column| {
        let numbers = numbers(column.name.as_deref().unwrap_or(""));
        Vec::from_iter(
            numbers
                .iter()
                .rev()
                .map(|number| (number.stem(), number.size)),
        )
    };
    let mut sizes_of = BTreeMap::<String, Vec<u32>>::new();
    for (stem, size) in columns.iter().flat_map(readings) {
        sizes_of.entry(stem).or_default().push(size);
    }
    // `m2` and `m4` are moments.
    sizes_of.retain(|_, sizes| {
        sizes.iter().any(|&size| size != sizes[0]) && sizes.iter().any(|&size| size > 4)
    });
    let mut sized: Vec<(Option<u32>, Named)> = Vec::new();
    for column in columns {
        let mut named = Named::new(column.clone());
        let reading = readings(column)
            .into_iter()
            .find(|(stem, _)| sizes_of.contains_key(stem));
        let size = match reading {
            // A bare size names the cumulant, and a bare error belongs to the column before it.
            Some((stem, size)) => {
                named.name = if stem.is_empty() {
                    "u".to_owned()
                } else {
                    stem
                };
                Some(size)
            }
            None if names::is_bare_error(&named.name) => sized.last().and_then(|(size, _)| *size),
            None => None,
        };
        sized.push((size, named));
    }
    let sizes = BTreeMap::from_iter(sized.iter().filter_map(|(size, _)| Some(((*size)?, ()))));
    let group = |size: u32| {
        let own = sized
            .iter()
            .filter(|(own, _)| own.is_none_or(|own| own == size));
        (size, own.map(|(_, named)| named.clone()).collect())
    };
    // Far more than a crossing takes, but few enough to be grouped at once.
    (2..1000)
        .contains(&sizes.len())
        .then(|| sizes.into_keys().map(group).collect())
}

/// The size in each file's name: the number after `L`, or else the only one in which the names differ.
pub(super) fn of_files(names: &[String]) -> Option<Vec<f64>> {
    let numbers: Vec<Vec<Number>> = names.iter().map(|name| numbers(name)).collect();
    let differ = |sizes: &Vec<u32>| sizes.iter().any(|&size| size != sizes[0]);
    let labelled = |numbers: &Vec<Number>| {
        let labelled = || {
            numbers
                .iter()
                .filter(|number| number.before_label().is_some())
        };
        let is_side = |number: &&Number| {
            !number
                .before
                .trim_end_matches(['=', '_', '-'])
                .ends_with(['N', 'n'])
        };
        Some(
            labelled()
                .rfind(is_side)
                .or_else(|| labelled().next_back())?
                .size,
        )
    };
    let by_label = numbers
        .iter()
        .map(labelled)
        .collect::<Option<Vec<u32>>>()
        .filter(differ);
    let at = |place: usize| {
        numbers
            .iter()
            .map(|own| Some(own.get(place)?.size))
            .collect::<Option<Vec<u32>>>()
    };
    let varying: Vec<Vec<u32>> = (0..numbers.first()?.len())
        .filter_map(at)
        .filter(differ)
        .collect();
    let sizes = by_label.or_else(|| {
        varying
            .first()
            .filter(|first| varying.iter().all(|other| other == *first))
            .cloned()
    })?;
    Some(sizes.into_iter().map(f64::from).collect())
}
