//! The listing for a terminal, with a picture of each cluster.

use ising_hamiltonian::{CrossCoupling, Listing, ListingEntry, ListingRow, Subject};

use super::formula::closed_form;

pub(super) fn table(listing: &Listing, rows: &[ListingRow<'_>]) -> String {
    let heading = match (&listing.series, listing.point) {
        (Some(_), Some(_)) => "coupling        from the last two orders",
        (Some(_), None) => "term",
        (None, _) => "coupling",
    };
    let pictures: Vec<_> = rows.iter().map(|row| row.shape.picture()).collect();
    let widths = pictures.iter().flatten().map(|line| line.chars().count());
    let width = widths.fold("cluster".len(), usize::max);
    let mut lines = vec![
        format!("{}.", listing.title()),
        String::new(),
        format!("name  {:width$}  per site  {heading}", "cluster"),
    ];
    for (row, picture) in rows.iter().zip(&pictures) {
        let name = row
            .shape
            .name()
            .map_or("  ".to_owned(), |name| symbol(name, listing.subject));
        let (multiplicity, entry) = (row.shape.multiplicity(), entry(&row.entry));
        lines.push(String::new());
        lines.extend(picture.iter().enumerate().map(|(i, line)| match i {
            0 => format!("{name}    {line:width$}  {multiplicity:<8}  {entry}"),
            _ => format!("      {line}"),
        }));
    }
    lines.join("\n")
}

/// The paper's symbol, two columns wide.
fn symbol(coupling: CrossCoupling, subject: Subject) -> String {
    let (letter, index) = match coupling {
        CrossCoupling::J1 => ('J', '₁'),
        CrossCoupling::J2 => ('J', '₂'),
        CrossCoupling::J3 => ('J', '₃'),
        CrossCoupling::T4 => ('T', '₄'),
        CrossCoupling::F4 => ('F', '₄'),
    };
    let tilde = if subject == Subject::Sequential {
        "\u{303}"
    } else {
        ""
    };
    format!("{letter}{tilde}{index}")
}

fn entry(entry: &ListingEntry<'_>) -> String {
    match *entry {
        ListingEntry::Term(term) => term.to_string(),
        ListingEntry::ClosedForm(coupling) => {
            let (sum, divisor) = closed_form(coupling);
            format!("[{sum}] / {divisor}")
        }
        ListingEntry::Value {
            value,
            last_orders: None,
        } => format!("{value:+.12e}"),
        ListingEntry::Value {
            value,
            last_orders: Some(last),
        } => format!("{value:<+14.6e}  {last:+.1e}"),
    }
}
