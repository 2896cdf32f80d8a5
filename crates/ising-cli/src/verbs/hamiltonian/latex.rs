//! The listing as a LaTeX table that needs no package.

use ising_hamiltonian::{Listing, ListingEntry, ListingRow, Shape, Subject};

use super::formula::closed_form;

pub(super) fn table(listing: &Listing, rows: &[ListingRow<'_>]) -> String {
    let mut lines = vec![
        format!("% {}.", listing.title()),
        r"\begin{tabular}{lcrl}".to_owned(),
        r"name & cluster & per site & coupling \\ \hline".to_owned(),
    ];
    for ListingRow { shape, entry, .. } in rows {
        let name = shape.name().map(|name| {
            let name = name.to_string();
            let (letter, index) = name.split_at(1);
            match listing.subject {
                Subject::Sequential => format!(r"$\tilde{{{letter}}}_{index}$"),
                _ => format!("${letter}_{index}$"),
            }
        });
        let (name, multiplicity) = (name.unwrap_or_default(), shape.multiplicity());
        lines.push(format!(
            r"{name} & ${}$ & {multiplicity} & ${}$ \\",
            picture(*shape),
            formula(entry)
        ));
    }
    lines.push(r"\end{tabular}".to_owned());
    lines.join("\n")
}

fn picture(shape: Shape) -> String {
    let lines = shape.picture();
    let columns = "c@{}".repeat(lines.first().map_or(0, |line| line.split(' ').count()));
    let cells = lines
        .join(r"\\[-1.5ex]")
        .replace(' ', "&")
        .replace('●', r"\bullet")
        .replace('·', r"\cdot");
    format!(r"\begin{{array}}{{@{{}}{columns}}}{cells}\end{{array}}")
}

fn formula(entry: &ListingEntry<'_>) -> String {
    match *entry {
        ListingEntry::Term(term) if term.order == 1 => format!(r"{}\,J", term.coefficient.latex()),
        ListingEntry::Term(term) => format!(r"{}\,J^{{{}}}", term.coefficient.latex(), term.order),
        ListingEntry::ClosedForm(coupling) => {
            let (sum, divisor) = closed_form(coupling);
            format!(r"\frac{{1}}{{{divisor}}}[{sum}]")
        }
        ListingEntry::Value { value: 0.0, .. } => "0".to_owned(),
        ListingEntry::Value { value, .. } => format!("{value:.6e}}}").replace('e', r"\times 10^{"),
    }
}
