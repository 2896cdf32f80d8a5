//! The stage that tabulates the approximate critical lines.

use ising_hamiltonian::CriticalLine;
use ising_pipeline::{Context, Gives, Invalid, Result, Source, Stage, Table};
use serde::{Deserialize, Serialize};

use super::grid::Grid;
use crate::tables::TheoryPoint;

/// Tabulates the sequential approximation, MFT1 and MFT2 against K.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct TheoryLines {
    /// The self-interactions K.
    ks: Grid,
}

impl Stage for TheoryLines {
    const KIND: &'static str = "TheoryLines";
    const SOURCE: &'static [Source] = crate::sources::ALL;

    fn gives(&self) -> Gives {
        Gives::rows::<TheoryPoint>()
    }

    fn validate(&self) -> Result<(), Invalid> {
        self.ks.validate()
    }

    fn run(&self, cx: &Context) -> Result<Table> {
        let mut rows = Vec::new();
        for line in CriticalLine::ALL {
            for k in self.ks.values() {
                match line.j_c(k) {
                    Some(j_c) => rows.push(TheoryPoint {
                        line: line.to_string(),
                        k,
                        j_c,
                    }),
                    None => cx.warn(format!(
                        "{line} is left out at the K where its J_c is past the largest coupling"
                    )),
                }
            }
        }
        Ok(Table::from_rows(&rows))
    }
}
