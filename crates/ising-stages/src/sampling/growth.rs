//! The stage that measures how the susceptibility and its slope grow with L on a critical line.

use ising_core::{Model, Size};
use ising_pipeline::{Context, Foresight, Gives, Input, Invalid, Result, Source, Stage, Table};
use serde::{Deserialize, Serialize};

use super::line;
use super::work::sample;
use crate::tables::{CriticalPoint, Response, cells, warning_cell};

/// Measures χ and d ln χ/dJ at each size, at the infinite-size coupling of each critical point.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Growth {
    /// The critical points. Parallel ones are sampled by clusters.
    line: Input<CriticalPoint>,
    /// The K to take from them; by default all.
    ks: Option<Vec<f64>>,
    /// The sides L.
    sizes: Vec<Size>,
    /// The budget: batches of some 30,000 independent samples, at each of three couplings.
    batches: u16,
}

impl Stage for Growth {
    const KIND: &'static str = "Growth";
    const SOURCE: &'static [Source] = crate::sources::ALL;

    fn gives(&self) -> Gives {
        Gives::rows::<Response>()
    }

    fn validate(&self) -> Result<(), Invalid> {
        line::validate(self.ks.as_deref(), &self.sizes)?;
        self.method(0).validate()
    }

    fn foresee(&self, inputs: &Foresight) -> Result<Option<Table>, Invalid> {
        line::check_ahead(inputs, &self.line, self.ks.as_deref()).map(|()| None)
    }

    fn seconds(&self) -> f64 {
        line::expected_models(self.ks.as_deref(), &self.sizes)
            .iter()
            .map(|&model| self.method(0).seconds(model))
            .sum()
    }

    fn memory(&self) -> u64 {
        let models = line::expected_models(Some(&[0.0]), &self.sizes).into_iter();
        models
            .map(|model| self.method(0).memory(model))
            .max()
            .unwrap_or(0)
    }

    fn uses_units(&self) -> bool {
        true
    }

    fn run(&self, cx: &Context) -> Result<Table> {
        let models = line::models(cx, &self.line, self.ks.as_deref(), &self.sizes)?;
        let line = cx.rows(&self.line)?;
        let method = self.method(cx.seed());
        let rows = cx.work().each(
            &models,
            |&model| method.seconds(model),
            |work, &model| {
                let found = sample(work, |runner| method.measure(runner, model))?;
                Ok(row(cx, model, &found, line::j_error(&line, model)))
            },
        )?;
        Ok(Table::from_rows(&rows))
    }
}

impl Growth {
    fn method(&self, seed: u64) -> ising_sampling::Growth {
        let mut method = ising_sampling::Growth::new(self.batches);
        method.seed = seed;
        method
    }
}

fn row(
    cx: &Context,
    model: Model,
    found: &ising_sampling::Response,
    j_error: Option<f64>,
) -> Response {
    let (side, k) = (model.size.side(), model.couplings.k());
    let (susceptibility, susceptibility_error) = cells(found.susceptibility);
    let (steepness, steepness_error) = cells(found.steepness);
    let slope = susceptibility.zip(steepness).map(|(chi, rate)| chi * rate);
    Response {
        dynamics: model.dynamics,
        k,
        j: model.couplings.j(),
        size: side as i64,
        susceptibility,
        susceptibility_error,
        susceptibility_shared_error: slope.zip(j_error).map(|(slope, error)| slope * error),
        steepness,
        steepness_error,
        warning: warning_cell(cx, format!("K = {k}, L = {side}"), &found.warnings),
    }
}
