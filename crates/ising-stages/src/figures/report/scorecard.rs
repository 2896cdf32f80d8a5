//! Tables of claims: the paper's values beside ours.

use ising_pipeline::Origin;

use super::gallery::Exhibit;
use super::html::{link, markup, math, text};
use crate::figures::number;
use crate::figures::page::distinct;
use crate::tables::Claim;

/// The usual verdicts, with the one that a reader looks for first.
const VERDICTS: [&str; 3] = ["differs", "inconclusive", "reproduced"];

/// Every claim, grouped by verdict. Only those that differ are unfolded at first.
pub(super) fn section(
    claims: &[Claim],
    rule: Option<&str>,
    origin: &Origin,
    exhibits: &[Exhibit],
) -> String {
    let mut section = format!(
        "<section id=\"scorecard\">\n<h2>Scorecard</h2>\n<p>{}.",
        text(&tally(claims))
    );
    section += " A number in brackets is one standard deviation in the last digits.";
    if let Some(path) = &origin.table {
        section += &format!(
            " The table is {}.",
            link(path, &format!("{}.parquet", origin.name))
        );
    }
    section += "</p>\n";
    if let Some(rule) = rule {
        section += &format!("<p>{}</p>\n", markup(rule));
    }
    for (verdict, group) in by_verdict(claims)
        .into_iter()
        .filter(|(_, group)| !group.is_empty())
    {
        section += &format!(
            "<details{}>\n<summary>{} {}</summary>\n{}</details>\n",
            if verdict == VERDICTS[0] { " open" } else { "" },
            badge(verdict),
            count_claims(group.len()),
            table(&group, exhibits),
        );
    }
    section + "</section>\n"
}

/// Such as `70 claims: 61 reproduced, 4 inconclusive, 5 differ`.
pub(super) fn tally(claims: &[Claim]) -> String {
    let part = |(verdict, group): (&str, Vec<&Claim>)| match (verdict, group.len()) {
        ("differs", count) if count != 1 => format!("{count} differ"),
        (_, count) => format!("{count} {verdict}"),
    };
    let parts: Vec<_> = by_verdict(claims).into_iter().rev().map(part).collect();
    format!("{}: {}", count_claims(claims.len()), parts.join(", "))
}

/// A claim links to its figure if that is among `exhibits`.
pub(super) fn table(claims: &[&Claim], exhibits: &[Exhibit]) -> String {
    let rows: String = claims.iter().map(|claim| row(claim, exhibits)).collect();
    format!(
        "<table>\n<thead><tr><th>Claim</th><th>Paper</th><th>Ours</th><th>Verdict</th></tr></thead>\n\
         <tbody>\n{rows}</tbody>\n</table>\n"
    )
}

fn row(claim: &Claim, exhibits: &[Exhibit]) -> String {
    let figure = exhibits.iter().find(|exhibit| exhibit.shows(claim));
    let figure = figure
        .map(|exhibit| format!(" · {}", exhibit.link()))
        .unwrap_or_default();
    let cell = |heading: &str, number: Option<String>| {
        format!(
            "<td data-heading=\"{heading}\">{}</td>",
            number.as_deref().map(math).unwrap_or_default()
        )
    };
    format!(
        "<tr><td>{}<small>{} <code>{}</code>{figure}</small></td>{}{}<td>{}</td></tr>\n",
        markup(&claim.statement),
        markup(&claim.note),
        text(&claim.claim),
        cell("Paper", claim.paper.map(number::short)),
        cell(
            "Ours",
            claim
                .value
                .map(|value| number::written_value(value, claim.error))
        ),
        badge(&claim.verdict),
    )
}

fn by_verdict(claims: &[Claim]) -> Vec<(&str, Vec<&Claim>)> {
    let verdicts = distinct(
        VERDICTS
            .into_iter()
            .chain(claims.iter().map(|claim| claim.verdict.as_str())),
    );
    let group = |verdict| {
        (
            verdict,
            claims
                .iter()
                .filter(|claim| claim.verdict == verdict)
                .collect(),
        )
    };
    verdicts.into_iter().map(group).collect()
}

fn badge(verdict: &str) -> String {
    let class = VERDICTS
        .into_iter()
        .find(|&known| known == verdict)
        .unwrap_or_default();
    format!("<span class=\"verdict {class}\">{}</span>", text(verdict))
}

fn count_claims(count: usize) -> String {
    format!("{count} claim{}", if count == 1 { "" } else { "s" })
}
