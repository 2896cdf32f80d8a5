//! The stage that finds the exponents with which √(χ·χ_s) of several sizes collapses.

use ising_core::ONSAGER_COUPLING;
use ising_fit::{Fit, FitData, ScalingPoint};
use ising_pipeline::{BadInput, Context, Error, Gives, Input, Result, Source, Stage, Table};
use serde::{Deserialize, Serialize};

use crate::tables::{FitVariant, Susceptibility};

/// The degree of ln f in ln(1 + y²): in the main fit, and in the others.
const DEGREES: [u8; 3] = [7, 6, 8];

/// Fits √(χ·χ_s) = L^(γ/ν)·f((J − J_c(0))·L^a, K·L^b), with nonlinear scaling
/// fields and a constant in χ and χ_s. It gives `a`, `b` and `gamma_over_nu`. Dropping the
/// small sizes, and other degrees of the polynomial for ln f, give their systematic errors.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Collapse {
    /// Three or more sizes, each at five or more J and six or more |K|.
    table: Input<Susceptibility>,
}

impl Stage for Collapse {
    const KIND: &'static str = "Collapse";
    const SOURCE: &'static [Source] = crate::sources::ALL;

    fn gives(&self) -> Gives {
        Gives::rows::<FitVariant>()
    }

    fn seconds(&self) -> f64 {
        2.0
    }

    fn run(&self, cx: &Context) -> Result<Table> {
        let rows = cx.rows(&self.table)?;
        Susceptibility::pass_on_warnings(cx, &rows);
        Ok(Table::from_rows(&variants(&rows)?))
    }
}

fn variants(rows: &[Susceptibility]) -> Result<Vec<FitVariant>> {
    let mut sizes: Vec<_> = rows.iter().map(|row| row.size).collect();
    sizes.sort_unstable();
    sizes.dedup();
    if sizes.len() < 3 {
        return Err(Error::bad_input("a collapse takes three or more sizes"));
    }
    let largest = sizes[sizes.len() - 1];
    let degrees = DEGREES.map(|degree| (degree, sizes[0]));
    let dropped = sizes[1..sizes.len() - 1]
        .iter()
        .map(|&least| (DEGREES[0], least));
    let mut by_exponent = [const { Vec::new() }; 3];
    for (degree, least) in degrees.into_iter().chain(dropped) {
        let kept: Vec<_> = rows.iter().filter(|row| row.size >= least).collect();
        let form = format!("degree {degree}");
        let fit = collapse(&kept, degree).map_err(|e| e.within(format!("{form}, L ≥ {least}")))?;
        for (variants, exponent) in by_exponent.iter_mut().zip(&fit.parameters) {
            variants.push(FitVariant::new(
                exponent,
                &fit,
                &form,
                [least as f64, largest as f64],
            ));
        }
    }
    Ok(by_exponent
        .into_iter()
        .flat_map(FitVariant::led_by_first)
        .collect())
}

fn collapse(rows: &[&Susceptibility], degree: u8) -> Result<Fit> {
    let points = rows.iter().map(|row| {
        let chis = [row.chi, row.staggered_chi];
        ScalingPoint::new(row.size as f64, row.j - ONSAGER_COUPLING, row.k, chis)
    });
    let logs = rows.iter().map(|row| row.log_mean());
    let (values, errors) = logs.map(|log| (log.value, log.error)).unzip();
    FitData::new(points.collect(), values)
        .and_then(|data| ising_fit::collapse_susceptibilities(&data.with_errors(errors)?, degree))
        .bad_input()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn two_sizes_are_refused() {
        let rows = [16, 32].map(|size| Susceptibility::alike(size, 0.0, 0.1, 1.0));
        assert!(
            variants(&rows)
                .unwrap_err()
                .to_string()
                .contains("three or more sizes")
        );
    }
}
