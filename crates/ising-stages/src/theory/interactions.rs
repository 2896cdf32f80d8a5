//! The stage that lists the spins of the lattice diagrams.

use ising_hamiltonian::{CrossCoupling, Interaction};
use ising_pipeline::{Context, Gives, Result, Source, Stage, Table};
use serde::{Deserialize, Serialize};

use crate::tables::InteractionSpin;

/// Lists the spins of the couplings J₁ to F₄ and of the interactions `A` to `I`, as the
/// expansion of the flip rate and the global-balance solver find them.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Interactions {}

impl Stage for Interactions {
    const KIND: &'static str = "Interactions";
    const SOURCE: &'static [Source] = crate::sources::ALL;

    fn gives(&self) -> Gives {
        Gives::rows::<InteractionSpin>()
    }

    fn run(&self, _: &Context) -> Result<Table> {
        let mut rows = Vec::new();
        let mut add =
            |diagram: &str, name: String, sites: &[[i32; 2]], multiplicity: usize, dynamical| {
                rows.extend(sites.iter().map(|&[x, y]| InteractionSpin {
                    diagram: diagram.to_owned(),
                    name: name.clone(),
                    x: x.into(),
                    y: y.into(),
                    multiplicity: multiplicity as i64,
                    dynamical,
                }));
            };
        for coupling in CrossCoupling::ALL {
            add(
                "couplings",
                coupling.to_string(),
                &coupling.sites(),
                coupling.shape().multiplicity(),
                true,
            );
        }
        for Interaction {
            letter,
            sites,
            multiplicity,
            dynamical,
            ..
        } in Interaction::all()
        {
            add(
                "interactions",
                letter.to_string(),
                &sites,
                multiplicity,
                dynamical,
            );
        }
        Ok(Table::from_rows(&rows))
    }
}
