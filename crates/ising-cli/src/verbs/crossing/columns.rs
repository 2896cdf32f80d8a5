//! Which columns of a user's table hold the size, the coupling, U and its error.

use ising_pipeline::reader::{Column, Reader};
use ising_pipeline::{BadInput, Result};

use crate::output;
use crate::verbs::user_file;

/// The option for each of the four columns, and the names by which it is found without it.
const ROLES: [(&str, &[&str]); 4] = [
    ("--size", &["size", "L"]),
    (
        "--x",
        &[
            "x",
            "T",
            "temperature",
            "temp",
            "beta",
            "J",
            "K",
            "coupling",
        ],
    ),
    ("--binder", &["binder", "U", "U4", "U_L", "cumulant"]),
    (
        "--error",
        &[
            "error",
            "err",
            "binder_error",
            "binder_err",
            "U_error",
            "U_err",
            "dU",
            "sigma",
        ],
    ),
];

/// The columns of [`ROLES`]: as given, else by name, else in order from a table of four.
pub(super) fn find(reader: &mut Reader, given: [&Option<String>; 4]) -> Result<Vec<Column>> {
    let mut chosen = user_file::chosen(reader, &given)?;
    for (role, (_, names)) in ROLES.iter().enumerate() {
        let mut found = Vec::new();
        for name in names.iter().filter(|_| chosen[role].is_none()) {
            found.extend(reader.named(name).bad_input()?);
        }
        if let [only] = &user_file::spare(found, &chosen)[..] {
            chosen[role] = Some(only.clone());
        }
    }
    let is_guessed = chosen.contains(&None);
    let numeric = reader.numeric_columns();
    if numeric.len() == ROLES.len() {
        let spare = user_file::spare(numeric, &chosen);
        user_file::fill_in(&mut chosen, spare);
    }

    let options = ROLES.map(|(option, _)| option);
    let missing: Vec<&str> = (options.into_iter().zip(&chosen))
        .filter_map(|(option, column)| column.is_none().then_some(option))
        .collect();
    if !missing.is_empty() {
        let demand = format!(
            "a crossing needs the size, the coupling or temperature, U and its error; choose with {}",
            missing.join(", ")
        );
        return Err(reader.choice_needed(&demand)).bad_input();
    }
    let chosen: Vec<Column> = chosen.into_iter().flatten().collect();
    let uses = || options.into_iter().zip(&chosen);
    user_file::check_distinct(uses())?;
    if is_guessed {
        let uses = uses().map(|(option, column)| format!("{option} {}", column.index + 1));
        output::note(format!(
            "note: columns are taken by their order, as {}",
            uses.collect::<Vec<_>>().join(" ")
        ));
    }
    Ok(chosen)
}
