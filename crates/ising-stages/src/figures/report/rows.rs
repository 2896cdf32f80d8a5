//! A table of claims: the stated values beside ours.

use super::html::{markup, math, text, url};
use crate::figures::number;
use crate::tables::Claim;

/// `figure` gives the link to a claim's figure, if the row is to have one.
pub(super) fn table(claims: &[&Claim], figure: impl Fn(&Claim) -> Option<String>) -> String {
    if claims.is_empty() {
        return String::new();
    }
    let rows = String::from_iter(claims.iter().map(|claim| row(claim, figure(claim))));
    format!(
        "<table>\n<thead><tr><th>Claim</th><th>Stated</th><th>Ours</th><th>Verdict</th></tr></thead>\n\
         <tbody>\n{rows}</tbody>\n</table>\n"
    )
}

/// A link to a claim's row.
pub(super) fn link(claim: &Claim) -> String {
    format!(
        "<a href=\"#claim-{}\">{}</a>",
        url(&claim.claim),
        text(&claim.claim)
    )
}

/// Whether the row stands under its figure, and not among the differences that follow.
pub(super) fn holds(claim: &Claim) -> bool {
    claim.verdict == "reproduced"
}

fn row(claim: &Claim, figure: Option<String>) -> String {
    let cell = |heading: &str, number: Option<String>| {
        format!(
            "<td data-heading=\"{heading}\">{}</td>",
            number.as_deref().map(math).unwrap_or_default()
        )
    };
    let ours = (claim.value).map(|value| number::written_value(value, claim.error));
    format!(
        "<tr id=\"claim-{}\"><td>{}<small>{}{} <code>{}</code>{}</small></td>{}{}<td>{}</td></tr>\n",
        url(&claim.claim),
        markup(&claim.statement),
        source(claim),
        markup(&claim.note),
        text(&claim.claim),
        figure.map(|link| format!(" · {link}")).unwrap_or_default(),
        cell("Stated", claim.stated()),
        cell("Ours", ours),
        badge(&claim.verdict),
    )
}

/// Who states a claim, and where.
fn source(claim: &Claim) -> String {
    let (who, joint) = match claim.source.as_deref() {
        Some("paper") => ("The paper", ", "),
        Some("literature") => ("The literature", ": "),
        Some("ours") => ("Our own check", "; compare "),
        Some(other) => (other, ", "),
        None => ("", ""),
    };
    let place = claim.place.as_ref().map(|place| format!("{joint}{place}"));
    match format!("{who}{}", place.unwrap_or_default()) {
        nothing if nothing.is_empty() => nothing,
        source => format!("<strong>{}.</strong> ", text(&source)),
    }
}

fn badge(verdict: &str) -> String {
    let class = ["reproduced", "inconclusive", "differs"]
        .into_iter()
        .find(|&known| known == verdict)
        .unwrap_or_default();
    format!("<span class=\"verdict {class}\">{}</span>", text(verdict))
}
