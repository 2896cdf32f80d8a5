//! The stage that tabulates the five couplings on the cross against K.

use ising_core::Dynamics;
use ising_hamiltonian::CrossCoupling;
use ising_pipeline::{Context, Gives, Invalid, Result, Source, Stage, Table};
use serde::{Deserialize, Serialize};

use super::grid::Grid;
use crate::tables::Coupling;
use crate::validation::check_j;

/// Tabulates J₁, J₂, J₃, T₄ and F₄ against K, at one J.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Couplings {
    /// `parallel` for the couplings of the Hamiltonian, `sequential` for those of the flip rate.
    dynamics: Dynamics,
    /// The neighbour coupling J.
    j: f64,
    /// The self-interactions K.
    ks: Grid,
}

impl Stage for Couplings {
    const KIND: &'static str = "Couplings";
    const SOURCE: &'static [Source] = crate::sources::ALL;

    fn gives(&self) -> Gives {
        Gives::rows::<Coupling>()
    }

    fn validate(&self) -> Result<(), Invalid> {
        check_j("j", self.j)?;
        self.ks.validate()
    }

    fn run(&self, _: &Context) -> Result<Table> {
        let mut rows = Vec::new();
        for coupling in CrossCoupling::ALL {
            for k in self.ks.values() {
                let at = ising_core::Couplings::new(self.j, k)?;
                rows.push(Coupling {
                    dynamics: self.dynamics,
                    j: at.j(),
                    k: at.k(),
                    coupling: coupling.to_string(),
                    value: match self.dynamics {
                        Dynamics::Sequential => coupling.dynamical(at),
                        Dynamics::Parallel => coupling.parallel(at),
                    },
                });
            }
        }
        Ok(Table::from_rows(&rows))
    }
}
