//! The stage that puts susceptibilities into the variables of their scaling form.

use ising_core::ONSAGER_COUPLING;
use ising_pipeline::{Context, Error, Gives, Input, Result, Source, Stage, Table};
use serde::{Deserialize, Serialize};

use crate::tables::{FitVariant, Susceptibility};

/// Gives x = (J − J_c(0))·L^a, y = K·L^b and f = √(χ·χ_s)/L^(γ/ν), with fitted exponents.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Rescale {
    /// The susceptibilities.
    table: Input<Susceptibility>,
    /// A `Collapse`, whose main fit gives the exponents.
    exponents: Input<FitVariant>,
    /// A value of b, in place of the fitted one.
    b: Option<f64>,
}

ising_pipeline::row! {
    /// One point of the scaling function of √(χ·χ_s).
    pub struct ScaledPoint in "scaling-function" {
        /// The side L of the torus.
        pub size: i64,
        /// The self-interaction K.
        pub k: f64,
        /// (J − J_c(0))·L.
        pub distance: f64,
        /// (J − J_c(0))·L^a.
        pub x: f64,
        /// K·L^b.
        pub y: f64,
        /// The absolute value of `y`; null at K = 0, which a log axis cannot show.
        pub abs_y: Option<f64>,
        /// √(χ·χ_s)/L^(γ/ν).
        pub f: f64,
        /// One standard deviation of `f`, at fixed exponents.
        pub f_error: f64,
        /// Why the row should not be trusted; null when all is well.
        pub warning: Option<String>,
    }
}

impl Stage for Rescale {
    const KIND: &'static str = "Rescale";
    const SOURCE: &'static [Source] = crate::sources::ALL;

    fn gives(&self) -> Gives {
        Gives::rows::<ScaledPoint>()
    }

    fn run(&self, cx: &Context) -> Result<Table> {
        let fits = cx.rows(&self.exponents)?;
        let [a, b, gamma_over_nu] = ["a", "b", "gamma_over_nu"].map(|name| {
            let row = fits.iter().find(|row| row.main && row.parameter == name);
            row.map(|row| row.value)
                .ok_or_else(|| Error::bad_input(format!("`exponents` has no main fit of `{name}`")))
        });
        let exponents = [a?, self.b.map_or(b, Ok)?, gamma_over_nu?];
        let rows = cx.rows(&self.table)?.into_iter();
        Ok(Table::from_rows(&Vec::from_iter(
            rows.map(|row| scaled(row, exponents)),
        )))
    }
}

fn scaled(row: Susceptibility, exponents: [f64; 3]) -> ScaledPoint {
    let [for_j, for_k, for_chi] = exponents.map(|exponent| libm::pow(row.size as f64, exponent));
    ScaledPoint {
        size: row.size,
        k: row.k,
        distance: row.distance,
        x: (row.j - ONSAGER_COUPLING) * for_j,
        y: row.k * for_k,
        abs_y: (row.k != 0.0).then(|| row.k.abs() * for_k),
        f: row.mean_chi / for_chi,
        f_error: row.mean_chi_error / for_chi,
        warning: row.warning,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_variable_takes_its_own_exponent() {
        let point = scaled(Susceptibility::alike(16, 2.0, -0.5, 32.0), [0.5, 2.0, 1.75]);
        assert!((point.x - 0.5).abs() < 1e-12);
        assert_eq!((point.y, point.abs_y, point.f), (-128.0, Some(128.0), 0.25));
    }
}
