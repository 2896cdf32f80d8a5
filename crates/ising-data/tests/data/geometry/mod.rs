//! Graphs, masks, and values for each site.

mod graphs;
mod maps;

use ising_data::reader::ReadOptions;
use ising_data::{Account, Input};
use tempfile::NamedTempFile;

/// Hands `read` a file that holds `text`. It gives the result with all that was said, or the refusal.
fn with_file<T>(
    text: impl AsRef<[u8]>,
    read: impl FnOnce(Input, &mut Account) -> Result<T, ising_diagnostics::Invalid>,
) -> Result<(T, String), String> {
    let (file, mut account) = (NamedTempFile::new().unwrap(), Account::default());
    std::fs::write(file.path(), text).unwrap();
    let input = Input::file(file.path(), &ReadOptions::default()).called("f");
    let result = read(input, &mut account).map_err(|refusal| refusal.message)?;
    let lines = account.inputs.iter().map(ToString::to_string);
    let warnings = account
        .diagnostics
        .warnings()
        .into_iter()
        .map(|text| format!("warning: {text}"));
    Ok((result, Vec::from_iter(lines.chain(warnings)).join("\n")))
}

/// Fails with every case for which `complaint` has one.
#[track_caller]
fn check_all<C: std::fmt::Debug>(cases: &[C], complaint: impl Fn(&C) -> Option<String>) {
    let failures = cases
        .iter()
        .filter_map(|case| Some(format!("{case:?}\n    {}", complaint(case)?)));
    let failures = Vec::from_iter(failures);
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}
