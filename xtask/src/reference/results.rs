//! The tables of results in the manual, made from data/.
//!
//! A page asks for one with a line `<!-- from data: WHAT PIPELINE … -->`, and it is written between
//! that line and the next `<!-- end -->`.

use std::path::Path;

use ising_pipeline::{Error, Result, Row, Table};
use ising_stages::tables::{Claim, CriticalPoint};

use super::row;

const START: &str = "<!-- from data: ";
const END: &str = "<!-- end -->";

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
    match request.split_whitespace().collect::<Vec<_>>()[..] {
        ["critical-points", pipeline, stage] => Ok(critical_points(&read(root, pipeline, stage)?)),
        ["tally", pipeline] => Ok(tally(&read(root, pipeline, "claims")?)),
        ["verdict", pipeline, verdict] => {
            let claims: Vec<Claim> = read(root, pipeline, "claims")?;
            Ok(scorecard(
                claims.iter().filter(|claim| claim.verdict == verdict),
                "note",
                |claim| &claim.note,
            ))
        }
        ["claims", pipeline, ref ids @ ..] => {
            let claims: Vec<Claim> = read(root, pipeline, "claims")?;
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

fn read<R: Row>(root: &Path, pipeline: &str, stage: &str) -> Result<Vec<R>> {
    Table::read(&root.join(format!("data/{pipeline}/{stage}.parquet")))?.rows()
}

fn critical_points(points: &[CriticalPoint]) -> String {
    let mut text = header(&[
        "dynamics",
        "K",
        "J_c at the crossing",
        "finite-size shift",
        "J_c at infinite size",
        "U",
    ]);
    for point in points {
        text += &row(&[
            &point.dynamics.to_string(),
            &point.k.to_string(),
            &estimate(point.j_c, point.j_c_error),
            &estimate(point.finite_size_shift, point.finite_size_shift_error),
            &estimate(point.j_c_infinite, point.j_c_infinite_error),
            &estimate(point.binder, point.binder_error),
        ]);
    }
    text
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
