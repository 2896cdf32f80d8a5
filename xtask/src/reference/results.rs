//! The results in the manual, made from data/.
//!
//! A page asks for a table with a line `<!-- from data: REQUEST -->`, and it is written between that
//! line and the next `<!-- end -->`. Inside a sentence, a number is written between
//! `<!--= REQUEST -->` and `<!--/-->`.
//!
//! | request | gives |
//! |---|---|
//! | `rows PIPELINE STAGE COLUMN=VALUE …`, then a bar and `COLUMN: HEADING` for each column | those rows |
//! | `critical-points PIPELINE STAGE` | the usual columns of critical points |
//! | `claims PIPELINE ID …` | those claims, with their verdicts |
//! | `verdict PIPELINE VERDICT SOURCE` | all such claims, with their notes |
//! | `tally PIPELINE`, `rule` | the headline; the rule of the verdicts |
//! | `value PIPELINE ID` | our value for one claim |
//! | `cell PIPELINE STAGE COLUMN COLUMN=VALUE …` | one cell |

use std::path::Path;

use ising_pipeline::{Error, Result, Table};
use ising_stages::tables::Claim;

use super::cells::{cells, estimate, pair, plain, selected};
use super::row;

/// What stands before a request, after it, and after its answer.
const MARKS: [[&str; 3]; 2] = [
    ["<!-- from data: ", " -->\n", "<!-- end -->"],
    ["<!--= ", " -->", "<!--/-->"],
];

const CRITICAL_POINTS: &str = "dynamics: dynamics | k: K | j_c: J_c at the crossing \
    | finite_size_shift: finite-size shift | j_c_infinite: J_c at infinite size | binder: U";

/// The page with its results written anew.
pub fn refreshed(root: &Path, page: &str) -> Result<String> {
    let mut text = std::fs::read_to_string(root.join(page))?;
    for [start, close, end] in MARKS {
        let (mut refreshed, mut rest) = (String::new(), text.as_str());
        while let Some((before, after)) = rest.split_once(start) {
            let unclosed = || Error::failed("a result from data has no end");
            let (request, after) = after.split_once(close).ok_or_else(unclosed)?;
            let (old, after) = after.split_once(end).ok_or_else(unclosed)?;
            // Without its own end, a result would swallow the text up to the next one's.
            if old.contains(start) {
                return Err(unclosed().within(request));
            }
            let answer = answer(root, request).map_err(|e| e.within(request))?;
            refreshed += &format!("{before}{start}{request}{close}{answer}{end}");
            rest = after;
        }
        text = refreshed + rest;
    }
    Ok(text)
}

fn answer(root: &Path, request: &str) -> Result<String> {
    let read = |pipeline: &str, stage: &str| {
        Table::read(&root.join(format!("data/{pipeline}/{stage}.parquet")))
    };
    let claims = |pipeline| read(pipeline, "claims")?.rows::<Claim>();
    let claim = |pipeline, id: &str| {
        let found = claims(pipeline)?
            .into_iter()
            .find(|claim| claim.claim == id);
        found.ok_or_else(|| Error::failed(format!("{pipeline} has no claim `{id}`")))
    };
    let (what, columns) = request.split_once(" | ").unwrap_or((request, ""));
    match what.split_whitespace().collect::<Vec<_>>()[..] {
        ["rows", pipeline, stage, ref conditions @ ..] => {
            rows(&read(pipeline, stage)?, conditions, columns)
        }
        ["critical-points", pipeline, stage] => rows(&read(pipeline, stage)?, &[], CRITICAL_POINTS),
        ["claims", pipeline, ref ids @ ..] => {
            let claims = Result::from_iter(ids.iter().map(|id| claim(pipeline, id)))?;
            Ok(scorecard(claims, "verdict", |claim| &claim.verdict))
        }
        ["verdict", pipeline, verdict, source] => {
            let mut claims = claims(pipeline)?;
            claims.retain(|c| c.verdict == verdict && c.source.as_deref() == Some(source));
            Ok(scorecard(claims, "note", |claim| &claim.note))
        }
        ["tally", pipeline] => Ok(format!("{}.\n", Claim::tally(&claims(pipeline)?))),
        ["rule"] => Ok(format!("{}\n", Claim::RULE)),
        ["value", pipeline, id] => claim(pipeline, id).map(|c| estimate(c.value, c.error)),
        ["cell", pipeline, stage, column, ref conditions @ ..] => {
            let table = read(pipeline, stage)?;
            match selected(&table, conditions)?[..] {
                [row] => Ok(cells(&table, column)?.swap_remove(row)),
                _ => Err(Error::failed("more than one row is selected")),
            }
        }
        _ => Err(Error::failed("unknown request")),
    }
}

/// Some `columns` of the rows that meet all `conditions`.
fn rows(table: &Table, conditions: &[&str], columns: &str) -> Result<String> {
    let kept = selected(table, conditions)?;
    let (mut headings, mut shown) = (Vec::new(), Vec::new());
    for column in columns.split(" | ") {
        let (name, heading) = pair(column, ": ")?;
        headings.push(heading);
        shown.push(cells(table, name)?);
    }
    let line = |index: usize| row(&Vec::from_iter(shown.iter().map(|cells| &*cells[index])));
    Ok(header(&headings) + &String::from_iter(kept.into_iter().map(line)))
}

fn scorecard(claims: Vec<Claim>, last: &str, cell: impl Fn(&Claim) -> &String) -> String {
    let mut text = header(&["claim", "stated by", "stated", "ours", last]);
    for claim in &claims {
        let source = match (claim.source.as_deref(), &claim.place) {
            (Some("paper"), Some(place)) => format!("the paper, {place}"),
            (Some("literature"), _) => "the literature".to_owned(),
            (Some("ours"), _) => "us".to_owned(),
            (other, _) => other.unwrap_or_default().to_owned(),
        };
        text += &row(&[
            &claim.statement,
            &source,
            &plain(&claim.stated().unwrap_or_default()),
            &estimate(claim.value, claim.error),
            cell(claim),
        ]);
    }
    // Two of the stars in U* would otherwise set the words between them in italics.
    text.replace('*', "\\*")
}

fn header(names: &[&str]) -> String {
    format!("{}|{}\n", row(names), "---|".repeat(names.len()))
}
