//! Findings about the expansion over the five-spin cross.

use ising_core::{Couplings, ONSAGER_COUPLING};
use ising_hamiltonian::{CrossCoupling, Interaction};
use ising_pipeline::Result;

use super::{exact, largest_size, rounded};
use crate::tables::Finding;

pub(super) fn findings() -> Result<Vec<Finding>> {
    let mut findings = Vec::new();
    for interaction in Interaction::all() {
        let (letter, id) = (interaction.letter, interaction.letter.to_ascii_lowercase());
        let note = format!("distinct images of [{letter}] about the flipped spin");
        findings.push(exact(
            &format!("count_{id}"),
            interaction.multiplicity as f64,
            &note,
        ));
        if let Some(coefficient) = interaction.coefficient_in_power_of_a(3).filter(|&c| c != 0) {
            let note = format!("the coefficient of [{letter}] in [A]³");
            findings.push(exact(&format!("a_cubed_{id}"), coefficient as f64, &note));
        }
        if letter == 'E' {
            let at = Couplings::new(0.3, 0.5)?;
            let ratio = interaction.coefficient_in_log_cosh(at) / CrossCoupling::J2.dynamical(at);
            findings.push(rounded(
                "e_over_j2",
                ratio,
                "the coefficient of [E] in the flip rate, over J₂",
            ));
        }
    }
    let free = Couplings::new(ONSAGER_COUPLING, 0.0)?;
    let pairs = CrossCoupling::ALL
        .into_iter()
        .zip(decimated(ONSAGER_COUPLING));
    findings.push(rounded(
        "decimation",
        largest_size(pairs.map(|(coupling, expected)| coupling.parallel(free) - expected)),
        "the largest difference of a parallel coupling at K = 0 and J_c(0) from one decimation step",
    ));
    Ok(findings)
}

/// J₁, J₂, J₃, T₄ and F₄ after summing the nearest-neighbour model over one sublattice.
fn decimated(j: f64) -> [f64; 5] {
    // A summed spin leaves A + B·(its neighbours' six pairs) + C·(their product). That is
    // A + 6B + C with four of them up, A − C with three, and A − 2B + C with two.
    let [four, three, two] =
        [4.0, 2.0, 0.0].map(|h| libm::log(libm::exp(j * h) + libm::exp(-j * h)));
    let pair = (four - two) / 8.0;
    // Diagonal neighbours share two summed spins. The sublattices do not touch.
    [0.0, 2.0 * pair, pair, 0.0, (two - three) / 2.0 + pair]
}
