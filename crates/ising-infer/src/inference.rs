//! The result of a fit. Serialized, it is the JSON of `ising infer`.

use std::fmt;

use ising_diagnostics::{Diagnosed, Diagnostics};
use ising_stats::Estimate;
use serde::{Serialize, Serializer};

use crate::fit::bounds::Bounds;
use crate::options::Options;

/// The fitted couplings, and how far to trust them. Errors are one standard deviation.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(remote = "Self")]
#[non_exhaustive]
pub struct Inference {
    /// The coupling between neighbours, unless the data give no finite estimate.
    pub j: Option<Estimate>,
    /// The self-interaction, unless the data give no finite estimate. A one-way fit has none.
    pub k: Option<Estimate>,
    /// The constant field, if one was fitted and is finite.
    pub h: Option<Estimate>,
    /// The field of each step, if those were fitted.
    #[serde(skip)]
    pub fields: Vec<StepField>,
    /// The data's own time of each of the `fields`. In the JSON it is the field's `time`.
    #[serde(skip)]
    pub field_times: Vec<String>,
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
    /// The warnings and the notes, with their [codes](crate::codes).
    pub diagnostics: Diagnostics,
    /// The options of the fit.
    #[serde(flatten)]
    pub options: Options,
}

impl Inference {
    /// Names the time of each field, by its step's first frame as [`StepField::frame`] counts it.
    pub fn label_times(&mut self, label: impl Fn(u64) -> String) {
        self.field_times = self.fields.iter().map(|field| label(field.frame)).collect();
    }
}

impl Diagnosed for Inference {
    fn diagnostics(&self) -> &Diagnostics {
        &self.diagnostics
    }

    fn set_diagnostics(&mut self, diagnostics: Diagnostics) {
        (self.warnings, self.notes) = (diagnostics.warnings(), diagnostics.notes());
        self.diagnostics = diagnostics;
    }
}

/// A [`StepField`] is `Copy`, and so cannot hold its time.
impl Serialize for Inference {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Timed<'a> {
            time: &'a str,
            #[serde(flatten)]
            field: &'a StepField,
        }
        #[derive(Serialize)]
        struct Whole<'a> {
            #[serde(flatten, serialize_with = "Inference::serialize")]
            rest: &'a Inference,
            fields: Vec<Timed<'a>>,
        }
        let fields = self.fields.iter().zip(&self.field_times);
        let fields = fields.map(|(field, time)| Timed { time, field }).collect();
        Whole { rest: self, fields }.serialize(serializer)
    }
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

/// The fields of more steps than this are left to the JSON.
const MOST_PRINTED_FIELDS: usize = 40;

/// The estimates, the fields and the table of flips, without the warnings and the notes.
impl fmt::Display for Inference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Options { dynamics, gap, .. } = self.options;
        let plural = |count: u64| if count == 1 { "" } else { "s" };
        let Self { updates, steps, .. } = *self;
        write!(
            f,
            "{updates} update{} in {steps} step{}",
            plural(updates),
            plural(steps)
        )?;
        match self.options.one_way {
            true => writeln!(f, ", of spins that were down")?,
            false => writeln!(f, " of {gap} {dynamics} sweep{}", plural(gap.get().into()))?,
        }
        let words = |estimate: Option<Estimate>| {
            estimate.map_or("undefined".to_owned(), |found| found.to_string())
        };
        writeln!(f, "{:<12}{}", "J", words(self.j))?;
        if !self.options.one_way {
            writeln!(f, "{:<12}{}", "K", words(self.k))?;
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
        if self.fields.iter().any(|field| field.h.is_some()) {
            writeln!(f, "\n{:<11} H", "step from")?;
            for (field, time) in self
                .fields
                .iter()
                .zip(&self.field_times)
                .take(MOST_PRINTED_FIELDS)
            {
                writeln!(f, "{time:<11} {}", words(field.h))?;
            }
            if let more @ 1.. = self.fields.len().saturating_sub(MOST_PRINTED_FIELDS) {
                writeln!(f, "and {more} more, which the JSON has")?;
            }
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
