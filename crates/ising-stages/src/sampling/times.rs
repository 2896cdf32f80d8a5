//! The stage that measures autocorrelation times along a critical line.

use ising_core::{Model, Rates, Size};
use ising_pipeline::{Context, Foresight, Gives, Input, Invalid, Result, Source, Stage, Table};
use ising_sampling::{Estimator, Signal};
use serde::{Deserialize, Serialize};

use super::line;
use super::work::{sample, stage_error};
use crate::tables::{CriticalPoint, Time, cells, warning_cell};

/// Measures τ at each size, at the infinite-size coupling of each critical point.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Times {
    /// The critical points.
    line: Input<CriticalPoint>,
    /// The K to take from them; by default all.
    ks: Option<Vec<f64>>,
    /// The sides L.
    sizes: Vec<Size>,
    /// `abs_m` (the default) or `m`.
    #[serde(default)]
    observable: Signal,
    /// `windowed` (the default), `binned` or `tail`.
    #[serde(default)]
    estimator: Estimator,
    /// `rescaled` (the default) or `literal`. Times are in sweeps of the real dynamics either way.
    #[serde(default = "super::rescaled")]
    rates: Rates,
    /// The budget: batches are added until the relative error of τ is this small.
    error: f64,
    /// A side above which `error` grows in proportion to L. The cost of τ grows as L⁴, so a fit of
    /// z gains most from precise small sizes. By default every size has the same `error`.
    #[serde(skip_serializing_if = "Option::is_none")]
    rougher_above: Option<Size>,
}

impl Times {
    fn method(&self, seed: u64, size: Size) -> ising_sampling::Times {
        let above = self.rougher_above.map_or(size, |above| above.min(size));
        let growth = size.side() as f64 / above.side() as f64;
        let mut method = ising_sampling::Times::new(self.error);
        if growth > 1.0 {
            method.error = (self.error * growth).min(1.0);
        }
        method.observable = self.observable;
        method.estimator = self.estimator;
        method.rates = self.rates;
        method.seed = seed;
        method
    }
}

impl Stage for Times {
    const KIND: &'static str = "Times";
    const SOURCE: &'static [Source] = crate::sources::ALL;

    fn gives(&self) -> Gives {
        Gives::rows::<Time>()
    }

    fn validate(&self) -> Result<(), Invalid> {
        line::validate(self.ks.as_deref(), &self.sizes)?;
        ising_sampling::Times::new(self.error).validate()
    }

    fn foresee(&self, inputs: &Foresight) -> Result<Option<Table>, Invalid> {
        line::check_ahead(inputs, &self.line, self.ks.as_deref()).map(|()| None)
    }

    fn seconds(&self) -> f64 {
        let models = line::expected_models(self.ks.as_deref(), &self.sizes);
        models
            .into_iter()
            .map(|model| self.method(0, model.size).seconds(model))
            .sum()
    }

    fn memory(&self) -> u64 {
        let models = line::expected_models(Some(&[0.0]), &self.sizes);
        let memory = |model: Model| self.method(0, model.size).memory(model);
        models.into_iter().map(memory).max().unwrap_or(0)
    }

    fn uses_units(&self) -> bool {
        true
    }

    fn run(&self, cx: &Context) -> Result<Table> {
        let method = |model: Model| self.method(cx.seed(), model.size);
        let models = line::models(cx, &self.line, self.ks.as_deref(), &self.sizes)?;
        for &model in &models {
            method(model).check(model).map_err(stage_error)?;
        }
        let rows = cx.work().each(
            &models,
            |&model| method(model).seconds(model),
            |work, &model| {
                let time = sample(work, |runner| method(model).measure(runner, model))?;
                let (size, k) = (model.size, model.couplings.k());
                let (tau, tau_error) = cells(time.tau);
                Ok(Time {
                    dynamics: model.dynamics,
                    k,
                    j: model.couplings.j(),
                    size: size.side() as i64,
                    observable: self.observable.to_string(),
                    tau,
                    tau_error,
                    warning: warning_cell(cx, format!("K = {k}, L = {size}"), &time.warnings),
                })
            },
        )?;
        Ok(Table::from_rows(&rows))
    }
}
