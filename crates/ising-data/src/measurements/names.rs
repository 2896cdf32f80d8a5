//! What a column's name, or else its values, say of the errors that it may hold.

use crate::reader::{Column, Reader};

/// Names of a column of errors that do not say whose they are.
const ERRORS: [&str; 19] = [
    "error",
    "errors",
    "err",
    "errorbar",
    "sigma",
    "σ",
    "std",
    "stderr",
    "stdev",
    "stddev",
    "sd",
    "se",
    "sem",
    "unc",
    "uncertainty",
    "jackknife",
    "jk",
    "±",
    "+",
];

/// What else stands before the name of a quantity to name its error.
const PREFIXES: [&str; 5] = ["d", "delta", "δ", "e", "s"];

/// A name in lower case, without its unit and punctuation: `Binder_err [1]` is `bindererr`.
pub fn folded(name: &str) -> String {
    let name = name.split_once('[').map_or(name, |(name, _)| name);
    let kept = name
        .chars()
        .filter(|&c| c.is_alphanumeric() || "±+".contains(c));
    kept.flat_map(char::to_lowercase).collect()
}

/// The folded name of a column, which is empty if it has none.
pub fn of(column: &Column) -> String {
    folded(column.name.as_deref().unwrap_or(""))
}

/// Whether a folded name is just `error` or the like. pandas numbers it when it is repeated.
pub fn is_bare_error(name: &str) -> bool {
    ERRORS.contains(&name.trim_end_matches(|c: char| c.is_ascii_digit()))
}

/// Whether a folded name is like `dU`, `err_U` or `U_error` for the folded `quantity`.
pub fn is_error_of(name: &str, quantity: &str) -> bool {
    let is_prefix = |prefix| ERRORS.contains(&prefix) || PREFIXES.contains(&prefix);
    !quantity.is_empty()
        && (name.strip_suffix(quantity).is_some_and(is_prefix)
            || name
                .strip_prefix(quantity)
                .is_some_and(|suffix| ERRORS.contains(&suffix)))
}

/// Whether a folded name says that it is an error, of nothing in particular or of one of `quantities`.
pub fn is_error<'a>(name: &str, mut quantities: impl Iterator<Item = &'a String>) -> bool {
    is_bare_error(name) || quantities.any(|quantity| is_error_of(name, quantity))
}

/// Whether a folded name is like `dM` or `E_err`, whatever the quantity.
pub fn is_error_of_something(name: &str) -> bool {
    let mut affixes = ERRORS.iter().filter(|affix| affix.len() > 2);
    let has_affix = affixes.any(|affix| name.starts_with(affix) || name.ends_with(affix));
    has_affix || (name.starts_with('d') && (2..=4).contains(&name.len()))
}

/// Whether the first values of `errors` are not negative, and mostly small beside those of `values`.
pub fn may_be_errors(reader: &Reader, errors: &Column, values: &Column) -> bool {
    const SMALL: f64 = 0.2;
    let (errors, values) = (reader.preview(errors), reader.preview(values));
    let pairs = errors.iter().zip(&values);
    let small = pairs.filter(|&(error, value)| *error < SMALL * value.abs());
    errors.iter().all(|&error| error >= 0.0) && 2 * small.count() > errors.len()
}
