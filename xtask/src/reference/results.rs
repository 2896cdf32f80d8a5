//! The tables of results in the manual, made from data/.
//!
//! A page asks for one with a line `<!-- from data: WHAT PIPELINE … -->`, and it is written between
//! that line and the next `<!-- end -->`. The general form is `rows PIPELINE STAGE COLUMN=VALUE …`,
//! followed by `| COLUMN: HEADING` for each column. `critical-points` is short for one of those.

use std::path::Path;

use ising_pipeline::{Column, Error, Result, Table};
use ising_stages::tables::Claim;

use super::row;

const START: &str = "<!-- from data: ";
const END: &str = "<!-- end -->";

const CRITICAL_POINTS: &str = "dynamics: dynamics | k: K | j_c: J_c at the crossing \
    | finite_size_shift: finite-size shift | j_c_infinite: J_c at infinite size | binder: U";

/// The page with its tables written anew.
pub fn refreshed(root: &Path, page: &str) -> Result<String> {
    let text = std::fs::read_to_string(root.join(page))?;
    let (mut refreshed, mut rest) = (String::new(), text.as_str());
    while let Some((before, after)) = rest.split_once(START) {
        let unclosed = || Error::failed("a table from data has no end");
        let (request, after) = after.split_once(" -->\n").ok_or_else(unclosed)?;
        rest = after.split_once(END).ok_or_else(unclosed)?.1;
        refreshed += &format!(
            "{before}{START}{request} -->\n{}{END}",
            table(root, request)?
        );
    }
    Ok(refreshed + rest)
}

fn table(root: &Path, request: &str) -> Result<String> {
    let (what, columns) = request.split_once(" | ").unwrap_or((request, ""));
    match what.split_whitespace().collect::<Vec<_>>()[..] {
        ["rows", pipeline, stage, ref conditions @ ..] => {
            rows(&read(root, pipeline, stage)?, conditions, columns)
        }
        ["critical-points", pipeline, stage] => {
            rows(&read(root, pipeline, stage)?, &[], CRITICAL_POINTS)
        }
        ["tally", pipeline] => Ok(tally(&read(root, pipeline, "claims")?.rows()?)),
        ["verdict", pipeline, verdict] => {
            let claims: Vec<Claim> = read(root, pipeline, "claims")?.rows()?;
            Ok(scorecard(
                claims.iter().filter(|claim| claim.verdict == verdict),
                "note",
                |claim| &claim.note,
            ))
        }
        ["claims", pipeline, ref ids @ ..] => {
            let claims: Vec<Claim> = read(root, pipeline, "claims")?.rows()?;
            let find = |id: &&str| {
                let found = claims.iter().find(|claim| claim.claim == *id);
                found.ok_or_else(|| Error::failed(format!("{pipeline} has no claim `{id}`")))
            };
            Ok(scorecard(
                ids.iter().map(find).collect::<Result<Vec<_>>>()?,
                "verdict",
                |claim| &claim.verdict,
            ))
        }
        _ => Err(Error::failed(format!("unknown table `{request}`"))),
    }
}

fn read(root: &Path, pipeline: &str, stage: &str) -> Result<Table> {
    Table::read(&root.join(format!("data/{pipeline}/{stage}.parquet")))
}

/// Some `columns` of the rows that meet all `conditions`.
fn rows(table: &Table, conditions: &[&str], columns: &str) -> Result<String> {
    fn pair<'a>(text: &'a str, sign: &str) -> Result<(&'a str, &'a str)> {
        (text.split_once(sign)).ok_or_else(|| Error::failed(format!("`{text}` lacks `{sign}`")))
    }
    let mut kept = Vec::from_iter(0..table.len());
    for condition in conditions {
        let (name, value) = pair(condition, "=")?;
        let cells = cells(table, name)?;
        kept.retain(|&index| cells[index] == value);
    }
    let (mut headings, mut shown) = (Vec::new(), Vec::new());
    for column in columns.split(" | ") {
        let (name, heading) = pair(column, ": ")?;
        headings.push(heading);
        shown.push(cells(table, name)?);
    }
    let line = |index: usize| row(&Vec::from_iter(shown.iter().map(|cells| &*cells[index])));
    Ok(header(&headings) + &String::from_iter(kept.into_iter().map(line)))
}

/// A column as text. A number has its error, and `NAME.N` asks for N significant digits instead.
fn cells(table: &Table, name: &str) -> Result<Vec<String>> {
    let (name, digits) = name.split_once('.').unwrap_or((name, ""));
    if let Column::Text(cells) = table.column(name)? {
        return Ok(Vec::from_iter(
            cells.iter().map(|cell| cell.clone().unwrap_or_default()),
        ));
    }
    let errors = table.floats(&format!("{name}_error").replace("value_", ""));
    let errors = errors.unwrap_or_else(|_| vec![None; table.len()]);
    let cell = |(value, error): (Option<f64>, _)| match digits.parse::<usize>() {
        Ok(digits @ 1..) => {
            let rounded = value.and_then(|value| format!("{value:.*e}", digits - 1).parse().ok());
            estimate(rounded, None)
        }
        _ => estimate(value, error),
    };
    Ok(table
        .floats(name)?
        .into_iter()
        .zip(errors)
        .map(cell)
        .collect())
}

fn tally(claims: &[Claim]) -> String {
    let [reproduced, differ, inconclusive] =
        ["reproduced", "differs", "inconclusive"].map(|verdict| {
            claims
                .iter()
                .filter(|claim| claim.verdict == verdict)
                .count()
        });
    format!(
        "Of {} claims, {reproduced} are reproduced, {differ} differ and {inconclusive} are inconclusive.\n",
        claims.len()
    )
}

fn scorecard<'a>(
    claims: impl IntoIterator<Item = &'a Claim>,
    last: &str,
    cell: impl Fn(&Claim) -> &String,
) -> String {
    let mut text = header(&["claim", "stated", "ours", last]);
    for claim in claims {
        let stated = estimate(claim.paper, None);
        text += &row(&[
            &claim.statement,
            &stated,
            &estimate(claim.value, claim.error),
            cell(claim),
        ]);
    }
    text
}

fn header(names: &[&str]) -> String {
    format!("{}|{}\n", row(names), "---|".repeat(names.len()))
}

/// A value as the report writes it, with its power of ten in plain text.
fn estimate(value: Option<f64>, error: Option<f64>) -> String {
    let Some(value) = value else {
        return "none".to_owned();
    };
    let markup = ising_stages::written_value(value, error);
    let Some((mantissa, power)) = markup.split_once("^{") else {
        return markup;
    };
    let raised = power.chars().filter_map(|c| {
        let place = "-0123456789".find(c)?;
        "⁻⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(place)
    });
    mantissa.chars().chain(raised).collect()
}
