//! The stage that computes what the paper says of its critical lines as wholes.

use std::collections::BTreeMap;

use ising_core::Dynamics;
use ising_fit::Curve;
use ising_hamiltonian::CriticalLine;
use ising_pipeline::{BadInput, Context, Gives, Input, Invalid, Result, Source, Stage, Table};
use ising_stats::Estimate;
use serde::{Deserialize, Serialize};

use super::stated::Stated;
use crate::tables::{CriticalPoint, Finding, FitParameter};

/// Finds the lines' limits, and their distances from the approximations and from a stated fit.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct LineChecks {
    /// The critical points of both dynamics.
    points: Input<CriticalPoint>,
    /// Our fit to the parallel points.
    fit: Input<FitParameter>,
    /// The parameters of the paper's two-tanh curve, as it prints them.
    two_tanh: BTreeMap<String, Stated>,
}

/// A measured J_c, by rising K.
type MeasuredLine = Vec<(f64, Estimate)>;

impl Stage for LineChecks {
    const KIND: &'static str = "LineChecks";
    const SOURCE: &'static [Source] = crate::sources::ALL;

    fn gives(&self) -> Gives {
        Gives::rows::<Finding>()
    }

    fn validate(&self) -> Result<(), Invalid> {
        self.stated_curve(None)
            .map(drop)
            .map_err(|e| Invalid::new("two_tanh", e))
    }

    fn run(&self, cx: &Context) -> Result<Table> {
        let points = cx.rows(&self.points)?;
        CriticalPoint::check_distinct(&points)?;
        let [sequential, parallel] = [Dynamics::Sequential, Dynamics::Parallel].map(|dynamics| {
            let own = points
                .iter()
                .filter(|point| point.dynamics == dynamics && point.k >= 0.0);
            let mut line: MeasuredLine = own
                .filter_map(|point| Some((point.k, Estimate::new(point.j_c?, point.j_c_error?))))
                .collect();
            line.sort_by(|a, b| a.0.total_cmp(&b.0));
            line
        });
        let fit = cx.rows(&self.fit)?;
        let parameters: Option<Vec<_>> = fit
            .iter()
            .map(|row| Some((row.parameter.as_str(), row.value?)))
            .collect();
        let fitted =
            parameters.and_then(|parameters| Curve::new(&fit.first()?.model, &parameters).ok());

        let difference = offsets(&sequential, |k| {
            CriticalLine::SequentialApproximation.j_c(k)
        });
        let residuals = offsets(&parallel, |k| Some(fitted.as_ref()?.at(k)));
        let margins = [(&sequential, 1.0), (&parallel, -1.0)]
            .into_iter()
            .flat_map(|(line, side)| {
                let offsets = offsets(line, |k| CriticalLine::Mft1.j_c(k).filter(|_| k > 0.0));
                offsets.into_iter().map(move |offset| offset.scaled(side))
            });
        let distance = fitted
            .as_ref()
            .map(|fitted| self.distance(fitted, &parallel))
            .transpose()?;
        let findings = [
            (
                "sequential_end",
                limit(&sequential),
                "the last three points, extrapolated in e^(−2K)",
            ),
            (
                "parallel_end",
                limit(&parallel),
                "the last three points, extrapolated in e^(−2K)",
            ),
            (
                "approximation_difference",
                largest(difference),
                "the largest distance of a sequential point from the approximation",
            ),
            (
                "two_tanh_residual",
                largest(residuals),
                "the largest distance of a parallel point from our fit",
            ),
            (
                "two_tanh_curve",
                distance.flatten(),
                "the largest distance between the two curves, in units of what the paper's rounding allows",
            ),
            (
                "mft1_between",
                margins.min_by(|a, b| (a.value / a.error).total_cmp(&(b.value / b.error))),
                "the least significant margin by which a point at K > 0 lies on its side of MFT1",
            ),
        ];
        Ok(Table::from_rows(&findings.map(
            |(claim, estimate, note)| Finding {
                claim: claim.to_owned(),
                value: estimate.map(|estimate| estimate.value),
                error: estimate.map(|estimate| estimate.error),
                note: note.to_owned(),
            },
        )))
    }
}

impl LineChecks {
    /// The stated curve, with the parameter `nudged` at the end of its rounding interval.
    fn stated_curve(&self, nudged: Option<&str>) -> Result<Curve> {
        let parameters = self.two_tanh.iter().map(|(name, stated)| {
            let nudge = if nudged == Some(name) {
                stated.rounding()
            } else {
                0.0
            };
            (name.as_str(), stated.value() + nudge)
        });
        Curve::new("two-tanh", &parameters.collect::<Vec<_>>()).bad_input()
    }

    /// The distance between our curve and the stated one, at the measured K, over the most that
    /// rounding the stated parameters can move theirs.
    fn distance(&self, fitted: &Curve, line: &MeasuredLine) -> Result<Option<Estimate>> {
        let stated = self.stated_curve(None)?;
        let nudged = self
            .two_tanh
            .keys()
            .map(|name| self.stated_curve(Some(name)));
        let nudged = nudged.collect::<Result<Vec<_>>>()?;
        Ok(largest(line.iter().filter_map(|&(k, measured)| {
            let allowed: f64 = nudged
                .iter()
                .map(|curve| (curve.at(k) - stated.at(k)).abs())
                .sum();
            (allowed > 0.0).then(|| {
                Estimate::new(fitted.at(k) - stated.at(k), measured.error).scaled(1.0 / allowed)
            })
        })))
    }
}

/// How far each point lies above a curve.
fn offsets(line: &MeasuredLine, curve: impl Fn(f64) -> Option<f64>) -> Vec<Estimate> {
    line.iter()
        .filter_map(|&(k, j_c)| Some(Estimate::new(j_c.value - curve(k)?, j_c.error)))
        .collect()
}

/// The largest size of any of them.
fn largest(estimates: impl IntoIterator<Item = Estimate>) -> Option<Estimate> {
    let sizes = estimates
        .into_iter()
        .map(|e| Estimate::new(e.value.abs(), e.error));
    sizes.max_by(|a, b| a.value.total_cmp(&b.value))
}

/// J_c as K → ∞, from a parabola in e^(−2K) through the last three points. Its distance from the
/// straight line through the last two counts as error.
fn limit(line: &MeasuredLine) -> Option<Estimate> {
    let extrapolate = |points: &[(f64, Estimate)]| {
        points.iter().fold(Estimate::exact(0.0), |sum, &(k, j_c)| {
            let others = points.iter().filter(|other| other.0 != k);
            let term = j_c.scaled(
                others
                    .map(|other| 1.0 / (1.0 - libm::exp(2.0 * (other.0 - k))))
                    .product(),
            );
            Estimate::new(sum.value + term.value, libm::hypot(sum.error, term.error))
        })
    };
    let last = line.last_chunk::<3>()?;
    let (parabola, straight) = (extrapolate(last), extrapolate(&last[1..]));
    Some(Estimate::new(
        parabola.value,
        libm::hypot(parabola.error, parabola.value - straight.value),
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_parabola_in_the_flip_rate_is_extrapolated_exactly() {
        let point = |k: f64| {
            (
                k,
                Estimate::exact(0.22 + 0.17 * (-2.0 * k).exp() + 0.05 * (-4.0 * k).exp()),
            )
        };
        let limit = limit(&[0.0, 1.25, 1.5, 2.0].map(point).to_vec()).unwrap();
        assert!((limit.value - 0.22).abs() < 1e-14);
        assert!((limit.error - 0.05 * (-7.0f64).exp()).abs() < 1e-14);
    }
}
