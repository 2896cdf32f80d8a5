//! What the two lattice diagrams have in common.

use ising_figures::{Label, SpinCluster};
use ising_pipeline::{BadInput, Result};

use super::datum::distinct;
use super::page::Page;
use crate::tables::InteractionSpin;

/// One cluster for each name among `spins`, labelled from its first spin.
pub(super) fn clusters(
    page: &mut Page,
    spins: &[&InteractionSpin],
    label: impl Fn(&InteractionSpin) -> Label,
) -> Result<Vec<SpinCluster>> {
    let cluster = |name: &String| {
        let spins: Vec<_> = spins.iter().filter(|spin| spin.name == *name).collect();
        let label = label(spins[0]);
        let mut sites = Vec::new();
        for spin in spins {
            let site = (
                i32::try_from(spin.x).bad_input()?,
                i32::try_from(spin.y).bad_input()?,
            );
            page.record(&label, "spin", site.0.into(), site.1.into());
            sites.push(site);
        }
        Ok(SpinCluster::new(label, sites))
    };
    distinct(spins.iter().map(|spin| &spin.name))
        .into_iter()
        .map(cluster)
        .collect()
}

/// `T4` as an italic T with a subscript. A name of another shape stays as it is.
pub(super) fn coupling_symbol(name: &str) -> Label {
    match name.as_bytes() {
        [letter, digits @ ..]
            if letter.is_ascii_alphabetic() && digits.iter().all(u8::is_ascii_digit) =>
        {
            Label::markup(&format!("${}_{{{}}}$", &name[..1], &name[1..]))
        }
        _ => name.into(),
    }
}
