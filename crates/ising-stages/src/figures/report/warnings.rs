//! The warnings of what a figure shows, which stand beside its caption.

use ising_pipeline::Table;

use super::html::{markup, text};
use crate::figures::caption::numbers;
use crate::figures::datum::distinct;
use crate::tables::Drawn;

/// A list with an item for each warning of each series; nothing if there is none.
pub(super) fn list(table: &Table) -> String {
    // A user's own figure stage may give any table, or none.
    let mut rows = table.rows::<Drawn>().unwrap_or_default();
    let has_letters = rows.iter().any(|row| row.panel > 1);
    rows.retain(|row| row.warning.is_some());
    // A line through points repeats their warnings.
    let of_points = Vec::from_iter(
        (rows.iter().filter(|row| row.mark == "point")).map(|row| (row.panel, row.warning.clone())),
    );
    rows.retain(|row| {
        row.mark == "point" || !of_points.contains(&(row.panel, row.warning.clone()))
    });
    let key = |row: &Drawn| (row.panel, row.series.clone(), row.warning.clone());
    let items = distinct(rows.iter().map(key)).into_iter().map(|wanted| {
        let points = (rows.iter()).filter(|row| row.mark == "point" && key(row) == wanted);
        let places = numbers(points.filter_map(|row| row.x).collect());
        let (panel, series, warning) = wanted;
        let letter = ('a'..='z').zip(1..).find(|&(_, number)| number == panel);
        let subject = [
            (letter.filter(|_| has_letters)).map(|(letter, _)| format!("({letter})")),
            (!series.is_empty()).then(|| format!("“{}”", text(&series))),
            (!places.is_empty()).then(|| format!("at {}", markup(&places))),
        ];
        let subject = match Vec::from_iter(subject.into_iter().flatten()).join(" ") {
            none if none.is_empty() => none,
            subject => format!("<strong>{subject}:</strong> "),
        };
        format!("<li>{subject}{}</li>\n", text(&warning.unwrap_or_default()))
    });
    match String::from_iter(items) {
        none if none.is_empty() => none,
        items => format!(
            "<aside class=\"warnings\">Warnings in the tables:\n<ul>\n{items}</ul>\n</aside>\n"
        ),
    }
}
