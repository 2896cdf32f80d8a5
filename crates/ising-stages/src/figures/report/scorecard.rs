//! The end of the report: every claim that does not stand under a figure.

use ising_pipeline::InputOrigin;

use super::gallery::Exhibit;
use super::html::{link, markup};
use super::rows::{self, holds};
use crate::tables::Claim;

/// What else holds, then the differences, and last the rows that are not the paper's.
pub(super) fn section(
    claims: &[Claim],
    rule: Option<&str>,
    origin: &InputOrigin,
    exhibits: &[Exhibit],
) -> String {
    let exhibit = |claim: &Claim| exhibits.iter().find(|exhibit| exhibit.shows(claim));
    let has_papers = claims.iter().any(Claim::is_the_papers);
    let group = |claim: &Claim| match claim.verdict.as_str() {
        _ if has_papers && !claim.is_the_papers() => 3,
        "reproduced" => 0,
        "differs" => 1,
        _ => 2,
    };
    let headings = [
        "What else holds",
        "Where we differ",
        "What we cannot decide",
        "Other checks, which are not the paper's claims",
    ];
    let mut section = "<section id=\"scorecard\">\n<h2>Scorecard</h2>\n".to_owned();
    for (number, heading) in headings.into_iter().enumerate() {
        let is_above = |claim: &Claim| holds(claim) && exhibit(claim).is_some();
        let members = (claims.iter()).filter(|claim| group(claim) == number && !is_above(claim));
        let table = rows::table(&Vec::from_iter(members), |c| exhibit(c).map(Exhibit::link));
        if !table.is_empty() {
            section += &format!("<h3>{heading}</h3>\n{table}");
        }
    }
    if let Some(rule) = rule {
        section += &format!("<h3 id=\"rule\">The rule</h3>\n<p>{}</p>\n", markup(rule));
    }
    if let Some(path) = &origin.table {
        let table = link(path, &format!("{}.parquet", origin.name));
        section += &format!("<p>Every row is in {table}.</p>\n");
    }
    section + "</section>\n"
}
