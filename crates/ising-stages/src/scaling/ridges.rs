//! The stage that looks for a maximum of √(χ·χ_s) along J, at each L and K.

use ising_core::ONSAGER_COUPLING;
use ising_fit::{FitData, Parameter, fit};
use ising_pipeline::{Context, Error, Gives, Input, Result, Source, Stage, Table};
use ising_stats::Estimate;
use serde::{Deserialize, Serialize};

use crate::tables::{CriticalPoint, Susceptibility};

/// Finds where √(χ·χ_s) peaks along J, at each L and K, and compares that with the critical line.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Ridges {
    /// The susceptibilities, at five or more J for each L and K.
    table: Input<Susceptibility>,
    /// The parallel critical points at the same |K|.
    points: Input<CriticalPoint>,
}

ising_pipeline::row! {
    /// The maximum of √(χ·χ_s) along J, at one L and K.
    pub struct Ridge in "ridges" {
        /// The side L of the torus.
        pub size: i64,
        /// The self-interaction K.
        pub k: f64,
        /// √(χ·χ_s) at the greatest J, over its highest value before that. Below 1 it has peaked.
        pub end_ratio: f64,
        /// One standard deviation of `end_ratio`.
        pub end_ratio_error: f64,
        /// (J − J_c(0))·L of the maximum; null unless it has two points on each side.
        pub peak: Option<f64>,
        /// Its error, with that of the interpolation.
        pub peak_error: Option<f64>,
        /// (J_c − J_c(0))·L of the critical line.
        pub critical: Option<f64>,
        /// `peak` over `critical`, which is 1 for a ridge on the critical line.
        pub fraction: Option<f64>,
        /// The error of `fraction`.
        pub fraction_error: Option<f64>,
    }
}

impl Stage for Ridges {
    const KIND: &'static str = "Ridges";
    const SOURCE: &'static [Source] = crate::sources::ALL;

    fn gives(&self) -> Gives {
        Gives::rows::<Ridge>()
    }

    fn run(&self, cx: &Context) -> Result<Table> {
        let (mut rows, line) = (cx.rows(&self.table)?, cx.rows(&self.points)?);
        Susceptibility::pass_on_warnings(cx, &rows);
        rows.sort_by(|a, b| {
            (a.size.cmp(&b.size))
                .then(a.k.total_cmp(&b.k))
                .then(a.j.total_cmp(&b.j))
        });
        let scans = rows.chunk_by(|a, b| (a.size, a.k) == (b.size, b.k));
        let ridges = scans.map(|scan| ridge(scan, CriticalPoint::parallel_limit(&line, scan[0].k)));
        Ok(Table::from_rows(&ridges.collect::<Result<Vec<_>>>()?))
    }
}

/// The ridge of one `scan` by rising J.
fn ridge(scan: &[Susceptibility], j_c: Option<Estimate>) -> Result<Ridge> {
    let (size, k, last) = (scan[0].size, scan[0].k, scan.len() - 1);
    if scan.len() < 5 {
        return Err(Error::bad_input(format!(
            "L = {size}, K = {k} has fewer than five values of J"
        )));
    }
    let higher = |a: usize, b: usize| {
        if scan[b].mean_chi > scan[a].mean_chi {
            b
        } else {
            a
        }
    };
    let top = (1..last).fold(0, higher);
    let [end, highest] = [last, top].map(|index| scan[index].log_mean());
    let end_ratio = libm::exp(end.value - highest.value);
    let is_inside = end_ratio < 1.0 && (2..=last - 2).contains(&top);
    let peak = is_inside.then(|| peak(&scan[top - 2..=top + 2])).flatten();
    let critical = j_c
        .filter(|_| k != 0.0)
        .map(|j_c| Estimate::new(j_c.value - ONSAGER_COUPLING, j_c.error).scaled(size as f64));
    let fraction = peak.zip(critical).map(|(peak, critical)| {
        let fraction = peak.value / critical.value;
        let error = libm::hypot(peak.error, fraction * critical.error) / critical.value.abs();
        (fraction, error)
    });
    Ok(Ridge {
        size,
        k,
        end_ratio,
        end_ratio_error: end_ratio * libm::hypot(end.error, highest.error),
        peak: peak.map(|peak| peak.value),
        peak_error: peak.map(|peak| peak.error),
        critical: critical.map(|critical| critical.value),
        fraction: fraction.unzip().0,
        fraction_error: fraction.unzip().1,
    })
}

/// The top of a cubic through five points. Its distance from that of a parabola through the middle
/// three stands for the error of the interpolation.
fn peak(five: &[Susceptibility]) -> Option<Estimate> {
    let top = |rows: &[Susceptibility], skew: Parameter| {
        let logs = rows.iter().map(Susceptibility::log_mean);
        let (values, errors) = logs.map(|log| (log.value, log.error)).unzip();
        let data = FitData::new(rows.iter().map(|row| row.distance).collect(), values).ok()?;
        let start = [
            Parameter::free("place", five[2].distance),
            Parameter::free("height", five[2].log_mean().value),
            Parameter::free("curvature", -1.0),
            skew,
        ];
        let model = |x: &f64, p: &[f64]| {
            let offset = x - p[0];
            p[1] + offset * offset * (p[2] + p[3] * offset)
        };
        let fit = fit(model, &data.with_errors(errors).ok()?, &start).ok()?;
        Some(Estimate::new(
            fit.parameters[0].value,
            fit.parameters[0].error,
        ))
    };
    let cubic = top(five, Parameter::free("skew", 0.0))?;
    let parabola = top(&five[1..4], Parameter::fixed("skew", 0.0))?;
    let error = libm::hypot(cubic.error, cubic.value - parabola.value);
    Some(Estimate::new(cubic.value, error))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn scan(chi: impl Fn(f64) -> f64) -> Ridge {
        let rows = [-3.0, -2.5, -2.0, -1.5, -1.0, -0.5, 0.0]
            .map(|x| Susceptibility::alike(64, x, 0.05, chi(x)));
        ridge(&rows, Some(Estimate::exact(ONSAGER_COUPLING - 3.2 / 64.0))).unwrap()
    }

    #[test]
    fn a_skewed_peak_is_placed_within_its_error() {
        let ridge = scan(|x| (x + 3.6) * libm::exp(-(x + 3.6) / 2.0));
        assert!(
            (ridge.peak.unwrap() + 1.6).abs() < ridge.peak_error.unwrap(),
            "{ridge:?}"
        );
        assert!((ridge.fraction.unwrap() - 0.5).abs() < 0.02 && ridge.end_ratio < 0.85);
    }

    #[test]
    fn a_rising_scan_has_no_peak() {
        let ridge = scan(libm::exp);
        assert_eq!(ridge.peak, None);
        assert!((ridge.end_ratio - libm::exp(0.5)).abs() < 1e-12);
    }
}
