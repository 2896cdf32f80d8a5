//! The result of a fit. Serialized, it is the JSON of `ising infer`.

use std::fmt;

use ising_stats::Estimate;
use serde::Serialize;

use crate::fit::bounds::Bounds;
use crate::options::Options;

/// The fitted couplings, and how far to trust them. Errors are one standard deviation.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Inference {
    /// The coupling between neighbours, unless the data give no finite estimate.
    pub j: Option<Estimate>,
    /// The self-interaction, unless the data give no finite estimate.
    pub k: Option<Estimate>,
    /// The constant field, if one was fitted.
    pub h: Option<Estimate>,
    /// The field of each step, if those were fitted.
    pub fields: Vec<StepField>,
    /// The critical |J| at the fitted K, on a square lattice.
    pub j_c: Option<Estimate>,
    /// |J| − J_c, which is positive where the fitted model orders.
    pub distance: Option<Estimate>,
    /// The covariance of J and K, in that order.
    pub covariance: Option<[[f64; 2]; 2]>,
    /// What the covariance would be if the model were true. For an exact fit this is Fisher's.
    pub model_covariance: Option<[[f64; 2]; 2]>,
    /// Bounds in place of the estimates that are missing.
    pub bounds: Option<Bounds>,
    /// The number of observed updates that were used.
    pub updates: u64,
    /// The number of pairs of successive frames of spins.
    pub steps: u64,
    /// The observed and fitted flips, in order of hS.
    pub flips: Vec<Flips>,
    /// The checks that failed, each with what to try. It is empty when all is well.
    pub warnings: Vec<String>,
    /// How to read the result. These are no cause for doubt.
    pub notes: Vec<String>,
    /// The options of the fit.
    #[serde(flatten)]
    pub options: Options,
}

/// The updates of spins in one neighbourhood.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Flips {
    /// h·S: on a lattice, the neighbours that agree with the spin minus those that do not. If it
    /// has more than 17 values they are pooled, and this is their mean.
    pub hs: f64,
    /// The number of updates.
    pub updates: u64,
    /// How many of them ended with the other sign.
    pub flips: u64,
    /// `flips / updates`.
    pub observed: f64,
    /// The probability of that in the fitted model.
    pub fitted: f64,
}

/// The field during one step.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct StepField {
    /// The frame at which the step starts, counted from 0 and across gaps.
    pub frame: u64,
    /// The field, unless the step gives no finite estimate, as when all spins end alike.
    pub h: Option<Estimate>,
}

/// The estimates and the table of flips, without the warnings and the notes.
impl fmt::Display for Inference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Options { dynamics, gap, .. } = self.options;
        let plural = |count: u64| if count == 1 { "" } else { "s" };
        writeln!(
            f,
            "{} update{} in {} step{} of {gap} {dynamics} sweep{}",
            self.updates,
            plural(self.updates),
            self.steps,
            plural(self.steps),
            plural(gap.get().into())
        )?;
        for (name, estimate) in [("J", self.j), ("K", self.k)] {
            let text = estimate.map_or("undefined".to_owned(), |found| found.to_string());
            writeln!(f, "{name:<12}{text}")?;
        }
        for (name, estimate) in [
            ("H", self.h),
            ("J_c", self.j_c),
            ("|J| − J_c", self.distance),
        ] {
            estimate.map_or(Ok(()), |estimate| writeln!(f, "{name:<12}{estimate}"))?;
        }
        let bounds = self.bounds.map(|bounds| bounds.in_words());
        if let Some(bounds) = bounds.filter(|words| !words.is_empty()) {
            writeln!(f, "{:<12}{bounds}", "bounds")?;
        }
        write!(
            f,
            "\n{:>7} {:>11} {:>11}  observed  fitted",
            "hS", "updates", "flips"
        )?;
        for row in &self.flips {
            let Flips {
                hs,
                updates,
                flips,
                observed,
                fitted,
            } = row;
            let decimals = if hs.fract() == 0.0 { 0 } else { 3 };
            write!(
                f,
                "\n{hs:>7.decimals$} {updates:>11} {flips:>11}  {observed:>8.4}  {fitted:.4}"
            )?;
        }
        Ok(())
    }
}
