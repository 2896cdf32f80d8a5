//! The stage that computes a number for each statement of the paper that needs no sampling.

mod expansions;
mod limits;
mod polynomials;
mod tori;

use ising_pipeline::{Context, Gives, Invalid, Result, Source, Stage, Table};
use serde::{Deserialize, Serialize};

use crate::tables::Finding;
use polynomials::StatedTerm;

/// A bound on the rounding of any finding that is exact but for it.
const ROUNDING: f64 = 1e-12;

/// Computes a number for each statement of the paper that needs no sampling.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct TheoryChecks {
    /// Every term of the dynamical couplings up to some order, to compare with those derived.
    #[serde(default)]
    dynamical: Vec<StatedTerm>,
    /// The same for the sequential Hamiltonian.
    #[serde(default)]
    hamiltonian: Vec<StatedTerm>,
}

impl TheoryChecks {
    /// The order to which the sequential Hamiltonian must be derived.
    fn highest_order(&self) -> usize {
        polynomials::highest_order(&self.hamiltonian).unwrap_or(0)
    }
}

impl Stage for TheoryChecks {
    const KIND: &'static str = "TheoryChecks";
    const SOURCE: &'static [Source] = crate::sources::ALL;

    fn gives(&self) -> Gives {
        Gives::rows::<Finding>()
    }

    fn validate(&self) -> Result<(), Invalid> {
        polynomials::validate("dynamical", &self.dynamical)?;
        polynomials::validate("hamiltonian", &self.hamiltonian)
    }

    fn seconds(&self) -> f64 {
        2.0 + ising_hamiltonian::Series::seconds(self.highest_order())
    }

    fn memory(&self) -> u64 {
        ising_hamiltonian::Series::memory(self.highest_order())
    }

    fn run(&self, cx: &Context) -> Result<Table> {
        let stop = cx.work().stop_handle();
        let groups = [
            expansions::findings()?,
            polynomials::findings(&self.dynamical, &self.hamiltonian, &stop)?,
            limits::findings()?,
            tori::findings(&stop)?,
        ];
        Ok(Table::from_rows(&groups.concat()))
    }
}

fn finding(claim: &str, value: Option<f64>, error: f64, note: &str) -> Finding {
    Finding {
        claim: claim.to_owned(),
        value,
        error: value.and(Some(error)),
        note: note.to_owned(),
    }
}

fn exact(claim: &str, value: f64, note: &str) -> Finding {
    finding(claim, Some(value), 0.0, note)
}

fn rounded(claim: &str, value: impl Into<Option<f64>>, note: &str) -> Finding {
    finding(claim, value.into(), ROUNDING, note)
}

/// A NaN counts as the largest, where `f64::max` would drop it and let the check pass.
fn largest_size(values: impl IntoIterator<Item = f64>) -> f64 {
    let sizes = values.into_iter().map(f64::abs);
    sizes.max_by(f64::total_cmp).unwrap_or(0.0)
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_difference_that_is_no_number_is_not_taken_for_zero() {
        assert!(super::largest_size([0.0, -f64::NAN, 0.0]).is_nan());
        assert_eq!(super::largest_size([1.0, -2.0]), 2.0);
    }
}
