//! A closed form as plain text, which the terminal and LaTeX share.

use ising_hamiltonian::CrossCoupling;

/// The sum in a closed form, such as `g(4) - 2 g(0) + g(-4)`, and what to divide it by.
pub(super) fn closed_form(coupling: CrossCoupling) -> (String, i32) {
    let terms = coupling.closed_form();
    let common = 1
        << terms
            .iter()
            .map(|(_, c)| c.trailing_zeros())
            .min()
            .unwrap_or(0);
    let written = terms.iter().map(|&(n, c)| {
        let size = Some(c.abs() / common)
            .filter(|&size| size > 1)
            .map(|size| format!("{size} "));
        format!(
            " {} {}g({n})",
            if c < 0 { '-' } else { '+' },
            size.unwrap_or_default()
        )
    });
    (
        written
            .collect::<String>()
            .trim_start_matches(" + ")
            .to_owned(),
        16 / common,
    )
}
